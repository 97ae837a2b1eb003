"""The node groups that move one foot, one leg and one arm."""

import math
from typing import Any

from ... import compat
from ...blender.datablocks import DataOwner
from ...blender.fields import Number, Vector, take_number, take_vector
from ...blender.nodes import Graph

_FLAT_AFTER = 0.11  # s from the heel's landing
# The shares of a swing between which a foot changes height: early going up, and late going down.
_RISEN_BY = 0.6
_SINKS_FROM = 0.35


def make_bone(joint: Vector, rest: Vector, rotation: Any, scale: float) -> Any:
    """The matrix that takes a bone's vertices from rest to their pose. `scale` is the m in a scene unit."""
    return joint.graph(
        "FunctionNodeCombineTransform", (joint - rest.rotate(rotation)) * (1 / scale), rotation
    )


def compose(graph: Graph, parent: Any, own: Any) -> Any:
    return graph("FunctionNodeRotateRotation", own, parent, rotation_space="GLOBAL")


def make_foot_nodes(owner: DataOwner, steps: Any) -> Any:
    """Where an ankle is in the run, in m. `steps` is the object that holds the footsteps."""
    graph = Graph(owner, "Foot", has_geometry=False)
    latest = graph.input("Step", "Int")
    now = take_number(graph, "Seconds")
    heel, ball, ankle_height = take_vector(graph, "Heel, Ball and Ankle").parts
    held = graph.geometry_of(steps)

    def read(name: str, step: Any) -> Vector:
        return Vector(graph, graph.sample(held, graph.attribute(name, "FLOAT_VECTOR"), step, "FLOAT_VECTOR"))

    has_landed = now > read("timing", compat.add_integers(graph, latest, 1)).z
    last = compat.add_integers(graph, latest, has_landed)
    following = compat.add_integers(graph, last, 1)
    rises_at, lifts_at, lands_at = read("timing", following).parts
    heel_rise, toes_up, clearance = read("swing", following).parts

    share = now.ramp(lifts_at, lands_at)
    eased = share.ramp(0, 1, is_smooth=True)
    lift = (share * math.pi).apply("SINE").at_least(0)
    start = read("position", last)
    move = read("position", following) - start
    climbed = share.ramp((move.z < 0) * _SINKS_FROM, (move.z > 0) * (_RISEN_BY - 1) + 1, is_smooth=True)
    sole = (
        start + move * Vector.of(graph, eased, eased, climbed) + Vector.of(graph, 0, 0, clearance * lift**0.7)
    )

    settling = (now - read("timing", last).z).ramp(_FLAT_AFTER, 0) ** 2 * read("swing", last).y
    pitch = (heel_rise * now.ramp(rises_at, lifts_at) ** 2).mix(-toes_up, eased) - settling
    flat = read("angles", last).mix(read("angles", following), eased)
    pivot = Vector.of(graph, heel.mix(ball, pitch > 0), 0, 0)
    rolled = pivot + (Vector.of(graph, 0, 0, ankle_height) - pivot).rotate(Vector.of(graph, 0, pitch, 0))
    toe_pitch = pitch.at_most(0).mix(pitch, share)  # the toes stay flat while the heel rises
    return graph.give(
        {
            "Ankle": ("Vector", sole + rolled.rotate(flat)),
            "Foot": ("Vector", flat + Vector.of(graph, 0, pitch, 0)),
            "Toes": ("Vector", flat + Vector.of(graph, 0, toe_pitch, 0)),
            "Lift": ("Float", lift),
        }
    )


def make_leg_nodes(owner: DataOwner, scale: float) -> Any:
    """Two bones from a hip to an ankle, with the knee over the foot. A foot out of reach falls short."""
    graph = Graph(owner, "Leg", has_geometry=False)
    hip, wanted, foot, toes = (take_vector(graph, name) for name in ("Hip", "Ankle", "Foot", "Toes"))
    at_rest = [take_vector(graph, f"{name} at Rest") for name in ("Hip", "Knee", "Ankle", "Ball")]
    thigh = at_rest[0].z - at_rest[1].z
    shin = at_rest[1].z - at_rest[2].z
    down = (wanted - hip).apply("NORMALIZE")
    span = (wanted - hip).length.at_most(thigh + shin).at_least(0.2)
    ankle = hip + down * span
    left = Vector.of(graph, 0, 1, 0).rotate(Vector.of(graph, 0, 0, foot.z * 0.7))
    ahead = down.apply("CROSS_PRODUCT", left).apply("NORMALIZE")
    along = (thigh**2 - shin**2 + span**2) / (span * 2)  # by the law of cosines
    knee = hip + down * along + ahead * (thigh**2 - along**2).apply("SQRT")

    def aim(up: Vector) -> Any:
        return graph("FunctionNodeAxesToRotation", up, left, primary_axis="Z", secondary_axis="Y")

    ball = ankle + (at_rest[3] - at_rest[2]).rotate(foot)
    joints = (hip, knee, ankle, ball)
    rotations = (aim(hip - knee), aim(knee - ankle), foot, toes)
    bones = [make_bone(*each, scale) for each in zip(joints, at_rest, rotations, strict=True)]
    names = ("Thigh", "Shin", "Foot", "Toes")
    return graph.give({name: ("Matrix", bone) for name, bone in zip(names, bones, strict=True)})


def make_arm_nodes(owner: DataOwner, scale: float) -> Any:
    graph = Graph(owner, "Arm", has_geometry=False)
    chest = graph.input("Chest", "Rotation")
    shoulder = take_vector(graph, "Shoulder")
    swing, bend, side = (take_number(graph, name) for name in ("Swing", "Bend", "Side"))
    shoulder_at_rest, elbow_at_rest = (
        take_vector(graph, f"{name} at Rest") for name in ("Shoulder", "Elbow")
    )
    # A bent arm hangs with its elbow behind the shoulder, and its hand before the body.
    upper_pitch: Number = bend * 0.4 - swing
    lower_pitch = upper_pitch - bend - swing.at_least(0) * 0.5
    upper = compose(graph, chest, Vector.of(graph, side * -0.03, upper_pitch, 0))
    lower = compose(graph, chest, Vector.of(graph, 0, lower_pitch, side * bend * -0.3))
    elbow = shoulder + (elbow_at_rest - shoulder_at_rest).rotate(upper)
    return graph.give(
        {
            "UpperArm": ("Matrix", make_bone(shoulder, shoulder_at_rest, upper, scale)),
            "Forearm": ("Matrix", make_bone(elbow, elbow_at_rest, lower, scale)),
        }
    )
