"""run.npz, Footfall's own format. docs/formats.md lists its arrays."""

import json
import math
from dataclasses import fields
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from ...exposure import Exposure
from ...geometry.reveals import Reveal
from ...geometry.room_graph import RoomGraph
from ...mobility import Barrier, Mobility
from ...rooms import RoomFacts
from ...run import Layout, Outcome, Run
from ...scenario.places import Door, Exit
from ...scenario.project import Occupancy, Project
from ...scenario.transport import Escalator, Lift, Refuge
from ...schema import MAX_COORDINATE, from_table, to_table
from ..archive import open_archive, write_archive
from ..layout.placement import rescale
from ..options import ReadOptions

VERSION = 1
_MAX_METRES = 4 * MAX_COORDINATE  # a run may have been turned and moved
_RUN_ARRAYS = ("ids", "first_row", "person", "offset", "origin")
_LAYOUT_ARRAYS = ("lines", "storeys", "stairs", "outline")
_OUTCOME_ARRAYS = ("group", "exit", "left_at", "no_route")
_OUTCOME_FIGURES = ("group_names", "settings", "person_seconds", "engine_seconds")
# A file need not have these.
_FURTHER_ARRAYS = ("pauses", "incapacitated_at")
_OF_EXPOSURE = "exposure_"
_OF_MOBILITY = "mobility_"
_FITTINGS: dict[str, Any] = {"lifts": Lift, "escalators": Escalator, "refuges": Refuge, "doors": Door}
_TABLES: dict[str, Any] = {"occupancy": Occupancy, "project": Project}


def recognises(head: bytes) -> bool:
    return head.startswith(b"PK\x03\x04")


def write(run: Run, path: Path) -> None:
    arrays = {name: getattr(run, name) for name in _RUN_ARRAYS}
    arrays |= {name: getattr(run.layout, name) for name in _LAYOUT_ARRAYS}
    about = {
        "dt": run.dt,
        "start": run.start,
        "warnings": run.warnings,
        "exits": to_table(run.layout.exits),
        "walkable": run.layout.walkable,
        "graph": run.layout.graph.to_table(),
        "reveals": [reveal.to_table() for reveal in run.layout.reveals],
        "barriers": run.layout.barriers,
        "rooms": run.layout.rooms,
        **{name: to_table(table) for name in _TABLES if (table := getattr(run, name))},
        **{name: to_table(getattr(run.layout, name)) for name in _FITTINGS},
    }
    arrays["no_wheelchair"] = run.layout.no_wheelchair
    if run.outcome is not None:
        arrays |= {name: getattr(run.outcome, name) for name in _OUTCOME_ARRAYS}
        arrays |= {
            name: value for name in _FURTHER_ARRAYS if (value := getattr(run.outcome, name)) is not None
        }
        about["outcome"] = {name: getattr(run.outcome, name) for name in _OUTCOME_FIGURES}
        if run.outcome.mobility is not None:
            arrays |= {_OF_MOBILITY + name: array for name, array in vars(run.outcome.mobility).items()}
    if run.exposure is not None:
        about["exposure"], of_exposure = run.exposure.to_parts()
        arrays |= {_OF_EXPOSURE + name: array for name, array in of_exposure.items()}
    write_archive(path, VERSION, {"about": np.frombuffer(json.dumps(about).encode(), np.uint8), **arrays})


