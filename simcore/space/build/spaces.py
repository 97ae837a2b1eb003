"""Laying the rooms that a model draws, such as its IfcSpaces, over the areas that its walls make."""

from collections.abc import Sequence

import numpy as np
import shapely

from ...geometry.labels import SpaceLabel
from ..surface import CELL, NO_CELL, TILE
from .areas import OPEN_AIR, Areas
from .flood import cut_links, grow_labels
from .plans import NEAR_LEVEL

_MIN_PART = 1.0  # m² of an area that a space must cover
_MIN_REST = 0.3  # of an area; more than this, if no space covers it, is a room of its own


def divide_by_spaces(areas: Areas, spaces: Sequence[SpaceLabel]) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """New labels for the nodes; and for each new label, the area that it is part of, and its space or -1."""
    plan = areas.plan
    count = max(areas.label.max(initial=0), OPEN_AIR) + 1
    near = [
        index
        for index, space in enumerate(spaces)
        if abs(space.z - plan.z) <= NEAR_LEVEL and len(space.outline) > 2
    ]
    if not near:
        return areas.label, np.arange(count), np.full(count, -1)
    space = _paint_spaces(
        areas, {index: shapely.make_valid(shapely.Polygon(spaces[index].outline)) for index in near}
    )
    nodes = np.flatnonzero(areas.label > OPEN_AIR)
    keys, part, size = np.unique(
        areas.label[nodes].astype(np.int64) * (len(spaces) + 1) + space[nodes] + 1,
        return_inverse=True,
        return_counts=True,
    )
    whole, its_space = np.divmod(keys, len(spaces) + 1)
    its_space -= 1
    share = size / np.bincount(areas.label)[whole]
    is_kept = (share > _MIN_REST) | ((its_space >= 0) & (size * CELL**2 >= _MIN_PART))
    is_kept |= ~np.isin(whole, whole[is_kept])
    label = areas.label.copy()
    label[nodes] = np.where(is_kept, np.cumsum(is_kept) + OPEN_AIR, 0)[part]
    grow_labels(cut_links(plan.links, areas.label), label, areas.label > OPEN_AIR)
    return label, np.append([0, OPEN_AIR], whole[is_kept]), np.append([-1, -1], its_space[is_kept])


def _paint_spaces(areas: Areas, outlines: dict[int, shapely.Geometry]) -> np.ndarray:
    """The space of each node, or -1. Where spaces overlap, the smallest counts."""
    plan = areas.plan
    space = np.full(len(areas.label), -1)
    limit = np.array(plan.columns.tile_slot.shape[::-1]) * TILE
    for index in sorted(outlines, key=lambda index: -outlines[index].area):
        if not outlines[index].area:
            continue
        (west, south), (east, north) = np.clip(
            np.reshape(outlines[index].bounds, (2, 2)) / CELL, 0, limit
        ).astype(int)
        nodes = plan.find_nodes(np.mgrid[west : east + 1, south : north + 1].reshape(2, -1).T)
        nodes = nodes[nodes != NO_CELL]
        shapely.prepare(outlines[index])
        space[nodes[shapely.contains_xy(outlines[index], *plan.locate(nodes).T)]] = index
    return space
