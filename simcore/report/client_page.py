"""A report's first page, for a client: the result, the building, the worst places and the fixes."""

from datetime import date
from typing import Any

import numpy as np

from ..analysis.jams import Jam
from ..analysis.measures import Measures
from ..analysis.places import name_coordinates
from ..analysis.target import judge_times
from ..scenario.project import Project
from .page import Html, clip_text, format_number, join_html, note, table, tag
from .picture import draw_building
from .plans import Pin, Plans, Raster

_WORST = 3
_QUEUE_LIMITS = (1, 2, 3)  # people/m²
_QUEUE_COLOURS = ("#f4f6f8", "#fed976", "#f58b3c", "#c81e2b")
_PLAN_HEIGHT = 250  # px
_FIXES_SHOWN = 3
_TONES = {"met": "good", "missed": "bad", "in doubt": "doubtful", "no target": ""}


def describe_project(project: Project | None) -> str:
    project = project or Project()
    author = f" by {project.author}" if project.author else ""
    return f"Evacuation study{author}, {project.date or date.today().isoformat()}"


def client_page(measures: Measures, plans: Plans, advice: dict[str, Any] | None) -> Html:
    """`advice` is the summary of an Advice, if fixes were looked for."""
    jams = _list_worst_places(measures)
    pins = [Pin(rank, jam.position, jam.place) for rank, jam in enumerate(jams, 1)]
    return tag(
        "div",
        _result(measures, advice),
        draw_building(measures, pins),
        _worst_places(measures, plans, jams, pins),
        _fixes(measures, advice),
        id="client",
    )


def _result(measures: Measures, advice: dict[str, Any] | None) -> Html:
    run = measures.run
    time = measures.evacuation_time
    # The target may have been changed since the advice was given.
    times = advice["evacuation_times"] if advice else [time or run.duration]
    verdict, text = judge_times(run, times, is_finished=advice["is_finished"] if advice else time is not None)
    remarks = []
    if run.outcome is not None:
        waits = measures.people.delay[np.isfinite(measures.people.delay)]
        if len(waits) and np.percentile(waits, 99) < 1:
            remarks.append(
                "People set off at once, so this is travel time alone, with no time to notice the alarm."
            )
        elif len(waits):
            remarks.append(
                f"This includes the {waits.min():.0f} to {waits.max():,.0f} s that people take to set off."
            )
        remarks += (
            []
            if advice
            else ["Another run gives another time; Suggest Fixes or simcore improve gives the spread."]
        )
    if count := len(list_warnings(measures, advice)):
        remarks.append(
            f"Read the {'warning' if count == 1 else f'{count} warnings'} under Assumptions before you rely "
            "on it."
        )
    smoke = run.exposure and run.exposure.summary()
    return join_html(
        [
            tag("p", text, class_=f"verdict lead {_TONES[verdict]}"),
            tag(
                "p",
                f"Smoke: {smoke['text']}",
                class_=f"verdict {'' if smoke['verdict'] == 'in time' else 'bad'}",
            )
            if smoke
            else "",
            note(" ".join(remarks)),
        ]
    )


def list_warnings(measures: Measures, advice: dict[str, Any] | None) -> list[str]:
    texts = [*measures.warnings, *(advice["warnings"] if advice else ())]
    return list(dict.fromkeys(name_coordinates(text, measures.run.layout) for text in texts))


def _list_worst_places(measures: Measures) -> list[Jam]:
    """A place that jams twice counts once."""
    first: dict[tuple[str, int], Jam] = {}
    for jam in measures.jams:
        first.setdefault((jam.place, jam.storey), jam)
    return list(first.values())[:_WORST]


def _describe_jam(measures: Measures, jam: Jam) -> Html:
    storey = f", {measures.name_storey(jam.storey - 1)}" if len(measures.storeys) > 1 else ""
    width = "" if jam.width is None else f" It is {jam.width:.2f} m wide."
    return tag(
        "li",
        tag("b", f"{clip_text(jam.place)}{storey}."),
        f"{width} From {jam.start:.0f} to {jam.end:.0f} s, {jam.people:,} people queue there, up to "
        f"{jam.longest_queue:,} at once. Each loses {jam.lost / jam.people:.0f} s on average.",
    )


def _worst_places(measures: Measures, plans: Plans, jams: list[Jam], pins: list[Pin]) -> Html:
    heading = tag("h2", "Where people are held up")
    if not jams:
        return join_html([heading, tag("p", "Nowhere. No lasting queue forms.")])
    storeys = sorted({jam.storey for jam in jams})
    figures = []
    for storey in storeys:
        shown = measures.maps[storey - 1]
        bands = np.where(shown.level_of_service >= 0, np.digitize(shown.peak_density, _QUEUE_LIMITS), -1)
        raster = Raster(bands, _QUEUE_COLOURS, shown.corner, shown.cell)
        drawing = plans.draw(
            shown, raster, is_main=True, pins=pins, room=(920 // len(storeys) - 14, _PLAN_HEIGHT)
        )
        figures.append(tag("figure", tag("figcaption", measures.name_storey(storey - 1)), drawing))
    return join_html(
        [
            heading,
            tag("div", *figures, class_="row plans"),
            note(
                "Yellow, orange and red floor holds more than one, two and three people to the m² at its "
                "fullest."
            ),
            tag("ol", *(_describe_jam(measures, jam) for jam in jams)),
        ]
    )


def tabulate_fixes(fixes: list[dict[str, Any]]) -> Html:
    rows = [
        (
            fix["text"] + (f" (gets {freed:,} more out)" if (freed := fix.get("people_freed")) else ""),
            format_number(fix["seconds_saved"]),
            f"{format_number(fix['ci_low'])} to {format_number(fix['ci_high'])}",
            format_number(fix["time"]),
            f"{round(fix['cost'], 1):,.10g}",
        )
        for fix in fixes
    ]
    return table(
        (
            "Each change by itself, from the best for its cost",
            "Saves, s",
            "Likely, s",
            "Then takes, s",
            "Cost",
        ),
        rows,
    )


def _fixes(measures: Measures, advice: dict[str, Any] | None) -> Html:
    if advice is None or not (advice["text"] or advice["worst_case"]):
        can_be_fixed = measures.run.outcome is not None and measures.jams
        return (
            note(
                "No fixes were looked for. Suggest Fixes in the panel does that, and so does simcore improve."
            )
            if can_be_fixed
            else Html()
        )
    parts = []
    if advice["text"]:
        parts.append(tag("h2", "What would help"))
        parts.append(
            tabulate_fixes(advice["fixes"][:_FIXES_SHOWN]) if advice["fixes"] else tag("p", advice["text"])
        )
    if (plan := advice["plan"]) and (plan["fix"] or not plan["is_met"]):
        reason = advice["text"].partition(". ")[2]  # which has been given already
        parts.append(tag("p", plan["text"].removesuffix(reason)))
    if advice["worst_case"]:
        parts.append(tag("p", tag("b", "The worst case. "), advice["worst_case"][0]["text"]))
    return join_html(parts)
