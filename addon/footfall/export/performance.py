"""What every person does, sampled for a file: their way, and the pose of their skeleton or their figure."""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ..blender.datablocks import DataOwner
from ..blender.meshes import read_vertices
from ..blender.nodes import Graph, add_modifier
from ..playback.figures import Figures
from ..playback.motion import Motion
from ..playback.poses import FOR_DATA, PHASES
from ..playback.walking.body import Body
from ..playback.walking.skeleton import BONES, PARENTS, list_pivots
from ..playback.walking.skeleton_nodes import BONE_MATRIX

RATE = 12  # samples a second
_AT_ONCE = 20_000  # poses


class Costume(NamedTuple):
    """A figure in one colour. It has either a body, or poses."""

    obj: Any
    body: Body | None
    poses: np.ndarray | None  # (poses, vertices, 3) m


class Act(NamedTuple):
    """One person. The arrays have an entry for each of `seconds`."""

    name: str
    costume: int
    size: float
    stays: np.ndarray  # (stays, 2) s
    seconds: np.ndarray
    offset: np.ndarray  # m from the run's origin
    heading: np.ndarray  # rad
    pelvis: np.ndarray | None  # m, with a skeleton
    pose: np.ndarray  # (seconds, bones, 4) each bone's turn from its parent's, or (seconds, poses) shares


def to_quaternions(matrices: np.ndarray) -> np.ndarray:
    """(..., 3, 3) rotations as x, y, z, w, with w never below 0."""
    (xx, xy, xz), (yx, yy, yz), (zx, zy, zz) = np.moveaxis(matrices, (-2, -1), (0, 1))
    # Each row is the quaternion times one of its own parts. The largest is the most exact.
    rows = np.array(
        [
            (1 + xx - yy - zz, xy + yx, xz + zx, zy - yz),
            (xy + yx, 1 - xx + yy - zz, yz + zy, xz - zx),
            (xz + zx, yz + zy, 1 - xx - yy + zz, yx - xy),
            (zy - yz, xz - zx, yx - xy, 1 + xx + yy + zz),
        ]
    )
    best = np.argmax([xx, yy, zz, xx + yy + zz], axis=0)
    quaternions = np.moveaxis(np.take_along_axis(rows, best[None, None], axis=0)[0], 0, -1)
    return quaternions / np.copysign(np.linalg.norm(quaternions, axis=-1), quaternions[..., 3])[..., None]


def list_offsets(body: Body) -> np.ndarray:
    """(bones, 3) from each bone's parent to it, in m."""
    pivots = list_pivots(body.joints)
    return pivots - np.vstack([pivots, np.zeros(3)])[list(PARENTS)]


