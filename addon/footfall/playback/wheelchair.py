"""A wheelchair, and the bending of a standing figure to sit in it. It faces +X, and lengths are in m."""

import itertools
from typing import NamedTuple

import numpy as np

COLOURS = {"frame": "9aa3ad", "tyre": "1d1f23"}  # sRGB
SEATED_HIP = 0.57  # above the floor

_BACK = 0.14  # by which the hips are behind the middle
_BEND = 0.07  # over which a joint bends, each way
_THIGH_TURN = -1.5  # rad about Y
_KNEE_TURN = 1.42
_WHEEL_SIDES = 16
_BOX = ((0, 1, 3, 2), (4, 6, 7, 5), (0, 4, 5, 1), (2, 3, 7, 6), (0, 2, 6, 4), (1, 5, 7, 3))
Span = tuple[float, float]


class Chair(NamedTuple):
    vertices: np.ndarray
    faces: np.ndarray  # triangles that share no corner, so that they look flat
    made_of: list[str]  # for each face


def _make_box(x: Span, y: Span, z: Span) -> np.ndarray:
    return np.array(list(itertools.product(x, sorted(y), z)))[np.array(_BOX)]


def _make_ring(x: float, z: float, radii: Span, y: Span) -> np.ndarray:
    """Quads round an axle that runs along Y."""
    angle = np.arange(_WHEEL_SIDES + 1)[:, None] * 2 * np.pi / _WHEEL_SIDES
    radius = np.array(radii)[[0, 1, 1, 0, 0]]
    across = np.sort(y)[[0, 0, 1, 1, 0]] + 0 * angle
    grid = np.stack([x + radius * np.cos(angle), across, z + radius * np.sin(angle)], axis=-1)
    return np.stack([grid[:-1, :-1], grid[:-1, 1:], grid[1:, 1:], grid[1:, :-1]], axis=2).reshape(-1, 4, 3)


def make_chair() -> Chair:
    parts = [
        ("tyre", _make_box((-0.28, 0.2), (-0.23, 0.23), (0.44, 0.48))),  # the seat
        ("tyre", _make_box((-0.32, -0.28), (-0.23, 0.23), (0.5, 0.88))),
        ("frame", _make_box((0.26, 0.52), (-0.2, 0.2), (0.06, 0.08))),  # the footrest
    ]
    for side in (-1, 1):
        tube = (0.23 * side, 0.255 * side)
        spoke = (0.285 * side, 0.295 * side)
        parts += [
            ("tyre", _make_ring(-0.18, 0.3, (0.265, 0.3), (0.275 * side, 0.305 * side))),
            ("tyre", _make_ring(0.24, 0.07, (0.02, 0.07), tube)),
            ("frame", _make_box((-0.45, 0.09), spoke, (0.29, 0.31))),
            ("frame", _make_box((-0.19, -0.17), spoke, (0.03, 0.57))),
            ("frame", _make_box((-0.32, -0.295), tube, (0.3, 0.93))),
            ("frame", _make_box((-0.44, -0.32), tube, (0.905, 0.93))),  # a handle
            ("frame", _make_box((-0.3, 0.25), tube, (0.43, 0.455))),
            ("frame", _make_box((0.228, 0.253), tube, (0.07, 0.43))),
        ]
    triangles = np.concatenate([quads[:, [0, 1, 2, 0, 2, 3]] for _, quads in parts]).reshape(-1, 3)
    made_of = [name for name, quads in parts for _ in range(2 * len(quads))]
    return Chair(triangles, np.arange(len(triangles)).reshape(-1, 3), made_of)


def find_seat_shift(hip: float) -> np.ndarray:
    """The move of the trunk of someone whose hips are so high when they stand."""
    return np.array([-_BACK, 0, SEATED_HIP - hip])


def sit(vertices: np.ndarray, is_arm: np.ndarray, hip: float, knee: float) -> np.ndarray:
    """`hip` and `knee` are the heights of those joints in the standing figure."""
    plane = vertices[:, 0] + 1j * vertices[:, 2]
    for height, turn in ((knee, _KNEE_TURN), (hip, _THIGH_TURN)):
        share = np.interp(vertices[:, 2], (height - _BEND, height + _BEND), (1, 0)) * ~is_arm
        plane = 1j * height + (plane - 1j * height) * np.exp(-1j * turn * share)
    return np.column_stack([plane.real, vertices[:, 1], plane.imag]) + find_seat_shift(hip)
