"""Shutting each exit and each stair in turn."""

import itertools
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import shapely

from ..ensemble.results import Design
from ..geometry.polygons import Point, cover_with_squares
from ..geometry.room_graph import FoundStair
from ..run import Layout, find_doorway_of
from ..scenario.places import Door
from ..scenario.scenario import Scenario
from ..scenario.variants import shut_exit
from .trials import Trials, is_finished, lengthen, measure_saving

_LEAF = 0.05  # m each way
_BETWEEN_POINTS = 0.2  # m, of those that a run keeps of its stairs
_LONGER = 3  # times the time limit
_OFF_FLOOR = 0.5  # m from the foot and the head of a stair, within which a storey is that end


def _outline_with_landings(stair: FoundStair, layout: Layout) -> tuple[Point, ...]:
    """Nobody starts in a shut door, so nobody is then caught on a landing between two shut flights."""
    flights = shapely.Polygon(stair.outline)
    points = layout.stairs[(layout.stairs[:, 2] > stair.position[2]) & (layout.stairs[:, 2] < stair.top), :2]
    floors = shapely.get_parts(cover_with_squares(np.unique(points.round(3), axis=0), _BETWEEN_POINTS))
    return tuple(
        shapely.union_all(
            [flights, *floors[shapely.intersects(floors, flights)]]
        ).convex_hull.exterior.coords[:-1]
    )


def _list_shut(scenario: Scenario, layout: Layout) -> Iterator[tuple[str, str, Point, Scenario]]:
    """The name, the kind and the place of each, and the design without it."""
    for exit in (each for each in layout.exits if each.will_be_open(0)):
        design = shut_exit(scenario, exit.name)
        doorway = find_doorway_of(layout.graph, exit)
        others = [find_doorway_of(layout.graph, each) for each in layout.exits if each is not exit]
        if (
            doorway is not None and doorway.is_exit and doorway not in others
        ):  # or people would go round outside
            leaf = shapely.LineString(doorway.list_ends()).buffer(_LEAF, cap_style="square")
            door = Door(
                name=f"{exit.name}, shut", polygon=leaf.exterior.coords[:-1], z=doorway.position[2], closes=0
            )
            design = replace(design, doors=(*design.doors, door))
        yield exit.name, "exit", (*np.mean(exit.polygon, axis=0).tolist(), exit.z or 0.0), design
    for stair in layout.graph.stairs:
        foot = stair.position[2]
        between = [z for z in layout.storeys.tolist() if foot + _OFF_FLOOR < z < stair.top - _OFF_FLOOR]
        outline = _outline_with_landings(stair, layout)
        doors = [
            Door(name=f"{stair.name}, shut {number}", polygon=outline, z=(low + high) / 2, closes=0)
            for number, (low, high) in enumerate(itertools.pairwise([foot, *between, stair.top]), 1)
        ]
        yield stair.name, "stair", stair.position, replace(scenario, doors=(*scenario.doors, *doors))


def _describe(name: str, design: Design, base: Design) -> dict[str, Any]:
    if not design.trials:
        text = f"With {name} shut, the design cannot be run: {design.failures[0][1]}"
        return {
            "text": text,
            "stranded": None,
            "seconds_lost": None,
            "ci_low": None,
            "ci_high": None,
            "time": None,
        }
    saving = measure_saving(design, base)
    figures: dict[str, Any] = {
        "stranded": max(saving.stranded, 0),
        "seconds_lost": -saving.seconds,
        "ci_low": -saving.high,
        "ci_high": -saving.low,
        "time": float(np.mean(design.values("evacuation_time"))),
    }
    if saving.stranded > 0:  # the times are those of the others, and say little
        figures |= dict.fromkeys(("seconds_lost", "ci_low", "ci_high", "time"))
        text = f"{saving.stranded:,} people have no way out"
    elif not is_finished(design):
        text = f"not everyone is out after {figures['time']:,.0f} s"
    elif saving.low <= 0 <= saving.high:
        text = "the time changes by no more than noise"
    else:
        text = f"it takes {abs(saving.seconds):,.0f} s {'less' if saving.seconds > 0 else 'longer'}"
    return {"text": f"With {name} shut, {text}.", **figures}


def rank_losses(scenario: Scenario, layout: Layout, trials: Trials) -> list[dict[str, Any]]:
    """From the worst: first by the people who are left with no way out, and then by the s that are lost."""
    cases = list(_list_shut(scenario, layout))
    base, *designs = trials.run(scenario, [lengthen(design, _LONGER) for *_, design in cases])
    losses = [
        {"name": name, "kind": kind, "position": position, **_describe(name, design, base)}
        for (name, kind, position, _), design in zip(cases, designs, strict=True)
    ]
    # One that could not be run comes first, since it may be the worst.
    return sorted(
        losses,
        key=lambda loss: (
            loss["stranded"] is not None,
            -(loss["stranded"] or 0),
            -(loss["seconds_lost"] or 0),
        ),
    )
