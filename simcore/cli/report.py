"""`simcore report`."""

import argparse
from pathlib import Path
from typing import Any

from ..analysis.measures import Measures
from ..errors import at_place
from ..files import note_input
from ..formats import read_run
from ..report.writer import check_report_path, write_report, write_tables
from .console import add_command, add_read_options, read_options
from .measurement_flags import add_measurement_flags, parse_measurement_flags
from .smoke import add_smoke_flags, apply_smoke_flags


def add_report_command(commands: Any) -> None:
    parser = add_command(commands, "report", _report, "measure a run, and write its report")
    parser.add_argument("run", type=Path, metavar="RUN", help="a run in any format that Footfall reads")
    parser.add_argument("-o", "--output", type=Path, metavar="FILE.html", help="write the report")
    parser.add_argument("--csv", type=Path, metavar="DIR", help="write the tables into that folder")
    parser.add_argument("--title", metavar="TEXT", help="default: the run's file name")
    add_measurement_flags(parser)
    add_smoke_flags(parser)
    add_read_options(parser)


def _report(arguments: argparse.Namespace) -> dict[str, Any]:
    places = parse_measurement_flags(arguments)
    note_input(arguments.run)
    if arguments.output:
        check_report_path(arguments.output)
    run = read_run(arguments.run, read_options(arguments))
    run = apply_smoke_flags(arguments, run)
    with at_place(arguments.run):
        measures = Measures(run, **places)
    if arguments.csv:  # first, so that nothing is written if a table would replace an input
        write_tables(measures, arguments.csv)
    if arguments.output:
        write_report(measures, arguments.output, title=arguments.title or arguments.run.name)
    return measures.summary()
