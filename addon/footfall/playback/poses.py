"""Figures with no skeleton: every pose of each, as one mesh that both bakes pick from."""

import functools
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from ..blender.datablocks import Colour, DataOwner
from ..blender.meshes import set_attribute
from . import figure
from .colours import linear
from .motion import Motion

PHASES = 20  # poses in a walk cycle
# The face attribute "tint": which faces take a person's colour.
NEVER = 0
FOR_DATA = 1
ALWAYS = 2

_TINTS = {"top": ALWAYS, "trousers": FOR_DATA}
_HEIGHTS = (0.9, 1.07)  # as shares of the figure's own


def list_tints(made_of: Sequence[str]) -> np.ndarray:
    return np.array([_TINTS.get(name, NEVER) for name in made_of], np.int32)


class Cast(NamedTuple):
    """An entry for each person."""

    figure: np.ndarray
    size: np.ndarray  # as a share of the figure's own


@dataclass(frozen=True, eq=False)
class Gaits:
    """A figure's poses are: standing, which is one pose or PHASES, and then PHASES for each gait."""

    strides: np.ndarray  # (figures, gaits) m in a cycle
    heights: tuple[float, float]  # the least and the most, as shares of a figure's own
    idle_seconds: np.ndarray | None = field(default=None, kw_only=True)  # (figures,) in a cycle of standing

    @property
    def gaits(self) -> int:
        return self.strides.shape[1]

    @property
    def standing_poses(self) -> int:
        return 1 if self.idle_seconds is None else PHASES

    @property
    def per_figure(self) -> int:
        return self.standing_poses + self.gaits * PHASES

    def cast(self, people: int) -> Cast:
        chance = np.random.default_rng(0).random((2, people))
        return Cast(
            (chance[0] * len(self.strides)).astype(np.int32), np.interp(chance[1], (0, 1), self.heights)
        )

    def walk(self, motion: Motion, cast: Cast) -> tuple[np.ndarray, np.ndarray]:
        """The gait and the cycles walked, at each state."""
        gait = motion.gait(self.gaits)
        if not self.gaits:
            return gait, np.zeros(len(gait), np.float32)
        figures, sizes = (motion.of_states(each[motion.person]) for each in cast)
        idling = 0.0 if self.idle_seconds is None else (gait == 0) / self.idle_seconds[figures]
        return gait, motion.cycles(self.strides[figures, np.maximum(gait - 1, 0)] * sizes, idling)


@dataclass(frozen=True, eq=False)
class Poses(Gaits):
    mesh: Any  # its faces have the attributes "pose" and "tint"
    standing: list[Any]  # a mesh for each figure


@dataclass(frozen=True, eq=False)
class Shapes(Gaits):
    """Footfall's own figures as arrays."""

    vertices: np.ndarray  # (figures, poses, vertices, 3) m
    faces: np.ndarray  # (faces, 3)
    made_of: list[str]  # for each face

    @property
    def tints(self) -> np.ndarray:
        return list_tints(self.made_of)

    def list_looks(self, number: int) -> list[tuple[str, Colour]]:
        """What each face of a figure is made of, and its colour."""
        colours = {name: linear(codes[number])[0] for name, codes in figure.COLOURS.items()}
        return [(name, colours[name]) for name in self.made_of]


@functools.cache
def make_shapes(kind: str) -> Shapes:
    """`kind` is a choice of the setting `figure`."""
    figures = [[figure.marker()]]
    gaits = Gaits(np.zeros((1, 0)), (1, 1))
    if kind != "markers":
        steps = [(stride, phase / PHASES) for stride in figure.STRIDES for phase in range(PHASES)]
        figures = [[figure.human(build, *step) for step in [(0.0, 0.0), *steps]] for build in figure.BUILDS]
        gaits = Gaits(np.tile(figure.STRIDES, (len(figures), 1)), _HEIGHTS)
    vertices = np.array([[figure.vertices_of(pose) for pose in poses] for poses in figures])
    return Shapes(gaits.strides, gaits.heights, vertices, *figure.list_faces(figures[0][0]))


def make_poses(owner: DataOwner, kind: str, scale: float) -> Poses:
    shapes = make_shapes(kind)
    faces = shapes.faces
    vertices = shapes.vertices / scale
    looks = [shapes.list_looks(number) for number in range(len(vertices))]
    known = sorted({look for row in looks for look in row}, key=lambda look: (look[0] != "top", look))
    materials = [owner.material(name.title(), colour) for name, colour in known]
    slots = np.array([[known.index(look) for look in row] for row in looks])
    standing = []
    for poses, own in zip(vertices, slots, strict=True):
        used, slot = np.unique(own, return_inverse=True)
        standing.append(owner.faces("Footfall Person", poses[0], faces, slot, [materials[i] for i in used]))
    count = vertices.shape[0] * vertices.shape[1]
    corners = vertices.shape[2]
    all_faces = (faces + corners * np.arange(count)[:, None, None]).reshape(-1, 3)
    all_slots = np.repeat(slots, vertices.shape[1], axis=0).ravel()
    mesh = owner.faces("Footfall Poses", vertices.reshape(-1, 3), all_faces, all_slots, materials)
    set_attribute(mesh, "pose", np.repeat(np.arange(count, dtype=np.int32), len(faces)), "FACE")
    tints = shapes.tints
    for each in (mesh, *standing):
        each.shade_smooth()
        set_attribute(each, "tint", np.tile(tints, len(each.polygons) // len(tints)), "FACE")
    return Poses(shapes.strides, shapes.heights, mesh, standing)
