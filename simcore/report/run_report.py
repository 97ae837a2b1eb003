"""The report of one run."""

from pathlib import Path
from typing import Any

import numpy as np

from ..analysis.level_of_service import LEVELS, QUEUE, STAIR, WALKWAY
from ..analysis.maps import SPREAD
from ..analysis.measures import Measures
from ..analysis.queueing import QUEUE_SPEED
from ..errors import say_where
from ..run import describe_staying
from . import page
from .charts import MAX_SERIES, TIME_AXIS, chart, curve, histogram, side_by_side
from .client_page import client_page, describe_project, list_warnings
from .design import advice_sections, answers_section, assumptions_section, rooms_section
from .flows import areas_section, doorways_section, exits_section, lines_section
from .page import NONE, Html, clip_text, format_number, note, section, table, tag
from .plans import JAMS_SHOWN, LEVEL_COLOURS, Plans
from .replay import replay
from .smoke import smoke_section
from .transport import transport_section, wheelchair_section

_MAX_STOREYS = 80


def write_run_report(
    measures: Measures, path: str | Path, title: str, advice: dict[str, Any] | None = None
) -> None:
    """`advice` is the summary of an Advice on the same design."""
    figures = measures.summary()
    plans = Plans(measures)
    parts = [
        plans.definitions(),
        client_page(measures, plans, advice),
        assumptions_section(measures, figures),
        page.warning_box(list_warnings(measures, advice)),
        advice_sections(advice),
        answers_section(figures),
        rooms_section(measures, figures),
        section("This run", note(_origin(figures)), _headline(measures, figures)),
        smoke_section(measures, plans),
        _over_time(measures, figures),
        _jams(measures),
        section("Replay", *replay(measures, plans), id="replay"),
        exits_section(measures),
        doorways_section(measures),
        transport_section(measures, figures),
        wheelchair_section(measures, figures, plans),
        lines_section(measures, figures),
        areas_section(measures, figures),
        _people(measures),
        _maps(measures, plans),
        _settings(measures),
        _limits(measures),
    ]
    project = measures.run.project
    page.write_page(path, (project and project.name) or title, describe_project(project), parts, "replay.js")


def _origin(figures: dict[str, Any]) -> str:
    if figures["crowd"] is None:
        return f"An imported run ({figures['format']}); its file does not say which crowd."
    return f"The {figures['crowd']} crowd, {figures['model']} model, seed {figures['seed']}."


def _headline(measures: Measures, figures: dict[str, Any]) -> Html:
    def time(name: str, seconds: float | None, remark: str = "") -> tuple[str, str, str]:
        if seconds is None:
            return name, "Not reached", f"The run ends at {format_number(measures.run.duration, 1, 's')}"
        return name, format_number(seconds, 1, "s"), remark or page.clock(seconds)

    stranded = bool(describe_staying(figures))
    worst = next(iter(measures.jams), None)
    inside = describe_staying(figures) or f"{figures['remaining']:,} still inside"
    return page.tiles(
        time("Evacuation time", figures["evacuation_time"], f"Without the {inside}" if stranded else ""),
        time("95 % out", figures["time_95"]),
        (
            "People out",
            format_number(figures["evacuated"]),
            f"of {figures['people']:,}" + (f"; {inside}" if figures["remaining"] else ""),
        ),
        (
            "Mean time queued",
            format_number(figures["mean_queued"], 1, "s"),
            f"Longest: {format_number(figures['longest_queued'], 0, 's')}",
        ),
        ("Worst jam", f"{worst.people:,}", f"people queue {clip_text(say_where(worst.place), 60)}")
        if worst
        else ("Worst jam", "None", "No lasting queue formed"),
    )


def _over_time(measures: Measures, figures: dict[str, Any]) -> Html:
    several = len(measures.storeys) > 1
    present = [
        curve(measures.name_storey(n), measures.time, column, n)
        for n, column in enumerate(measures.on_storey.T[:_MAX_STOREYS])
    ]
    rows = [
        (
            clip_text(row["name"]),
            format_number(row["z"], 1),
            format_number(row["people"]),
            format_number(row["most_at_once"]),
            format_number(row["clear_at"], 1),
            format_number(row["peak_density"], 1),
        )
        for row in figures["storeys"]
    ]
    heading = ("Storey", "Height, m", "Start there", "Most at once", "Clear at, s", "Peak density, /m²")
    return section(
        "Over time",
        side_by_side(
            chart("People out", [curve("Out", measures.time, measures.out)], TIME_AXIS, "People"),
            chart(
                "People on each storey" if several else "People present",
                present,
                TIME_AXIS,
                "People",
                showlegend=1 < len(present) <= MAX_SERIES,
            ),
        ),
        *(
            [
                table(heading, rows),
                note("People on a stair count with the lower storey until they are near its head."),
            ]
            if several
            else []
        ),
    )


