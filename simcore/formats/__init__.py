"""Files of runs and scenarios, one format a module. They are read by content and written by ending."""

from dataclasses import replace
from pathlib import Path

from ..errors import InputError, at_place
from ..files import check_writable, read_bytes
from ..run import Run
from . import (
    csv_table,
    eth_ucy,
    juelich_hdf5,
    juelich_text,
    jupedsim_sqlite,
    npz,
    srp_reader,
    srp_writer,
    vadere,
)
from .beside import with_geometry
from .columns import NAME_THEM, find_columns
from .options import ReadOptions
from .placing import inhuman_speed, placed
from .table import Table

_READERS = (npz, jupedsim_sqlite, juelich_hdf5, srp_reader)
_WRITERS = {  # the first ending that fits
    ".npz": npz.write,
    ".csv": csv_table.write,
    ".juelich.txt": juelich_text.write,
    ".txt": srp_writer.write,
    ".sqlite": jupedsim_sqlite.write,
}
_HEAD_BYTES = 65_536
_RUNS = (
    "a run.npz, an output.txt, a JuPedSim, Jülich, Vadere, Pathfinder or ETH file, or a table of id, t, x, y"
)


def read_run(path: str | Path, options: ReadOptions | None = None) -> Run:
    """Read a run in any known format, with the geometry that comes with it."""
    path, options = Path(path), options or ReadOptions()
    with at_place(path):
        head = read_bytes(path, first=_HEAD_BYTES)
        if not head.strip():
            raise InputError(f"it is empty. Choose {_RUNS}.")
        reader = next((reader for reader in _READERS if reader.recognises(head)), None)
        run = reader.read(path, options) if reader else _read_table(Table(path), options)
        if run.outcome is None:
            doubts = [doubt for doubt in inhuman_speed(run) if doubt not in run.warnings]
            run = replace(run, warnings=(*run.warnings, *doubts))
        return placed(with_geometry(run, path, options), options)


def _read_table(table: Table, options: ReadOptions) -> Run:
    if not options.columns and (names := vadere.header(table)):
        return vadere.read(table, names, options)
    columns = find_columns(table, options.columns)
    for reader in () if options.columns else (eth_ucy, juelich_text):
        if reader.recognises(table, columns):
            return reader.read(table, columns, options)
    if columns is not None:
        return csv_table.read(table, columns, options)
    raise InputError(
        f"it is a table of unknown columns. {NAME_THEM}"
        if table.width >= 4
        else f"it is not a run. Choose {_RUNS}."
    )


def _ending(path: str | Path) -> str:
    ending = next((ending for ending in _WRITERS if Path(path).name.lower().endswith(ending)), None)
    if ending is None:
        raise InputError(f"{path}: a run is written by its ending. Use one of {', '.join(_WRITERS)}.")
    return ending


def check_run_path(path: str | Path) -> None:
    """Refuse a path that a run cannot be written to."""
    _ending(path)
    check_writable(path)


def write_run(run: Run, path: str | Path) -> None:
    """Write a run in the format that the path's ending names."""
    check_run_path(path)
    _WRITERS[_ending(path)](run, Path(path))
