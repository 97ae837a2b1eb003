"""Reading output.txt in its four dialects: commas or spaces, with or without levels.

A frame is a line with a count, then a row for each person.
"""

from pathlib import Path
from typing import NamedTuple

import numpy as np

from ..errors import InputError
from ..run import Layout, Run
from .options import ReadOptions
from .srp_side_file import SideFile, read_side_file, side_path
from .text import (
    MAX_ID,
    is_number,
    parse_rows,
    read_spaced_lines,
    spaced_lines,
    usable_positions,
    whole_numbers,
)

FLAT_DT = 0.03  # s a frame
FLOORS_DT = 0.05  # s a frame
_STOREY_HEIGHT = 3.0  # m
_FLAT_WIDTH, _FLOORS_WIDTH = 5, 6  # values in a row
_MAX_LEVEL = 1000
_MAX_TITLE_LINES = 50
_LONGEST_FLICKER = 3  # frames; the simulator skips a person in each frame in which another leaves


class _Body(NamedTuple):
    counts: list[int]  # the index of each frame's count line
    rows: list[int]  # the index of each row's line


def _opening(lines: list[str]) -> tuple[list[float], int] | None:
    """The header's numbers, if there is one, and the line of the first count."""
    header: list[float] = []
    for index, line in enumerate(lines[:_MAX_TITLE_LINES]):
        words = line.split()
        if not words or (not header and not all(map(is_number, words))):
            continue
        if len(words) == 1 and _is_count(words[0]):
            return header, index
        if header or not 2 <= len(words) <= 4 or not all(map(is_number, words)):
            break
        header = [float(word) for word in words]
    return None


def _is_count(word: str) -> bool:
    return word.isascii() and word.isdigit() and len(word) < 19


def recognises(head: bytes) -> bool:
    lines = spaced_lines(head)
    opening = _opening(lines)
    if opening is None:
        return False
    widths = (len(line.split()) for line in lines[opening[1] : -1] or lines)
    first_row_width = next((width for width in widths if width > 1), None)
    if first_row_width is None:
        return lines[opening[1]].strip() == "0" or bool(opening[0]) or len(lines[-1].split()) > 1
    return first_row_width in (_FLAT_WIDTH, _FLOORS_WIDTH)


def read(path: Path, options: ReadOptions) -> Run:
    lines = read_spaced_lines(path)
    header, start = _opening(lines) or ([], 0)
    warnings: list[str] = []
    body = _split(lines, start)
    width = len(lines[body.rows[0]].split()) if body.rows else _FLAT_WIDTH
    has_levels = width == _FLOORS_WIDTH
    rows, frame, frames = _whole_frames(lines, body, max(width, _FLAT_WIDTH), warnings)
    if not rows:
        raise InputError("it holds no whole frame with a person in it. Run the simulator for longer.")
    if header and frames < header[0] and not warnings:
        warnings.append(
            f"The header promises {header[0]:.0f} frames and there are {frames}: the run was stopped."
        )
    table = parse_rows(lines, rows, width)
    ids = whole_numbers(table[:, 0], rows, "id", MAX_ID)
    level = whole_numbers(table[:, 3], rows, "level", _MAX_LEVEL) if has_levels else np.zeros(len(rows), int)
    usable = usable_positions(table[:, 1:3], rows, warnings)
    if not usable.any():
        raise InputError("no row has a usable position. Run the simulator again.")
    side = _matching_side_file(path, len(np.unique(ids)), frames, level, warnings)
    storeys = _storeys(level, side, options, warnings)
    position = np.column_stack([table[:, 1:3], storeys[level - min(level.min(), 0)]])
    ids, frame, position = _one_row_a_frame(ids[usable], frame[usable], position[usable])
    if side is not None:
        _restore(side, ids, frame, position, with_heights=options.storey_height is None)
    if options.flip_y:
        has_height = len(header) == 4 and header[1] > 0 and side is None
        middle = header[3] / header[1] if has_height else position[:, 1].min() + position[:, 1].max()
        position[:, 1] = middle - position[:, 1]
    dt = options.dt or (side.dt if side else FLOORS_DT if has_levels else FLAT_DT)
    if options.dt is None and side is None:
        warnings.append(
            f"The file does not state its time step; {dt} s a frame is assumed. Set dt to change it."
        )
    return Run.from_rows(
        ids, frame, position, frames=frames, dt=dt, start=side.start if side else 0.0,
        layout=Layout(storeys=storeys), format="output.txt", warnings=tuple(warnings),
    )  # fmt: skip


