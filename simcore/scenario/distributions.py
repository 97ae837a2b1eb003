"""Values that differ from person to person."""

import dataclasses
import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from ..errors import InputError, at_place
from ..schema import Setting, check_settings, choice, from_table, number, setting

_NEEDS = {
    "normal": ("mean", "sd"),
    "log-normal": ("mean", "sd"),
    "uniform": ("min", "max"),
    "weibull": ("scale", "shape"),
}
_RARELY = 0.001
_RARE_DEVIATIONS = 3.09  # which a normal value exceeds as rarely


@dataclasses.dataclass(frozen=True, kw_only=True)
class Distribution:
    """`mean` and `sd` describe the values themselves, also for log-normal. `min` and `max` cut the tails."""

    distribution: str = setting(choice, "normal", "The shape", choices=tuple(_NEEDS))
    mean: float | None = setting(number, None, "The mean, before the tails are cut")
    sd: float | None = setting(number, None, "The standard deviation, before the tails are cut", low=0)
    min: float | None = setting(number, None, "The smallest value")
    max: float | None = setting(number, None, "The largest value")
    scale: float | None = setting(number, None, "The value that 63 % stay under, for weibull", low=1e-3)
    shape: float | None = setting(number, None, "The smaller, the longer a weibull's tail", low=0.2, high=100)

    def __post_init__(self) -> None:
        check_settings(self)
        if any(getattr(self, name) is None for name in _NEEDS[self.distribution]):
            needs = " and ".join(_NEEDS[self.distribution])
            raise InputError(f"a {self.distribution} distribution needs {needs}. Give both.")
        if self.distribution == "uniform" and (self.mean, self.sd) != (None, None):
            raise InputError("a uniform distribution has only min and max. Remove mean and sd.")
        for name in ("mean", "sd") if self.distribution == "weibull" else ("scale", "shape"):
            if getattr(self, name) is not None:
                raise InputError(f"a {self.distribution} distribution has no {name}. Remove it.")
        ordered = [value for value in (self.min, self.mean, self.max) if value is not None]
        if ordered != sorted(ordered):
            raise InputError("min, mean and max are out of order. Give them from small to large.")
        if self.distribution == "log-normal" and not (self.mean or 0) > 0:
            raise InputError("a log-normal distribution needs a mean above 0.")


def number_or_distribution(value: Any, declared: Setting) -> float | Distribution:
    if isinstance(value, Mapping):
        value = {key: "log-normal" if item == "lognormal" else item for key, item in value.items()}
        is_range = {key.lower() for key in value} == {"min", "max"}
        value = from_table(Distribution, {"distribution": "uniform", **value} if is_range else value)
    if not isinstance(value, Distribution):
        return number(value, declared)
    for name in ("mean", "min", "max", "scale"):
        if getattr(value, name) is not None:
            with at_place(name):
                number(getattr(value, name), declared)
    return value


def find_longest(value: float | Distribution) -> float:
    """Its `max`, or else the value that one in a thousand exceeds."""
    if not isinstance(value, Distribution):
        return value
    if value.max is not None:
        return value.max
    mean = value.mean or 0
    sd = value.sd or 0
    if value.scale is not None and value.shape is not None:
        longest = value.scale * (-math.log(_RARELY)) ** (1 / value.shape)
    elif value.distribution == "normal":
        longest = mean + _RARE_DEVIATIONS * sd
    else:
        variance = math.log1p((sd / mean) ** 2)
        longest = mean * math.exp(_RARE_DEVIATIONS * math.sqrt(variance) - variance / 2)
    return max(longest, value.min or 0)


def draw(value: float | Distribution, count: int, declared: Setting, rng: np.random.Generator) -> np.ndarray:
    """`count` values, all within the setting's range."""
    if not isinstance(value, Distribution):
        return np.full(count, value)
    low = declared.low if value.min is None else value.min
    high = declared.high if value.max is None else value.max
    if value.scale is not None and value.shape is not None:
        least, most = -np.expm1(-((np.maximum([low, high], 0) / value.scale) ** value.shape))
        return np.clip(
            value.scale * (-np.log1p(-rng.uniform(least, most, count))) ** (1 / value.shape), low, high
        )
    if value.mean is None or value.sd is None:
        return rng.uniform(low, high, count)
    values = np.full(count, math.inf)
    for _ in range(50):  # drawing again, unlike clipping, piles nobody up at the limits
        outside = (values < low) | (values > high)
        normal = rng.standard_normal(np.count_nonzero(outside))
        if value.distribution == "normal":
            values[outside] = value.mean + value.sd * normal
        else:
            variance = math.log1p((value.sd / value.mean) ** 2)
            values[outside] = value.mean * np.exp(math.sqrt(variance) * normal - variance / 2)
    return np.clip(values, low, high)
