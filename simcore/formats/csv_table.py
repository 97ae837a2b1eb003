"""CSV with the columns id,t,x,y,z in metres and seconds."""

from pathlib import Path

import numpy as np

from ..errors import InputError
from ..files import written_whole
from ..run import MAX_FRAMES, Run
from .options import ReadOptions
from .text import MAX_ID, parse_rows, read_spaced_lines, spaced_lines, usable_positions, whole_numbers

_COLUMNS = ("id", "t", "x", "y", "z")
_TIME_RESOLUTION = 1e-6  # s, as written


def write(run: Run, path: Path) -> None:
    with written_whole(path) as draft, draft.open("w", newline="\n") as file:
        file.write(",".join(_COLUMNS) + "\n")
        for time, ids, positions in run.each_frame():
            row = f"%d,{round(time, 6)},%.4f,%.4f,%.4f\n"
            file.writelines(row % values for values in zip(ids.tolist(), *positions.T.tolist(), strict=True))


def _header_line(lines: list[str]) -> int | None:
    named = (
        index for index, line in enumerate(lines[:100]) if set(_COLUMNS[:4]) <= set(line.lower().split())
    )
    return next(named, None)


def recognises(head: bytes) -> bool:
    return _header_line(spaced_lines(head)) is not None


def read(path: Path, options: ReadOptions) -> Run:
    lines = read_spaced_lines(path)
    header = _header_line(lines) or 0
    names = lines[header].lower().split()
    rows = [index for index in range(header + 1, len(lines)) if lines[index].strip()]
    if not rows:
        raise InputError("it has a header and no rows. Export the run again.")
    table = dict(zip(names, parse_rows(lines, rows, len(names)).T, strict=True))
    ids = whole_numbers(table["id"], rows, "id", MAX_ID)
    frame, dt = _frames(table["t"], rows)
    order = np.lexsort((frame, ids))
    twice = order[1:][(np.diff(ids[order]) == 0) & (np.diff(frame[order]) == 0)]
    if len(twice):
        raise InputError(
            f"line {rows[twice[0]] + 1} repeats id {ids[twice[0]]} at the same time. Remove one."
        )
    position = np.column_stack([table["x"], table["y"], table.get("z", np.zeros(len(rows)))])
    warnings: list[str] = []
    usable = usable_positions(position, rows, warnings)
    return Run.from_rows(
        ids[usable], frame[usable], position[usable],
        dt=dt, start=float(table["t"].min()), format="csv", warnings=tuple(warnings),
    )  # fmt: skip


def _frames(time: np.ndarray, rows: list[int]) -> tuple[np.ndarray, float]:
    if not np.isfinite(time).all():
        raise InputError(f"line {rows[int(np.argmin(np.isfinite(time)))] + 1} has no time. Repair it.")
    elapsed = time - time.min()
    gaps = np.diff(np.unique(elapsed))
    gaps = gaps[gaps > 2 * _TIME_RESOLUTION]
    dt = float(gaps[gaps < 1.5 * gaps.min()].mean()) if len(gaps) else 0.1
    frame = np.round(elapsed / dt)
    if frame.max() > MAX_FRAMES:
        raise InputError(f"its times span more than the limit of {MAX_FRAMES:,} frames. Check the t column.")
    uneven = np.flatnonzero(np.abs(elapsed / dt - frame) > 0.25)
    if len(uneven):
        raise InputError(
            f"line {rows[uneven[0]] + 1}: t = {time[uneven[0]]:g} is off the step of {dt:g} s. "
            "Resample the run at even times."
        )
    return frame.astype(np.int64), round(dt, 9)
