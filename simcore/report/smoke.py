"""The section of a run's report about smoke: the margins, what people met, and the maps."""

from typing import Any

import numpy as np

from ..analysis.measures import Measures
from ..exposure import Exposure
from ..scenario.hazards import Smoke
from ..schema import list_settings
from .charts import chart, histogram, side_by_side
from .page import NONE, Html, clip_text, format_number, note, section, setting_text, swatch, table, tag, tiles
from .plans import Plans, Raster, storey_name

_MARGIN_LIMITS = (-60, -15, 0, 30, 120)  # s
_MARGIN_COLOURS = ("#7f0d1f", "#d6392f", "#f7a077", "#fbefb0", "#9ecae1", "#3f8fc5")
_TIME_COLOURS = ("#46236e", "#3b5b9a", "#2a8a94", "#42b47f", "#a5d65a")
_NEVER = "#eef3f7"
_NO_DATA = "#8b9097"
_ROUND_TIMES = (1, 2, 5, 10, 15, 20, 30, 60, 90, 120, 180, 300, 600, 1200, 3600, 21600)  # s
_WORST_PEOPLE = 5
_MAX_STOREYS = 40


def smoke_section(measures: Measures, plans: Plans) -> Html:
    if (exposure := measures.run.exposure) is None:
        return Html()
    figures = exposure.summary()
    storeys = range(min(len(exposure.heights), len(measures.maps), _MAX_STOREYS))
    return section(
        "Smoke",
        tag("p", figures["text"], class_="verdict" if figures["verdict"] == "in time" else "verdict bad"),
        _headline(measures, figures),
        _worst_people(measures, exposure),
        note(
            "ASET is when a place first passes a limit, and RSET when the last person is there. The margin "
            "is ASET less RSET, in squares of 0.6 m. Grey floor has no data, and does not count as safe."
        ),
        *(_storey(measures, plans, exposure, storey) for storey in storeys),
        _settings(exposure.smoke, is_felt=measures.run.outcome is not None),
        id="smoke",
    )


def _headline(measures: Measures, figures: dict[str, Any]) -> Html:
    outcome = measures.run.outcome
    at_least = "≥ " if figures["margin_is_at_least"] else ""
    stopped = "" if outcome is None else f"{int(outcome.incapacitated.sum()):,} incapacitated"
    return tiles(
        (
            "Lowest margin",
            at_least + format_number(figures["lowest_margin"], 0, "s"),
            clip_text(figures["place"] or ""),
        ),
        (
            "Floor below zero",
            format_number(figures["area_below_zero"], 0, "m²"),
            f"{format_number(figures['area_unknown'], 0, 'm²')} more is unknown",
        ),
        ("People past a limit", format_number(figures["people_past_limit"]), stopped),
        ("Worst visibility", format_number(figures["worst_visibility"], 1, "m"), "At anyone's place"),
        ("Highest dose", format_number(figures["highest_dose"], 2), "FED, of gases or heat"),
    )


def _worst_people(measures: Measures, exposure: Exposure) -> Html:
    people = measures.people
    exits = [*(exit.name for exit in measures.exits), "Not out"]

    def show(value: float, digits: int) -> str:
        return format_number(value, digits) if np.isfinite(value) else NONE

    columns = (
        (exposure.margin, 0),
        (exposure.visibility, 1),
        (exposure.gas_dose, 3),
        (exposure.heat_dose, 3),
    )
    rows = [
        (
            f"Person {people.id[person]}",
            clip_text(people.group_names[people.group[person]]),
            clip_text(exits[people.exit[person]]),
            *(show(values[person], digits) for values, digits in columns),
        )
        for person in np.argsort(exposure.margin, kind="stable")[:_WORST_PEOPLE]
    ]
    heading = ("Worst off", "Group", "Exit", "Margin, s", "Visibility, m", "Dose of gases", "Dose of heat")
    charts = [chart("Worst visibility", [histogram(exposure.visibility)], "m", "People", height=200)]
    return tag("div", table(heading, rows, (0, 1, 2)), side_by_side(*charts))


def _storey(measures: Measures, plans: Plans, exposure: Exposure, storey: int) -> Html:
    shown = measures.maps[storey]
    aset, rset, margin = (grid[storey] for grid in (exposure.aset, exposure.rset, exposure.margin_map))
    is_floor = exposure.is_floor[storey]
    latest = float(np.nanmax(exposure.rset, initial=1))
    step = _ROUND_TIMES[min(int(np.searchsorted(_ROUND_TIMES, latest / 4)), len(_ROUND_TIMES) - 1)]
    times = [step * number for number in range(1, len(_TIME_COLOURS))]

    def draw(
        title: str, bands: np.ndarray, colours: tuple[str, ...], labels: list[str], *, is_main: bool
    ) -> Html:
        drawing = plans.draw(shown, Raster(bands, colours, exposure.corner, exposure.cell), is_main=is_main)
        legend = tag("div", *map(swatch, colours, labels), class_="legend")
        return tag("figure", tag("figcaption", title), drawing, legend)

    def label(limits: Any) -> list[str]:
        return [f"under {format_number(limits[0])}", *(f"{format_number(limit)}+" for limit in limits)]

    margins = np.where(np.isnan(margin), len(_MARGIN_COLOURS), np.digitize(margin, _MARGIN_LIMITS))
    asets = np.select(
        [np.isnan(aset), np.isinf(aset)], [len(times) + 2, len(times) + 1], np.digitize(aset, times)
    )
    main = draw(
        "Margin, s",
        np.where(np.isnan(rset), -1, margins),
        (*_MARGIN_COLOURS, _NO_DATA),
        [*label(_MARGIN_LIMITS), "No data"],
        is_main=True,
    )
    available = draw(
        "ASET, s",
        np.where(is_floor, asets, -1),
        (*_TIME_COLOURS, _NEVER, _NO_DATA),
        [*label(times), "Not while the case lasts", "No data"],
        is_main=False,
    )
    required = draw(
        "RSET, s",
        np.where(np.isnan(rset), -1, np.digitize(rset, times)),
        _TIME_COLOURS,
        label(times),
        is_main=False,
    )
    return plans.arrange(storey_name(measures, shown), main, [available, required])


def _settings(smoke: Smoke, *, is_felt: bool) -> Html:
    unused = () if is_felt else ("speed_law", "noticed_at", "avoidance", "incapacitating_dose")
    rows = []
    for name, declared in list_settings(Smoke).items():
        value = getattr(smoke, name)
        if name == "file":
            value = value.replace("\\", "/").rpartition("/")[2]
        elif name == "offset":
            value = ", ".join(map(setting_text, value)) if any(value) else None
        if value not in (None, "") and name not in unused:
            rows.append((name, f"{setting_text(value)} {declared.unit}", declared.help))
    return table(("Setting of the smoke", "Value", "Meaning"), rows, (0, 1, 2))