@dataclass(frozen=True, eq=False)
class Performance:
    """`scene` is an empty one in metres, and `figures` were made for it."""

    owner: DataOwner
    scene: Any
    motion: Motion
    figures: Figures
    colour: np.ndarray  # for each person, an index into `palette`
    palette: list[Any]
    least_tint: int  # of the faces that take that colour

    @property
    def _outfits(self) -> tuple[np.ndarray, np.ndarray]:
        """The pairs of a figure and a colour that are worn, and each person's index into them."""
        walkers = self.figures.walkers
        figure = self.figures.cast.figure if walkers is None else walkers.troupe.body
        worn, outfit = np.unique(np.column_stack([figure, self.colour]), axis=0, return_inverse=True)
        return worn, outfit.ravel()

    def make_costumes(self) -> list[Costume]:
        """As objects of the scene."""
        walkers = self.figures.walkers
        library = self.figures.poses
        counts = [len(mesh.vertices) * library.per_figure for mesh in library.standing]
        poses = np.split(read_vertices(library.mesh), np.cumsum(counts)[:-1])
        costumes = []
        for number, (figure, colour) in enumerate(self._outfits[0].tolist()):
            mesh = self._tint((library.standing if walkers is None else walkers.near)[figure], colour)
            mesh.name = f"Footfall_Figure_{number + 1}"
            obj = self.owner.object(mesh.name, mesh, self.scene.collection)
            if walkers is None:
                costumes.append(Costume(obj, None, poses[figure].reshape(library.per_figure, -1, 3)))
            else:
                costumes.append(Costume(obj, walkers.troupe.bodies[figure], None))
        return costumes

    def _tint(self, plain: Any, colour: int) -> Any:
        mesh = plain.copy()
        tints, slots = np.zeros((2, len(mesh.polygons)), np.int32)
        mesh.attributes["tint"].data.foreach_get("value", tints)
        mesh.polygons.foreach_get("material_index", slots)
        if (is_tinted := tints >= max(self.least_tint, FOR_DATA)).any():
            mesh.materials.append(self.palette[colour])
            mesh.polygons.foreach_set("material_index", np.where(is_tinted, len(mesh.materials) - 1, slots))
        for name in [
            each.name for each in mesh.attributes if each.name.startswith(("tint", "bone_", "weight_"))
        ]:
            mesh.attributes.remove(mesh.attributes[name])
        return mesh

    def _list_samples(self) -> tuple[np.ndarray, np.ndarray]:
        """The stay and the time of each: both ends of every stay, and every tick of RATE in between."""
        spans = self.motion.segments * self.motion.run.dt
        first = np.floor(spans[:, 0] * RATE + 0.01).astype(np.int64)
        counts = np.maximum(np.ceil(spans[:, 1] * RATE - 0.01).astype(np.int64) - first, 0) + 1
        stay = np.repeat(np.arange(len(spans)), counts)
        seconds = (np.arange(len(stay)) - (np.cumsum(counts) - counts - first)[stay]) / RATE
        return stay, np.clip(seconds, *spans[stay].T)

    def list_acts(self) -> Iterator[Act]:
        motion = self.motion
        outfit = self._outfits[1]
        stays, times = self._list_samples()
        people, first = np.unique(motion.person[stays], return_index=True)
        bounds = np.append(first, len(stays))
        spans = motion.segments * motion.run.dt
        walk = self.figures.poses.walk(motion, self.figures.cast)
        for batch in np.split(np.arange(len(people)), np.flatnonzero(np.diff(first // _AT_ONCE)) + 1):
            rows = slice(bounds[batch[0]], bounds[batch[-1] + 1])
            stay, seconds = stays[rows], times[rows]
            offset, heading = motion.interpolate(stay, seconds)
            if self.figures.walkers is None:
                pelvis, pose = None, self._share_poses(stay, seconds, *walk)
            else:
                pelvis, pose = self._pose_skeletons(stay, seconds, offset, heading)
            edges = bounds[batch[0] : batch[-1] + 2] - rows.start
            for person, own in zip(
                people[batch], itertools.starmap(slice, itertools.pairwise(edges)), strict=True
            ):
                yield Act(
                    name=f"Person {motion.run.ids[person]}",
                    costume=int(outfit[person]),
                    size=float(self.figures.cast.size[person]),
                    stays=spans[np.unique(stay[own])],
                    seconds=seconds[own],
                    offset=offset[own],
                    heading=heading[own],
                    pelvis=None if pelvis is None else pelvis[own],
                    pose=pose[own],
                )

    def _share_poses(
        self, stay: np.ndarray, seconds: np.ndarray, gait: np.ndarray, cycles: np.ndarray
    ) -> np.ndarray:
        motion = self.motion
        library = self.figures.poses
        row = motion.first_row[stay] + seconds / motion.run.dt - motion.frame[motion.first_row[stay]]
        gait = np.rint(np.interp(row, motion.state_rows, gait)).astype(np.int64)
        phase, onward = np.divmod(np.interp(row, motion.state_rows, cycles) * PHASES, 1)
        shares = np.zeros((len(row), library.per_figure), np.float32)
        for step, share in enumerate((1 - onward, onward)):
            pose = (gait - 1) * PHASES + library.standing_poses + (phase.astype(np.int64) + step) % PHASES
            shares[np.arange(len(row)), np.maximum(pose, 0)] += share
        return shares

    def _pose_skeletons(
        self, stay: np.ndarray, seconds: np.ndarray, offset: np.ndarray, heading: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        """By the very nodes that pose them in Blender, with a point for each person at each time."""
        walkers = self.figures.walkers
        person = self.motion.person[stay]
        body = walkers.troupe.body[person]
        mesh = self.owner.points(
            "Footfall Samples",
            offset,
            seconds=seconds,
            heading=heading,
            size=walkers.troupe.size[person],
            body=body.astype(np.int32),
            zero_tick=walkers.zero_tick[stay].astype(np.int32),
        )
        graph = Graph(self.owner, "Export")
        bones = graph.call(walkers.skeleton, graph("MeshToPoints", graph.geometry))[0]
        obj = self.owner.object("Footfall Samples", mesh, self.scene.collection)
        add_modifier(obj, graph.finish(graph("PointsToVertices", bones)))
        layer = self.scene.view_layers[0]
        layer.update()
        matrices = np.empty((len(stay), len(BONES), 4, 4), np.float32)
        obj.evaluated_get(layer.depsgraph).data.attributes[BONE_MATRIX].data.foreach_get(
            "value", matrices.ravel()
        )
        self.scene.collection.objects.unlink(obj)
        turns = matrices[..., :3, :3].swapaxes(-1, -2)  # Blender stores columns
        rest = np.array([each.joints.pelvis for each in walkers.troupe.bodies])[body]
        pelvis = np.einsum("nij,nj->ni", turns[:, 0], rest) + matrices[:, 0, 3, :3]
        own = turns[:, PARENTS[1:]].swapaxes(-1, -2) @ turns[:, 1:]
        return pelvis, to_quaternions(np.concatenate([turns[:, :1], own], axis=1))
