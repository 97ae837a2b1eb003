"""How a run's lifts, escalators and refuges were used."""

from typing import Any

import numpy as np
import shapely

from ..run import Run, get_mobility
from ..scenario.transport import Escalator
from .flow import Line, find_crossings, summarise_flow

_SAME_FLOOR = 1.0  # m
_AT_REFUGE = 1.0  # m


def _summarise_lifts(run: Run) -> list[dict[str, Any]]:
    mobility = get_mobility(run)
    if mobility is None:
        return []
    rows = []
    for number, lift in enumerate(run.layout.lifts):
        rode = mobility.lift == number
        waits = mobility.lift_wait[rode]
        _, _, height, load = mobility.car_keys[mobility.car_keys[:, 0] == number].T
        is_back = np.abs(height - (lift.stops or (0,))[0]) < 2e-3
        row = {
            "name": lift.name,
            "people": int(rode.sum()),
            "wheelchairs": int((rode & mobility.is_wheeled).sum()),
            "trips": int((is_back[1:] & ~is_back[:-1] & (load[1:] > 0)).sum()),
            "most_in_car": int(load.max(initial=0)),
            "capacity": lift.capacity,
            "mean_wait": float(waits.mean()) if len(waits) else None,
            "longest_wait": float(waits.max()) if len(waits) else None,
        }
        rows.append(row)
    return rows


def _summarise_escalator(run: Run, escalator: Escalator) -> dict[str, Any]:
    middle = np.mean([escalator.start, escalator.end], axis=0)
    half = escalator.heading[::-1] * (-1, 1) * escalator.width / 2
    crossings = find_crossings(run, Line(start=middle[:2] - half, end=middle[:2] + half, z=middle[2]))
    return {"name": escalator.name, "people": len(crossings.ids), **summarise_flow(crossings.time)}


def _summarise_refuges(run: Run) -> list[dict[str, Any]]:
    ids, places = run.at_frame(-1)
    is_sheltered = (
        run.outcome.sheltered[np.searchsorted(run.ids, ids)] if run.outcome else np.zeros(len(ids), bool)
    )
    places = places[is_sheltered]
    rows = []
    for refuge in run.layout.refuges:
        is_near = (
            shapely.distance(shapely.Polygon(refuge.polygon), shapely.points(places[:, :2])) < _AT_REFUGE
        )
        is_level = np.abs(places[:, 2] - (refuge.z or 0)) < _SAME_FLOOR
        rows.append({"name": refuge.name, "people": int((is_near & is_level).sum())})
    return rows


def summarise_transport(run: Run) -> dict[str, Any]:
    """Only the figures of what the run has."""
    figures = {
        "lifts": _summarise_lifts(run),
        "escalators": [_summarise_escalator(run, each) for each in run.layout.escalators],
        "refuges": _summarise_refuges(run) if run.layout.refuges else [],
        "wheelchair_barriers": [barrier._asdict() for barrier in run.layout.barriers],
    }
    mobility = get_mobility(run)
    counts = {} if mobility is None else {"assisted": int(np.isfinite(mobility.assisted_at).sum())}
    return {name: rows for name, rows in figures.items() if rows} | counts
