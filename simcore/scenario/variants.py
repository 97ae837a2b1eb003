"""Designs made from a scenario: one for each value of a parameter, or with an exit shut."""

import math
import tomllib
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from ..errors import InputError, at_place
from ..schema import Setting, abbreviate, list_settings, number, suggest
from .distributions import Distribution
from .groups import Group
from .profiles import PROFILES
from .project import Stage
from .scenario import PARTS, TABLES, Scenario
from .settings import Settings

_SIZES = ("count", "density")
_DRAWN = ("mean", "sd", "min", "max", "scale", "shape")
_LONGEST_LIST = 2000  # letters


def sweep(scenario: Scenario, parameter: str, values: Iterable[Any]) -> dict[str, Scenario]:
    """Make a design for each value of one parameter.

    Args:
        scenario: The design that is varied.
        parameter: A key of the scenario file: "crowd", "groups.speed" for every group, "groups.staff.count",
            "groups.staff.delay.mean" or "exits.east.closes".
        values: The values, in that key's unit.

    Returns:
        The designs by name, as `run_ensemble` takes them.
    """
    designs: dict[str, Scenario] = {}
    for value in values:
        name = f"{parameter} = {str(value).lower() if isinstance(value, bool) else value}"
        with at_place(name):
            if name in designs:
                raise InputError("it is listed twice. Remove one.")
            designs[name] = _change_parameter(scenario, parameter, value)
    if not designs:
        raise InputError(f"{parameter} has no values. List some, such as 50, 100, 200.")
    return designs


def parse_values(text: str) -> list[Any]:
    """Values as TOML writes them, with commas between. Words need no quotes."""
    if len(text) > _LONGEST_LIST:
        raise InputError(f"The list of values is longer than {_LONGEST_LIST} letters. Use fewer.")
    try:
        return list(tomllib.loads(f"values = [{text}]")["values"])
    except (ValueError, RecursionError):
        words = [word.strip() for word in text.split(",") if word.strip()]
        return words if len(words) < 2 else [value for word in words for value in parse_values(word)]


def shut_exit(scenario: Scenario, name: str) -> Scenario:
    _check_named(scenario.exits, name, "exit")
    exits = (replace(exit, opens=None, closes=0) if exit.name == name else exit for exit in scenario.exits)
    return replace(scenario, exits=tuple(exits))


def _name_of(thing: Any) -> str:
    """A stage goes by its storey."""
    return str(thing.storey if isinstance(thing, Stage) else thing.name)


def _check_named(things: tuple[Any, ...], name: str | None, kind: str) -> None:
    if not things:
        raise InputError(f"the scenario lists no {kind}. Add one.")
    if name is not None and name not in (names := [_name_of(thing) for thing in things]):
        raise InputError(f"no {kind} is named {name!r}. {suggest(name, names)}")


def _check_key(key: str, owner: type, *others: str) -> None:
    known = [name for name in list_settings(owner) if name not in ("name", "seed")]
    if key not in known:
        raise InputError(f"{abbreviate(key)} is no parameter to sweep. {suggest(key, [*known, *others])}")


def _change_parameter(scenario: Scenario, parameter: str, value: Any) -> Scenario:
    part, *words = parameter.strip().split(".")
    if (part := part.lower()) in TABLES:
        key = ".".join(words).lower()
        _check_key(key, TABLES[part])
        if (table := getattr(scenario, part)) is None:
            raise InputError(f"the scenario has no [{part}]. Add one.")
        return replace(scenario, **{part: replace(table, **{key: value})})
    if part not in PARTS:
        key = ".".join([part, *words]).lower().removeprefix("simulation.")
        _check_key(key, Settings, *(f"groups.{name}" for name in (*_SIZES, "speed", "delay")))
        return replace(scenario, settings=replace(scenario.settings, **{key: value}))
    detail = words.pop().lower() if len(words) > 1 and words[-1].lower() in _DRAWN else None
    # a name may hold dots
    key = words[-1].lower() if words else ""
    name = ".".join(words[:-1]) or None
    _check_key(key, PARTS[part])
    if part == "groups" and not scenario.groups and key in _SIZES and not detail:
        return replace(scenario, groups=(Group(name="people", **{key: value}),))
    things = getattr(scenario, part)
    _check_named(things, name, part.removesuffix("s"))
    changed: Any = tuple(
        _set(each, key, detail, value) if name in (None, _name_of(each)) else each for each in things
    )
    return replace(scenario, **{part: changed})


def _set(thing: Any, key: str, detail: str | None, value: Any) -> Any:
    with at_place(repr(_name_of(thing))):
        if detail is None:
            return replace(thing, **(dict.fromkeys(_SIZES) if key in _SIZES else {}) | {key: value})
        drawn = getattr(thing, key)
        is_of_profile = drawn is None and isinstance(thing, Group)
        if is_of_profile:
            drawn = getattr(PROFILES[thing.profile], key, None)
        if not isinstance(drawn, Distribution):
            if detail == "mean":
                return replace(thing, **{key: value})
            raise InputError(f"its {key} is not a distribution. Sweep {key} itself, without .{detail}.")
        if detail == "mean":
            moved = _move_mean(drawn, value, list_settings(Group)[key], scales_sd=is_of_profile)
            return replace(thing, **{key: moved})
        return replace(thing, **{key: replace(drawn, **{detail: value})})


def _move_mean(
    drawn: Distribution, value: Any, declared: Setting, *, scales_sd: bool
) -> Distribution | float:
    """The limits grow or shrink with the mean. If they stayed, they would cut one tail and shift the mean."""
    mean = number(value, declared)
    before = drawn.mean if drawn.mean is not None else ((drawn.min or 0) + (drawn.max or 0)) / 2
    if drawn.scale is not None and drawn.shape is not None:
        before = drawn.scale * math.gamma(1 + 1 / drawn.shape)
    if not mean:
        return mean
    if not before:
        return replace(drawn, mean=mean)
    changes: dict[str, Any] = {} if drawn.mean is None else {"mean": mean}
    for name in ("min", "max", "scale"):
        if (limit := getattr(drawn, name)) is not None:
            changes[name] = min(max(limit * mean / before, declared.low), declared.high)
    if scales_sd and drawn.sd is not None:
        changes["sd"] = drawn.sd * mean / before
    return replace(drawn, **changes)


def set_seed(scenario: Scenario, seed: int) -> Scenario:
    return replace(scenario, settings=replace(scenario.settings, seed=seed))
