"""The node groups that pose skeletons from a stored gait, and move a skin with them."""

from typing import Any, NamedTuple

import numpy as np

from ... import compat
from ...blender.datablocks import DataOwner
from ...blender.fields import Number, Vector, read_number, read_vector
from ...blender.nodes import Graph
from .gait import Gait
from .limb_nodes import compose, make_arm_nodes, make_bone, make_foot_nodes, make_leg_nodes
from .skeleton import BONES, INFLUENCES, SIDES, Joints
from .ticks import TICK
from .troupe import Troupe

BONE_MATRIX = "bone"  # the attribute of a posed skeleton's points
_SWAY = 0.018  # m towards the foot that carries
_BOUNCE = 0.06  # m, while both feet are in the air
_DEEPEST = 0.3  # m that the hips sink to reach a foot
_STRAIGHT = 0.999  # of a leg's length
_ROUNDING = 0.03  # m over which the hips pass from one leg's limit to the other's
# rad for each leg's length that one foot is ahead of the other
_HIP_TURN = 0.13
_SHOULDER_TURN = 0.09


class _Foot(NamedTuple):
    """In the person's own frame."""

    ankle: Vector
    foot: Vector  # Euler angles
    toes: Vector
    lift: Number


def _hold(owner: DataOwner, name: str, places: np.ndarray, **attributes: np.ndarray) -> Any:
    return owner.object(f"Footfall {name}", owner.points(f"Footfall {name}", places, **attributes))


def _store_gait(owner: DataOwner, gait: Gait) -> tuple[Any, Any]:
    """The objects that hold the ticks and the footsteps."""
    left, right = gait.feet
    latest = {
        "step_L": left.latest.astype(np.int32),
        "step_R": (right.latest + len(left.place)).astype(np.int32),
    }
    place, timing, swing, angles = (np.vstack(pair) for pair in zip(left[:4], right[:4], strict=True))
    return (
        _hold(owner, "Gait", gait.pelvis, turns=gait.turns, arms=gait.arms, **latest),
        _hold(owner, "Footsteps", place, timing=timing, swing=swing, angles=angles),
    )