def read(path: Path, options: ReadOptions) -> Run:
    with open_archive(path, "run", VERSION) as arrays:
        about = json.loads(arrays["about"].tobytes())
        outcome = None
        if "outcome" in about:
            figures = about["outcome"] | {"group_names": tuple(about["outcome"]["group_names"])}
            names = [*_OUTCOME_ARRAYS, *(name for name in _FURTHER_ARRAYS if name in arrays)]
            if f"{_OF_MOBILITY}party" in arrays:
                figures["mobility"] = Mobility(
                    **{each.name: arrays[_OF_MOBILITY + each.name] for each in fields(Mobility)}
                )
            outcome = Outcome(**figures, **{name: arrays[name] for name in names})
        exposure = None
        if "exposure" in about:
            exposure = Exposure.from_parts(about["exposure"], lambda name: arrays[_OF_EXPOSURE + name])
        fittings: dict[str, Any] = {
            name: tuple(from_table(owner, table) for table in about.get(name, ()))
            for name, owner in _FITTINGS.items()
        }
        layout = Layout(
            exits=tuple(from_table(Exit, table) for table in about["exits"]),
            walkable=str(about["walkable"]),
            graph=RoomGraph.from_table(about["graph"]) if "graph" in about else RoomGraph(),
            reveals=tuple(map(Reveal.from_table, about.get("reveals", ()))),
            rooms=tuple(map(RoomFacts.from_row, about.get("rooms", ()))),
            barriers=tuple(map(Barrier.from_row, about.get("barriers", ()))),
            no_wheelchair=arrays["no_wheelchair"] if "no_wheelchair" in arrays else np.zeros((0, 3)),
            **{name: arrays[name] for name in _LAYOUT_ARRAYS},
            **fittings,
        )
        run = Run(
            dt=float(about["dt"]),
            start=float(about["start"]),
            warnings=tuple(map(str, about["warnings"])),
            layout=layout,
            outcome=outcome,
            exposure=exposure,
            **{name: from_table(owner, about[name]) for name, owner in _TABLES.items() if name in about},
            **{name: arrays[name] for name in _RUN_ARRAYS},
        )
        if not _is_consistent(run):
            raise ValueError("its arrays do not fit together")
    return rescale(run, options)


def _is_consistent(run: Run) -> bool:
    rows = len(run.person)
    return (
        0 < run.dt < np.inf
        and math.isfinite(run.start)
        and all(array.dtype.kind == "i" and array.ndim == 1 for array in (run.ids, run.first_row, run.person))
        and (run.offset.shape, run.origin.shape, run.first_row[0], run.first_row[-1])
        == ((rows, 3), (3,), 0, rows)
        and bool((run.first_row[1:] >= run.first_row[:-1]).all())
        and bool((run.ids[1:] > run.ids[:-1]).all())
        and _lies_within(run.person, 0, run.people - 1)
        and _holds_places(run.offset)
        and _holds_places(run.origin)
        and _is_whole_layout(run.layout)
        and (run.outcome is None or _fits(run.outcome, run))
        and (run.exposure is None or run.exposure.margin.shape == run.ids.shape)
    )


def _lies_within(array: np.ndarray, least: float, most: float) -> bool:
    return not array.size or bool(least <= array.min() and array.max() <= most)


def _holds_places(array: np.ndarray) -> bool:
    return array.dtype.kind in "fi" and _lies_within(array, -_MAX_METRES, _MAX_METRES)


def _is_whole_layout(layout: Layout) -> bool:
    arrays = [getattr(layout, name) for name in (*_LAYOUT_ARRAYS, "no_wheelchair")]
    return (
        [array.shape[1:] for array in arrays] == [(6,), (), (3,), (2,), (3,)]
        and all(lift.stops for lift in layout.lifts)
        and all(array.ndim and _holds_places(array) for array in arrays)
        and (not layout.walkable or shapely.from_wkt(layout.walkable, on_invalid="ignore") is not None)
    )


def _fits(outcome: Outcome, run: Run) -> bool:
    arrays = [getattr(outcome, name) for name in _OUTCOME_ARRAYS]
    fallen = outcome.incapacitated_at
    return (
        [(array.shape, array.dtype.kind) for array in arrays] == [(run.ids.shape, kind) for kind in "iifb"]
        and _lies_within(outcome.group, 0, len(outcome.group_names) - 1)
        and _lies_within(outcome.exit, -1, len(run.layout.exits) - 1)
        and isinstance(outcome.settings, dict)
        and (outcome.pauses.shape[1:], outcome.pauses.dtype.kind) == ((4,), "i")
        and _lies_within(outcome.pauses[:, 0], 0, run.people - 1)
        and _lies_within(outcome.pauses[:, 1:3], 0, run.frames)
        and (fallen is None or (fallen.shape, fallen.dtype.kind) == (run.ids.shape, "f"))
        and (outcome.mobility is None or outcome.mobility.fits(run.people, len(run.layout.lifts)))
    )
