"""Where a foot can stand on the model's own floors, ramps and treads."""

import itertools
from typing import NamedTuple

import numpy as np

from ...blender.meshes import make_ray_tree

_REACH = 0.45  # m above and below a person's way, within which a floor is looked for
_STEEPEST = 0.7  # the least upward share of a floor's normal
_SPACING = 0.04  # m between the probes along a foot
_FOOT = np.arange(-2, 6)  # probes from behind the heel to the toe, counted from the ankle
_SHIFTS = np.arange(-4, 5)  # probes by which a foot may be moved onto a tread
_BEARS = 0.012  # m under the sole within which a floor carries it
_SHIFT_COST = 1.2  # for each m, against 1 for a foot that nothing carries
_LEVEL = 0.01  # m


class Footing(NamedTuple):
    place: np.ndarray  # (n, 3) m, on the floor under the ankle
    slope: np.ndarray  # rise over run, along the foot


class Floors:
    def __init__(self, triangles: np.ndarray) -> None:
        """From (n, 3, 3) triangles, in m from the run's origin."""
        normals = np.cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0])
        flat = triangles[np.abs(normals[:, 2]) > _STEEPEST * np.linalg.norm(normals, axis=1)]
        self._tree = make_ray_tree(flat) if len(flat) else None

    def _probe(self, places: np.ndarray) -> np.ndarray:
        """The floor's height at each of (..., 3) places, or NaN."""
        if self._tree is None:
            return np.full(places.shape[:-1], np.nan)
        starts = zip(*(places + np.array([0, 0, _REACH])).reshape(-1, 3).T.tolist(), strict=True)
        hits = map(self._tree.ray_cast, starts, itertools.repeat((0, 0, -1)), itertools.repeat(2 * _REACH))
        depths = np.array([hit[3] for hit in hits], float).reshape(places.shape[:-1])
        return places[..., 2] + _REACH - depths

    def set_down(self, wanted: Footing, yaw: np.ndarray, is_uneven: np.ndarray) -> Footing:
        """Feet as near as they can stand to where they are wanted. With no floor there, they stay."""
        place = wanted.place.copy()
        slope = wanted.slope.copy()
        height = self._probe(place)
        is_level = (np.abs(height - place[:, 2]) < _LEVEL) & ~is_uneven
        place[is_level, 2] = height[is_level]
        if self._tree is not None:
            place[~is_level], slope[~is_level] = self._fit(place[~is_level], slope[~is_level], yaw[~is_level])
        return Footing(place, slope)

    def _fit(self, place: np.ndarray, slope: np.ndarray, yaw: np.ndarray) -> Footing:
        """A foot rests on the highest point under it, and moves to where most of it is carried."""
        ahead = np.column_stack([np.cos(yaw), np.sin(yaw), np.zeros(len(yaw))])
        along = _SPACING * np.arange(_SHIFTS[0] + _FOOT[0], _SHIFTS[-1] + _FOOT[-1] + 1)
        profile = self._probe(place[:, None] + along[:, None] * ahead[:, None]) - place[:, 2:]
        ramp = np.median(np.nan_to_num(np.diff(profile)), axis=1) / _SPACING  # 0 on a stair
        profile = np.nan_to_num(profile - ramp[:, None] * along, nan=-_REACH)
        under = np.lib.stride_tricks.sliding_window_view(profile, len(_FOOT), axis=1)
        top = under.max(axis=2)
        carried = (under > top[:, :, None] - _BEARS).mean(axis=2)
        cost = _SHIFT_COST * (np.abs(_SHIFTS) * _SPACING + np.abs(top)) - carried * (top > -_REACH)
        best = cost.argmin(axis=1)
        height = top[np.arange(len(top)), best]
        shift = _SHIFTS[best] * _SPACING
        moved = place + shift[:, None] * ahead + np.outer(height + ramp * shift, (0, 0, 1))
        is_found = height > -_REACH
        return Footing(np.where(is_found[:, None], moved, place), np.where(is_found, ramp, slope))
