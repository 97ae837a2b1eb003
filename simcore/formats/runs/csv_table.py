"""Tables with named columns: Footfall's own id,t,x,y,z, Pathfinder's, and anyone else's."""

import itertools
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ...errors import InputError
from ...files import write_atomically
from ...run import Run
from ..options import METRES, ReadOptions
from ..tables.columns import NAME_THEM, Columns, plain_names
from ..tables.levels import MAX_LEVEL, number_levels, stack_levels
from ..tables.plausibility import (
    CLEARLY_SHORTER,
    HEADROOM,
    TrackShape,
    doubt_heads,
    doubt_named_order,
    doubt_whole_seconds,
    is_row_number,
    set_upright,
)
from ..tables.samples import Samples, number_names, split_units
from ..tables.statements import find_stated_tick, find_stated_units
from ..tables.table import Table
from ..tables.text import is_number, whole_numbers
from ..tables.times import SECONDS, guess_tick, parse_times
from .pathfinder import find_present

_OWN_COLUMNS = ["id", "t", "x", "y", "z"]
_BRISK = 2.5  # m/s; a whole crowd that is faster may be in another unit
_MAX_RIVALS = 4  # columns that are tried for one role
_MAX_CHANGES = 0.25  # of the moves, that may go to another floor
_MAX_CLASHES = 0.1  # of the rows


class _Column(NamedTuple):
    place: int
    values: np.ndarray
    warnings: list[str]  # to give if it is used
    counts_frames: bool = False
    tick: float | None = None  # s in one unit of a time, if that is known


def write(run: Run, path: Path) -> None:
    with write_atomically(path) as draft, draft.open("w", newline="\n") as file:
        file.write(",".join(_OWN_COLUMNS) + "\n")
        for time, ids, positions in run.each_frame():
            row = f"%d,{round(time, 6)},%.4f,%.4f,%.4f\n"
            file.writelines(row % values for values in zip(ids.tolist(), *positions.T.tolist(), strict=True))


def read(table: Table, columns: Columns, options: ReadOptions) -> Run:
    table.check_rows(columns.width)
    table.warnings += columns.doubts
    names = plain_names(columns.names)
    is_pathfinder = {"active", "name", "t"} <= set(names)
    columns.check_lengths(options)
    position, units = _read_positions(table, columns)
    unit, y_unit, z_unit = split_units(units)
    ids, clock = _choose_ids_and_clock(table, columns, position)
    table.warnings += ids.warnings + clock.warnings
    kept: np.ndarray | slice = slice(None)
    if is_pathfinder:
        is_active = table.numbers(names.index("active"))[0] != 0
        kept = find_present(ids.values, clock.values, is_active, table.warnings)
    samples = Samples(
        format="pathfinder" if is_pathfinder else "csv",
        ids=ids.values[kept],
        clock=clock.values[kept],
        counts_frames=clock.counts_frames,
        tick=clock.tick,
        position=position[kept],
        unit=unit,
        y_unit=y_unit,
        z_unit=z_unit,
        lines=np.array(table.rows)[kept].tolist(),
        warnings=table.warnings,
    )
    _settle_tick(samples, columns, options)
    if set(_OWN_COLUMNS) <= set(names) and not (unit or options.unit):
        _assume_metres(samples, is_own=names == _OWN_COLUMNS)
    if not {"id", "frame"} & columns.chosen:
        doubt_named_order(samples)
    if not is_pathfinder:
        set_upright(samples, options, may_turn=not {"y", "z"} & columns.chosen)
    metres = METRES[samples.settle_unit(options)]
    if not is_pathfinder:
        doubt_heads(samples)
    has_unit = clock.place in columns.unit or "t" in find_stated_units(columns.comments)
    if not (clock.counts_frames or has_unit or options.chosen_dt):
        doubt_whole_seconds(samples, None if clock.tick else find_stated_tick(columns.comments, []))
    z = samples.position[:, 2]
    is_flat = np.ptp(np.percentile(z, (1, 99))) * metres < HEADROOM  # so z tells no floors apart
    levels = _read_levels(table, columns, ids, clock) if is_flat else None
    if levels is not None and (np.ptp(levels) or not z.any()):
        stack_levels(samples, levels[kept][samples.source], options)
    _doubt_unused(table, columns, is_flat=is_flat and levels is None)
    return samples.to_run(options)


