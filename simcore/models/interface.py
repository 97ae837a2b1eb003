"""What the engine hands a model, and how its one step loop finds the chosen model."""

import importlib
import sys
from types import ModuleType
from typing import Any, NamedTuple

import numpy as np
from numba.extending import overload

from ..jit import HOT_OPTIONS
from ..lanes import Lanes
from ..scenario import Settings
from . import MODELS

# What others can see of a person. (ex, ey) is the wanted direction, 0 for someone who stands.
# People who go the same way, and so queue together, have the same `stream`.
BODY = np.dtype([(name, np.float32) for name in ("x", "y", "vx", "vy", "ex", "ey", "radius", "stream")])


class Others(NamedTuple):
    """A person's neighbours, one in each lane. Spare lanes hold someone far away."""

    nx: Lanes  # the unit normal from the other to oneself
    ny: Lanes
    distance: Lanes  # m between centres
    vx: Lanes
    vy: Lanes
    ex: Lanes
    ey: Lanes
    radius: Lanes
    stream: Lanes


class Intent(NamedTuple):
    """What a person wants in this step."""

    ex: float
    ey: float
    speed: float  # m/s, with slope and zones allowed for
    pace: float  # the share of their speed that slope and zones leave
    vigour: float  # the share of their drive that priority and yielding leave
    mass: float  # kg
    cell: int
    jammed: float  # s without headway


class Traits(NamedTuple):
    """What a model asks of the engine."""

    behaviours: frozenset[str]  # the switches of Settings that are on unless set
    longest_step: float  # s
    radius_per_kg: float = 0.0  # m, if the model derives a body's radius from its mass

    def is_on(self, behaviour: str, settings: Settings) -> bool:
        chosen = getattr(settings, behaviour)
        return behaviour in self.behaviours if chosen is None else chosen


def load_model(name: str) -> ModuleType:
    return importlib.import_module(f"{__package__}.{MODELS[name]}")


def next_velocity(
    params: Any, surface: Any, me: Any, intent: Intent, others: Others, dt: float
) -> tuple[float, float]:
    """The velocity of the body `me` after `dt` seconds."""
    raise NotImplementedError("only kernels can call this")


@overload(next_velocity, jit_options={"forceinline": True, **HOT_OPTIONS}, strict=False)
def _by_type_of_parameters(params: Any, *others: Any) -> Any:
    # Choosing by type, not by a function argument, lets numba cache one step loop for each model.
    return sys.modules[params.instance_class.__module__].next_velocity.py_func