def _split(lines: list[str], start: int) -> _Body:
    body = _Body([], [])
    for index in range(start, len(lines)):
        line = lines[index].strip()
        if " " in line:
            body.rows.append(index)
        elif line:
            body.counts.append(index)
    return body


def _whole_frames(
    lines: list[str], body: _Body, width: int, warnings: list[str]
) -> tuple[list[int], np.ndarray, int]:
    """The lines of the rows in whole frames, the frame of each, and the number of frames."""
    counts, rows = body
    last = len(lines) - 1  # not empty only if the final newline is missing
    words = lines[last].split()
    cut = False
    if rows and rows[-1] == last and (len(words) < width or not is_number(words[-1])):
        cut, rows = True, rows[:-1]
    elif len(counts) > 1 and counts[-1] == last:
        # A lone number here is a count, or what is left of a row of the frame before.
        rows_before = len(rows) - int(np.searchsorted(rows, counts[-2]))
        if words != ["0"] or lines[counts[-2]].strip() != str(rows_before):
            cut, counts = True, counts[:-1]
    for index in counts:
        if not _is_count(lines[index].strip()):
            raise InputError(
                f"line {index + 1} is neither a count nor a row: {lines[index][:30]!r}. Repair it."
            )
    promised = np.array([int(lines[index]) for index in counts])
    found = np.diff(np.searchsorted(rows, [*counts, len(lines)]))
    if found[-1] < promised[-1]:
        cut, rows, found = True, rows[: len(rows) - found[-1]], found[:-1]
    extra = found - promised[: len(found)]
    wrong = np.flatnonzero((extra < 0) | (extra > (found // 2 + 1 if width == _FLOORS_WIDTH else 0)))
    if len(wrong):
        raise InputError(
            f"line {counts[wrong[0]] + 1} announces {promised[wrong[0]]} people, and {found[wrong[0]]} rows "
            "follow. Repair that frame, or cut the file before it."
        )
    if cut:
        warnings.append(f"The file ends in the middle of a frame; its {len(found)} whole frames are kept.")
    return rows, np.repeat(np.arange(len(found)), found), len(found)


def _matching_side_file(
    path: Path, people: int, frames: int, level: np.ndarray, warnings: list[str]
) -> SideFile | None:
    side = read_side_file(path)
    if side is None:
        return None
    if (side.people, side.frames) == (people, frames) and 0 <= level.min() <= level.max() < len(side.levels):
        return side
    warnings.append(f"{side_path(path).name} belongs to another run and is not used.")
    return None


def _storeys(
    level: np.ndarray, side: SideFile | None, options: ReadOptions, warnings: list[str]
) -> np.ndarray:
    """The height in m of each level, from level 0 or the lowest basement."""
    if side is not None and options.storey_height is None:
        return np.array(side.levels, float)
    if options.storey_height is None and level.any():
        warnings.append(
            f"The file does not state its storey height; {_STOREY_HEIGHT:g} m is assumed. "
            "Set the storey height to change it."
        )
    return np.arange(min(level.min(), 0), level.max() + 1) * (options.storey_height or _STOREY_HEIGHT)


def _one_row_a_frame(
    ids: np.ndarray, frame: np.ndarray, position: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Rows by person and frame, with the later of doubled rows kept and short absences filled in."""
    order = np.argsort(ids, kind="stable")
    order = order[np.append((np.diff(ids[order]) != 0) | (np.diff(frame[order]) != 0), True)]
    ids, frame, position = ids[order], frame[order], position[order]
    gap = np.append(np.where(np.diff(ids) == 0, np.diff(frame), 1), 1)
    gap[gap > _LONGEST_FLICKER + 1] = 1
    if gap.max() == 1:
        return ids, frame, position
    source = np.repeat(np.arange(len(ids)), gap)
    late = np.arange(len(source)) - np.repeat(np.cumsum(gap) - gap, gap)
    move = position[np.minimum(source + 1, len(ids) - 1)] - position[source]
    move[move[:, 2] != 0] = 0  # a change of level is a jump
    return ids[source], frame[source] + late, position[source] + move * (late / gap[source])[:, None]


def _restore(
    side: SideFile, ids: np.ndarray, frame: np.ndarray, position: np.ndarray, *, with_heights: bool
) -> None:
    position[:, :2] += side.origin
    for id_text, keys in side.heights.items() if with_heights else ():
        rows = slice(*np.searchsorted(ids, [int(id_text), int(id_text) + 1]))
        position[rows, 2] = np.interp(frame[rows], *np.reshape(keys, (-1, 2)).T)
