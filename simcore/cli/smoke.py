"""`simcore smoke` and `simcore slices`, and the flags that lay smoke over a run."""

import argparse
import math
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from ..analysis.storeys import find_storeys
from ..errors import InputError, at_place
from ..formats import is_scenario, read_run, read_scenario
from ..formats.fds.air import Air
from ..formats.fds.slice_lines import write_slice_lines
from ..run import Run
from ..scenario.hazards import LIMITS, Smoke
from ..schema import MAX_COORDINATE, abbreviate, list_settings
from ..simulation.assessment import assess_smoke
from .console import add_command

_PLACING = {"offset": "X,Y,Z", "turn": "DEGREES", "start": "S"}
_REACH = 1.0  # m over or under a point
_ALWAYS_SHOWN = ("extinction", "temperature")


def _parse_numbers(text: str, counts: tuple[int, ...], example: str) -> list[float]:
    try:
        numbers = [float(word) for word in text.split(",")]
    except ValueError:
        numbers = []
    if len(numbers) not in counts or not all(abs(number) <= MAX_COORDINATE for number in numbers):
        raise InputError(
            f"{abbreviate(text)} is not {counts[-1]} numbers. Write it as {example}, with no spaces."
        )
    return numbers


def _add_setting(parser: Any, name: str, flag: str, metavar: str) -> None:
    declared = list_settings(Smoke)[name]
    help = declared.help[0].lower() + declared.help[1:]
    parser.add_argument(
        flag, dest=f"smoke_{name}", type=str if name == "offset" else float, metavar=metavar, help=help
    )


def add_smoke_flags(parser: Any) -> None:
    parser.add_argument("--smoke", type=Path, metavar="CASE.smv", help="the smoke of an FDS case")
    for name, metavar in (_PLACING | {"height": "M"}).items():
        _add_setting(parser, name, f"--smoke-{name}", metavar)
    for name in LIMITS:
        _add_setting(parser, name, "--" + name.replace("_", "-"), "N")


def parse_smoke_flags(arguments: argparse.Namespace, smoke: Smoke | None = None) -> Smoke | None:
    """The flags, over the `smoke` that a run or a scene has."""
    given: dict[str, Any] = {name: getattr(arguments, f"smoke_{name}", None) for name in list_settings(Smoke)}
    given = {name: value for name, value in given.items() if value is not None}
    with at_place("the smoke's flags"):
        if "offset" in given:
            given["offset"] = _parse_numbers(given["offset"], (2, 3), "10,5,0")
        if arguments.smoke is not None:
            smoke = Smoke(file=arguments.smoke.absolute()) if smoke is None or not smoke.file else smoke
            given["file"] = arguments.smoke.absolute()
        if smoke is None and given:
            raise InputError("there is no smoke. Name a case with --smoke.")
        return smoke and replace(smoke, **given)


def apply_smoke_flags(arguments: argparse.Namespace, run: Run) -> Run:
    """Lay smoke over a run, or judge its own by other limits, if the flags ask for that."""
    own = run.exposure.smoke if run.exposure else None
    smoke = parse_smoke_flags(arguments, own)
    return assess_smoke(run, smoke) if smoke is not None and (smoke != own or arguments.smoke) else run


def add_smoke_commands(commands: Any) -> None:
    parser = add_command(commands, "smoke", _smoke, "describe an FDS case, and read it at some points")
    parser.add_argument("smoke", type=Path, metavar="CASE.smv", help="the file that FDS writes for Smokeview")
    parser.add_argument(
        "--at", action="append", default=[], metavar="T,X,Y,Z", help="a time and a point; may be repeated"
    )
    for name, metavar in _PLACING.items():
        _add_setting(parser, name, f"--{name}", metavar)
    parser = add_command(
        commands, "slices", _slices, "print the lines to add to an FDS input, for each storey"
    )
    parser.add_argument("source", type=Path, metavar="FILE", help="a scenario or a run of the building")


def _read_point(air: Air, text: str, warnings: list[str]) -> dict[str, Any]:
    assert air.case is not None
    with at_place("--at"):
        time, *point = _parse_numbers(text, (4,), "60,10,5,2")
    probes = air.probe(np.array([point]), _REACH)
    is_in_time = probes.times[0] - 1e-3 <= time <= probes.ends[0] + 1e-3
    if not probes.quantities:
        warnings.append(
            f"--at {text}: the case has no data there. It is outside, in an obstacle, or off the height of "
            "every slice."
        )
    elif not is_in_time:
        warnings.append(
            f"--at {text}: the case has data there from {probes.times[0]:g} to {probes.ends[0]:g} s."
        )
    elif probes.apart[0] > 0.1:
        warnings.append(f"--at {text}: the smoke is that of a slice {probes.apart[0]:.2f} m away.")
    found = {name: float(values[0]) for name, values in probes.read(time).items()} if is_in_time else {}
    names = dict.fromkeys([*_ALWAYS_SHOWN, *air.case.quantities])
    values = {
        name: float(f"{found[name]:.7g}") if math.isfinite(found.get(name, math.nan)) else None
        for name in names
    }
    return {"time": time, "position": point, **values}


def _smoke(arguments: argparse.Namespace) -> dict[str, Any]:
    smoke = parse_smoke_flags(arguments)
    assert smoke is not None
    air = Air(smoke)
    assert air.case is not None
    warnings = list(air.warnings)
    return {
        "meshes": air.case.describe_meshes(),
        "quantities": list(air.case.quantities),
        "slice_heights": air.case.list_slice_heights(),
        "duration": air.case.duration,
        "at": [_read_point(air, text, warnings) for text in arguments.at],
        "warnings": warnings,
    }


def _slices(arguments: argparse.Namespace) -> dict[str, Any]:
    if is_scenario(arguments.source):
        from ..prepare.inspection import inspect_building  # loads numba

        scenario = read_scenario(arguments.source)
        smoke = scenario.smoke
        with at_place(arguments.source):
            scenario.check_complete()
            floors = [storey.point[2] for storey in inspect_building(scenario).storeys]
    else:
        run = read_run(arguments.source)
        smoke = run.exposure.smoke if run.exposure else None
        floors = find_storeys(run).heights.tolist()
    smoke = smoke or Smoke(extinction=0)
    lines = write_slice_lines(floors, smoke.height, smoke.offset[2])
    if arguments.json:
        return {"lines": lines}
    print("\n".join(lines))
    return {}
