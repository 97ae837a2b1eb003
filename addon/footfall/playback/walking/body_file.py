"""The file of real bodies. It is made when Footfall is built, and an install may lack it."""

import functools
import json
from pathlib import Path
from typing import Any

import numpy as np

from simcore.files import write_atomically

from .body import Body, Skin
from .skeleton import Joints

BODY_FILE = Path(__file__).with_name("bodies.npz")
_TYPES = {"vertices": np.float32, "faces": np.int32, "made_of": str, "bones": np.int8, "weights": np.float32}


def write_bodies(bodies: list[Body], path: Path) -> None:
    arrays: dict[str, Any] = {"about": json.dumps([(body.age, body.colours) for body in bodies])}
    for number, body in enumerate(bodies):
        arrays[f"{number}/joints"] = np.array(body.joints)
        arrays |= {f"{number}/{name}": getattr(body.skin, name).astype(kind) for name, kind in _TYPES.items()}
    with write_atomically(path) as draft, draft.open("wb") as file:
        np.savez_compressed(file, **arrays)


@functools.cache
def read_bodies(path: Path) -> tuple[Body, ...]:
    """None at all if there is no such file."""
    if not path.is_file():
        return ()
    with np.load(path, allow_pickle=False) as arrays:
        return tuple(
            Body(
                age,
                Joints(*arrays[f"{number}/joints"]),
                colours,
                Skin(*(arrays[f"{number}/{name}"] for name in Skin._fields)),
            )
            for number, (age, colours) in enumerate(json.loads(str(arrays["about"])))
        )
