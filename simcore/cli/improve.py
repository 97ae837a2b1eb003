"""`simcore improve`, `simcore worst-case` and `simcore tables`."""

import argparse
import sys
from dataclasses import replace
from pathlib import Path
from typing import Any

from ..advice.results import Advice
from ..advice.search import RUNS, suggest_fixes
from ..errors import InputError, at_place, list_some
from ..files import check_writable
from ..formats import read_scenario
from ..formats.scenarios.scenario_toml import write_scenario
from ..formats.scenarios.tables_toml import write_use_tables
from ..report.writer import check_report_path, write_report
from ..scenario.project import Project
from ..scenario.uses import Tables
from .console import add_command, progress_bar
from .ensemble import add_sharing_flags

_REPORT = "report.html"


def _add_study(commands: Any, name: str, action: Any, help: str) -> argparse.ArgumentParser:
    parser = add_command(commands, name, action, help)
    parser.add_argument("scenario", type=Path, metavar="SCENARIO", help="a scenario file or a plan")
    parser.add_argument(
        "--runs",
        type=int,
        default=RUNS.default,
        metavar="N",
        help="seeds of each design (default: %(default)s)",
    )
    add_sharing_flags(parser)
    return parser


def add_improve_commands(commands: Any) -> None:
    parser = _add_study(commands, "improve", _improve, "find the changes that shorten an evacuation most")
    parser.add_argument(
        "-o",
        "--output",
        type=Path,
        required=True,
        metavar="DIR",
        help="for the report, and a scenario for each fix",
    )
    parser.add_argument(
        "--target", type=float, metavar="S", help="the time to meet, in place of the scenario's"
    )
    parser.add_argument("--no-worst-case", action="store_true", help="do not also shut each exit and stair")

    parser = _add_study(commands, "worst-case", _worst_case, "shut each exit and each stair in turn")
    parser.add_argument("-o", "--output", type=Path, metavar="FILE.html", help="write the report")

    parser = add_command(commands, "tables", _tables, "write the uses and the pre-movement presets, to edit")
    parser.add_argument("-o", "--output", type=Path, required=True, metavar="FILE.toml", help="the file")


def _advise(arguments: argparse.Namespace, target: float | None = None, **wanted: Any) -> Advice:
    notes: list[str] = []
    scenario = read_scenario(arguments.scenario, warnings=notes)
    if target is not None:
        with at_place("--target"):
            scenario = replace(scenario, project=replace(scenario.project or Project(), target=target))
    options = {name: getattr(arguments, name) for name in ("processes", "scheduler", "keep")}
    try:
        with at_place(arguments.scenario), progress_bar() as show:
            advice = suggest_fixes(scenario, arguments.runs, on_progress=show, **wanted, **options)
    except KeyboardInterrupt:
        print("Stopped. Finished runs are kept, so the same command goes on from there.", file=sys.stderr)
        raise
    return replace(advice, warnings=(*notes, *advice.warnings))


def _improve(arguments: argparse.Namespace) -> dict[str, Any]:
    folder: Path = arguments.output
    if not arguments.scenario.exists():
        read_scenario(arguments.scenario)  # for its message, before the folder is made
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{folder} cannot be made ({error.strerror}). Choose another with -o.") from None
    check_writable(folder / _REPORT)
    advice = _advise(arguments, arguments.target, worst_case=not arguments.no_worst_case)
    figures = advice.summary()
    written = {
        f"fix-{rank}": pair for rank, pair in enumerate(zip(advice.fixes, figures["fixes"], strict=True), 1)
    }
    if advice.plan is not None and advice.plan.fix is not None:
        written["fix-for-target"] = (advice.plan.fix, figures["plan"]["fix"])
    for name in written:
        check_writable(folder / f"{name}.toml")
    for name, (fix, row) in written.items():
        write_scenario(fix.scenario, path := folder.absolute() / f"{name}.toml")
        row["scenario"] = str(path)
    earlier = sorted(folder.glob("fix-*.toml"))
    if stale := [
        path.name for path in earlier if path.stem not in written and not path.samefile(arguments.scenario)
    ]:
        figures["warnings"].append(
            f"{folder} also holds {list_some(stale)}, which this search did not write."
        )
    write_report(advice, folder / _REPORT, title=arguments.scenario.name)
    return figures if arguments.json else _in_brief(figures)


def _worst_case(arguments: argparse.Namespace) -> dict[str, Any]:
    if arguments.output:
        check_report_path(arguments.output)
    advice = _advise(arguments, fixes=False)
    if arguments.output:
        write_report(advice, arguments.output, title=arguments.scenario.name)
    return advice.summary() if arguments.json else _in_brief(advice.summary())


def _in_brief(figures: dict[str, Any]) -> dict[str, Any]:
    lines = {"result": figures["result"], "smoke": figures["smoke"], "search": figures["text"]}
    for rank, fix in enumerate(figures["fixes"], 1):
        saving = f"{fix['seconds_saved']:.0f} s ({fix['ci_low']:.0f} to {fix['ci_high']:.0f})"
        lines[f"fix {rank}"] = f"{fix['text']}. It saves {saving}, for a cost of {fix['cost']:,g}."
        if fix["people_freed"]:
            lines[f"fix {rank}"] += f" It also gets {fix['people_freed']:,} more out."
    lines["target"] = figures["plan"] and figures["plan"]["text"]
    lines |= {f"worst case {rank}": loss["text"] for rank, loss in enumerate(figures["worst_case"], 1)}
    return {name: text for name, text in lines.items() if text} | {"warnings": figures["warnings"]}


def _tables(arguments: argparse.Namespace) -> dict[str, Any]:
    if arguments.output.exists():
        raise InputError(f"{arguments.output} exists, and may hold your own figures. Choose another name.")
    tables = Tables()
    write_use_tables(tables, arguments.output)
    return {"uses": list(tables.uses), "pre_movement": list(tables.pre_movement)}
