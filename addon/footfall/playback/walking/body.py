"""A person's shape, and how the bones move it."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .skeleton import Joints


class Skin(NamedTuple):
    vertices: np.ndarray  # (n, 3) m, at rest
    faces: np.ndarray  # (faces, 3)
    made_of: np.ndarray  # (faces,) a word such as "hair"
    bones: np.ndarray  # (n, INFLUENCES) indices into BONES
    weights: np.ndarray  # (n, INFLUENCES) adding up to 1


@dataclass(frozen=True, eq=False)
class Body:
    age: str  # "child", "adult" or "elderly", as the profiles are named
    joints: Joints
    colours: dict[str, str]  # an sRGB hex code for each thing that the skin is made of
    skin: Skin
    standing: "Body | None" = None  # of one that sits in a wheelchair
