"""Heights for files that only number or name their storeys."""

import re

import numpy as np

from ...errors import InputError
from ...run import Layout
from ..options import METRES, ReadOptions
from .samples import Samples

STOREY_HEIGHT = 3.0  # m
MAX_LEVEL = 1000
_MAX_NAMED_SPAN = 200  # levels; numbers further apart are those of rooms or elevations
_GROUND = ("g", "gf", "ground", "eg", "erdgeschoss", "rdc")
_BELOW_GROUND = ("b", "bf", "basement", "lg", "lower", "ug", "keller", "untergeschoss", "地下", "负")
_BETWEEN = ("m", "mezzanine", "zg", "p", "parking", "stair", "stairs")
_ORDINALS = ("first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth", "ninth", "tenth")


def level_heights(level: np.ndarray, options: ReadOptions, warnings: list[str]) -> np.ndarray:
    """The height in m of each storey, from level 0 or the lowest basement."""
    if options.storey_height is None and options.floor_heights is None and level.any():
        warnings.append(
            f"The file does not state its storey height; {STOREY_HEIGHT:g} m is assumed. "
            "Set the storey height to change it."
        )
    return np.arange(min(level.min(), 0), level.max() + 1) * (options.storey_height or STOREY_HEIGHT)


def stack_levels(samples: Samples, level: np.ndarray, options: ReadOptions) -> None:
    """Raise each of the samples by the height of its level."""
    samples.layout = Layout(storeys=level_heights(level, options, samples.warnings))
    z = samples.layout.storeys[level - min(level.min(), 0)]
    samples.position[:, 2] += z / METRES[samples.settle_unit(options)]


def _number_level(name: str) -> int | None:
    """The number in a name such as L2, 2F, B1, 1.UG or `second floor`. The ground floor's is 0."""
    name = name.lower()
    words = re.findall(r"[^\W\d_]+", name)
    numbers = [int(digits) for digits in re.findall(r"\d{1,4}", name)]
    numbers += [_ORDINALS.index(word) + 1 for word in words if word in _ORDINALS]
    if len(numbers) > 1 or any(word in _BETWEEN for word in words):
        return None
    if any(word in _BELOW_GROUND for word in words) or re.search(r"(?:^|[\s_]|^l)-\d", name):
        return -(numbers or [1])[0]
    return numbers[0] if numbers else 0 if any(word in _GROUND for word in words) else None


def number_levels(names: list[str], warnings: list[str]) -> np.ndarray:
    """A level for each name of a floor. The lowest that is no basement gets 0."""
    distinct = sorted(set(names))
    if len(distinct) > MAX_LEVEL:
        raise InputError(f"it names more than the limit of {MAX_LEVEL:,} floors. Check that column.")
    known = [number for number in map(_number_level, distinct) if number is not None]
    is_clear = len(known) == len(distinct) and max(known) - min(known) <= _MAX_NAMED_SPAN
    ground = min((number for number in known if number >= 0), default=0)
    numbers = [n - ground if n >= 0 else n for n in known] if is_clear else list(range(len(distinct)))
    level = dict(zip(distinct, numbers, strict=True))
    if len(distinct) > 1:
        in_order = sorted(distinct, key=level.__getitem__)[:12]
        listed = ", ".join(f"{name[:20]!r} is level {level[name]}" for name in in_order)
        how = "by their names" if is_clear else "by the alphabet, since their names give no order"
        warnings.append(f"Its floors are stacked {how}: {listed}. Number them to change it.")
    return np.array([level[name] for name in names])
