"""A building as a soup of triangles."""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from .errors import InputError


class Role(IntEnum):
    """What a triangle means to a person. The numbers are stored in files."""

    SOLID = 0  # walked on where it is flat enough, and in the way elsewhere
    OBSTACLE = 1  # in the way, and never walked on
    DOOR = 2  # open


def role_from_name(name: str) -> Role:
    """The role of an object, by its name."""
    return Role.DOOR if name.lower().startswith("ifcdoor") else Role.SOLID


@dataclass(frozen=True, eq=False)
class Building:
    """Triangles in metres with Z up. They may be open, flipped, doubled or overlapping."""

    triangles: np.ndarray  # (n, 3 corners, xyz)
    roles: np.ndarray  # (n,) Role

    def __post_init__(self) -> None:
        if self.triangles.shape[1:] != (3, 3) or self.roles.shape != self.triangles.shape[:1]:
            raise InputError("A building needs triangles of shape (n, 3, 3), and one role for each.")
        if not np.isfinite(self.triangles).all():
            raise InputError("The model has a vertex that is not a number. Delete or repair that mesh.")
