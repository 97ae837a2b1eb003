"""Measures as CSV files that a spreadsheet opens safely."""

import math
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

from ..analysis.level_of_service import LEVELS
from ..analysis.measures import Measures
from ..ensemble.results import FIGURES, Ensemble
from ..errors import InputError
from ..exposure import Exposure
from ..files import check_writable, write_atomically

Table = tuple[Sequence[str], Iterable[Sequence[Any]]]  # the heading and the rows

# What a spreadsheet would take for a formula, a number, a date or a truth value.
_NOT_TEXT = re.compile(r"\s*[=+\-@＝＋－＠]|[\t\r\n]|[\d\s.,:/%eE+\-]*\d[\s%]*$|(?i:true|false)$")  # noqa: RUF001
# Where the list separator is a semicolon, a spreadsheet starts a new cell even inside these quotes.
_AFTER_SEPARATOR = re.compile(r'(?<=[;\t\r\n])(?=[ "]*[=+\-@])')
_UNITS = {
    "s": "first last start end worst_at clear_at peak_at evacuation_time time_95 mean_queued longest_queued "
    "difference lowest_margin mean_wait longest_wait hand_last",
    "m": "x y z length width worst_visibility travel limit limit_one_way",
    "m2": "size area area_each area_below_zero area_unknown",
    "person_s": "lost time_lost",
    "per_s": "flow peak_flow hand_flow",
    "per_m_s": "specific_flow",
    "per_m2": "peak_density mean_density",
    "m_per_s": "mean_speed",
}
_HEADINGS = {name: f"{name}_{unit}" for unit, names in _UNITS.items() for name in names.split()}
_EXIT = "name x y z people first last flow peak_flow width"
_JAM = "rank place x y z storey start end worst_at longest_queue people lost"
_LINE = "name length people forward back first last flow peak_flow specific_flow"
_AREA = "name size mean_density peak_density peak_at level_of_service mean_speed"
_OF_SOME_RUNS = {
    "passages": "name kind width code_capacity hand_people hand_flow hand_last people peak_flow last reason",
    "rooms": "name z area use use_known area_each people travel limit limit_one_way travel_verdict",
    "lifts": "name people wheelchairs trips most_in_car capacity mean_wait longest_wait",
    "escalators": "name people first last flow peak_flow",
    "refuges": "name people",
    "wheelchair_barriers": "text x y z area",
}
_SMOKE = (
    "verdict lowest_margin place x y z area_below_zero area_unknown people_past_limit people_unknown "
    "worst_visibility highest_dose speed_law"
)
_SUMMARY = (
    "format model crowd seed people evacuated remaining evacuation_time time_95 mean_queued longest_queued "
    "time_lost peak_density"
)


def _field(value: Any) -> str:
    if isinstance(value, str):
        text = ("'" if _NOT_TEXT.match(value) else "") + _AFTER_SEPARATOR.sub("'", value)
        return '"' + text.replace('"', '""') + '"'
    if isinstance(value, float):
        return str(round(value, 3) + 0) if math.isfinite(value) else ""
    return "" if value is None else str(value)


def write_csv_files(tables: Mapping[str, Table], folder: str | Path) -> None:
    try:
        Path(folder).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"The folder {folder} cannot be made ({error.strerror}). Choose another.") from None
    for name in tables:  # all or none
        check_writable(Path(folder, f"{name}.csv"))
    for name, (heading, rows) in tables.items():
        # Without the byte-order mark, Excel misreads names that are not ASCII.
        with (
            write_atomically(Path(folder, f"{name}.csv")) as draft,
            draft.open("w", encoding="utf-8-sig", errors="replace", newline="") as file,
        ):
            file.write(",".join(heading) + "\r\n")
            for row in rows:
                file.write(",".join(map(_field, row)) + "\r\n")


def _records(keys: str, rows: Iterable[Mapping[str, Any]]) -> Table:
    """A table of some keys of each row, headed with their units. A `position` gives x, y and z."""
    names = keys.split()
    spread = ({**row, **dict(zip("xyz", row.get("position") or (), strict=False))} for row in rows)
    return [_HEADINGS.get(name, name) for name in names], (
        [row.get(name) for name in names] for row in spread
    )


def _rows(*columns: Any) -> Iterator[tuple[Any, ...]]:
    """The rows of columns, of which some may be one value for all."""
    arrays = np.broadcast_arrays(
        *(np.array(each, object) if isinstance(each, str) else each for each in columns)
    )
    for start in range(0, len(arrays[0]), 10_000):
        yield from zip(*(array[start : start + 10_000].tolist() for array in arrays), strict=True)


