"""Three answers for each exit, stair and busy doorway: by a code's widths, by hand, and as simulated."""

from typing import Any, NamedTuple

import numpy as np
import shapely

from ..geometry.room_graph import FoundStair
from ..geometry.storeys import Storeys
from ..run import Run, find_doorway_of
from ..scenario.project import Project
from .codes import choose_code, count_capacity, judge_travel
from .exits import ExitUse
from .flow import summarise_flow
from .hydraulic import BOUNDARY_LAYER, HandCalculation, Tally, calculate_by_hand, compute_flow
from .network import Network
from .trajectories import Trajectories

_BUSY = 10  # people through a doorway
_MAX_DOORWAYS = 10
_ON_STAIR = 0.4  # m from its foot and its head
_AGREES = 0.1  # the share by which two times or two counts may differ
_FEW = 5  # people, or s
_NOBODY = Tally(0, 0.0, 0.0)


class Starts(NamedTuple):
    """Of each person."""

    position: np.ndarray  # (people, 3) m
    sets_off: np.ndarray  # s, or NaN


def _measure_stair(
    run: Run, stair: FoundStair, samples: Trajectories, storeys: Storeys
) -> tuple[ExitUse, int]:
    """Its use, by when each person leaves it, and the most people who take it from one storey."""
    z = samples.offset[:, 2] + run.origin[2]
    is_between = (z > stair.position[2] + _ON_STAIR) & (z < stair.top - _ON_STAIR)
    rows = np.flatnonzero(is_between)
    rows = rows[np.abs(z[rows, None] - storeys.heights).min(axis=1) > _ON_STAIR]
    rows = rows[
        shapely.contains_xy(shapely.Polygon(stair.outline), *(samples.offset[rows] + run.origin)[:, :2].T)
    ]
    person = samples.person[rows]
    first = rows[np.diff(person, prepend=-1) != 0]
    last = rows[np.diff(person, append=-1) != 0]
    flows = summarise_flow(samples.frame[last] * run.dt)
    use = ExitUse(name=stair.name, position=stair.position, people=len(last), width=stair.width, **flows)
    came_from = np.abs(z[first, None] - storeys.heights).argmin(axis=1)
    return use, int(np.bincount(came_from, minlength=1).max())


def _explain(use: ExitUse, tally: Tally, flow: float | None, slowest: str) -> str:
    """Why the hand calculation and the simulation differ, or nothing if they agree."""
    if abs(use.people - tally.people) > max(_FEW, _AGREES * max(use.people, tally.people)):
        return (
            f"By hand everyone takes the shortest way, which sends {tally.people:,} here. Simulated people "
            "also weigh queues, and what they know."
        )
    if use.last is None or abs(use.last - tally.last) <= max(_FEW, _AGREES * tally.last):
        return ""
    if use.last > tally.last:
        return (
            "The last simulated people walk more slowly, or further round corners, than the method assumes."
        )
    if flow is not None and tally.held > _FEW:
        return (
            f"The method is cautious: it takes {2 * BOUNDARY_LAYER:g} m off the width and lets {flow:.2f} a "
            f"second pass. Simulated people reach {use.peak_flow or 0:.2f}."
        )
    return (
        f"By hand, people are held up earlier, as at {slowest}."
        if slowest
        else "By hand, people walk more slowly."
    )


def _compare(kind: str, use: ExitUse, tally: Tally, load: int, run: Run, slowest: str) -> dict[str, Any]:
    """`load` is what the code's capacity is held against."""
    is_stair = kind == "stair"
    capacity = flow = None
    if use.width is not None:
        has_sprinklers = (run.project or Project()).sprinklers
        capacity = count_capacity(
            use.width, choose_code(run), is_stair=is_stair, has_sprinklers=has_sprinklers
        )
        flow = compute_flow(use.width, is_stair=is_stair)
    reasons = [_explain(use, tally, flow, slowest)]
    if capacity is not None and load > capacity:
        reasons.append(
            f"{load:,} people{' from one storey' * is_stair} are more than the code's width is for."
        )
    return {
        "name": use.name,
        "kind": kind,
        "width": use.width,
        "code_capacity": capacity,
        "hand_people": tally.people,
        "hand_flow": flow,
        "hand_last": tally.last if tally.people else None,
        "people": use.people,
        "peak_flow": use.peak_flow,
        "last": use.last,
        "reason": " ".join(filter(None, reasons)),
    }


