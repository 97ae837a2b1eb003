"""People as one Geometry Nodes object, with an instance for each."""

from typing import Any

import numpy as np

from ..blender.datablocks import DataOwner
from ..blender.meshes import set_attribute
from ..blender.nodes import Graph, add_modifier
from ..storage import STATES_KEY
from .colours import COLOURS
from .figures import Figures
from .focus import is_in_focus
from .motion import Motion
from .palette import nearest_phase, pose_number
from .stays import Located, locate, store_stays
from .timeline import Timeline


def _make_wardrobe(owner: DataOwner, figures: Figures) -> Any:
    """An object with an instance for each pose in each colour, so that they are made only once."""
    graph = Graph(owner, "Wardrobe")
    instances = graph("SplitToInstances", graph.geometry, None, graph.attribute("pose", "INT"), domain="FACE")
    coloured = [graph.call(figures.tint, instances, colour)[0] for colour in range(COLOURS)]
    holder = owner.object("Footfall Wardrobe", figures.poses.mesh)
    add_modifier(holder, graph.finish(graph("JoinGeometry", coloured)))
    return holder


def _place(graph: Graph, people: Located, points: Any, shapes: Any, index: Any) -> Any:
    choice = {
        "Instance": shapes,
        "Pick Instance": True,
        "Instance Index": index,
        "Rotation": graph("ShaderNodeCombineXYZ", 0.0, 0.0, people.heading),
        "Scale": graph.attribute("size"),
    }
    return graph("InstanceOnPoints", points, named=choice)


def _dress_far(owner: DataOwner, graph: Graph, people: Located, points: Any, figures: Figures) -> Any:
    """Each takes the nearest of the stored poses."""
    poses = figures.poses
    pose = pose_number(graph, poses, people.gait, nearest_phase(graph, people.cycles))
    pose = graph.math("MULTIPLY_ADD", graph.attribute("figure"), poses.per_figure, pose)
    outfit = graph.math("MULTIPLY_ADD", people.colour, poses.per_figure * len(poses.standing), pose)
    return _place(graph, people, points, graph.geometry_of(_make_wardrobe(owner, figures)), outfit)


def _dress_near(owner: DataOwner, graph: Graph, people: Located, points: Any, figures: Figures) -> Any:
    """Each gets a mesh of their own, in their very pose."""
    walkers = figures.walkers
    meshes = figures.poses.standing if walkers is None else walkers.near
    shapes = [graph.geometry_of(owner.object("Footfall Figure", mesh)) for mesh in meshes]
    if walkers is not None:
        skeletons = graph.call(walkers.skeleton, people.name_for_skeleton(graph, points))[0]

    def make(index: Any) -> Any:
        number = graph.sample(points, graph.attribute("figure" if walkers is None else "body"), index)
        shape = graph("IndexSwitch", number, *shapes, data_type="GEOMETRY")
        if walkers is not None:
            posed = graph.call(walkers.skin, shape, skeletons, index)[0]
        else:
            gait, cycles = (
                graph.sample(points, each, index) for each in (people.gait_between, people.cycles)
            )
            posed = graph.call(figures.morph, shape, number, gait, cycles)[0]
        return graph.call(figures.tint, posed, graph.sample(points, people.colour, index))[0]

    count = graph("AttributeDomainSize", points, component="POINTCLOUD")
    return _place(graph, people, points, graph.gather(count, make), graph("InputIndex"))


def bake_crowd(motion: Motion, figures: Figures, timeline: Timeline, scale: float, owner: DataOwner) -> Any:
    """Returns the crowd's object."""
    stays = store_stays(owner, motion, figures, scale)
    graph = Graph(owner, "Crowd")
    people = locate(graph, stays, graph.geometry, graph.frame(), timeline, keeps_all=False)
    points = graph.store(graph.store(people.points, "speed", people.speed), "density", people.density)
    if figures.focus is None:
        instances = _dress_far(owner, graph, people, points, figures)
    else:
        is_near = is_in_focus(graph, figures.focus, graph("InputPosition"))
        near, far = graph.node("SeparateGeometry", points, is_near).outputs
        dressed = [
            _dress_near(owner, graph, people, near, figures),
            _dress_far(owner, graph, people, far, figures),
        ]
        instances = graph("JoinGeometry", dressed)
    crowd = owner.object("Footfall Crowd", stays.mesh)
    crowd.location = motion.run.origin / scale
    crowd[STATES_KEY] = stays.states
    add_modifier(crowd, graph.finish(instances))
    return crowd


def crowd_in(collection: Any) -> Any:
    """The object of a nodes bake, or None."""
    return next((obj for obj in collection.objects if STATES_KEY in obj), None)


def colour_crowd(crowd: Any, colours: np.ndarray) -> None:
    set_attribute(crowd[STATES_KEY].data, "colour", colours)
    crowd[STATES_KEY].data.update_tag()
