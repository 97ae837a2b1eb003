"""The bones that every body has. At rest a body stands on the origin, faces +X, and lets its arms hang."""

from typing import NamedTuple

import numpy as np

SIDES = {"L": 1, "R": -1}  # the sign of y
INFLUENCES = 3  # bones that can move a vertex


class Joints(NamedTuple):
    """Places at rest, in m. Of a pair, this is the left one. The knee and the ankle are under the hip."""

    pelvis: np.ndarray  # between the hips
    waist: np.ndarray
    neck: np.ndarray
    shoulder: np.ndarray
    elbow: np.ndarray
    hip: np.ndarray
    knee: np.ndarray
    ankle: np.ndarray
    ball: np.ndarray  # on the floor, where the foot bends
    heel: np.ndarray  # on the floor


class Bone(NamedTuple):
    name: str
    parent: str | None
    joint: str  # that it turns about
    side: int = 1


def _list_limbs(letter: str, side: int) -> list[Bone]:
    return [
        Bone(f"UpperArm_{letter}", "Chest", "shoulder", side),
        Bone(f"Forearm_{letter}", f"UpperArm_{letter}", "elbow", side),
        Bone(f"Thigh_{letter}", "Pelvis", "hip", side),
        Bone(f"Shin_{letter}", f"Thigh_{letter}", "knee", side),
        Bone(f"Foot_{letter}", f"Shin_{letter}", "ankle", side),
        Bone(f"Toes_{letter}", f"Foot_{letter}", "ball", side),
    ]


# Each comes after its parent.
BONES = (
    Bone("Pelvis", None, "pelvis"),
    Bone("Chest", "Pelvis", "waist"),
    Bone("Head", "Chest", "neck"),
    *(bone for letter, side in SIDES.items() for bone in _list_limbs(letter, side)),
)
BONE_INDEX = {bone.name: index for index, bone in enumerate(BONES)}
PARENTS = tuple(BONE_INDEX.get(bone.parent, -1) for bone in BONES)


def list_pivots(joints: Joints) -> np.ndarray:
    """(bones, 3) the place that each bone turns about, at rest."""
    return np.array([getattr(joints, bone.joint) * (1, bone.side, 1) for bone in BONES])
