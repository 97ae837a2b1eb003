"""What the default model is calibrated to. Each miss is in units of its tolerance, so 1 is at the limit.

One seed takes each target at one depth of wall or width of corridor, and the next seed at another.
"""

import functools
from collections.abc import Callable, Iterator
from typing import Any

from simcore.verification import bends, counterflow, design, experiments, splits, stairs
from simcore.verification.harness import flow
from simcore.verification.plausibility import closest_approach, jitter, lane_order, two_way_corridor

from .cases import DATA

Misses = Iterator[tuple[str, float]]
_RECORDINGS = DATA / "measured"
_DEPTHS = (experiments.THIN_WALL, 0.5)  # m
_CORRIDOR_WIDTHS = (1.2, 1.8, 4.0)  # m


def _between(value: float, low: float, high: float) -> float:
    return abs(2 * value - low - high) / (high - low)


def _near(value: float, target: float, share: float) -> float:
    return abs(value / target - 1) / share


def _at_least(value: float, limit: float, tolerance: float) -> float:
    """0 from a `tolerance` on the good side of the limit."""
    return max(1 + (limit - value) / tolerance, 0.0)


def _at_most(value: float, limit: float, tolerance: float) -> float:
    return _at_least(-value, -limit, tolerance)


def _doors_and_corridors(**given: Any) -> Misses:
    for turn, (width, measured) in enumerate(experiments.BOTTLENECK_FLOWS.items(), given["seed"]):
        # The experiments' flows at 2 and 3 m leave little room between them, so those take both depths.
        for depth in _DEPTHS if width >= 2 else [_DEPTHS[turn % 2]]:
            value = experiments.bottleneck_flow(width, depth, duration=100, **given)
            yield f"door of {width} m", _near(value, measured, 0.15)
    for turn, (density, measured) in enumerate(experiments.CORRIDOR_SPEEDS.items(), given["seed"]):
        value = experiments.corridor_speed(density, _CORRIDOR_WIDTHS[turn % 3], **given)
        yield f"corridor at {density} /m²", abs(value - measured) / 0.15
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
        yield f"speed in {name}", abs(ours.speed - real.speed) / 0.15
    for name in experiments.FITTED_RECORDINGS:
        real_flow, our_flow = (
            flow(run, *experiments.RECORDINGS[name]) for run in experiments.replay(_RECORDINGS, name, **given)
        )
        yield f"flow in {name}", _near(our_flow, real_flow, 0.15)


def _stairs(**given: Any) -> Misses:
    width = (1.15, 2.0)[given["seed"] % 2]
    down = stairs.stair_flow(width, down=73, **given)
    up = stairs.stair_flow(width, up=73, **given)
    yield "flow down a stair", _between(down / width, *stairs.FLOWS_DOWN)
    yield "flow up a stair", _at_least(up / max(down, 0.01), stairs.UP_OVER_DOWN, 0.08)


def _meetings(**given: Any) -> Misses:
    corridor = counterflow.fed_corridor(duration=130, **given)
    yield "two-way corridor, flow", _between(corridor.flow / 3.6, *counterflow.CORRIDOR_FLOWS)
    yield "two-way corridor, density", _at_most(corridor.density, counterflow.CORRIDOR_DENSITY, 0.6)
    width, one_way = ((0.9, 1.7), (1.72, 3.3))[given["seed"] % 2]  # m, and people/s
    door = counterflow.through_opening(width, 0.2, (60, 60), duration=200, **given)
    yield "two-way door", _at_least(door.flow / one_way, counterflow.KEPT_FLOW, 0.2)
    stair = counterflow.on_stair(1.2, duration=200, **given)
    yield "two-way stair", _at_most(stair.density, counterflow.STAIR_DENSITY, 0.8)


def _manners(**given: Any) -> Misses:
    """These only rule out ways of meeting the targets that nobody would take for people."""
    queue = experiments.bottleneck(0.8, people=150, duration=25, **given)
    yield "jitter in a queue", _at_most(jitter(queue), 0.5, 0.15)
    yield "closeness in a queue", _at_least(closest_approach(queue), 0.32, 0.02)
    rate = 1.3 if given["crowd"] == "measured" else 0.8  # people/s
    yield "lanes", _at_least(lane_order(two_way_corridor(rate, **given)), 0.8, 0.1)


def _measured(**given: Any) -> Misses:
    for targets in (_doors_and_corridors, _recordings, _stairs, _meetings, _manners):
        yield from targets(**given)
    gates = splits.CHOICES["gates toward a corner"]
    even_use = 240 / 6 / experiments.BOTTLENECK_FLOWS[0.5]  # s
    yield "gates", _at_most(splits.measure_split(gates, **given)[0] / even_use, gates.limit, 0.15)


def _design(**given: Any) -> Misses:
    for turn, width in enumerate((0.8, 0.9, 1.0, 1.2, 1.5, 2.0), given["seed"]):
        value = experiments.bottleneck_flow(width, _DEPTHS[turn % 2], **given)
        yield f"door of {width} m", _near(value, design.sfpe_flow(width, design.DOOR_FLOW), design.TOLERANCE)
    for width in (0.9, 1.2, 1.5, 2.0):
        value = stairs.stair_flow(width, down=round(50 * width), **given)
        yield (
            f"stair of {width} m",
            _near(value, design.sfpe_flow(width, design.STAIR_FLOW), design.TOLERANCE),
        )
    for density in experiments.CORRIDOR_SPEEDS:
        value = experiments.corridor_speed(density, **given)
        yield f"corridor at {density} /m²", abs(value - design.sfpe_speed(density)) / 0.3
    yield from _manners(**given)


TARGETS: dict[str, Callable[..., Misses]] = {"measured": _measured, "design": _design}
