"""What the default model is calibrated to. Each miss is in units of its tolerance, so ±1 is at the limit.

One seed takes a corridor, a stair or a two-way door at one width, and the next seed at another.
"""

import functools
import itertools
from collections.abc import Callable, Iterator
from statistics import fmean
from typing import Any

from simcore.verification import bends, counterflow, design, experiments, splits, stairs
from simcore.verification.harness import flow
from simcore.verification.plausibility import closest_approach, jitter, lane_order, two_way_corridor

from .cases import DATA

Misses = Iterator[tuple[str, float]]
_RECORDINGS = DATA / "measured"
_DEPTHS = (experiments.THIN_WALL, 0.5)  # m
_CORRIDOR_WIDTHS = (1.2, 4.0)  # m
ONE_SIDED = ", one-sided"  # ends the name of a target for which a negative miss is no miss


def _between(value: float, low: float, high: float) -> float:
    return (2 * value - low - high) / (high - low)


def _near(value: float, target: float, share: float) -> float:
    return (value / target - 1) / share


def _at_least(name: str, value: float, limit: float, tolerance: float) -> tuple[str, float]:
    """The miss is 0 at a `tolerance` on the good side of the limit."""
    return name + ONE_SIDED, 1 + (limit - value) / tolerance


def _at_most(name: str, value: float, limit: float, tolerance: float) -> tuple[str, float]:
    return _at_least(name, -value, -limit, tolerance)


def _doors_and_corridors(**given: Any) -> Misses:
    for depth in _DEPTHS:
        errors = []
        for width, measured in experiments.BOTTLENECK_FLOWS.items():
            errors.append(experiments.bottleneck_flow(width, depth, duration=100, **given) / measured - 1)
            yield f"door of {width} m, {depth} m deep", errors[-1] / 0.15
        yield _at_most(f"mean error of doors, {depth} m deep", fmean(map(abs, errors)), 0.1, 0.05)
    for turn, (density, measured) in enumerate(experiments.CORRIDOR_SPEEDS.items(), given["seed"]):
        width = _CORRIDOR_WIDTHS[turn % 2]
        value = experiments.corridor_speed(density, width, **given)
        yield f"corridor of {width} m at {density} /m²", (value - measured) / 0.15
    for density in (1.0, 1.4, 2.0):
        value = experiments.single_file_speed(density, **given)
        yield f"single file at {density} /m", _between(value, *experiments.SINGLE_FILE_SPEEDS[density])


@functools.cache
def _measure_real_bend(name: str) -> bends.Bend:
    return bends.measure_bend(experiments.read_recording(_RECORDINGS / f"{name}.txt")[0])


def _recordings(**given: Any) -> Misses:
    for name in bends.FITTED_BENDS:
        real = _measure_real_bend(name)
        ours = bends.measure_bend(bends.replay_bend(_RECORDINGS, name, **given)[1])
        yield f"flow in {name}", _near(ours.flow, real.flow, 0.15)
        yield f"reach in {name}", _near(ours.reach, real.reach, 0.15)
        yield f"speed in {name}", (ours.speed - real.speed) / 0.15
    for name in experiments.FITTED_RECORDINGS:
        real_flow, our_flow = (
            flow(run, *experiments.RECORDINGS[name]) for run in experiments.replay(_RECORDINGS, name, **given)
        )
        yield f"flow in {name}", _near(our_flow, real_flow, 0.15)


def _stairs(**given: Any) -> Misses:
    width = (1.15, 2.0)[given["seed"] % 2]
    down = stairs.stair_flow(width, down=73, **given)
    up = stairs.stair_flow(width, up=73, **given)
    yield f"flow down a stair of {width} m", _between(down / width, *stairs.FLOWS_DOWN)
    yield _at_least(f"flow up a stair of {width} m", up / max(down, 0.01), stairs.UP_OVER_DOWN, 0.08)


def _meetings(**given: Any) -> Misses:
    corridor = counterflow.fed_corridor(duration=130, **given)
    yield "two-way corridor, flow", _between(corridor.flow / 3.6, *counterflow.CORRIDOR_FLOWS)
    yield _at_most("two-way corridor, density", corridor.density, counterflow.CORRIDOR_DENSITY, 0.6)
    width, one_way = ((0.9, 1.7), (1.72, 3.3))[given["seed"] % 2]  # m, and people/s
    door = counterflow.through_opening(width, 0.2, (60, 60), duration=200, **given)
    yield _at_least(f"two-way door of {width} m", door.flow / one_way, counterflow.KEPT_FLOW, 0.2)
    stair = counterflow.on_stair(1.2, duration=200, **given)
    yield _at_most("two-way stair", stair.density, counterflow.STAIR_DENSITY, 0.8)


def _manners(**given: Any) -> Misses:
    """These only rule out ways of meeting the targets that nobody would take for people."""
    queue = experiments.bottleneck(0.8, people=150, duration=25, **given)
    yield _at_most("jitter in a queue", jitter(queue), 0.5, 0.15)
    yield _at_least("closeness in a queue", closest_approach(queue), 0.32, 0.02)
    rate = 1.3 if given["crowd"] == "measured" else 0.8  # people/s
    yield _at_least("lanes", lane_order(two_way_corridor(rate, **given)), 0.8, 0.1)


def _measured(**given: Any) -> Misses:
    for targets in (_doors_and_corridors, _recordings, _stairs, _meetings, _manners):
        yield from targets(**given)
    gates = splits.CHOICES["gates toward a corner"]
    ratio = splits.measure_split(gates, **given)[0] / splits.measure_best_split(gates, **given)
    yield _at_most("gates", ratio, gates.limit, 0.15)


def _design(**given: Any) -> Misses:
    for width, depth in itertools.product((0.8, 0.9, 1.0, 1.2, 1.5, 2.0), _DEPTHS):
        value = experiments.bottleneck_flow(width, depth, **given)
        flow_by_hand = design.sfpe_flow(width, design.DOOR_FLOW)
        yield f"door of {width} m, {depth} m deep", _near(value, flow_by_hand, design.TOLERANCE)
    for width in (0.9, 1.2, 1.5, 2.0):
        value = stairs.stair_flow(width, down=73, **given)
        yield (
            f"stair of {width} m",
            _near(value, design.sfpe_flow(width, design.STAIR_FLOW), design.TOLERANCE),
        )
    for density in experiments.CORRIDOR_SPEEDS:
        value = experiments.corridor_speed(density, **given)
        yield f"corridor at {density} /m²", (value - design.sfpe_speed(density)) / 0.3
    yield from _manners(**given)


TARGETS: dict[str, Callable[..., Misses]] = {"measured": _measured, "design": _design}
