"""Spaces on disk, so that another process need not read the same building again."""

import contextlib
import json
import zipfile

import numpy as np

from ..errors import InputError, Notice, tabulate_notices
from ..files import cache_root, write_atomically
from ..geometry.room_graph import RoomGraph
from .space import Opening, Space
from .surface import LINE, Columns, Surface

_MAX_BYTES = 1_000_000_000  # of all stored spaces; those that were used longest ago go first
_ARRAYS = ("origin", "region", "indoors", "ground", "room", "step")


class SpaceStore:
    """A folder of Spaces by key. It is only a cache, so a failure to read or write it is no error."""

    def __init__(self) -> None:
        self._folder = cache_root() / "spaces"

    def get(self, key: str) -> Space | None:
        path = self._folder / f"{key}.npz"
        try:
            with np.load(path) as arrays:
                space = _from_arrays(dict(arrays))
            path.touch()
        except (OSError, ValueError, KeyError, EOFError, zipfile.BadZipFile):
            return None
        return space

    def put(self, key: str, space: Space) -> None:
        arrays = _to_arrays(space)
        if sum(array.nbytes for array in arrays.values()) > _MAX_BYTES:
            return
        with contextlib.suppress(OSError, InputError):
            self._folder.mkdir(parents=True, exist_ok=True)
            with write_atomically(self._folder / f"{key}.npz") as draft:
                np.savez(draft, **arrays)  # type: ignore[arg-type]
            self._remove_oldest()

    def _remove_oldest(self) -> None:
        total = 0
        for path in sorted(self._folder.glob("*.npz"), key=lambda path: -path.stat().st_mtime):
            total += path.stat().st_size
            if total > _MAX_BYTES:
                path.unlink()


def _to_arrays(space: Space) -> dict[str, np.ndarray]:
    rest = json.dumps(
        {"openings": space.openings, "notes": tabulate_notices(space.notes), "graph": space.graph.to_table()},
        default=np.ndarray.tolist,
    )
    arrays = {name: getattr(space, name) for name in _ARRAYS}
    return arrays | space.columns._asdict() | space.surface._asdict() | {"rest": np.array(rest)}


def _from_arrays(arrays: dict[str, np.ndarray]) -> Space:
    rest = json.loads(str(arrays["rest"]))
    surface = Surface(*(arrays[name] for name in Surface._fields))
    openings = [
        Opening(np.array(centre), np.array(outward), width) for centre, outward, width in rest["openings"]
    ]
    return Space(
        columns=Columns(*(arrays[name] for name in Columns._fields)),
        surface=surface._replace(lines=surface.lines.astype(LINE)),  # the file forgets that it is aligned
        openings=tuple(openings),
        graph=RoomGraph.from_table(rest["graph"]),
        notes=tuple(Notice(*row) for row in rest["notes"]),
        **{name: arrays[name] for name in _ARRAYS},
    )
