"""Figures with no skeleton: every pose of each, as one mesh that both bakes pick from."""

import functools
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from simcore import Run

from ..blender.datablocks import Colour, DataOwner
from ..blender.meshes import set_attribute
from . import figure
from .colours import linear
from .motion import Motion, mask_wheeled
from .walking.seated_body import seat
from .walking.simple_body import make_simple_body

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
    has_wheelchair: bool = field(default=False, kw_only=True)  # as its last figure

    @property
    def gaits(self) -> int:
        return self.strides.shape[1]

    @property
    def standing_poses(self) -> int:
        return 1 if self.idle_seconds is None else PHASES

    @property
    def per_figure(self) -> int:
        return self.standing_poses + self.gaits * PHASES

    def cast(self, run: Run) -> Cast:
        chance = np.random.default_rng(0).random((2, run.people))
        figures = (chance[0] * (len(self.strides) - self.has_wheelchair)).astype(np.int32)
        return self.seat(Cast(figures, np.interp(chance[1], (0, 1), self.heights)), run)

    def seat(self, cast: Cast, run: Run) -> Cast:
        """Give the wheelchair to those who use one."""
        is_seated = mask_wheeled(run) & self.has_wheelchair
        return cast._replace(figure=np.where(is_seated, len(self.strides) - 1, cast.figure))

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


class Shape(NamedTuple):
    vertices: np.ndarray  # (poses, vertices, 3) m
    faces: np.ndarray  # (faces, 3)
    made_of: list[str]  # for each face
    colours: dict[str, str]  # an sRGB hex code for each thing that it is made of

    @property
    def tints(self) -> np.ndarray:
        return list_tints(self.made_of)

    def list_looks(self) -> list[tuple[str, Colour]]:
        """What each face is made of, and its colour."""
        colours = {name: linear(code)[0] for name, code in self.colours.items()}
        return [(name, colours[name]) for name in self.made_of]


@dataclass(frozen=True, eq=False)
class Shapes(Gaits):
    """Footfall's own figures as arrays."""

    figures: list[Shape]


def _make_shape(poses: list[list[figure.Limb]], number: int) -> Shape:
    colours = {name: codes[number] for name, codes in figure.COLOURS.items()}
    return Shape(
        np.array([figure.vertices_of(pose) for pose in poses]), *figure.list_faces(poses[0]), colours
    )


def _make_seated_shape(poses: int) -> Shape:
    body = seat(make_simple_body(0))
    skin = body.skin
    return Shape(np.tile(skin.vertices, (poses, 1, 1)), skin.faces, skin.made_of.tolist(), body.colours)


@functools.cache
def make_shapes(kind: str, *, with_wheelchair: bool) -> Shapes:
    """`kind` is a choice of the setting `figure`. Pegs have no wheelchair."""
    if kind == "markers":
        return Shapes(np.zeros((1, 0)), (1, 1), [_make_shape([figure.marker()], 0)])
    steps = [(0.0, 0.0), *((stride, phase / PHASES) for stride in figure.STRIDES for phase in range(PHASES))]
    figures = [
        _make_shape([figure.human(build, *step) for step in steps], number)
        for number, build in enumerate(figure.BUILDS)
    ]
    if with_wheelchair:
        figures.append(_make_seated_shape(len(steps)))
    return Shapes(
        np.tile(figure.STRIDES, (len(figures), 1)), _HEIGHTS, figures, has_wheelchair=with_wheelchair
    )


def make_poses(owner: DataOwner, shapes: Shapes, scale: float) -> Poses:
    looks = [shape.list_looks() for shape in shapes.figures]
    known = sorted({look for row in looks for look in row}, key=lambda look: (look[0] != "top", look))
    materials = [owner.material(name.title(), colour) for name, colour in known]
    standing = []
    posed = []
    for shape, row in zip(shapes.figures, looks, strict=True):
        slots = np.array([known.index(look) for look in row])
        used, slot = np.unique(slots, return_inverse=True)
        own = [materials[index] for index in used]
        standing.append(owner.faces("Footfall Person", shape.vertices[0] / scale, shape.faces, slot, own))
        set_attribute(standing[-1], "tint", shape.tints, "FACE")
        tints = shape.tints
        posed += [(vertices / scale, shape.faces, slots, tints) for vertices in shape.vertices]
    vertices, faces, all_slots, all_tints = zip(*posed, strict=True)
    firsts = np.cumsum([0, *map(len, vertices[:-1])])
    all_faces = np.concatenate([each + first for each, first in zip(faces, firsts, strict=True)])
    mesh = owner.faces(
        "Footfall Poses", np.concatenate(vertices), all_faces, np.concatenate(all_slots), materials
    )
    set_attribute(
        mesh, "pose", np.repeat(np.arange(len(faces), dtype=np.int32), list(map(len, faces))), "FACE"
    )
    set_attribute(mesh, "tint", np.concatenate(all_tints), "FACE")
    for each in (mesh, *standing):
        each.shade_smooth()
    return Poses(shapes.strides, shapes.heights, mesh, standing, has_wheelchair=shapes.has_wheelchair)
