"""Which heights are storeys, and which storey a height belongs to."""

import itertools
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

MIN_STOREY_GAP = 2.0  # m
_HEIGHT_BIN = 0.05  # m
_STAIR_HEADS = np.linspace(0.85, 1.25, 9)  # m below a storey from which a stair may count with it
_AT_SPLIT = 0.06  # m
_BELOW_EXIT = 0.2  # m


def find_ground(heights: Iterable[float]) -> float:
    """The height in m that a place with no z means: that of the floor nearest to 0."""
    return float(min(heights, key=abs, default=0.0))


@dataclass(frozen=True, eq=False)
class Storeys:
    """The one rule by which groups, Read Building, measures and videos number storeys."""

    heights: np.ndarray  # m, from the lowest; there is always one
    splits: np.ndarray  # m; a storey owns the heights between two of these, its stair upwards included

    @classmethod
    def from_heights(
        cls, heights: Iterable[float], samples: np.ndarray | None = None, exits: Iterable[float] = ()
    ) -> "Storeys":
        """Divide a building between the floors at `heights`, about 1 m below each.

        `samples` are heights of floor. A split avoids those that are common, since on a landing people would
        flicker between two storeys. `exits` are the exits' heights, since the ground outside a door may lie
        some steps down. All are in m.
        """
        floors = np.array(sorted(heights) or [0.0], float)
        samples = np.zeros(0) if samples is None else samples
        splits = np.array([_find_split(below, above, samples) for below, above in itertools.pairwise(floors)])
        for z in exits:
            nearest = int(np.argmin(np.abs(floors - z)))
            if nearest:
                splits[nearest - 1] = min(splits[nearest - 1], z - _BELOW_EXIT)
        return cls(floors, splits)

    def __len__(self) -> int:
        return len(self.heights)

    def at(self, heights: np.ndarray | float) -> np.ndarray:
        """The index of the storey that each height in m belongs to."""
        return np.searchsorted(self.splits, heights)

    def lines_on(self, storey: int, lines: np.ndarray) -> np.ndarray:
        """(n, 4) the ends of those of a layout's lines that border a storey's floor."""
        return lines[(self.at(lines[:, 4]) <= storey) & (self.at(lines[:, 5]) >= storey), :4]


def _find_split(below: float, above: float, samples: np.ndarray) -> float:
    tried = above - np.minimum(_STAIR_HEADS, (above - below) * 0.45)
    lowest = max(below, tried.min() - _AT_SPLIT)
    near = samples[(samples > lowest) & (samples < min(above, tried.max() + 2 * _AT_SPLIT) - _AT_SPLIT)]
    return float(tried[np.argmin([np.count_nonzero(np.abs(near - z) < _AT_SPLIT) for z in tried])])


def find_common_heights(
    heights: np.ndarray, weights: np.ndarray, least: float, share: float, gap: float = MIN_STOREY_GAP
) -> np.ndarray:
    """The heights, `gap` m apart and from the lowest, with `least` weight and a `share` of the most."""
    if not len(heights):
        return np.zeros(0)
    bins = np.round((heights - heights.min()) / _HEIGHT_BIN).astype(np.int64)
    weight = np.bincount(bins, weights)
    summed = np.bincount(bins, heights * weights)
    enough = max(least, share * weight.max())
    found: list[float] = []
    for index in np.argsort(-weight, kind="stable"):
        if found and weight[index] < enough:
            break
        height = summed[index] / weight[index]
        if all(abs(height - other) >= gap for other in found):
            found.append(height)
    return np.sort(found)
