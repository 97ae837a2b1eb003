"""The `simcore` command."""

import argparse
import signal
from dataclasses import replace
from pathlib import Path
from typing import Any

from .analysis.command import add_report_command
from .console import add_command, add_read_options, progress_bar, read_options, run_command
from .ensemble.command import add_ensemble_command
from .errors import at_place
from .formats import check_run_path, read_run, read_scenario, write_run
from .progress import Progress
from .run import Run
from .scenario import Scenario
from .simulating import simulate
from .training.command import add_train_command

_ENDINGS = ".npz, .csv, .txt, .juelich.txt or .sqlite"
_MISSED = 1  # exit status


def _simulate_until_interrupted(scenario: Scenario, threads: int | None) -> Run:
    """Once people are walking, Ctrl-C ends the run early and keeps it."""
    interrupts: list[int] = []
    usual_handler = signal.getsignal(signal.SIGINT)
    with progress_bar() as show:

        def go_on(progress: Progress) -> bool:
            show(progress)
            if progress.time:
                signal.signal(signal.SIGINT, lambda number, frame: interrupts.append(number))
            return not interrupts

        try:
            return simulate(scenario, threads=threads, on_progress=go_on)
        finally:
            signal.signal(signal.SIGINT, usual_handler)


def _run(arguments: argparse.Namespace) -> dict[str, Any]:
    assumed: list[str] = []
    scenario = read_scenario(arguments.scenario, warnings=assumed)
    chosen = {
        name: getattr(arguments, name) for name in ("seed", "model") if getattr(arguments, name) is not None
    }
    scenario = replace(scenario, settings=replace(scenario.settings, **chosen))
    if arguments.output:
        check_run_path(arguments.output)
    with at_place(arguments.scenario):
        run = _simulate_until_interrupted(scenario, arguments.threads)
    run = replace(run, warnings=(*assumed, *run.warnings))
    if arguments.output:
        write_run(run, arguments.output)
    return run.summary()


def _info(arguments: argparse.Namespace) -> dict[str, Any]:
    return read_run(arguments.run, read_options(arguments)).summary()


def _convert(arguments: argparse.Namespace) -> dict[str, Any]:
    check_run_path(arguments.out)
    run = read_run(arguments.run, read_options(arguments))
    write_run(run, arguments.out)
    return run.summary()


def _verify(arguments: argparse.Namespace, missed: list[str]) -> dict[str, Any]:
    from .verification import run_checks  # loads numba

    checks = []
    for check in run_checks(arguments.recordings):
        checks.append(check.as_table())
        missed += [] if check.passed else [f"{check.case}: {check.what}"]
        if not arguments.json:
            print(check, flush=True)
    return {"checks": checks if arguments.json else len(checks), "passed": not missed, "missed": missed}


def main(argv: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="simcore", description="Footfall's crowd engine, without Blender.")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    run = add_command(commands, "run", _run, "simulate a scenario")
    run.add_argument(
        "scenario",
        type=Path,
        metavar="SCENARIO",
        help="a TOML file, an SRP plan, a .conf of pictures or a PEDSIM scene",
    )
    run.add_argument("-o", "--output", type=Path, metavar="RUN", help=f"write the run: {_ENDINGS}")
    run.add_argument("--seed", type=int, metavar="N", help="in place of the scenario's seed")
    run.add_argument("--model", metavar="NAME", help="in place of the scenario's model")
    run.add_argument("--threads", type=int, metavar="N", help="default: one for each core")

    info = add_command(commands, "info", _info, "describe a run")
    convert = add_command(commands, "convert", _convert, "write a run in another format")
    for command in (info, convert):
        command.add_argument("run", type=Path, metavar="RUN")
        add_read_options(command)
    convert.add_argument("out", type=Path, metavar="OUT", help=f"ending in {_ENDINGS}")

    add_report_command(commands)
    add_ensemble_command(commands)
    add_train_command(commands)

    missed: list[str] = []
    verify = add_command(commands, "verify", lambda given: _verify(given, missed), "run the standard cases")
    verify.add_argument(
        "--recordings", type=Path, metavar="DIR", help="also compare with Jülich's recordings"
    )
    return run_command(parser, argv) or (_MISSED if missed else 0)
