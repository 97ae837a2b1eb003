"""The simple figures, for far views and large crowds: 1.75 m tall, standing on the origin and facing +X."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

HEIGHT = 1.75  # m
STRIDES = (0.7, 1.36)  # m that a cycle of two steps covers, in a shuffle and in a walk
_SIDES = 6
_STANCE = 0.55  # the share of a cycle for which a foot is on the floor
# m above the floor
HIP = 0.92
ANKLE = 0.075
SHOULDER = 1.41
_LEG_BONE = 0.425  # m
ARM_BONE = 0.27  # m

Ring = Sequence[float]  # an ellipse: x, y, z, half depth, half width, in m


class Build(NamedTuple):
    shoulders: float  # m, half widths
    waist: float
    hips: float
    depth: float  # as a share of the usual
    hair_to: float  # m above the floor, at the back


BUILDS = (
    Build(0.205, 0.155, 0.165, 1.0, 1.54),
    Build(0.175, 0.125, 0.175, 0.92, 1.42),
    Build(0.22, 0.205, 0.195, 1.3, 1.56),
    Build(0.185, 0.15, 0.19, 1.08, 1.49),
)

COLOURS = {  # sRGB, for each build
    "top": ("1f6fd0",) * 4,
    "trousers": ("2b3a5c", "30323a", "5a5148", "3d5a80"),
    "skin": ("e0ac86", "f1c9a9", "b07a52", "7d5236"),
    "hair": ("4a3222", "a8742f", "55565a", "1f1a18"),
    "shoes": ("26262b",) * 4,
}


class Limb(NamedTuple):
    made_of: str
    rings: Sequence[Ring]


def _triangles(rings: int) -> np.ndarray:
    """The faces of a tube of rings, closed at both ends."""
    low = np.arange((rings - 1) * _SIDES)
    beside = low - low % _SIDES + (low + 1) % _SIDES
    fan = np.array([(0, corner, corner + 1) for corner in range(1, _SIDES - 1)])
    sides = np.array([(low, beside, beside + _SIDES), (low, beside + _SIDES, low + _SIDES)])
    return np.vstack([*sides.transpose(0, 2, 1), fan[:, ::-1], fan + (rings - 1) * _SIDES])


def vertices_of(limbs: list[Limb]) -> np.ndarray:
    x, y, z, depth, width = np.array([ring for limb in limbs for ring in limb.rings]).T[:, :, None]
    angle = (np.arange(_SIDES) + 0.5) * 2 * np.pi / _SIDES
    corners = [x + depth * np.cos(angle) / np.cos(angle[0]), y + width * np.sin(angle), z + 0 * angle]
    return np.stack(corners, axis=-1).reshape(-1, 3)


def list_faces(limbs: list[Limb]) -> tuple[np.ndarray, list[str]]:
    """Triangles, which are the same in every pose, and what each is made of."""
    first = np.cumsum([0, *(len(limb.rings) * _SIDES for limb in limbs)])
    faces = [_triangles(len(limb.rings)) + start for limb, start in zip(limbs, first, strict=False)]
    return np.vstack(faces), [limb.made_of for limb, part in zip(limbs, faces, strict=True) for _ in part]


def _foot(phase: float, stride: float) -> tuple[float, float]:
    """A foot's place ahead of the hips, and its lift. On the floor it goes back as fast as the body on."""
    reach = stride * _STANCE / 2
    if phase < _STANCE:
        return reach - stride * phase, 0.0
    swing = (phase - _STANCE) / (1 - _STANCE)
    return -reach * np.cos(np.pi * swing), 0.1 * stride * np.sin(np.pi * swing**0.7)


def _leg(build: Build, side: int, phase: float, stride: float, drop: float) -> list[Limb]:
    ahead, lift = _foot(phase, stride)
    y = side * build.hips * 0.5
    thick = build.depth**0.5
    hip = np.array([0, HIP - drop])
    ankle = np.array([ahead, ANKLE + lift])
    down = ankle - hip
    length = float(np.hypot(*down))
    bend = np.sqrt(max(_LEG_BONE**2 - length**2 / 4, 0))
    knee = hip + down / 2 + bend * np.array([-down[1], down[0]]) / length
    leg = [
        (ahead, y, ankle[1], 0.045, 0.048),
        (knee[0], y, knee[1], 0.062 * thick, 0.066 * thick),
        (0, y * 0.9, hip[1], 0.085 * build.depth, build.hips * 0.47),
    ]
    shoe = [(ahead + 0.05, y, lift, 0.125, 0.058), (ahead + 0.015, y, ankle[1] + 0.01, 0.07, 0.05)]
    return [Limb("trousers", leg), Limb("shoes", shoe)]


def _arm(build: Build, side: int, phase: float, stride: float, drop: float) -> list[Limb]:
    swing = -0.3 * stride * np.cos(2 * np.pi * phase)  # against the leg on its side
    bent = swing * 1.2 + 0.12 + 0.2 * stride
    y = side * (max(build.shoulders, build.hips) + 0.035)
    elbow = np.array([0, y, SHOULDER - drop]) + ARM_BONE * np.array([np.sin(swing), 0, -np.cos(swing)])
    forearm = np.array([np.sin(bent), 0, -np.cos(bent)])
    wrist = elbow + 0.24 * forearm
    shoulder = (0, side * (build.shoulders - 0.01), SHOULDER + 0.02 - drop, 0.058, 0.055)
    return [
        Limb("top", [(*wrist, 0.036, 0.036), (*elbow, 0.046, 0.046), shoulder]),
        Limb("skin", [(*(wrist + 0.12 * forearm), 0.026, 0.02), (*wrist, 0.036, 0.03)]),
    ]


def human(build: Build, stride: float = 0.0, phase: float = 0.0) -> list[Limb]:
    """A person at a share of their walk cycle. With no stride they stand."""
    drop = 0.03 * stride**2 * np.cos(2 * np.pi * (phase - 0.025)) ** 2  # lowest with the feet apart
    deep = build.depth
    trunk = {
        "top": [
            (0, 0, 0.88, 0.118 * deep, build.hips + 0.03),
            (0.005, 0, 1.08, 0.1 * deep, build.waist),
            (0.01, 0, 1.36, 0.115 * deep, build.shoulders),
            (0, 0, 1.47, 0.06, build.shoulders * 0.7),
        ],
        "skin": [(0, 0, 1.46, 0.04, 0.045), (0.025, 0, 1.55, 0.08, 0.075), (0.02, 0, 1.68, 0.095, 0.092)],
        "hair": [
            (-0.04, 0, build.hair_to, 0.045, 0.08),
            (0.002, 0, 1.68, 0.102, 0.1),
            (0.005, 0, HEIGHT, 0.06, 0.06),
        ],
    }
    limbs = [Limb(name, np.array(rings) - [0, 0, drop, 0, 0]) for name, rings in trunk.items()]
    for side, own_phase in ((1, phase), (-1, (phase + 0.5) % 1)):
        limbs += _leg(build, side, own_phase, stride, drop) + _arm(build, side, own_phase, stride, drop)
    return limbs


def marker() -> list[Limb]:
    """A plain peg of a person's size."""
    return [Limb("top", [(0, 0, 0, 0.13, 0.15), (0, 0, 1.45, 0.18, 0.21), (0, 0, HEIGHT, 0.09, 0.1)])]
