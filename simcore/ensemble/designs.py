"""Designs made from a scenario: one for each value of a parameter, or with an exit shut."""

import tomllib
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from ..distribution import Distribution
from ..errors import InputError, at_place
from ..profiles import PROFILES
from ..scenario import PARTS, Group, Scenario, Settings
from ..settings import settings_of, shown, suggestion

_SIZES = ("count", "density")
_DRAWN = ("mean", "sd", "min", "max")
_LONGEST_LIST = 2000  # letters


def sweep(scenario: Scenario, parameter: str, values: Iterable[Any]) -> dict[str, Scenario]:
    """A design for each value, by name.

    `parameter` is a key of the scenario file: "crowd", "groups.speed" for every group, "groups.staff.count",
    "groups.staff.delay.mean" or "exits.east.closes".
    """
    designs: dict[str, Scenario] = {}
    for value in values:
        name = f"{parameter} = {str(value).lower() if isinstance(value, bool) else value}"
        with at_place(name):
            if name in designs:
                raise InputError("it is listed twice. Remove one.")
            designs[name] = _changed(scenario, parameter, value)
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


def with_exit_shut(scenario: Scenario, name: str) -> Scenario:
    _check_named(scenario.exits, name, "exit")
    exits = (replace(exit, opens=None, closes=0) if exit.name == name else exit for exit in scenario.exits)
    return replace(scenario, exits=tuple(exits))


def _check_named(things: tuple[Any, ...], name: str | None, kind: str) -> None:
    if not things:
        raise InputError(f"the scenario lists no {kind}. Add one.")
    if name is not None and name not in (names := [thing.name for thing in things]):
        raise InputError(f"no {kind} is named {name!r}. {suggestion(name, names)}")


def _check_key(key: str, owner: type, *others: str) -> None:
    known = [name for name in settings_of(owner) if name not in ("name", "seed")]
    if key not in known:
        raise InputError(f"{shown(key)} is no parameter to sweep. {suggestion(key, [*known, *others])}")


def _changed(scenario: Scenario, parameter: str, value: Any) -> Scenario:
    part, *words = parameter.strip().split(".")
    if (part := part.lower()) not in PARTS:
        key = ".".join([part, *words]).lower().removeprefix("simulation.")
        _check_key(key, Settings, *(f"groups.{name}" for name in (*_SIZES, "speed", "delay")))
        return replace(scenario, settings=replace(scenario.settings, **{key: value}))
    detail = words.pop().lower() if len(words) > 1 and words[-1].lower() in _DRAWN else None
    key, name = words[-1].lower() if words else "", ".".join(words[:-1]) or None  # a name may hold dots
    _check_key(key, PARTS[part])
    if part == "groups" and not scenario.groups and key in _SIZES and not detail:
        return replace(scenario, groups=(Group(name="people", **{key: value}),))
    things = getattr(scenario, part)
    _check_named(things, name, part.removesuffix("s"))
    changed: Any = tuple(
        _set(each, key, detail, value) if name in (None, each.name) else each for each in things
    )
    return replace(scenario, **{part: changed})


def _set(thing: Any, key: str, detail: str | None, value: Any) -> Any:
    with at_place(repr(thing.name)):
        if detail is None:
            return replace(thing, **(dict.fromkeys(_SIZES) if key in _SIZES else {}) | {key: value})
        drawn = getattr(thing, key)
        if drawn is None and isinstance(thing, Group):
            drawn = getattr(PROFILES[thing.profile], key, None)
        if not isinstance(drawn, Distribution):
            if detail == "mean":
                return replace(thing, **{key: value})
            raise InputError(f"its {key} is not a distribution. Sweep {key} itself, without .{detail}.")
        return replace(thing, **{key: replace(drawn, **{detail: value})})
