"""Triangles, polygons and storeys, in numpy and shapely alone."""

from .boxes import Box, split_by_box
from .building import check_triangle_count, digest_building
from .coarsening import coarsen
from .labels import Labels, SpaceLabel, StoreyLabel, join_names
from .polygons import apportion, extract_edges
from .posture import UP_AXES, Posture, judge_posture, turn_upright
from .reveals import Reveal
from .roles import IGNORED, find_ifc_class, find_kinds, guess_role
from .room_graph import OUTDOORS, FoundDoorway, FoundRoom
from .simplify import thin
from .storeys import MIN_STOREY_GAP, Storeys, find_common_heights, find_ground
from .triangles import compute_normals, extrude_walls, is_flat, triangulate

__all__ = [
    "IGNORED",
    "MIN_STOREY_GAP",
    "OUTDOORS",
    "UP_AXES",
    "Box",
    "FoundDoorway",
    "FoundRoom",
    "Labels",
    "Posture",
    "Reveal",
    "SpaceLabel",
    "StoreyLabel",
    "Storeys",
    "apportion",
    "check_triangle_count",
    "coarsen",
    "compute_normals",
    "digest_building",
    "extract_edges",
    "extrude_walls",
    "find_common_heights",
    "find_ground",
    "find_ifc_class",
    "find_kinds",
    "guess_role",
    "is_flat",
    "join_names",
    "judge_posture",
    "split_by_box",
    "thin",
    "triangulate",
    "turn_upright",
]
