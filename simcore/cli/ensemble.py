"""`simcore ensemble`."""

import argparse
import sys
from dataclasses import replace
from pathlib import Path
from typing import Any

from ..ensemble.run import RUNS, check_designs, run_ensemble
from ..errors import InputError, at_place
from ..formats import check_run_path, read_scenario, write_run
from ..report.writer import check_report_path, write_report, write_tables
from ..scenario.scenario import Scenario
from ..scenario.variants import parse_values, set_seed, shut_exit, sweep
from ..schema import abbreviate, suggest
from ..simulation.simulation import simulate
from .console import add_command, progress_bar

_PICKS = ("median", "worst")


def add_sharing_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--processes", type=int, metavar="N", help="default: one for each core")
    add("--scheduler", metavar="ADDRESS", help="run on Dask, such as tcp://host:8786")
    add("--keep", type=Path, metavar="DIR", help="where finished runs are kept (default: the user's cache)")


def add_ensemble_command(commands: Any) -> None:
    parser = add_command(commands, "ensemble", _ensemble, "simulate many seeds, and compare designs")
    add = parser.add_argument
    add("scenarios", nargs="+", type=Path, metavar="SCENARIO", help="the others are compared with the first")
    add(
        "--runs",
        type=int,
        default=RUNS.default,
        metavar="N",
        help="seeds of each design (default: %(default)s)",
    )
    add("--seed", type=int, metavar="N", help="the first seed, in place of the scenario's")
    add("--shut", action="append", default=[], metavar="EXIT", help="add a design with that exit shut")
    add(
        "--sweep",
        action="append",
        default=[],
        metavar="KEY=A,B,...",
        help="a design for each value, such as groups.staff.count=50,100,200 or crowd=measured,design",
    )
    add("-o", "--output", type=Path, metavar="FILE.html", help="write the report")
    add("--csv", type=Path, metavar="DIR", help="write the tables into that folder")
    for which in _PICKS:
        add(f"--{which}", type=Path, metavar="RUN", help=f"write the {which} run")
    add("--of", metavar="DESIGN", help="the design of --median and --worst (default: the first)")
    add_sharing_flags(parser)
    add("--fresh", action="store_true", help="run again what is kept")


def _designs(arguments: argparse.Namespace, notes: list[str]) -> dict[str, Scenario]:
    paths = arguments.scenarios
    names = [path.stem for path in paths]
    names = names if len(set(names)) == len(names) and all(names) else [str(path) for path in paths]
    if len(set(names)) < len(names):
        raise InputError("A scenario is given twice. Remove one.")
    designs = {name: read_scenario(path, warnings=notes) for name, path in zip(names, paths, strict=True)}
    for exit in arguments.shut:
        with at_place(f"{paths[0]}: --shut"):
            designs[f"{exit} shut"] = shut_exit(designs[names[0]], exit)
    for earlier, text in enumerate(arguments.sweep):
        parameter, _, listed = text.partition("=")
        with at_place("--sweep"):
            if not listed.strip():
                raise InputError(f"{abbreviate(text)} has no values. Write it as groups.count=50,100,200.")
            values = parse_values(listed)
            check_designs(len(designs) * len(values))
            designs = {
                f"{name}, {case}" if len(designs) > 1 or earlier else case: swept
                for name, scenario in designs.items()
                for case, swept in sweep(scenario, parameter.strip(), values).items()
            }
    if arguments.seed is not None:
        designs = {name: set_seed(scenario, arguments.seed) for name, scenario in designs.items()}
    return designs


def _ensemble(arguments: argparse.Namespace) -> dict[str, Any]:
    notes: list[str] = []
    designs = _designs(arguments, notes)
    picks = {which: path for which in _PICKS if (path := getattr(arguments, which))}
    for path in picks.values():
        check_run_path(path)
    if arguments.output:
        check_report_path(arguments.output)
    if arguments.of is not None and arguments.of not in designs:
        raise InputError(f"--of: no design is named {arguments.of!r}. {suggest(arguments.of, designs)}")
    options = {name: getattr(arguments, name) for name in ("processes", "scheduler", "keep", "fresh")}
    try:
        with at_place(", ".join(map(str, arguments.scenarios))), progress_bar() as show:
            ensemble = run_ensemble(designs, arguments.runs, on_progress=show, **options)
    except KeyboardInterrupt:
        print("Stopped. Finished runs are kept, so the same command goes on from there.", file=sys.stderr)
        raise
    ensemble = replace(ensemble, notes=tuple(dict.fromkeys(notes)))
    if arguments.output:
        write_report(ensemble, arguments.output, title=", ".join(path.name for path in arguments.scenarios))
    if arguments.csv:
        write_tables(ensemble, arguments.csv)
    for which, path in picks.items():
        write_run(simulate(ensemble.scenario_of(which, arguments.of)), path)
    return ensemble.summary() if arguments.json else _in_brief(ensemble.summary())


def _in_brief(figures: dict[str, Any]) -> dict[str, Any]:
    times = [
        {"design": design["name"], "runs": design["runs"], **design["evacuation_time"]}
        for design in figures["designs"]
    ]
    return {
        **{key: figures[key] for key in ("runs", "reused", "crowd", "warnings")},
        "evacuation_time, s": times,
        **{f"smoke {n}": each["smoke"] for n, each in enumerate(figures["designs"], 1) if "smoke" in each},
        **{f"comparison {n}": each["text"] for n, each in enumerate(figures["comparisons"], 1)},
    }
