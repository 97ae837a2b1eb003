"""Cutting triangles along the faces of a box."""

from typing import NamedTuple

import numpy as np

from .triangles import bound_triangles


class Box(NamedTuple):
    origin: np.ndarray  # (3,) m
    axes: np.ndarray  # (3, 3) a unit vector in each row
    low: np.ndarray  # (3,) m from the origin along each axis
    high: np.ndarray

    def to_own_axes(self, points: np.ndarray) -> np.ndarray:
        return (points - self.origin) @ self.axes.T

    def may_cut(self, triangles: np.ndarray) -> np.ndarray:
        """Whether the bounds of each triangle reach into the box."""
        low, high = bound_triangles(self.to_own_axes(triangles))
        return np.logical_and.reduce((high > self.low) & (low < self.high), axis=1)


class Pieces(NamedTuple):
    inside: np.ndarray  # (n, 3, 3)
    outside: np.ndarray  # (m, 3, 3)
    source: np.ndarray  # (m,) the triangle that each piece outside is part of


def split_by_box(triangles: np.ndarray, box: Box) -> Pieces:
    is_near = box.may_cut(triangles)
    outside = [triangles[~is_near]]
    sources = [np.flatnonzero(~is_near)]
    inside = triangles[is_near]
    source = np.flatnonzero(is_near)
    for axis in range(3):
        for bound, sign in ((box.low, 1), (box.high, -1)):
            inward = sign * (box.to_own_axes(inside)[:, :, axis] - bound[axis])
            pieces, whole, is_inward = _split_at_zero(inside, inward)
            outside.append(pieces[~is_inward])
            sources.append(source[whole[~is_inward]])
            inside = pieces[is_inward]
            source = source[whole[is_inward]]
    return Pieces(inside, np.concatenate(outside), np.concatenate(sources))


def _split_at_zero(triangles: np.ndarray, values: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Cut triangles where a linear function, given at their corners, changes its sign.

    Returns the pieces, the index of the triangle that each came from, and whether it is on the positive side.
    """
    is_positive = values > 0
    is_whole = is_positive.all(axis=1) | ~is_positive.any(axis=1)
    cut = np.flatnonzero(~is_whole)
    is_tip_positive = is_positive[cut].sum(axis=1) == 1
    # The tip is the corner that is alone on its side.
    order = (np.argmax(is_positive[cut] == is_tip_positive[:, None], axis=1)[:, None] + np.arange(3)) % 3
    tip, left, right = np.moveaxis(triangles[cut[:, None], order], 1, 0)
    at_tip, at_left, at_right = values[cut[:, None], order].T[:, :, None]
    on_left = tip + (left - tip) * at_tip / (at_tip - at_left)
    on_right = tip + (right - tip) * at_tip / (at_tip - at_right)
    corners = ((tip, on_left, on_right), (on_left, left, right), (on_left, right, on_right))
    return (
        np.concatenate([triangles[is_whole], *(np.stack(each, axis=1) for each in corners)]),
        np.concatenate([np.flatnonzero(is_whole), cut, cut, cut]),
        np.concatenate([is_positive[is_whole, 0], is_tip_positive, ~is_tip_positive, ~is_tip_positive]),
    )
