"""The gaps in a plan's walls, where a door or a window may be drawn. Lengths are in m."""

from typing import NamedTuple

import numpy as np
import shapely

_WIDTHS = (0.3, 8.0)
_THICKNESSES = (0.04, 1.0)
_TOUCH = 0.02  # within which two lines meet
_ALIGNED = 0.12  # by which the two faces of a gap may differ at an end
_MIN_EDGE = 0.03


class Gap(NamedTuple):
    start: np.ndarray  # the middle of one jamb
    along: np.ndarray  # the unit vector to the other
    width: float
    thickness: float  # 0 in a wall that is a single line

    @property
    def middle(self) -> np.ndarray:
        return self.start + self.along * self.width / 2

    def find_sides(self, distance: float) -> np.ndarray:
        """(2, 2) points before the gap and behind it, `distance` from the wall's faces."""
        side = self.along[::-1] * (-1, 1) * (self.thickness / 2 + distance)
        return np.array([self.middle - side, self.middle + side])

    def to_local(self, points: np.ndarray) -> np.ndarray:
        """Each point's distance along the gap from its start, and to the left of its middle."""
        return (points - self.start) @ np.column_stack([self.along, self.along[::-1] * (-1, 1)])

    def outline(self, thickness: float, margin: float = 0.0) -> np.ndarray:
        """(4, 2) corners of a strip from jamb to jamb and `margin` beyond. Edges 1 and 3 are the jambs."""
        side = self.along[::-1] * (-1, 1) * thickness / 2
        first = self.start - self.along * margin
        last = self.start + self.along * (self.width + margin)
        return np.array([first - side, last - side, last + side, first + side])


def find_gaps(walls: np.ndarray) -> list[Gap]:
    """Carry each of (n, 2, 2) wall lines on from its ends to the next wall. Two such side by side are a gap.

    Many lead across a room. Only a symbol makes a gap an opening.
    """
    lengths = np.linalg.norm(walls[:, 1] - walls[:, 0], axis=1)
    walls = walls[lengths > 0]
    lengths = lengths[lengths > 0]
    tree = shapely.STRtree(shapely.linestrings(walls))
    forward = (walls[:, 1] - walls[:, 0]) / lengths[:, None]
    is_long = np.tile(lengths >= _MIN_EDGE, 2)
    starts = np.concatenate([walls[:, 1], walls[:, 0]])[is_long]
    along = np.concatenate([forward, -forward])[is_long]
    widths = _cast(starts, along, walls, tree)
    fits = (widths >= _WIDTHS[0]) & (widths <= _WIDTHS[1])
    starts = starts[fits]
    along = along[fits]
    widths = widths[fits]

    points = shapely.points(starts)
    own, other = shapely.STRtree(points).query(points, "dwithin", _THICKNESSES[1])
    offset = starts[other] - starts[own]
    ahead = np.sum(offset * along[own], axis=1)
    left = np.sum(offset * along[own, ::-1] * (-1, 1), axis=1)
    is_pair = (np.sum(along[own] * along[other], axis=1) > 0.999) & (left > _THICKNESSES[0])
    is_pair &= (np.abs(ahead) < _ALIGNED) & (np.abs(ahead + widths[other] - widths[own]) < _ALIGNED)
    gaps = [
        Gap((starts[a] + starts[b]) / 2, along[a], float(widths[a] + widths[b]) / 2, float(thickness))
        for a, b, thickness in zip(own[is_pair], other[is_pair], left[is_pair], strict=True)
    ]
    paired = {*own[is_pair], *other[is_pair]}
    gaps.sort(key=lambda gap: (round(gap.width, 1), -gap.thickness))
    alone = [index for index in np.argsort(widths) if index not in paired]
    return gaps + [Gap(starts[index], along[index], float(widths[index]), 0.0) for index in alone]


def _cast(starts: np.ndarray, along: np.ndarray, walls: np.ndarray, tree: shapely.STRtree) -> np.ndarray:
    """How far each ray runs before it touches a wall."""
    rays = shapely.linestrings(np.stack([starts + along * 2 * _TOUCH, starts + along * _WIDTHS[1]], axis=1))
    ray, wall = tree.query(rays, "dwithin", _TOUCH)
    offsets = walls[wall] - starts[ray, None]
    ahead = np.einsum("nex,nx->ne", offsets, along[ray])
    left = np.einsum("nex,nx->ne", offsets, along[ray, ::-1] * (-1, 1))
    is_in_line = np.abs(left).max(axis=1) <= _TOUCH * 1.5
    slope = left[:, 0] - left[:, 1]
    share = np.clip(left[:, 0] / np.where(slope == 0, 1, slope), 0, 1)
    distance = np.where(is_in_line, ahead.min(axis=1), ahead[:, 0] + share * (ahead[:, 1] - ahead[:, 0]))
    nearest = np.full(len(starts), np.inf)
    np.minimum.at(nearest, ray, distance)
    return nearest
