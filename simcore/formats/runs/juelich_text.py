"""The text of the Jülich archive and PeTrack: `id frame x y z`, with unit and frame rate in comments."""

from pathlib import Path

import numpy as np

from ...errors import InputError
from ...files import write_atomically
from ...run import Run
from ..options import METRES, ReadOptions
from ..tables.columns import NAME_THEM, Columns
from ..tables.plausibility import doubt_named_order, holds_a_clock, set_upright
from ..tables.samples import Samples, split_units
from ..tables.statements import find_stated_tick, find_stated_units
from ..tables.table import Table

_FLOOR_NOTE = "z: height of the floor"
_HEAD_HEIGHT = 1.7  # m
_SPREAD_OF_HEADS = 1.2  # m, from a child to a tall adult
_BODY_HEIGHTS = (0.8, 2.3)  # m
_STEP = 0.5  # m, up to which a floor counts as one


def recognises(table: Table, columns: Columns | None) -> bool:
    if columns is None:
        # Named columns that are not known must not pass for these.
        return not table.is_headed() and (
            table.width in (4, 5) or (table.width > 5 and find_stated_tick(table.title, []) is not None)
        )
    in_order = [columns.place.get(role) for role in ("id", "frame", "x", "y")] == [0, 1, 2, 3]
    is_plain = not {"t", "level"} & set(columns.place) and columns.place.get("z", 4) == 4
    return in_order and is_plain and any("#" in line[:3] for line in table.title)


def read(table: Table, columns: Columns | None, options: ReadOptions) -> Run:
    table.check_rows(table.width)
    if table.width < 4:
        raise InputError(
            f"line {table.rows[0] + 1} has {table.width} values where id frame x y are due. Repair it."
        )
    has_z = table.width > 4 and (columns is None or "z" in columns.place)
    ids, frame, x, y, *z = table.numbers(*range(4 + has_z))
    if columns is None and np.mean(frame != np.floor(frame)) > 0.1:
        raise InputError(f"it has no header, and its second column is not a frame number. {NAME_THEM}")
    position = np.column_stack([x, y, z[0] if z else np.zeros(len(x))])
    samples = make_samples("juelich-text", table, columns, (ids, frame, position), options)
    if columns is not None:
        doubt_named_order(samples)
    is_old = samples.unit is None and samples.pace() > 1  # a metre a frame: the unit is smaller
    samples.assume_rate(
        options,
        *((16, "as in the Jülich archive's bare files in cm") if is_old else (25, "as is usual in PeTrack")),
    )
    settle_heights(samples, table, options)
    return samples.to_run(options)


def make_samples(
    format: str, table: Table, columns: Columns | None, values: tuple[np.ndarray, ...], options: ReadOptions
) -> Samples:
    """Samples of the ids, frames and positions in `values`, with the rate and units that the table states."""
    ids, frame, position = values
    if columns is None and table.width > 4 and holds_a_clock(ids, frame, position):
        raise InputError(f"it has no header, and what would be a coordinate seems to be a time. {NAME_THEM}")
    units = find_stated_units(table.title)
    if columns is not None:
        columns.check_lengths(options)
        named = {axis: columns.unit.get(columns.place.get(axis, -1)) for axis in "xyz"}
        units |= {axis: unit for axis, unit in named.items() if unit and unit in METRES}
    if (
        "height" in units
        and np.median(np.nan_to_num(position[:, 2])) * METRES[units["height"]] > _BODY_HEIGHTS[0]
    ):
        units.setdefault("z", units["height"])
    unit, y_unit, z_unit = split_units(units)
    return Samples(
        format=format,
        ids=table.whole(ids, "id"),
        clock=table.whole(frame, "frame"),
        tick=find_stated_tick(table.title, [] if options.chosen_dt else table.warnings),
        position=position,
        unit=unit,
        y_unit=y_unit,
        z_unit=z_unit,
        lines=table.rows,
        warnings=table.warnings,
    )


def settle_heights(samples: Samples, table: Table, options: ReadOptions) -> None:
    """Make z the height of the feet."""
    is_floor = any(_FLOOR_NOTE in line.lower() or "jpscore" in line.lower() for line in table.title)
    if not is_floor and _is_body_height(samples):
        samples.position[:, 2] = 0
    set_upright(samples, options, may_turn=not is_floor)
    samples.settle_unit(options)
    if not is_floor:
        heads_to_feet(samples)


def _is_body_height(samples: Samples) -> bool:
    """Whether each person has one z, which is a human height in some unit."""
    z = samples.position[:, 2]
    is_fixed = not np.diff(z)[np.diff(samples.ids) == 0].any()
    low, high = _BODY_HEIGHTS
    return is_fixed and any(low < z.min() * scale and z.max() * scale < high for scale in (1, 0.01, 0.001))


def heads_to_feet(samples: Samples) -> None:
    """Trackers record the head. On level ground the feet are at 0; on stairs, a body's height lower."""
    z = samples.position[:, 2]
    metres = METRES[samples.unit or "m"]
    low, high = np.percentile(z, (1, 99)) * metres
    if high - low <= _SPREAD_OF_HEADS:
        if low < _BODY_HEIGHTS[0] and high - low > _STEP:
            samples.warnings.append(
                f"z lies between {low:.2g} and {high:.2g} m, and all are put on one floor. "
                "If it numbers the floors, name it as the level."
            )
        z[:] = 0
    elif abs(low) > 0.05:
        z -= _HEAD_HEIGHT / metres
        samples.warnings.append(
            f"z spans {high - low:.1f} m, as on stairs; "
            f"it is taken for the head, {_HEAD_HEIGHT} m above the feet. "
            "Set an offset to change that."
        )


def write(run: Run, path: Path) -> None:
    tracks = run.tracks()
    first = round(run.start / run.dt)
    with write_atomically(path) as draft, draft.open("w", newline="\n") as file:
        file.write(f"# description: Footfall\n# framerate: {1 / run.dt:.12g} fps\n")
        file.write(f"# {_FLOOR_NOTE}\n# id frame x/m y/m z/m\n")
        for person, id in enumerate(run.ids.tolist()):
            rows = slice(*tracks.first_row[person : person + 2])
            values = zip(
                (tracks.frame[rows] + first).tolist(), *tracks.position[rows].T.tolist(), strict=True
            )
            row = f"{id}\t%d\t%.4f\t%.4f\t%.4f\n"
            file.writelines(row % each for each in values)
        if run.layout.walkable:
            with write_atomically(path.with_suffix(".wkt")) as beside:
                beside.write_text(run.layout.walkable + "\n")
