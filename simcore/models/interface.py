"""What the engine hands a model, and how its one step loop finds the chosen model."""

import importlib
import sys
from types import ModuleType
from typing import Any, NamedTuple

import numpy as np
from numba.extending import overload

from ..jit import HOT_OPTIONS
from . import MODELS

# What others can see of a person. (ex, ey) is the wanted direction; `to_go` the distance left in m.
BODY = np.dtype([(name, np.float32) for name in ("x", "y", "vx", "vy", "ex", "ey", "radius", "to_go")])


class Intent(NamedTuple):
    """What a person wants in this step."""

    ex: float
    ey: float
    speed: float  # m/s, with the slope allowed for
    mass: float  # kg
    cell: int
    slot: int  # their own place in `bodies`


def load_model(name: str) -> ModuleType:
    return importlib.import_module(f"{__package__}.{MODELS[name]}")


def next_velocity(
    params: Any, surface: Any, me: Any, intent: Intent, bodies: np.ndarray, neighbours: np.ndarray, dt: float
) -> tuple[float, float]:
    """The velocity after `dt` seconds of the body `me`, who can see `bodies[neighbours]`."""
    raise NotImplementedError("only kernels can call this")


@overload(next_velocity, jit_options={"forceinline": True, **HOT_OPTIONS}, strict=False)
def _by_type_of_parameters(params: Any, *others: Any) -> Any:
    # Choosing by type, not by a function argument, lets numba cache one step loop for each model.
    return sys.modules[params.instance_class.__module__].next_velocity.py_func
