"""Storeys side by side and seen end on, each taking only the room that it needs."""

import itertools
import math

import numpy as np

from .cutaway import Pieces
from .extent import turned
from .storey_layout import Bearing, StoreyLayout

_SKEWS = (6, 12)  # degrees from end on
_ELEVATIONS = (35, 42, 50, 58)  # degrees
_GAP = 0.035  # between storeys, as a share of their widths together
_NAMES = 1.1  # how much more of the picture it takes with the names above and below


def pack_closely(spread: StoreyLayout, pieces: Pieces, aspect: float) -> StoreyLayout:
    """The layout that shows the building largest: `spread`, or a row with the lowest on the right."""
    extent = spread.extent
    turn = turned(extent.angle)
    boxes = []
    for storey in range(len(extent.storeys)):
        own = [
            piece.reshape(-1, 3) for (number, _), each in pieces.items() if number == storey for piece in each
        ]
        walked = extent.positions[extent.storey_of(extent.positions[:, 2]) == storey]
        plan = (np.vstack([*own, walked]) @ turn)[:, :2]
        boxes.append([plan.min(axis=0), plan.max(axis=0)] if len(plan) else extent.box)
    low, high = np.swapaxes(boxes, 0, 1)
    corners = np.stack(
        [np.column_stack([x[:, 0], y[:, 1], 0 * x[:, 0]]) for x in (low, high) for y in (low, high)], 1
    )
    widths = high[:, 1] - low[:, 1]
    # Seen end on, the plan's second axis points to the right.
    lefts = -np.cumsum(widths + _GAP * widths.sum()) - low[:, 1]
    rows = []
    for skew, elevation in itertools.product(map(math.radians, _SKEWS), map(math.radians, _ELEVATIONS)):
        bearing = Bearing(extent.angle + math.pi / 2 - skew, elevation)
        shifts = np.outer(lefts / math.cos(skew), bearing.axes()[0]) - np.outer(extent.storeys, (0, 0, 1))
        shifts += spread.shifts[extent.ground] - shifts[extent.ground]
        rows.append(StoreyLayout(extent, shifts, spread.shown, bearing, corners @ turn.T))

    def merit(layout: StoreyLayout, skew: float, aspect: float) -> float:
        return math.sin(layout.bearing.elevation) ** 0.25 * (1 + 0.4 * skew) / layout.width_needed(aspect)

    def merit_of_row(row: StoreyLayout) -> float:
        return merit(row, extent.angle + math.pi / 2 - row.bearing.azimuth, aspect * _NAMES)

    best = max(rows, key=merit_of_row)
    return (
        best if merit_of_row(best) > merit(spread, spread.bearing.azimuth - extent.angle, aspect) else spread
    )
