"""JuPedSim's SQLite recordings. Their columns vary, so they are looked up and the version is not."""

import re
import sqlite3
from contextlib import closing
from dataclasses import replace
from itertools import repeat
from pathlib import Path

import numpy as np
import shapely

from ...errors import InputError
from ...files import write_atomically
from ...run import Run
from ..layout.layouts import floor_in_plan, stored_layout
from ..options import ReadOptions
from ..tables.samples import Samples
from ..tables.text import convert_row_ids, is_number

_GEOMETRY_HASH = 1
_TABLES = """
    PRAGMA journal_mode = OFF;
    CREATE TABLE metadata (key TEXT NOT NULL UNIQUE PRIMARY KEY, value TEXT NOT NULL);
    CREATE TABLE geometry (hash INTEGER NOT NULL UNIQUE, wkt TEXT NOT NULL);
    CREATE TABLE frame_data (frame INTEGER NOT NULL, geometry_hash INTEGER NOT NULL);
    CREATE TABLE trajectory_data (
        frame INTEGER NOT NULL, id INTEGER NOT NULL, pos_x REAL NOT NULL, pos_y REAL NOT NULL,
        ori_x REAL NOT NULL, ori_y REAL NOT NULL, pos_z REAL NOT NULL
    );
"""


def recognises(head: bytes) -> bool:
    return head.startswith(b"SQLite format 3\0")


def read(path: Path, options: ReadOptions) -> Run:
    try:
        # SQLite takes no host in an address, so a Windows share goes into its path.
        address = re.sub("^file://(?!/)", "file:////", path.resolve().as_uri())
        with closing(sqlite3.connect(f"{address}?mode=ro", uri=True)) as database:
            rows = _rows(database)
            about = {}
            if {"key", "value"} <= _columns(database, "metadata"):
                about = dict(database.execute("SELECT key, value FROM metadata"))
            has_geometry = "wkt" in _columns(database, "geometry")
            areas = (
                [str(wkt) for (wkt,) in database.execute("SELECT wkt FROM geometry")] if has_geometry else []
            )
    except (sqlite3.Error, ValueError, TypeError, OverflowError, MemoryError) as error:
        raise InputError(
            f"it is damaged or still being written ({str(error)[:100]}). Record it again."
        ) from None
    rate, start = (_finite(about.get(key)) for key in ("fps", "start"))
    samples = Samples(
        format="jupedsim",
        ids=convert_row_ids(rows[:, 0]),
        clock=rows[:, 1],
        tick=1 / rate if rate > 0 else None,
        position=rows[:, 2:],
        unit="m",
    )
    samples.layout = stored_layout(areas, options, samples.warnings)
    run = samples.to_run(options)
    return replace(run, start=run.start + start)


def _finite(value: object) -> float:
    return float(str(value)) if is_number(str(value)) and np.isfinite(float(str(value))) else 0.0


def _columns(database: sqlite3.Connection, table: str) -> set[str]:
    """A view has none here: its query could run for ever."""
    query = (
        "SELECT lower(info.name) FROM sqlite_master AS stored, pragma_table_info(stored.name) AS info "
        "WHERE stored.type = 'table' AND stored.name = ?"
    )
    return {name for (name,) in database.execute(query, (table,))}


def _rows(database: sqlite3.Connection) -> np.ndarray:
    """(rows, 5) id, frame, x, y, z."""
    names = _columns(database, "trajectory_data")
    x, y, z = (next((name for name in (f"pos_{axis}", axis) if name in names), "0") for axis in "xyz")
    if not {"id", "frame", x, y} <= names:
        raise InputError(
            "it has no table trajectory_data of frame, id, pos_x and pos_y. Choose a JuPedSim recording."
        )
    cursor = database.execute(f"SELECT id, frame, {x}, {y}, {z} FROM trajectory_data")
    chunks = [np.array(chunk, float) for chunk in iter(lambda: cursor.fetchmany(100_000), [])]
    if not chunks:
        raise InputError("it holds no frame. Close the trajectory writer at the end of the simulation.")
    return np.concatenate(chunks)


def write(run: Run, path: Path) -> None:
    floor = floor_in_plan(run)
    about = {"version": 2, "fps": 1 / run.dt, "start": run.start}
    about |= dict(zip(("xmin", "ymin", "xmax", "ymax"), floor.bounds, strict=True))
    try:
        with write_atomically(path) as draft, closing(sqlite3.connect(draft)) as database, database:
            database.executescript(_TABLES)
            database.executemany(
                "INSERT INTO metadata VALUES (?, ?)", [(k, str(v)) for k, v in about.items()]
            )
            wkt = shapely.to_wkt(floor, rounding_precision=-1)
            database.execute("INSERT INTO geometry VALUES (?, ?)", (_GEOMETRY_HASH, wkt))
            frames = zip(range(run.frames), repeat(_GEOMETRY_HASH))
            database.executemany("INSERT INTO frame_data VALUES (?, ?)", frames)
            _write_people(database, run)
            database.execute("CREATE INDEX frame_id_idx ON trajectory_data (frame, id)")
    except sqlite3.Error as error:
        raise InputError(
            f"{path} cannot be written ({error}). Free some space, or choose another place."
        ) from None


def _write_people(database: sqlite3.Connection, run: Run) -> None:
    facing = np.tile([1.0, 0.0], (run.people, 1))  # towards their next position, or as they last faced
    for frame in range(run.frames):
        ids, position = run.at_frame(frame)
        next_ids, ahead = run.at_frame(min(frame + 1, run.frames - 1))
        staying, here, there = np.intersect1d(ids, next_ids, assume_unique=True, return_indices=True)
        move = (ahead[there] - position[here])[:, :2]
        way = np.linalg.norm(move, axis=1)
        facing[np.searchsorted(run.ids, staying[way > 0])] = move[way > 0] / way[way > 0, None]
        values = np.column_stack([position[:, :2], facing[np.searchsorted(run.ids, ids)], position[:, 2]])
        rows = zip(repeat(frame), ids.tolist(), *values.T.tolist())
        database.executemany("INSERT INTO trajectory_data VALUES (?, ?, ?, ?, ?, ?, ?)", rows)
