"""The sections of a run's report about lifts, escalators, and wheelchairs."""

from typing import Any

import numpy as np

from ..analysis.measures import Measures
from ..errors import list_some
from ..mobility import ACCESS_CELL
from .charts import MAX_SERIES, TIME_AXIS, chart, curve
from .page import Html, clip_text, format_number, note, section, swatch, table, tag
from .plans import Pin, Plans, Raster, storey_name

_CUT_OFF = "#f0a43c"
_MAX_BARRIERS = 20
_MAX_STOREYS = 6


def transport_section(measures: Measures, figures: dict[str, Any]) -> Html:
    parts: list[Html] = []
    outcome = measures.run.outcome
    if (lifts := figures.get("lifts")) and outcome is not None and outcome.mobility is not None:
        keys = ("people", "wheelchairs", "trips", "most_in_car", "capacity", "mean_wait", "longest_wait")
        heading = (
            "Lift",
            "People",
            "Wheelchairs",
            "Trips",
            "Most in the car",
            "Capacity",
            "Mean wait, s",
            "Longest, s",
        )
        parts.append(
            table(
                heading,
                [(clip_text(row["name"]), *(format_number(row[key]) for key in keys)) for row in lifts],
            )
        )
        car_keys = outcome.mobility.car_keys
        curves = [
            curve(row["name"], car_keys[car_keys[:, 0] == n, 1], car_keys[car_keys[:, 0] == n, 2], n)
            for n, row in enumerate(lifts[:MAX_SERIES])
        ]
        parts.append(chart("Where each car is", curves, TIME_AXIS, "Height, m", height=220))
        parts.append(
            note(
                "A car fetches people from the furthest stop first, picks up others on its way back while "
                "it has room, and lets everyone out at its first stop. It is assumed to be safe to use "
                "throughout."
            )
        )
    if escalators := figures.get("escalators"):
        rows = [
            (
                clip_text(row["name"]),
                format_number(row["people"]),
                *(format_number(row[key] and 3600 * row[key]) for key in ("flow", "peak_flow")),
            )
            for row in escalators
        ]
        parts.append(table(("Escalator", "People", "Mean flow, an hour", "Peak flow, an hour"), rows))
    return section("Lifts and escalators", *parts, id="transport") if parts else Html()


def wheelchair_section(measures: Measures, figures: dict[str, Any], plans: Plans) -> Html:
    outcome = measures.run.outcome
    if outcome is None or outcome.mobility is None or not (is_wheeled := outcome.mobility.is_wheeled).any():
        return Html()
    is_out = np.isfinite(outcome.left_at)
    is_helped = np.isfinite(outcome.mobility.assisted_at)
    fates = {
        "Out by themselves": is_out & ~is_helped,
        "Out with a helper": is_out & is_helped,
        "In a refuge": outcome.sheltered,
        "With no way": outcome.no_route,
        "Otherwise not out": ~is_out & ~outcome.sheltered & ~outcome.no_route,
    }
    counts = [format_number(int((is_wheeled & fate).sum())) for fate in fates.values()]
    parts = [table(("People in wheelchairs", *fates), [(format_number(int(is_wheeled.sum())), *counts)])]
    if refuges := figures.get("refuges"):
        parts.append(
            table(
                ("Refuge", "People in it at the end"),
                [(clip_text(row["name"]), row["people"]) for row in refuges],
            )
        )
    return section("Wheelchairs", *parts, *_access(measures, plans), id="wheelchairs")


def _access(measures: Measures, plans: Plans) -> list[Html]:
    layout = measures.run.layout
    if not layout.barriers:
        return [note("From all the floor, a wheelchair reaches an exit, a lift or a refuge.")]
    barriers = layout.barriers[:_MAX_BARRIERS]
    rows = [
        (rank, each.text, clip_text(list_some(each.rooms, 3), 90), format_number(each.area))
        for rank, each in enumerate(barriers, 1)
    ]
    parts = [table(("", "What stops a wheelchair", "Rooms that it cuts off", "Floor, m²"), rows, (0, 1, 2))]
    pins = [Pin(rank, each.position) for rank, each in enumerate(barriers, 1)]
    storey_of = measures.storeys.at(layout.no_wheelchair[:, 2])
    for storey in np.unique(storey_of)[:_MAX_STOREYS].tolist():
        points = layout.no_wheelchair[storey_of == storey, :2]
        corner = points.min(axis=0) - ACCESS_CELL / 2
        column, row = ((points - corner) // ACCESS_CELL).astype(int).T
        bands = np.full((row.max() + 1, column.max() + 1), -1)
        bands[row, column] = 0
        shown = measures.maps[storey]
        drawing = plans.draw(
            shown, Raster(bands, [_CUT_OFF], tuple(corner), ACCESS_CELL), is_main=True, pins=pins
        )
        legend = tag("div", swatch(_CUT_OFF, "No exit, lift or refuge for a wheelchair"), class_="legend")
        parts.append(
            tag(
                "div",
                tag("h3", storey_name(measures, shown)),
                tag("figure", drawing, legend),
                class_="storey",
            )
        )
    return parts
