"""What the engine hands a model, and how its one step loop finds the chosen model."""

import math
import sys
from types import ModuleType
from typing import Any, NamedTuple

import numpy as np
from numba.core import types
from numba.extending import intrinsic, overload

from ..jit import HOT_OPTIONS, inlined
from ..lanes import Lanes, floor, greater, lesser
from ..scenario.profiles import PROFILES, Profile
from ..scenario.settings import Settings

# What others can see of a person. (ex, ey) is the desired direction, 0 for someone who stands.
# People who go the same way, and so queue together, have the same whole part of `route_id`. Its fraction
# holds the delay ahead of them, since one vector load takes just eight numbers.
BODY = np.dtype([(name, np.float32) for name in ("x", "y", "vx", "vy", "ex", "ey", "radius", "route_id")])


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
    route_id: Lanes


_MAX_DELAY = 1000.0  # m
_A_CLEAR_DELAY = 3.0  # m of difference that gives the whole right of way


@inlined
def make_route_id(route: int, delay: float) -> float:
    """The fraction stays under a half, so two numbers are more than a half apart just when routes differ."""
    return route + 0.49 * min(max(delay / _MAX_DELAY, 0.0), 1.0)


@inlined
def right_of_way(me: Any, others: Others) -> Lanes:
    """From -1 to 1: how far each other goes before oneself, as they have less of a queue ahead of them."""
    more = me.route_id - math.floor(me.route_id) - (others.route_id - floor(others.route_id))
    return lesser(greater(more * (_MAX_DELAY / 0.49 / _A_CLEAR_DELAY), -1.0), 1.0)


class Intent(NamedTuple):
    """What a person wants in this step."""

    ex: float
    ey: float
    speed: float  # m/s, with slope and zones allowed for
    speed_factor: float  # the share of their speed that slope and zones leave
    drive_factor: float  # the share of their drive that priority and yielding leave
    mass: float  # kg
    cell: int
    jammed: float  # s without progress
    person: int  # their id, for a model that keeps something about each


class Traits(NamedTuple):
    """What a model asks of the engine."""

    behaviours: frozenset[str]  # the switches of Settings that are on unless set
    longest_step: float  # s
    radius_per_kg: float = 0.0  # m, if the model derives a body's radius from its mass
    a_crowd: int = 3  # the fewest neighbours among whom someone yields; 1 frees two who wedge a door
    adult: Profile = PROFILES["adult"]
    sight: float = 1.8  # m within which the nearest others are listed
    sees_all: bool = False  # whether a search must have room for everyone, as it reaches far
    longest_look: float = 0.3  # s between searches for neighbours
    routes_by_travel_time: bool = False  # whether `replanning` is by that, or by a search for each person

    def is_on(self, behaviour: str, settings: Settings) -> bool:
        chosen = getattr(settings, behaviour)
        return behaviour in self.behaviours if chosen is None else chosen

    def follows_travel_time(self, settings: Settings) -> bool:
        return self.routes_by_travel_time and self.is_on("replanning", settings)


def _model_of(params: Any) -> ModuleType:
    return sys.modules[params.instance_class.__module__]


def next_velocity(
    params: Any, surface: Any, me: Any, intent: Intent, others: Others, dt: float
) -> tuple[float, float]:
    """The velocity of the body `me` after `dt` seconds."""
    raise NotImplementedError("only kernels can call this")


@overload(next_velocity, jit_options={"forceinline": True, **HOT_OPTIONS}, strict=False)
def _by_type_of_parameters(params: Any, *others: Any) -> Any:
    # Choosing by type, not by a function argument, lets numba cache one step loop for each model.
    return _model_of(params).next_velocity.py_func


def _if_defined(name: str) -> Any:
    """For kernels: call a model's function of this name with a tuple of arguments, the parameters first.

    For a model without one, nothing is compiled.
    """

    @intrinsic
    def call(typing: Any, arguments: Any) -> Any:
        function = getattr(_model_of(arguments[0]), name, None)
        if function is None:
            return types.none(arguments), lambda context, *unused: context.get_dummy_value()
        kind = types.Dispatcher(function)
        signature = typing.resolve_function_type(kind, tuple(arguments), {})

        def emit(context: Any, builder: Any, _: Any, values: Any) -> Any:
            items = [builder.extract_value(values[0], index) for index in range(len(arguments))]
            return context.get_function(kind, signature)(builder, items)

        return types.none(arguments), emit

    return call


# (params, surface, crowd, grid, start, stop, found): for some slots, after their neighbours are listed.
look_round = _if_defined("look_round")
# (params, surface, routes, crowd, dt): for everyone, on one thread, before each step.
take_turns = _if_defined("take_turns")
