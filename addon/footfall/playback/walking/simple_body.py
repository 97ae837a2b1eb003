"""The simple figure on a skeleton: for far views, and for an install that has no real bodies."""

import numpy as np

from .. import figure
from ..figure import HEIGHT, Build
from .body import Body, Skin
from .skeleton import BONE_INDEX, INFLUENCES, SIDES, Joints

# The bones of each ring, for the limbs of `figure.human` in their order.
_TRUNK = ["Pelvis", "Pelvis Chest", "Chest", "Chest", "Chest", "Head", "Head", "Head", "Head", "Head"]
_LIMBS = [
    *("Shin_?", "Thigh_? Shin_?", "Thigh_? Pelvis"),
    *("Foot_?", "Foot_?"),
    *("Forearm_?", "UpperArm_? Forearm_?", "UpperArm_? Chest"),
    *("Forearm_?", "Forearm_?"),
]
_RINGS = [*_TRUNK, *(bones.replace("?", letter) for letter in SIDES for bones in _LIMBS)]
_LANDMARKS = ("ankle", "knee", "hip", "shoulder")


def _make_joints(build: Build) -> Joints:
    leg = build.hips * 0.5
    arm = max(build.shoulders, build.hips) + 0.035
    places = [
        *((0, 0, figure.HIP), (0, 0, 1.08), (0, 0, 1.5)),
        *((0, build.shoulders, figure.SHOULDER), (0, arm, figure.SHOULDER - figure.ARM_BONE)),
        *((0, leg, figure.HIP), (0, leg, (figure.HIP + figure.ANKLE) / 2), (0, leg, figure.ANKLE)),
        *((0.175, leg, 0), (-0.075, leg, 0)),
    ]
    return Joints(*np.array(places))


def _make_skin(build: Build, joints: Joints) -> Skin:
    limbs = figure.human(build)
    vertices = figure.vertices_of(limbs)
    faces, made_of = figure.list_faces(limbs)
    own, wanted = (
        [0, *(getattr(each, name)[2] for name in _LANDMARKS), HEIGHT]
        for each in (_make_joints(build), joints)
    )
    vertices[:, 2] = np.interp(vertices[:, 2], own, wanted)
    bones: np.ndarray = np.zeros((len(_RINGS), INFLUENCES), np.int8)
    weights: np.ndarray = np.zeros(bones.shape)
    for ring, names in enumerate(map(str.split, _RINGS)):
        bones[ring, : len(names)] = [BONE_INDEX[name] for name in names]
        weights[ring, : len(names)] = 1 / len(names)
    bones, weights = (np.repeat(each, len(vertices) // len(_RINGS), axis=0) for each in (bones, weights))
    for letter in SIDES:
        is_toe = (bones[:, 0] == BONE_INDEX[f"Foot_{letter}"]) & (vertices[:, 0] > joints.ball[0])
        bones[is_toe, 0] = BONE_INDEX[f"Toes_{letter}"]
    return Skin(vertices, faces, np.array(made_of), bones, weights)


def make_simple_body(number: int) -> Body:
    build = figure.BUILDS[number]
    joints = _make_joints(build)
    colours = {name: codes[number] for name, codes in figure.COLOURS.items()}
    return Body("adult", joints, colours, _make_skin(build, joints))


def simplify(body: Body) -> Body:
    """The simple figure with the build and the colours of a real body that is HEIGHT tall."""
    skin = body.skin
    joints = body.joints
    trunk = skin.vertices[skin.bones[:, 0] <= BONE_INDEX["Chest"]]
    _, waist, _ = np.abs(trunk[np.abs(trunk[:, 2] - joints.waist[2]) < 0.08]).max(axis=0)
    hair = skin.vertices[skin.faces[skin.made_of == "hair"]].reshape(-1, 3)
    hair_to = hair[hair[:, 0] < joints.neck[0], 2].min()
    build = Build(joints.shoulder[1], waist, 1.8 * joints.hip[1], waist / 0.16, min(hair_to, 1.56))
    return Body(body.age, joints, body.colours, _make_skin(build, joints))
