"""Files of runs, one format a module. A run is read by its content and written by its ending."""

from pathlib import Path

from ..errors import InputError, at_place
from ..files import check_writable, read_bytes
from ..run import Run
from . import csv_table, npz, srp_reader, srp_writer
from .options import ReadOptions

_READERS = (npz, csv_table, srp_reader)
_WRITERS = {".npz": npz.write, ".csv": csv_table.write, ".txt": srp_writer.write}
_HEAD_BYTES = 65_536


def read_run(path: str | Path, options: ReadOptions | None = None) -> Run:
    """Read a run in any known format."""
    path = Path(path)
    with at_place(path):
        head = read_bytes(path, first=_HEAD_BYTES)
        if not head.strip():
            raise InputError("it is empty. Choose a run.npz, an output.txt or a CSV of id,t,x,y,z.")
        for reader in _READERS:
            if reader.recognises(head):
                return reader.read(path, options or ReadOptions())
        raise InputError("it is not a run. Choose a run.npz, an output.txt or a CSV of id,t,x,y,z.")


def check_run_path(path: str | Path) -> None:
    """Refuse a path that a run cannot be written to."""
    if Path(path).suffix.lower() not in _WRITERS:
        raise InputError(f"{path}: a run is written by its ending. Use one of {', '.join(_WRITERS)}.")
    check_writable(path)


def write_run(run: Run, path: str | Path) -> None:
    """Write a run in the format that the path's ending names."""
    check_run_path(path)
    _WRITERS[Path(path).suffix.lower()](run, Path(path))
