"""The ETH and UCY recordings: `frame id x z y vx vz vy`, or trimmed to `frame id x y`, perhaps with z."""

from dataclasses import replace

import numpy as np

from ...errors import InputError
from ...run import Run
from ..options import ReadOptions
from ..tables.columns import NAME_THEM, Columns
from ..tables.plausibility import judge_order
from ..tables.table import Table
from .juelich_text import make_samples, settle_heights

_MIN_ROWS = 5
_SAMPLE_DT = 0.4  # s, whatever the step between frame numbers


def recognises(table: Table, columns: Columns | None) -> bool:
    """With no header, the tracks tell whether the frame comes first. Doubt joins the table's warnings."""
    if columns is not None or table.width not in (4, 5, 8) or (table.width < 8 and table.is_headed()):
        return False
    table.check_rows(table.width)
    if table.width == 8:
        return not table.numbers(3).any()
    first, second, *position = table.numbers(*range(table.width))
    if (
        table.width == 5
        and _numbers_rows(first)
        and np.ptp(second)
        and np.ptp(position[0])
        and not (position[0] % 1).any()
        and (position[1] % 1).any()
    ):
        raise InputError(f"it has no header, and its first column seems to number the rows. {NAME_THEM}")
    order = judge_order(first, second, np.column_stack(position))
    if not order.is_sure:
        taken, other = ("frame", "id") if order.is_swapped else ("id", "frame")
        table.warnings.append(
            f"It has no header, and its first column could be the id or the frame; the {taken} is assumed. "
            f"Otherwise use --columns {other}=1,{taken}=2,x=3,y=4."
        )
    return order.is_swapped


def _numbers_rows(values: np.ndarray) -> bool:
    return len(values) > _MIN_ROWS and bool((np.diff(values) == 1).all())


def read(table: Table, columns: Columns | None, options: ReadOptions) -> Run:
    frame, ids, x, y = table.numbers(0, 1, 2, 4 if table.width == 8 else 3)
    if np.mean(frame != np.floor(frame)) > 0.1:
        raise InputError(f"it has no header, and its first column is not a frame number. {NAME_THEM}")
    z = table.numbers(4)[0] if table.width == 5 else np.zeros(len(x))
    samples = make_samples("eth-ucy", table, None, (ids, frame, np.column_stack([x, y, z])), options)
    if table.width == 8:
        samples.unit = samples.unit or "m"
    if options.chosen_dt or samples.tick is None:
        samples.tick = (options.chosen_dt or _SAMPLE_DT) / (samples.step() or 1)
        if options.chosen_dt is None:
            samples.warnings.append(
                f"The file does not state its time step; a sample every {_SAMPLE_DT} s is assumed, since its "
                "columns are those of ETH and UCY. Set dt to change it."
            )
    options = replace(options, dt=None, frame_rate=None)
    settle_heights(samples, table, options)
    return samples.to_run(options)
