"""The storeys of a run, and which heights belong to each."""

import itertools
from dataclasses import dataclass

import numpy as np

from ..run import Run

_MAX_WAYS = 60_000
_MAX_FLOORS = 100
_LEAST_APART, _LEAST_FLOOR = 2.0, 40  # m from other storeys and m² trodden, for a floor to be no landing
_STAIR_HEADS = np.linspace(0.85, 1.25, 9)  # m of a stair that may be shown with the storey above it


def ways_of(run: Run) -> np.ndarray:
    """(n, 3) places where people were, at a cost that does not grow with the run."""
    if not len(run.offset):
        return np.zeros((0, 3))
    return run.offset[np.random.default_rng(0).integers(len(run.offset), size=_MAX_WAYS)] + run.origin


@dataclass(frozen=True, eq=False)
class Storeys:
    heights: np.ndarray  # m, from the lowest; there is always one
    splits: np.ndarray  # m; a storey owns the heights between two of these, its stair upwards included

    @classmethod
    def of(cls, run: Run) -> "Storeys":
        ways = ways_of(run)
        heights = _floors(run.layout.storeys, ways)
        splits = np.array([_split(below, above, ways[:, 2]) for below, above in itertools.pairwise(heights)])
        for exit in run.layout.exits:  # the ground outside a door may lie some steps down
            nearest = int(np.argmin(np.abs(heights - (exit.z or 0))))
            if nearest:
                splits[nearest - 1] = min(splits[nearest - 1], (exit.z or 0) - 0.2)
        return cls(heights, splits)

    def __len__(self) -> int:
        return len(self.heights)

    def at(self, heights: np.ndarray | float) -> np.ndarray:
        """The index of the storey that each height in m belongs to."""
        return np.searchsorted(self.splits, heights)

    def lines_on(self, storey: int, lines: np.ndarray) -> np.ndarray:
        """(n, 4) the ends of those of a layout's lines that border a storey's floor."""
        return lines[(self.at(lines[:, 4]) <= storey) & (self.at(lines[:, 5]) >= storey), :4]


def _split(below: float, above: float, heights: np.ndarray) -> float:
    """A height that few are at, since on a landing people would flicker between two storeys."""
    tried = above - np.minimum(_STAIR_HEADS, (above - below) * 0.45)
    return float(tried[np.argmin((np.abs(heights[:, None] - tried) < 0.06).sum(axis=0))])


def _floors(known: np.ndarray, ways: np.ndarray) -> np.ndarray:
    """The layout's storeys, and other floors that people use: a roof or a bridge, or an imported run's."""
    heights = ways[:, 2].round(1)
    values, counts = np.unique(heights, return_counts=True)
    storeys = known.tolist()
    for common in np.argsort(-counts)[:_MAX_FLOORS]:
        if all(abs(values[common] - storey) >= _LEAST_APART for storey in storeys):
            there = ways[heights == values[common]]
            is_wide = len(np.unique(np.floor(there[:, :2]), axis=0)) >= _LEAST_FLOOR
            if not storeys or is_wide or (not len(known) and len(there) > 0.1 * len(ways)):
                storeys.append(float(np.median(there[:, 2])))
    return np.sort(storeys or [0.0])