def _jams(measures: Measures) -> Html:
    if not measures.jams:
        return section("Jams", tag("p", "No jam was found."), id="jams")
    rows = [
        (
            rank,
            tag(
                "a", clip_text(jam.place), href="#replay", data_time=jam.worst_at, data_storey=jam.storey - 1
            ),
            clip_text(measures.name_storey(jam.storey - 1)),
            format_number(jam.start),
            format_number(jam.end),
            format_number(jam.worst_at),
            format_number(jam.longest_queue),
            format_number(jam.people),
            format_number(jam.lost),
        )
        for rank, jam in enumerate(measures.jams[:JAMS_SHOWN], 1)
    ]
    heading = (
        "Rank",
        "Head of the queue",
        "Storey",
        "From, s",
        "To, s",
        "Worst at, s",
        "Longest queue",
        "People",
        "Person-seconds lost",
    )
    rest = measures.jams[JAMS_SHOWN:]
    more = (
        f" {len(rest):,} smaller jams cost {format_number(sum(jam.lost for jam in rest))} person-seconds."
        if rest
        else ""
    )
    return section(
        "Jams", table(heading, rows, (0, 1, 2)), note(f"The maps mark each by its rank.{more}"), id="jams"
    )


def _people(measures: Measures) -> Html:
    people = measures.people
    rows = []
    order = np.argsort(people.group, kind="stable")
    members = np.split(order, np.searchsorted(people.group[order], np.arange(1, len(people.group_names))))

    def mean(values: np.ndarray) -> str:
        return format_number(float(np.nanmean(values)), 1) if np.isfinite(values).any() else NONE

    for name, own in zip(people.group_names, members, strict=True):
        left = people.left_at[own][np.isfinite(people.left_at[own])]
        means = (mean(values[own]) for values in (people.delay, people.distance, people.queued))
        rows.append(
            (
                clip_text(name),
                format_number(len(own)),
                format_number(len(left)),
                *means,
                format_number(left.max() if len(left) else None, 1),
            )
        )
    heading = (
        "Group",
        "People",
        "Out",
        "Mean delay, s",
        "Mean distance, m",
        "Mean time queued, s",
        "Last out, s",
    )
    return section(
        "People",
        table(heading, rows),
        side_by_side(
            chart("Time queued", [histogram(people.queued)], "s", "People", height=200),
            chart("Distance walked", [histogram(people.distance)], "m", "People", height=200),
        ),
    )


def _maps(measures: Measures, plans: Plans) -> Html:
    rows = []
    for kind, name, bounds in (
        ("walkway", "Level floor, as walkway", WALKWAY),
        ("queue", "Level floor, as queue", QUEUE),
        ("stair", "Stairs", STAIR),
    ):
        spent = np.sum([each.time_at_level[kind] for each in measures.maps], axis=0)
        spans = [f"over {bounds[0]}", *(f"to {bound}" for bound in bounds[1:]), f"under {bounds[-1]}"]
        if spent.any():
            shares = (format_number(100 * seconds / spent.sum(), 0, "%") for seconds in spent)
            cells = (
                page.join_html([share, Html("<br>"), tag("small", f"{span} m²")])
                for share, span in zip(shares, spans, strict=True)
            )
            rows.append((name, *cells))
    levels = table(("Share of people's time", *map(page.swatch, LEVEL_COLOURS, LEVELS)), rows)
    about = note(
        "Fruin's levels of service go by the floor that each person has, from A (free) to F (jammed). The "
        "maps use his walkway levels, and his stair levels on stairs, for the worst "
        f"{measures.maps[0].period:.0f} s at each place. The model's y points up the page."
    )
    shown = measures.maps[:_MAX_STOREYS]
    rest = note(f"The lowest {len(shown)} storeys are shown.") if len(shown) < len(measures.maps) else ""
    return section("Crowding", levels if rows else "", about, *map(plans.storey, shown), rest, id="maps")


def _settings(measures: Measures) -> Html:
    run = measures.run
    more = [("frames", f"{run.frames:,}, {run.dt:.4g} s apart", f"Read as {run.format}")]
    if run.start:
        more.append(("start", f"{run.start:.12g} s", "The file's own time at the report's 0 s"))
    for exit in run.layout.exits:
        changes = [
            f"{verb} at {at:g} s"
            for verb, at in (("opens", exit.opens), ("closes", exit.closes))
            if at is not None
        ]
        more += (
            [(clip_text(exit.name), ", ".join(changes), "An exit that is not always open")] if changes else []
        )
    more += [("warnings", "none", "")] if not measures.warnings else []
    return section(
        "Settings",
        page.settings_table(page.settings_in_use(run.outcome.settings if run.outcome else {}), *more),
        id="settings",
    )


def _limits(measures: Measures) -> Html:
    if measures.run.outcome is None:
        origin = (
            "This run was imported, so its source sets its accuracy. People count as out where their track "
            "ends, and as delayed until they first move."
        )
    else:
        origin = (
            "One run is one draw of places, speeds and delays, and another seed gives another time. Compare "
            "designs over many runs, with Many Runs in the panel or with simcore ensemble."
        )
    return page.limits(
        origin,
        f"A person is queued while close to others and below {100 * QUEUE_SPEED:g} % of their free speed, "
        "allowing for stairs. Time lost is what they would have saved at that speed, and is charged to the "
        "place where they get going again. "
        + (
            "An imported run does not say who waits on purpose, so such a crowd counts as a jam too."
            if measures.run.outcome is None
            else "Waiting on purpose is no jam."
        ),
        f"Distances, queues and maps use a position every {measures.sample_interval:.3g} s. Maps have cells "
        f"of {format_number(measures.maps[0].cell, 2, 'm')}, and spread each person by about {SPREAD} m but "
        "not through known walls, so a peak on less floor than that shows lower than it is.",
        simulated=measures.run.outcome is not None,
    )