class _Poser:
    """Works in each person's own frame, in m, as if they were of their body's own size."""

    def __init__(self, owner: DataOwner, gait: Gait, troupe: Troupe, scale: float) -> None:
        self.graph = graph = Graph(owner, "Skeleton")
        self._scale = scale
        self._has_riders = bool(gait.arms[:, 2].any())
        ticks, steps = _store_gait(owner, gait)
        self._foot_nodes = make_foot_nodes(owner, steps)
        self._leg_nodes = make_leg_nodes(owner, scale)
        self._arm_nodes = make_arm_nodes(owner, scale)
        self._ticks = graph.geometry_of(ticks)
        self._seconds = read_number(graph, "seconds")
        self._size = read_number(graph, "size")
        self._root = Vector(graph, graph("InputPosition")) * scale
        self._unturn = Vector.of(graph, 0, 0, -read_number(graph, "heading"))
        tick = self._seconds / TICK
        self._share = tick.apply("FRACT")
        self._tick = compat.add_integers(graph, graph.attribute("zero_tick", "INT"), tick.apply("FLOOR"))
        self._next_tick = compat.add_integers(graph, self._tick, 1)
        places = np.array([body.joints for body in troupe.bodies]).transpose(1, 0, 2)
        held = graph.geometry_of(
            _hold(owner, "Joints", places[0], **dict(zip(Joints._fields, places, strict=True)))
        )
        body = graph.attribute("body", "INT")
        self._rest = {name: self._sample(held, name, body) for name in Joints._fields}

    def _sample(self, geometry: Any, name: str, index: Any) -> Vector:
        return Vector(
            self.graph, self.graph.sample(geometry, read_vector(self.graph, name), index, "FLOAT_VECTOR")
        )

    def _read(self, name: str) -> Vector:
        before, after = (self._sample(self._ticks, name, tick) for tick in (self._tick, self._next_tick))
        return before.mix(after, self._share)

    def _mirror(self, name: str, side: int) -> Vector:
        return self._rest[name] if side > 0 else self._rest[name] * (1, -1, 1)

    def _place_foot(self, letter: str) -> _Foot:
        graph = self.graph
        rest = self._rest
        step = graph.sample(self._ticks, graph.attribute(f"step_{letter}", "INT"), self._tick, "INT")
        shape = Vector.of(graph, rest["heel"].x, rest["ball"].x, rest["ankle"].z) * self._size
        ankle, foot, toes, lift = graph.call(self._foot_nodes, step, self._seconds, shape)
        stepping = _Foot(
            ankle=(Vector(graph, ankle) - self._root).rotate(self._unturn) * self._size**-1,
            foot=Vector(graph, foot) + self._unturn,
            toes=Vector(graph, toes) + self._unturn,
            lift=Number(graph, lift),
        )
        if not self._has_riders:
            return stepping
        carried = self._read("arms").z
        afoot = -carried + 1
        return _Foot(
            ankle=stepping.ankle.mix(self._mirror("ankle", SIDES[letter]), carried),
            foot=stepping.foot * afoot,
            toes=stepping.toes * afoot,
            lift=stepping.lift * afoot,
        )

    def _place_pelvis(self, feet: list[_Foot], hips: list[Vector], leg: Number) -> Vector:
        """As high as both legs reach, which gives a walk its rise and fall."""
        graph = self.graph
        left, right = feet
        wanted = self._read("position")
        in_plan = Vector.of(graph, wanted.x, wanted.y + (right.lift - left.lift) * _SWAY, 0)
        limits = []
        for foot, hip in zip(feet, hips, strict=True):
            away = ((foot.ankle - in_plan - hip) * (1, 1, 0)).length
            limits.append(foot.ankle.z - hip.z + ((leg * _STRAIGHT) ** 2 - away**2).apply("SQRT"))
        highest = (wanted.z - self._root.z) / self._size + left.lift.at_most(right.lift) * _BOUNCE
        # Feet side by side would round off to bent knees, so the rounding grows with the stride.
        rounding = (left.ankle - right.ankle).length.ramp(0.2, 0.5) * _ROUNDING
        height = limits[0].apply("SMOOTH_MIN", limits[1], rounding).apply("SMOOTH_MIN", highest, _ROUNDING)
        return in_plan + Vector.of(graph, 0, 0, height.at_least(highest - _DEEPEST))

    def pose(self) -> dict[str, Any]:
        """Each bone's matrix, by its name."""
        graph = self.graph
        rest = self._rest
        feet = [self._place_foot(letter) for letter in SIDES]
        leg = rest["hip"].z - rest["ankle"].z
        stride = ((feet[0].ankle.x - feet[1].ankle.x) / leg).at_least(-1.2).at_most(1.2)
        twist, look, lean = self._read("turns").parts
        bend, swing, _ = self._read("arms").parts
        tilt = (feet[1].lift - feet[0].lift) * 0.02  # the hip drops over the foot that is in the air
        of_pelvis = Vector.of(graph, tilt, lean * 0.4, twist * 0.45 - stride * _HIP_TURN)
        of_chest = Vector.of(graph, tilt * -0.5, lean, twist + look * 0.25 + stride * _SHOULDER_TURN)
        of_head = Vector.of(graph, 0, lean * 0.5, twist * 0.25 + look)
        hips = [(self._mirror("hip", side) - rest["pelvis"]).rotate(of_pelvis) for side in SIDES.values()]
        pelvis = self._place_pelvis(feet, hips, leg)
        waist = pelvis + (rest["waist"] - rest["pelvis"]).rotate(of_pelvis)
        neck = waist + (rest["neck"] - rest["waist"]).rotate(of_chest)
        bones = {
            "Pelvis": make_bone(pelvis, rest["pelvis"], of_pelvis, self._scale),
            "Chest": make_bone(waist, rest["waist"], of_chest, self._scale),
            "Head": make_bone(neck, rest["neck"], of_head, self._scale),
        }
        hanging = compose(graph, Vector.of(graph, 0, 0, of_chest.z), Vector.of(graph, 0, lean * 0.3, 0))
        for (letter, side), foot, hip in zip(SIDES.items(), feet, hips, strict=True):
            of_leg = [self._mirror(name, side) for name in ("hip", "knee", "ankle", "ball")]
            of_arm = [self._mirror(name, side) for name in ("shoulder", "elbow")]
            shoulder = waist + (of_arm[0] - rest["waist"]).rotate(of_chest)
            limbs = (
                *graph.call(self._leg_nodes, pelvis + hip, foot.ankle, foot.foot, foot.toes, *of_leg),
                *graph.call(self._arm_nodes, hanging, shoulder, stride * swing * -side, bend, side, *of_arm),
            )
            bones |= {f"{socket.name}_{letter}": socket for socket in limbs}
        return bones


def make_skeleton_nodes(owner: DataOwner, gait: Gait, troupe: Troupe, scale: float) -> Any:
    """Turns each point, which is a person, into a point for each of their bones.

    A person lies at their place in the run, with the attributes seconds, heading, size, body and zero_tick.
    """
    poser = _Poser(owner, gait, troupe, scale)
    graph = poser.graph
    matrices = poser.pose()
    people, *captured = graph.capture(graph.geometry, "MATRIX", [matrices[bone.name] for bone in BONES])
    index = Number(graph, graph("InputIndex"))
    person = ((index + 0.5) / len(BONES)).apply("FLOOR")
    own = [graph.sample(people, matrix, person, "FLOAT4X4") for matrix in captured]
    matrix = graph("IndexSwitch", index - person * len(BONES), *own, data_type="MATRIX")
    count = Number(graph, graph("AttributeDomainSize", people, component="POINTCLOUD"))
    return graph.finish(graph.store(graph("Points", count * len(BONES)), BONE_MATRIX, matrix, "FLOAT4X4"))


def make_skin_nodes(owner: DataOwner) -> Any:
    """Moves a mesh with the bones of one of the posed skeletons, by linear blend skinning."""
    graph = Graph(owner, "Skin")
    skeletons = graph.input("Skeletons", "Geometry")
    first = Number(graph, graph.input("Skeleton", "Int")) * len(BONES)
    matrices = graph.attribute(BONE_MATRIX, "FLOAT4X4")
    position = graph("InputPosition")
    total: Any = (0, 0, 0)
    for number in range(INFLUENCES):
        matrix = graph.sample(skeletons, matrices, first + graph.attribute(f"bone_{number}"), "FLOAT4X4")
        moved = graph("FunctionNodeTransformPoint", position, matrix)
        total = graph.vector("MULTIPLY_ADD", moved, graph.attribute(f"weight_{number}"), total)
    return graph.finish(graph("SetPosition", graph.geometry, None, total))