def _doubt_unused(table: Table, columns: Columns, *, is_flat: bool) -> None:
    """Say so if a column that is not read may tell floors or runs apart."""
    heights, runs = columns.list_unused()
    for places, doubt in (
        (heights if is_flat else [], "all are on one floor. Name it as the level or as z to use it."),
        (runs, "several runs may be shown as one. Keep the rows of one run."),
    ):
        varied = (place for place in places[:_MAX_RIVALS] if len(set(table.words(place))) > 1)
        if (place := next(varied, None)) is not None:
            table.warnings.append(f"Its column {columns.name(place)} is not used, so {doubt}")


def _read_positions(table: Table, columns: Columns) -> tuple[np.ndarray, dict[str, str]]:
    """(rows, 3) positions, and the unit of each axis that states one."""
    position = table.numbers(*(columns.place[axis] for axis in "xyz" if axis in columns.place)).T
    if "z" not in columns.place or np.isnan(position[:, 2]).all():
        position = np.column_stack([position[:, :2], np.zeros(len(position))])
    stated = find_stated_units(columns.comments)
    # A comment speaks of the file's own axes, which the user may have exchanged.
    own_names = dict(enumerate(plain_names(columns.names)))
    units = {}
    for axis in (axis for axis in "xyz" if axis in columns.place):
        name = own_names.get(columns.place[axis])
        unit = columns.unit.get(columns.place[axis]) or stated.get(name if name in ("x", "y", "z") else axis)
        if unit in METRES:
            units[axis] = unit
    return position, units


def _choose_ids_and_clock(table: Table, columns: Columns, position: np.ndarray) -> tuple[_Column, _Column]:
    """Of the columns that could be the id and the time, the first two that make tracks."""
    all_ids = _read_rivals([partial(_read_ids, table, place) for place in columns.list_rivals("id")])
    clocks = _read_rivals(
        [partial(_read_times, table, place, columns.unit.get(place)) for place in columns.list_rivals("t")]
        + [partial(_read_frames, table, place) for place in columns.list_rivals("frame")]
    )
    ids = all_ids[0]
    clock = clocks[0]
    if len(all_ids) + len(clocks) > 2:
        fitting = (
            (ids, clock)
            for clock, ids in itertools.product(clocks, all_ids)
            if _makes_tracks(ids, clock, position)
        )
        ids, clock = next(fitting, (ids, clock))
        ids = _choose_steadiest(ids, all_ids, clock, position)
    if "id" not in columns.chosen and is_row_number(ids.values, clock.values):
        raise InputError(
            f"no value of its column {columns.name(ids.place)} comes twice, so that numbers rows and not "
            f"people. {NAME_THEM}"
        )
    for other in all_ids:
        if other is not ids and _makes_tracks(other, clock, position) and not _are_alike(ids, other):
            ids.warnings.append(
                f"People are told apart by {columns.name(ids.place)}, though {columns.name(other.place)} "
                "would give other tracks. Name the id column to change it."
            )
    if clock is not clocks[0]:
        clock.warnings.append(
            f"{columns.name(clocks[0].place)} has one value for several of a person's rows, "
            f"so their order is taken from {columns.name(clock.place)}."
        )
        if clock.counts_frames and not clocks[0].counts_frames:
            clock = clock._replace(tick=_fit_tick(clock, clocks[0]))
    return ids, clock


def _read_rivals(readers: list[Callable[[], _Column]]) -> list[_Column]:
    """Damage to the likeliest column is refused. Another that cannot be read is no rival."""
    found = [readers[0]()]
    for read_column in readers[1:_MAX_RIVALS]:
        with suppress(InputError):
            found.append(read_column())
    return found


def _makes_tracks(ids: _Column, clock: _Column, position: np.ndarray) -> bool:
    shape = TrackShape.of(ids.values, clock.values, position)
    # A few clashes are damage, which is to be named by its line.
    return shape.length > 1 and shape.clashes <= _MAX_CLASHES * len(position)


def _choose_steadiest(ids: _Column, rivals: list[_Column], clock: _Column, position: np.ndarray) -> _Column:
    """An `id` may only number the people in each frame. They then leap, and under their true id they walk."""
    for other in rivals:
        if other is not ids and _makes_tracks(other, clock, position):
            move, other_move = (
                TrackShape.of(each.values, clock.values, position).move for each in (ids, other)
            )
            ids = other if other_move < CLEARLY_SHORTER * move else ids
    return ids


