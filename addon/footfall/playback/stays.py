"""A run as Geometry Nodes read it: a vertex for each stay, and the samples that say where it is."""

from typing import Any, NamedTuple

import numpy as np

from simcore.analysis import list_groups

from .. import compat
from ..blender.datablocks import DataOwner
from ..blender.nodes import Graph
from .figures import Figures
from .motion import Motion, exits_taken
from .timeline import EDGE, Timeline


class Stays(NamedTuple):
    mesh: Any
    samples: Any  # the objects that hold them
    states: Any
    step: int  # frames of the run between states
    dt: float  # s


class _Reader:
    """Reads samples that were stored for a stay's first and last frame and every `step`th of the run."""

    def __init__(self, graph: Graph, holder: Any, first_index: str, step: int, now: Any) -> None:
        self._graph = graph
        self._samples = graph.geometry_of(holder)
        math = graph.math
        first = graph.attribute("first_frame")
        last = graph.attribute("last_frame")
        now = math("MINIMUM", math("MAXIMUM", now, first), last)
        self.now = now
        slot = math("FLOOR", math("DIVIDE", now, step))
        before = math("MAXIMUM", math("MULTIPLY", slot, step), first)
        after = math("MINIMUM", math("MULTIPLY_ADD", slot, step, step), last)
        self._share = math("DIVIDE", math("SUBTRACT", now, before), math("SUBTRACT", after, before))
        into_stay = math("SUBTRACT", slot, math("FLOOR", math("DIVIDE", first, step)))
        starts = graph.attribute(first_index, "INT")
        self._rows = [compat.add_integers(graph, starts, math("ADD", into_stay, more)) for more in (0, 1)]

    def held(self, field: Any, kind: str = "FLOAT", row: int = 0) -> Any:
        return self._graph.sample(self._samples, field, self._rows[row], kind)

    def between(self, field: Any, kind: str = "FLOAT") -> Any:
        ends = [self.held(field, kind, row) for row in (0, 1)]
        return self._graph("ShaderNodeMix", self._share, *ends, data_type=kind.removeprefix("FLOAT_"))


def store_stays(owner: DataOwner, motion: Motion, figures: Figures, scale: float) -> Stays:
    run = motion.run
    gait, cycles = figures.poses.walk(motion, figures.cast)
    offsets = motion.offset if scale == 1 else motion.offset / np.float32(scale)
    samples = owner.object("Footfall Samples", owner.points("Footfall Samples", offsets))
    walk = np.column_stack([motion.heading, cycles, motion.speed])  # a vertex has three numbers anyway
    states = owner.object(
        "Footfall States", owner.points("Footfall States", walk, density=motion.density, gait=gait)
    )
    of_people = {
        "person": run.ids,
        "group": list_groups(run)[0],
        "exit": exits_taken(run),
        "figure": figures.cast.figure,
    }
    of_stays = {
        "id": np.arange(len(motion.person)),  # by which Blender knows an instance from frame to frame
        "first_frame": motion.segments[:, 0],
        "last_frame": motion.segments[:, 1],
        "first_row": motion.first_row[:-1],
        "first_state": motion.first_state[:-1],
    }
    if figures.walkers is not None:
        of_people["body"] = figures.walkers.troupe.body
        of_stays["zero_tick"] = figures.walkers.zero_tick
    of_stays |= {name: values[motion.person] for name, values in of_people.items()}
    mesh = owner.points(
        "Footfall Crowd",
        offsets[motion.first_row[:-1]],
        size=figures.cast.size[motion.person],
        **{name: values.astype(np.int32) for name, values in of_stays.items()},
    )
    return Stays(mesh, samples, states, motion.step, run.dt)


class Located(NamedTuple):
    """A point for each person, and the fields that pick their pose."""

    points: Any
    heading: Any
    gait: Any
    gait_between: Any  # which passes smoothly from one to the next
    cycles: Any
    colour: Any
    seconds: Any
    speed: Any
    density: Any

    def name_for_skeleton(self, graph: Graph, points: Any) -> Any:
        """Some of the points, with the attributes that a skeleton reads."""
        return graph.store(graph.store(points, "seconds", self.seconds), "heading", self.heading)


def locate(
    graph: Graph, stays: Stays, mesh: Any, frame: Any, timeline: Timeline, *, keeps_all: bool
) -> Located:
    """The people of `mesh` at a frame. If it `keeps_all`, the absent wait at an end of their stay."""
    math = graph.math
    attribute = graph.attribute
    frames_a_sample = timeline.fps * stays.dt
    now = math("DIVIDE", math("SUBTRACT", frame, timeline.first), frames_a_sample)
    early = math("SUBTRACT", attribute("first_frame"), now)
    late = math("SUBTRACT", now, attribute("last_frame"))
    present = None if keeps_all else math("LESS_THAN", math("MAXIMUM", early, late), EDGE / frames_a_sample)
    positions = _Reader(graph, stays.samples, "first_row", 1, now)
    states = _Reader(graph, stays.states, "first_state", stays.step, now)
    points = graph("MeshToPoints", mesh, present, positions.between(graph("InputPosition"), "FLOAT_VECTOR"))
    walk = graph.node("ShaderNodeSeparateXYZ", states.between(graph("InputPosition"), "FLOAT_VECTOR")).outputs
    fields = [
        walk[0],
        states.held(attribute("gait")),
        states.between(attribute("gait")),
        walk[1],
        states.held(attribute("colour")),
        math("MULTIPLY", positions.now, stays.dt),
        walk[2],
        states.between(attribute("density")),
    ]
    return Located(*graph.capture(points, "FLOAT", fields))
