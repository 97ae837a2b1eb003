"""Showing doorways at the width that they were simulated with, in the cut copy of a building."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from simcore.geometry import Box, Reveal, extract_edges, extrude_walls, split_by_box, triangulate

from .cutaway import Pieces
from .extent import CUT_HEIGHT, Extent

_TRIM = 0.08  # m beyond the faces of a wall, to which its door frames reach
_OVER_FLOOR = 0.03  # m
_UNDER_FLOOR = 0.004  # m; the model's own floor shows where it has any
_DOOR_HEIGHT = 2.0  # m
_JAMB = 0.01  # m
_IN_THE_WAY = ("Wall", "Section", "Furniture", "Window", "Above")


def resize_doorways(pieces: Pieces, extent: Extent, reveals: Sequence[Reveal], *, is_cut: bool) -> Pieces:
    """A copy. If it `is_cut`, its walls end at waist height."""
    resized: Pieces = defaultdict(list, {key: list(each) for key, each in pieces.items()})
    for reveal in reveals:
        floor = reveal.origin[2]
        storey = int(extent.storey_of(floor))
        top = extent.storeys[storey] + CUT_HEIGHT if is_cut else floor + _DOOR_HEIGHT
        walls = reveal.list_fillings()
        if not walls:
            low = np.array([reveal.new[0], reveal.depth[0] - _TRIM, _OVER_FLOOR])
            high = np.array([reveal.new[1], reveal.depth[1] + _TRIM, _DOOR_HEIGHT])
            hole = Box(reveal.origin, reveal.axes, low, high)
            for kind in _IN_THE_WAY:
                left_over = (split_by_box(piece, hole).outside for piece in resized[storey, kind])
                resized[storey, kind] = [piece for piece in left_over if len(piece)]
            resized[storey, "Floor"].append(
                triangulate(reveal.outline(reveal.new, reveal.depth), floor - _UNDER_FLOOR)
            )
            left, right = reveal.new
            walls = [
                reveal.outline(span, reveal.depth) for span in ((left - _JAMB, left), (right, right + _JAMB))
            ]
        for wall in walls:
            resized[storey, "Wall"].append(extrude_walls(extract_edges(wall), floor, top))
            resized[storey, "Section" if is_cut else "Wall"].append(triangulate(wall, top))
    return resized
