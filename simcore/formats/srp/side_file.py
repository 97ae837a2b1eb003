"""The JSON file beside an output.txt, which holds what that format cannot."""

import json
import math
from dataclasses import asdict, dataclass, replace
from pathlib import Path

import numpy as np

from ...errors import InputError, at_place
from ...files import decode, exists, read_bytes
from ...schema import MAX_COORDINATE
from ..tables.text import MAX_ID

VERSION = 1
_MAX_BYTES = 500_000_000


@dataclass(frozen=True, kw_only=True)
class SideFile:
    people: int  # with `frames`, tells whether it still belongs to the output.txt
    frames: int
    dt: float  # s
    start: float  # s
    origin: list[float]  # m, added to x and y
    levels: list[float]  # m, the height of each level
    heights: dict[str, list[list[float]]]  # by id, [frame, z] keys for those who are ever between levels

    def text(self) -> str:
        return json.dumps({"version": VERSION, **asdict(self)}, separators=(",", ":")) + "\n"


def side_path(path: Path) -> Path:
    return path.with_name(path.name + ".json")


def read_side_file(path: Path) -> SideFile | None:
    if not exists(side_path(path)):
        return None
    with at_place(f"its side file {side_path(path).name}"):
        try:
            content = json.loads(decode(read_bytes(side_path(path), limit=_MAX_BYTES), exact=True))
            if content.pop("version") > VERSION:
                raise InputError("it was written by a newer Footfall. Upgrade, or delete it.")
            side = SideFile(**content)
            side = replace(side, dt=float(side.dt), start=float(side.start))
            x, y = side.origin
            keys = [np.array(keys, float) for keys in side.heights.values()]
            metres = np.concatenate([[x, y, side.levels[0]], side.levels, *(each[:, 1] for each in keys)])
            if not (
                (np.abs(metres) <= MAX_COORDINATE).all()
                and all(each.shape[1:] == (2,) and np.isfinite(each).all() for each in keys)
                and all(abs(int(id)) <= MAX_ID for id in side.heights)
                and 1e-6 <= side.dt <= 86_400
                and math.isfinite(side.start)
            ):
                raise ValueError
            side = replace(
                side, heights={id: each.tolist() for id, each in zip(side.heights, keys, strict=True)}
            )
        except (ValueError, TypeError, LookupError, AttributeError, RecursionError, OverflowError):
            raise InputError("it is damaged. Delete it, or export the run again.") from None
    return side