def _are_alike(one: _Column, other: _Column) -> bool:
    """Whether two columns of ids sort the rows into the same tracks."""
    pairs = np.unique(np.column_stack([one.values, other.values]), axis=0)
    return len(pairs) == len(np.unique(one.values)) == len(np.unique(other.values))


def _fit_tick(frames: _Column, times: _Column) -> float | None:
    """The seconds a frame, from when times that were rounded step on."""
    order = np.argsort(frames.values, kind="stable")
    changes = order[np.flatnonzero(np.diff(times.values[order]) > 0) + 1]
    if len(changes) < 2 or not (span := np.ptp(frames.values[changes])):
        return None
    tick = float(np.ptp(times.values[changes]) * (times.tick or 1) / span)
    frames.warnings.append(
        f"Its times give about {1 / tick:.3g} frames a second. Set the frame rate if known."
    )
    return tick


def _read_ids(table: Table, place: int) -> _Column:
    with suppress(InputError):
        return _Column(place, table.whole(table.numbers(place)[0], "id"), [])
    words = table.words(place)
    if "" in words:
        raise InputError(f"line {table.rows[words.index('')] + 1} has no id. Repair it.")
    if sum(map(is_number, words)) > len(words) / 2:
        table.whole(table.numbers(place)[0], "id")  # which names the damaged line
    warnings: list[str] = []
    return _Column(place, number_names(words, warnings), warnings)


def _read_frames(table: Table, place: int) -> _Column:
    frames = table.numbers(place)[0]
    if np.mean(frames % 1 > 0) > 0.1:
        raise InputError(f"column {place + 1} has fractions, so it holds no frame numbers. {NAME_THEM}")
    return _Column(place, table.whole(frames, "frame"), [], counts_frames=True)


def _read_times(table: Table, place: int, unit: str | None) -> _Column:
    if ":" not in table.first_word(place):
        return _Column(place, table.numbers(place)[0], [], tick=SECONDS.get(unit or ""))
    warnings: list[str] = []
    return _Column(place, parse_times(table.words(place), table.rows, warnings), warnings, tick=1.0)


def _settle_tick(samples: Samples, columns: Columns, options: ReadOptions) -> None:
    warnings = [] if options.chosen_dt else samples.warnings
    if samples.counts_frames:
        samples.tick = find_stated_tick(columns.comments, warnings) or samples.tick
    elif samples.tick is None:
        pace = samples.pace(axes=3) * METRES[options.unit or samples.unit or "m"]
        samples.tick = SECONDS.get(find_stated_units(columns.comments).get("t", "")) or guess_tick(
            float(samples.clock.min()), samples.step(), pace, warnings
        )
        if samples.tick > SECONDS["h"]:  # a spreadsheet's days, whose last digits are noise
            samples.clock = ((samples.clock - samples.clock.min()) * samples.tick).round(4)
            samples.tick = 1.0


def _assume_metres(samples: Samples, *, is_own: bool) -> None:
    """Footfall's own columns are in metres, but other programs use the same names."""
    speed = samples.pace(axes=3) / (samples.tick or 1)
    if speed <= _BRISK or is_own:
        samples.unit = "m"
    if speed > _BRISK and is_own:
        samples.warnings.append(
            f"Its columns are Footfall's own, so metres are assumed, and people move at {speed:.2g} m/s. "
            "Set the unit to change it."
        )


def _read_levels(table: Table, columns: Columns, ids: _Column, clock: _Column) -> np.ndarray | None:
    """Each row's level, or None. A column called `level` may also hold a level of service, or of stress."""
    if "level" not in columns.place:
        return None
    place = columns.place["level"]
    words = table.words(place)
    warnings: list[str] = []
    if not any(words):
        return None
    try:
        if "" in words:
            raise InputError(f"line {table.rows[words.index('')] + 1} has no floor. Repair it.")
        if all(map(is_number, set(words))):
            levels = whole_numbers(table.numbers(place)[0], table.rows, "level", MAX_LEVEL)
        else:
            levels = number_levels(words, warnings)
        order = np.lexsort((clock.values, ids.values))
        changes = (np.diff(levels[order]) != 0)[np.diff(ids.values[order]) == 0]
        if "level" not in columns.chosen and changes.sum() > max(_MAX_CHANGES * len(changes), 2):
            raise InputError("people would change floor all the time. Name it as the level to use it anyway.")
    except InputError as error:
        if "level" in columns.chosen:
            raise
        table.warnings.append(
            f"Its column {columns.name(place)} is not used, so all are on one floor: {error}"
        )
        return None
    table.warnings += warnings
    return levels