def _is_on_stair(doorway: ExitUse, run: Run) -> bool:
    """Whether it only parts two floors of a stair, whose own row says it all."""
    *plan, z = doorway.position
    return any(
        stair.position[2] < z < stair.top + _ON_STAIR
        and shapely.contains_xy(shapely.Polygon(stair.outline), *plan)
        for stair in run.layout.graph.stairs
    )


def _name_slowest(hand: HandCalculation) -> str:
    tallies = hand.exits | hand.doorways | hand.stairs
    name = max(tallies, key=lambda name: tallies[name].held, default="")
    return name if name and tallies[name].held > _FEW else ""


def compare_answers(
    run: Run,
    starts: Starts,
    exits: tuple[ExitUse, ...],
    doorways: tuple[ExitUse, ...],
    samples: Trajectories,
    storeys: Storeys,
) -> dict[str, Any]:
    """Nothing for an imported run, or one with no rooms."""
    layout = run.layout
    if run.outcome is None or not (layout.graph.rooms and layout.exits):
        return {}
    walks = np.isfinite(starts.sets_off) & ~run.outcome.stays
    hand = calculate_by_hand(Network(layout), starts.position[walks], starts.sets_off[walks])
    slowest = _name_slowest(hand)
    rows = []
    for exit, use in zip(layout.exits, exits, strict=False):
        tally = hand.exits.get(exit.name, _NOBODY)
        if (doorway := find_doorway_of(layout.graph, exit)) is not None:
            tally = tally._replace(held=hand.doorways.get(doorway.name, _NOBODY).held)
            slowest = exit.name if slowest == doorway.name and doorway.is_exit else slowest
        rows.append(("exit", use, tally, use.people))
    for stair in layout.graph.stairs:
        use, load = _measure_stair(run, stair, samples, storeys)
        rows.append(("stair", use, hand.stairs.get(stair.name, _NOBODY), load))
    busy = sorted(
        (each for each in doorways if each.people >= _BUSY and not _is_on_stair(each, run)),
        key=lambda each: -each.people,
    )
    rows += [
        ("doorway", each, hand.doorways.get(each.name, _NOBODY), each.people) for each in busy[:_MAX_DOORWAYS]
    ]
    return {
        "code": choose_code(run),
        "hand_time": hand.time,
        "hand_left_out": int(walks.sum()) - hand.people,
        "passages": [_compare(*row, run, slowest) for row in rows],
    }


def summarise_rooms(run: Run, starts: np.ndarray) -> list[dict[str, Any]]:
    """`starts` are the (n, 3) places of all who appear."""
    found = {room.name: room for room in run.layout.graph.rooms}
    is_left = np.ones(len(starts), bool)
    rows = []
    for facts in sorted(
        (each for each in run.layout.rooms if each.name in found), key=lambda each: found[each.name].area
    ):
        room = found[facts.name]
        own = np.flatnonzero(is_left & (np.abs(starts[:, 2] - room.z) < 1.5))
        own = own[shapely.intersects_xy(shapely.Polygon(room.outline), *starts[own, :2].T)]
        is_left[own] = False
        row = {"name": room.name, "z": room.z, "area": room.area, "use": facts.use, "use_known": facts.known}
        row |= {"area_each": facts.area_each, "people": len(own)}
        rows.append(row | judge_travel(facts, choose_code(run), run.project or Project()))
    order = {name: place for place, name in enumerate(found)}
    return sorted(rows, key=lambda row: order[str(row["name"])])
