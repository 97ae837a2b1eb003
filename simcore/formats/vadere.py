"""Vadere's postvis.traj: a row for each footstep, with its start and its end."""

import numpy as np

from ..errors import InputError
from ..run import Run
from .columns import plain_names
from .options import METRES, ReadOptions
from .samples import resample
from .table import Table
from .text import usable_positions

_DT = 0.1  # s
_NAMES = ("pedestrianid", "simtime", "endtime", "startx", "starty", "endx", "endy")


def header(table: Table) -> list[str] | None:
    return next((names for names in map(plain_names, table.headings()) if set(_NAMES) <= set(names)), None)


def read(table: Table, names: list[str], options: ReadOptions) -> Run:
    table.check_rows(len(names))
    values = table.numbers(*map(names.index, _NAMES))
    ids = table.whole(values[0], "id")
    timeless = np.flatnonzero(~((np.abs(values[1:3]) < 1e9).all(axis=0) & (values[2] >= values[1])))
    if len(timeless):
        raise InputError(
            f"line {table.rows[timeless[0]] + 1} has no time, or ends before it starts. Repair it."
        )
    usable = usable_positions(values[3:].T, lambda row: f"line {table.rows[row] + 1}", table.warnings)
    if not usable.any():
        raise InputError("no row has a usable position. Export the run again.")
    order = np.lexsort((values[1], ids))
    order = order[usable[order]]
    ids, (start, end), places = ids[order], values[1:3, order], values[3:, order].T.reshape(-1, 2)
    end[:-1] = np.where(np.diff(ids) == 0, np.minimum(end[:-1], start[1:]), end[:-1])  # an interrupted step
    dt = options.chosen_dt or _DT
    at = np.column_stack([start, end]).ravel() / dt
    first = np.round(at.min())
    position = np.column_stack([places * METRES[options.unit or "m"], np.zeros(len(places))])
    return Run.from_rows(
        *resample(np.repeat(ids, 2), at - first, position, np.inf),
        dt=dt, start=round(float(first * dt), 9), format="vadere", warnings=tuple(table.warnings),
    )  # fmt: skip
