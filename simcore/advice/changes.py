"""A change to a design: the parts that it adds to a scenario."""

import math
from dataclasses import dataclass, replace
from typing import Any

from ..geometry.polygons import Point
from ..scenario.places import Doorway, Exit, Sign
from ..scenario.project import Stage
from ..scenario.scenario import PARTS, Scenario
from ..schema import from_table, to_table

_ONE_DOORWAY = 0.5  # m
_ADDED = ("doorways", "exits", "signs", "stages")


def is_same_doorway(one: Doorway, other: Doorway) -> bool:
    """Both have a position with its height."""
    return math.dist(one.position or (), other.position or ()) < _ONE_DOORWAY


@dataclass(frozen=True, kw_only=True)
class Change:
    text: str
    position: Point  # m
    cost: float  # in the unit of the scenario's costs
    family: str  # the same for changes that differ only in size
    doorways: tuple[Doorway, ...] = ()
    exits: tuple[Exit, ...] = ()
    signs: tuple[Sign, ...] = ()
    stages: tuple[Stage, ...] = ()

    def apply(self, scenario: Scenario) -> Scenario:
        """A doorway that the scenario lists already keeps its times. Those are all given by position.

        An exit replaces the one of its name.
        """
        doorways = list(scenario.doorways)
        for doorway in self.doorways:
            known = [place for place, each in enumerate(doorways) if is_same_doorway(each, doorway)]
            if known:
                doorways[known[0]] = replace(doorways[known[0]], width=doorway.width)
            else:
                doorways.append(doorway)
        stages = {stage.storey: stage for stage in (*scenario.stages, *self.stages)}
        return replace(
            scenario,
            doorways=tuple(doorways),
            exits=tuple({exit.name: exit for exit in (*scenario.exits, *self.exits)}.values()),
            signs=(*scenario.signs, *self.signs),
            stages=tuple(stages.values()),
        )

    def to_table(self) -> dict[str, Any]:
        """What it adds, as a scenario's tables."""
        return {key: to_table(getattr(self, key)) for key in _ADDED if getattr(self, key)}

    @staticmethod
    def read_parts(table: dict[str, Any]) -> Scenario:
        """A scenario with nothing but what `to_table` gave."""
        parts: dict[str, Any] = {
            key: tuple(from_table(PARTS[key], row) for row in table.get(key, ())) for key in _ADDED
        }
        return Scenario(**parts)


def join_changes(changes: list[Change], text: str = "") -> Change:
    """All of them, at the place of the first. A later one replaces an earlier one of its family."""
    kept = list({change.family: change for change in changes}.values())
    parts: dict[str, Any] = {
        key: tuple(part for each in kept for part in getattr(each, key)) for key in _ADDED
    }
    parts["doorways"] = tuple({doorway.position: doorway for doorway in parts["doorways"]}.values())
    return Change(
        text=text or ". ".join(change.text for change in kept),
        position=kept[0].position,
        cost=sum(change.cost for change in kept),
        family=" and ".join(change.family for change in kept),
        **parts,
    )
