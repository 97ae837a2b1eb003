"""The Jülich archive's HDF5: a `trajectory` of id, frame, x, y and z in metres, and the walkable area."""

from pathlib import Path
from typing import Any

import numpy as np

from ...errors import InputError
from ...run import Run
from ..layout.layouts import stored_layout
from ..options import ReadOptions
from ..tables.samples import Samples
from ..tables.text import convert_row_ids
from .juelich_text import heads_to_feet

_MAX_ROWS = 200_000_000
_MAX_PACKING = 1000  # bytes of rows for each byte of the file


def recognises(head: bytes) -> bool:
    return head.startswith(b"\x89HDF\r\n\x1a\n")


def read(path: Path, options: ReadOptions) -> Run:
    try:
        import h5py
    except ImportError:
        raise InputError(
            "HDF5 needs h5py, which is not installed. Run `pip install h5py` where the simcore command is; "
            "for Blender, import the result of `simcore convert FILE run.npz`, or the archive's text file."
        ) from None
    try:
        with h5py.File(path, "r") as file:
            rows, rate = _trajectory(file, path.stat().st_size)
            walkable = file.attrs.get("wkt_geometry", "")
        ids, frame, x, y = (_read_column(rows, name) for name in ("id", "frame", "x", "y"))
        z = _read_column(rows, "z") if "z" in (rows.dtype.names or ()) else np.zeros(len(rows))
    except (OSError, LookupError, ValueError, TypeError, RuntimeError, AttributeError) as error:
        raise InputError(f"it is damaged ({str(error)[:100]}). Download it again.") from None
    samples = Samples(
        format="juelich-hdf5",
        ids=convert_row_ids(ids),
        clock=frame,
        tick=1 / rate if rate > 0 else None,
        position=np.column_stack([x, y, z]),
        unit="m",
    )
    walkable = walkable.decode(errors="replace") if isinstance(walkable, bytes) else str(walkable)
    samples.layout = stored_layout([walkable], options, samples.warnings)
    samples.settle_unit(options)
    heads_to_feet(samples)
    return samples.to_run(options)


def _read_column(rows: np.ndarray, name: str) -> np.ndarray:
    """Raises TypeError or ValueError unless each row has one real number there."""
    return rows[name].astype(float, casting="same_kind").reshape(len(rows))


def _trajectory(file: Any, file_bytes: int) -> tuple[np.ndarray, float]:
    stored = file.get("trajectory")
    if not {"id", "frame", "x", "y"} <= set(getattr(getattr(stored, "dtype", None), "names", None) or ()):
        raise InputError("it has no `trajectory` of id, frame, x and y. Choose a file of the Jülich archive.")
    if stored.size > _MAX_ROWS or stored.nbytes > _MAX_PACKING * file_bytes:
        raise InputError(
            f"it promises {stored.size:,} rows, more than it holds or than {_MAX_ROWS:,}. Split it."
        )
    return stored[:].ravel(), float(stored.attrs.get("fps", 0))