def _people(measures: Measures) -> Table:
    people = measures.people
    exits = np.array([*(exit.name for exit in measures.exits), None], object)
    storey = np.where(np.isfinite(people.entered), measures.storeys.at(people.start[:, 2]) + 1, None)
    columns = {
        "id": people.id,
        "group": np.array(people.group_names, object)[people.group],
        **{f"start_{axis}_m": people.start[:, index] for index, axis in enumerate("xyz")},
        "start_storey": storey,
        "entered_s": people.entered,
        "delay_s": people.delay,
        "distance_m": people.distance,
        "queued_s": people.queued,
        "lost_s": people.lost,
        "left_at_s": people.left_at,
        "exit": exits[people.exit],
    }
    outcome = measures.run.outcome
    if outcome is not None and outcome.incapacitated_at is not None:
        columns["incapacitated_at_s"] = outcome.incapacitated_at
    if outcome is not None and (mobility := outcome.mobility) is not None:
        lifts = np.array([*(lift.name for lift in measures.run.layout.lifts), None], object)
        columns |= {
            "wheelchair": 1 * mobility.is_wheeled,
            "party": np.where(mobility.party >= 0, mobility.party + 1, None),
            "lift": lifts[mobility.lift],
            "lift_wait_s": mobility.lift_wait,
            "in_refuge_at_s": mobility.sheltered_at,
            "assisted_at_s": mobility.assisted_at,
        }
    if (exposure := measures.run.exposure) is not None:
        columns |= {
            "margin_s": exposure.margin,
            "worst_visibility_m": exposure.visibility,
            "highest_temperature_c": exposure.temperature,
            "gas_dose": exposure.gas_dose,
            "heat_dose": exposure.heat_dose,
            "without_data_s": exposure.unknown,
        }
    return list(columns), _rows(*columns.values())


def _smoke_tables(exposure: Exposure) -> dict[str, Table]:
    floor = np.nonzero(exposure.is_floor)
    storey, row, column = floor
    x, y = (exposure.corner[axis] + (index + 0.5) * exposure.cell for axis, index in enumerate((column, row)))
    grids = (grid[floor] for grid in (exposure.aset, exposure.rset, exposure.margin_map))
    has_data = 1 * ~np.isnan(exposure.aset[floor])
    heading = ["storey", "x_m", "y_m", "has_data", "aset_s", "rset_s", "margin_s"]
    return {
        "smoke": _records(_SMOKE, [exposure.summary()]),
        "margins": (heading, _rows(storey + 1, x, y, has_data, *grids)),
    }


def _map_cells(measures: Measures) -> Iterator[tuple[Any, ...]]:
    for shown in measures.maps:
        used = np.nonzero(shown.level_of_service >= 0)
        row, column = used
        x, y = (shown.corner[axis] + (index + 0.5) * shown.cell for axis, index in enumerate((column, row)))
        level = np.array(list(LEVELS))[shown.level_of_service[used]]
        yield from _rows(shown.storey, x, y, shown.peak_density[used], shown.use[used], level)


def run_tables(measures: Measures) -> dict[str, Table]:
    summary = measures.summary()
    storeys = range(1, len(measures.storeys) + 1)
    jams = ({"rank": rank, "place": jam.place, **asdict(jam)} for rank, jam in enumerate(measures.jams, 1))
    further = {} if measures.run.exposure is None else _smoke_tables(measures.run.exposure)
    further |= {
        name: _records(keys, summary[name]) for name, keys in _OF_SOME_RUNS.items() if name in summary
    }
    return further | {
        "summary": _records(_SUMMARY, [summary]),
        "people": _people(measures),
        "exits": _records(_EXIT, summary["exits"]),
        "doorways": _records(_EXIT, summary["doorways"]),
        "storeys": _records("storey z people most_at_once clear_at peak_density name", summary["storeys"]),
        "jams": _records(_JAM, jams),
        "over_time": (
            ["time_s", "out", *(f"on_storey_{storey}" for storey in storeys)],
            _rows(measures.time, measures.out, *measures.on_storey.T),
        ),
        "maps": (
            ["storey", "x_m", "y_m", "peak_density_per_m2", "use_s_per_m2", "level_of_service"],
            _map_cells(measures),
        ),
        "lines": _records(_LINE, summary["lines"]),
        "crossings": (
            ["line", "id", "time_s", "forward"],
            (
                row
                for each in measures.lines
                for row in _rows(each.line.name, each.ids, each.time, 1 * each.forward)
            ),
        ),
        "areas": _records(_AREA, summary["areas"]),
        "areas_over_time": (
            ["area", "time_s", "people", "density_per_m2", "speed_m_per_s"],
            (
                row
                for each in measures.areas
                for row in _rows(each.area.name, each.time, each.people, each.density, each.speed)
            ),
        ),
    }


def ensemble_tables(ensemble: Ensemble) -> dict[str, Table]:
    summary = ensemble.summary()
    runs = [
        {"design": design.name, "crowd": design.settings["crowd"], **row}
        for design in ensemble.designs
        for row in (
            *map(vars, design.trials),
            *({"seed": seed, "failure": why} for seed, why in design.failures),
        )
    ]
    spreads = (
        {**design, "design": design["name"], "figure": _HEADINGS[figure], **design[figure]}
        for design in summary["designs"]
        for figure in FIGURES
    )
    smoky = [
        {"design": design.name, "seed": run.seed, "incapacitated": run.incapacitated, **run.smoke}
        for design in ensemble.designs
        for run in design.trials
        if run.smoke
    ]
    further = {"smoke": _records(f"design seed incapacitated {_SMOKE}", smoky)} if smoky else {}
    return further | {
        "runs": _records(
            f"design crowd seed people evacuated no_route finished {' '.join(FIGURES)} failure", runs
        ),
        "designs": _records("design crowd figure runs mean sd ci_low ci_high min median p95 max", spreads),
        "comparisons": _records(
            "design against pairs difference percent ci_low ci_high p_value verdict", summary["comparisons"]
        ),
    }
