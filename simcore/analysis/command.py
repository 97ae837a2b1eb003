"""`simcore report`, and the flags that it shares with `footfall`."""

import argparse
from pathlib import Path
from typing import Any

from ..console import add_command, add_read_options, read_options
from ..errors import InputError, at_place
from ..formats import read_run
from ..settings import shown
from .gauges import Area, Line
from .measures import Measures
from .writing import check_report_path, write_report, write_tables


def add_report_command(commands: Any) -> None:
    parser = add_command(commands, "report", _report, "measure a run, and write its report")
    parser.add_argument("run", type=Path, metavar="RUN")
    parser.add_argument("-o", "--output", type=Path, metavar="FILE.html", help="write the report")
    parser.add_argument("--csv", type=Path, metavar="DIR", help="write the tables into that folder")
    parser.add_argument("--title", metavar="TEXT", help="default: the run's file name")
    add_gauge_flags(parser)
    add_read_options(parser)


def add_gauge_flags(parser: Any) -> None:
    parser.add_argument(
        "--line", action="append", default=[], metavar='"NAME=X,Y X,Y"',
        help="count people across a line; on several storeys, write X,Y,Z. May be repeated",
    )  # fmt: skip
    parser.add_argument(
        "--area", action="append", default=[], metavar='"NAME=X,Y X,Y ..."',
        help="take density and speed in a polygon, or in a rectangle given by two corners. May be repeated",
    )  # fmt: skip


def gauges_of(arguments: argparse.Namespace) -> dict[str, Any]:
    """The lines and areas of the flags, as arguments for Measures."""
    lines, areas = [], []
    for text in arguments.line:
        with at_place(f"--line {shown(text)}"):
            name, points, z = _parsed(text)
            if len(points) != 2:
                raise InputError(f"it has {len(points)} points. Give two.")
            lines.append(Line(name=name, start=points[0], end=points[1], z=z))
    for text in arguments.area:
        with at_place(f"--area {shown(text)}"):
            name, points, z = _parsed(text)
            if len(points) == 2:
                (west, south), (east, north) = points
                points = [(west, south), (east, south), (east, north), (west, north)]
            areas.append(Area(name=name, polygon=tuple(points), z=z))
    return {"lines": lines, "areas": areas}


def _parsed(text: str) -> tuple[str, list[tuple[float, ...]], float | None]:
    name, _, listed = text.rpartition("=")
    words = ",".join(part.strip() for part in listed.split(",")).split()
    try:
        points = [tuple(map(float, word.split(","))) for word in words]
    except ValueError:
        points = []
    if len(points) < 2 or not all(len(point) in (2, 3) for point in points):
        raise InputError('it is not a name and points. Write it as "door=8,2 8,4", in quotes.')
    heights = [point[2] for point in points if len(point) == 3]
    return name.strip(), [point[:2] for point in points], sum(heights) / len(heights) if heights else None


def _report(arguments: argparse.Namespace) -> dict[str, Any]:
    gauges = gauges_of(arguments)
    if arguments.output:
        check_report_path(arguments.output)
    run = read_run(arguments.run, read_options(arguments))
    with at_place(arguments.run):
        measures = Measures(run, **gauges)
    if arguments.output:
        write_report(measures, arguments.output, title=arguments.title or arguments.run.name)
    if arguments.csv:
        write_tables(measures, arguments.csv)
    return measures.summary()
