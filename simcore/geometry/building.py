"""A building as a soup of triangles."""

import hashlib
from dataclasses import dataclass, field
from enum import IntEnum

import numpy as np

from ..errors import InputError
from .labels import Labels

MAX_TRIANGLES = 10_000_000


class Role(IntEnum):
    """What a triangle means to a person. The numbers are stored in files."""

    SOLID = 0  # walked on where it is flat enough, and in the way elsewhere
    OBSTACLE = 1  # in the way, and never walked on
    DOOR = 2  # open
    TERRAIN = 3  # as SOLID, but cut away where it runs through a room or a stair


def check_triangle_count(count: int) -> None:
    if count > MAX_TRIANGLES:
        raise InputError(
            f"The model has more than {MAX_TRIANGLES:,} triangles, which is the limit. "
            "Hide or ignore detailed objects that nobody walks past, such as trees and fittings."
        )


@dataclass(frozen=True, eq=False)
class Building:
    """Triangles in metres with Z up. They may be open, flipped, doubled or overlapping."""

    triangles: np.ndarray  # (n, 3 corners, xyz)
    roles: np.ndarray  # (n,) Role
    labels: Labels = field(default_factory=Labels)

    def __post_init__(self) -> None:
        if self.triangles.shape[1:] != (3, 3) or self.roles.shape != self.triangles.shape[:1]:
            raise InputError("A building needs triangles of shape (n, 3, 3), and one role for each.")
        check_triangle_count(len(self.triangles))
        if not np.isfinite(self.triangles).all():
            raise InputError("The model has a vertex that is not a number. Delete or repair that mesh.")


def digest_building(building: Building) -> str:
    """A text that is the same for buildings that have the same content."""
    digest = hashlib.sha256(np.ascontiguousarray(building.triangles, float).data)
    digest.update(np.ascontiguousarray(building.roles, np.uint8).data)
    digest.update(repr(building.labels).encode())
    if any(people := [space.people for space in building.labels.spaces]):
        digest.update(repr(people).encode())
    return digest.hexdigest()
