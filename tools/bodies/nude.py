"""A character at full detail, brought from MakeHuman's pose and rig to Footfall's."""

import math

import numpy as np
from mathutils import Vector

from footfall.playback.walking.skeleton import BONE_INDEX, BONES, SIDES, Joints

from .makehuman import MakeHuman
from .roster import Character

_SOLE = 0.015  # m
_FINGERS = ("index", "middle", "ring", "pinky")
_CURLS = (15, 45, 70)  # degrees by which each part of a finger bends from the hand's line
# How MakeHuman's bones are shared among Footfall's. The others of a side are the hand's.
_MIDDLE = {
    "Root": {"Pelvis": 1.0},
    "pelvis": {"Pelvis": 1.0},
    "spine_01": {"Pelvis": 0.7, "Chest": 0.3},
    "spine_02": {"Pelvis": 0.3, "Chest": 0.7},
    "spine_03": {"Chest": 1.0},
    "clavicle_l": {"Chest": 1.0},
    "clavicle_r": {"Chest": 1.0},
    "neck_01": {"Chest": 0.6, "Head": 0.4},
    "head": {"Head": 1.0},
}
_LIMBS = {"upperarm": "UpperArm", "thigh": "Thigh", "calf": "Shin", "foot": "Shin", "ball": "Shin"}


def _unit(vector: np.ndarray) -> np.ndarray:
    return vector / np.linalg.norm(vector)


class Nude:
    def __init__(self, source: MakeHuman, character: Character) -> None:
        self.source = source
        self.size = character.height / 1.75
        self.vertices = source.shape(
            character.sex, character.years, character.ancestry, character.muscle, character.weight
        )
        self._heads = {bone: source.locate(self.vertices, bone) for bone in source.rig}
        self._tails = {bone: source.locate(self.vertices, bone, "tail") for bone in source.rig}
        self._turns = {bone: np.eye(3) for bone in source.rig}
        rest = dict(self._heads)
        for letter, side in SIDES.items():
            self._relax_arm(letter.lower(), side, spread=0.11 + 0.14 * max(character.weight - 0.5, 0))
            self._straighten_leg(letter.lower())
        moved = [
            weights[:, None] * ((self.vertices - rest[bone]) @ self._turns[bone].T + self._heads[bone])
            for bone, weights in zip(source.rig, source.weights.T, strict=True)
        ]
        self.vertices = np.sum(moved, axis=0)
        self._stand_on_origin(character.height)
        self.weights = source.weights @ self._share_bones()

    def _below(self, bone: str) -> list[str]:
        """A bone and all that hang on it."""
        children = [name for name, entry in self.source.rig.items() if entry["parent"] == bone]
        return [bone, *(each for child in children for each in self._below(child))]

    def _turn(self, bone: str, now: np.ndarray, wanted: np.ndarray) -> None:
        turn = np.array(Vector(now.tolist()).rotation_difference(Vector(wanted.tolist())).to_matrix())
        pivot = self._heads[bone]
        for each in self._below(bone):
            self._turns[each] = turn @ self._turns[each]
            for ends in (self._heads, self._tails):
                ends[each] = pivot + turn @ (ends[each] - pivot)

    def _point(self, bone: str, direction: np.ndarray) -> None:
        self._turn(bone, self._tails[bone] - self._heads[bone], direction)

    def _relax_arm(self, letter: str, side: int, spread: float) -> None:
        down = _unit(np.array([0, side * spread, -1]))
        self._point(f"upperarm_{letter}", np.array([0, side * (spread + 0.06), -1]))
        self._point(f"lowerarm_{letter}", down)
        hand = f"hand_{letter}"
        self._turn(hand, self._heads[f"middle_01_{letter}"] - self._heads[hand], down)
        across = self._heads[f"index_01_{letter}"] - self._heads[f"pinky_01_{letter}"]
        self._turn(f"lowerarm_{letter}", across - down * (across @ down), np.array([1, 0, 0]))
        inward = np.array([0, -side, 0])
        for part, curl in enumerate(map(math.radians, _CURLS), 1):
            for finger in _FINGERS:
                self._point(f"{finger}_0{part}_{letter}", math.cos(curl) * down + math.sin(curl) * inward)
            self._point(f"thumb_0{part}_{letter}", down + 0.35 * inward + np.array([0.6 / part, 0, 0]))

    def _straighten_leg(self, letter: str) -> None:
        for bone in ("thigh", "calf"):
            self._point(f"{bone}_{letter}", np.array([0, 0, -1]))
        foot = f"foot_{letter}"
        ankle = self._heads[foot]
        back = self._turns[foot].T  # so that the sole is level again
        for each in self._below(foot):
            self._turns[each] = np.eye(3)
            self._heads[each] = ankle + back @ (self._heads[each] - ankle)

    def _stand_on_origin(self, height: float) -> None:
        heights = self.vertices[self.source.list_vertices("body"), 2]
        scale = (height - _SOLE) / np.ptp(heights)
        origin = np.array([self._heads["thigh_l"][0], 0, heights.min() - _SOLE / scale])
        self.vertices = (self.vertices - origin) * scale
        self._heads = {bone: (head - origin) * scale for bone, head in self._heads.items()}

    def _share_bones(self) -> np.ndarray:
        """(MakeHuman's bones, Footfall's)"""
        shares = np.zeros((len(self.source.rig), len(BONES)))
        for row, bone in enumerate(self.source.rig):
            limb = f"{_LIMBS.get(bone.partition('_')[0], 'Forearm')}_{bone[-1].upper()}"
            for name, share in _MIDDLE.get(bone, {limb: 1.0}).items():
                shares[row, BONE_INDEX[name]] = share
        return shares

    def at(self, bone: str) -> np.ndarray:
        """Where one of MakeHuman's bones starts."""
        return self._heads[bone]

    def share_of(self, *beginnings: str) -> np.ndarray:
        """How much of each vertex belongs to MakeHuman's bones whose names begin like this."""
        return self.source.weights[:, [bone.startswith(beginnings) for bone in self.source.rig]].sum(axis=1)

    def points_of(self, group: str) -> np.ndarray:
        return self.vertices[self.source.list_vertices(group)]

    @property
    def left_foot(self) -> np.ndarray:
        points = self.points_of("body")
        return points[(points[:, 1] > 0) & (points[:, 2] < self.at("foot_l")[2])]

    @property
    def joints(self) -> Joints:
        hip = self.at("thigh_l")
        return Joints(
            pelvis=hip * (1, 0, 1),
            waist=self.at("spine_02") * (1, 0, 1),
            neck=(self.at("neck_01") + self.at("head")) / 2 * (1, 0, 1),
            shoulder=self.at("upperarm_l"),
            elbow=self.at("lowerarm_l"),
            hip=hip,
            knee=self.at("calf_l"),
            ankle=self.at("foot_l"),
            ball=np.array([self.at("ball_l")[0], hip[1], 0]),
            heel=np.array([self.left_foot[:, 0].min(), hip[1], 0]),
        )
