"""A body in a wheelchair. Its skeleton's legs still stand, and move nothing."""

from dataclasses import replace

import numpy as np

from ..wheelchair import COLOURS, find_seat_shift, make_chair, sit
from .body import Body, Skin
from .skeleton import BONE_INDEX, BONES, INFLUENCES

_IS_LEG = np.array([bone.joint in ("hip", "knee", "ankle", "ball") for bone in BONES])
_IS_ARM = np.array([bone.joint in ("shoulder", "elbow") for bone in BONES])
_ABOVE_HIPS = ("waist", "neck", "shoulder", "elbow")


def seat(body: Body) -> Body:
    skin = body.skin
    joints = body.joints
    chair = make_chair()
    is_arm = (_IS_ARM[skin.bones] * skin.weights).sum(axis=1) > 0.5
    rigid = np.zeros((len(chair.vertices), INFLUENCES))
    bones = np.where(_IS_LEG[skin.bones], BONE_INDEX["Pelvis"], skin.bones)
    seated = Skin(
        vertices=np.vstack([sit(skin.vertices, is_arm, joints.hip[2], joints.knee[2]), chair.vertices]),
        faces=np.vstack([skin.faces, chair.faces + len(skin.vertices)]),
        made_of=np.concatenate([skin.made_of, chair.made_of]),
        bones=np.vstack([bones, rigid + BONE_INDEX["Pelvis"]]).astype(skin.bones.dtype),
        weights=np.vstack([skin.weights, rigid + np.eye(INFLUENCES)[0]]),
    )
    lowered = {name: getattr(joints, name) + find_seat_shift(joints.hip[2]) for name in _ABOVE_HIPS}
    return replace(
        body, joints=joints._replace(**lowered), colours=body.colours | COLOURS, skin=seated, standing=body
    )
