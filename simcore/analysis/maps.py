"""Maps of each storey: peak density, use and level of service.

People are counted in cells, and the counts are spread by diffusion that does not pass walls. In the open
that is a Gaussian kernel. In a corridor it divides people by the floor that they have, and nobody shows in
the next room.
"""

import itertools
import math
from dataclasses import dataclass

import numpy as np

from ..run import Run
from .paths import ranges
from .service import LEVELS, QUEUE, STAIR, WALKWAY, level_of
from .storeys import Storeys
from .walking import Walking

SPREAD = 0.8  # m, the kernel's standard deviation
_PERIOD = 5.0  # s over which density is averaged
_MOST_PERIODS = 1000
_CELL = 0.25  # m
_MOST_CELLS, _MOST_WORK = 1_200_000, 50_000_000  # on all storeys; and times the periods
_MARGIN = 1.5  # m
_LEAST_DENSITY = 0.02  # people/m², below which floor counts as unused


@dataclass(frozen=True, eq=False, kw_only=True)
class StoreyMap:
    """Grids are (rows, columns), with row 0 in the south and column 0 in the west."""

    storey: int  # counting the lowest as 1
    z: float  # m
    corner: tuple[float, float]  # m, the grids' least x and y
    cell: float  # m
    period: float  # s
    peak_density: np.ndarray  # people/m², the highest mean over a period
    use: np.ndarray  # person-seconds/m²
    level_of_service: np.ndarray  # at the peak, 0 to 5 for A to F, as walkway or stair; -1 where unused
    time_at_level: dict[str, np.ndarray]  # person-seconds at A to F, on "walkway" and "stair" and as "queue"


def plan_bounds(run: Run, offset: np.ndarray) -> np.ndarray:
    """(2, 2) the least and most x and y of the building and of these positions, from the run's origin."""
    layout = run.layout
    known = [layout.outline if len(layout.outline) else layout.lines[:, :4].reshape(-1, 2)]
    known += [np.array(exit.polygon) for exit in layout.exits]
    points = np.concatenate(known) - run.origin[:2]
    if len(offset):
        points = np.vstack(
            [points, *([bound(offset[:, 0]), bound(offset[:, 1])] for bound in (np.min, np.max))]
        )
    points = points if len(points) else np.zeros((1, 2))
    return np.array([points.min(axis=0) - _MARGIN, points.max(axis=0) + _MARGIN])


def maps_of(run: Run, walking: Walking, storeys: Storeys) -> tuple[StoreyMap, ...]:
    paths, interval = walking.paths, walking.step * run.dt
    moments = max(math.ceil(run.frames / walking.step), 1)
    periods = min(max(round(moments * interval / _PERIOD), 1), moments, _MOST_PERIODS)
    period_of = (np.arange(moments) * periods // moments).astype(np.int16)
    low, high = plan_bounds(run, paths.offset)
    most = min(_MOST_CELLS, _MOST_WORK / periods) / len(storeys)
    cell = max(_CELL, math.sqrt(np.prod(high - low) / most), (high - low).max() / min(most, 4000))
    columns, rows = np.floor((high - low) / cell).astype(int) + 1
    on_storey = storeys.at(paths.offset[:, 2] + run.origin[2]).astype(np.int16)
    on_storey[paths.frame % walking.step != 0] = -1
    maps = []
    for storey, z in enumerate(storeys.heights.tolist()):
        samples = np.flatnonzero(on_storey == storey)
        period = period_of[paths.frame[samples] // walking.step]
        samples = samples[np.argsort(period, kind="stable")]
        x, y = (((paths.offset[samples, axis] - low[axis]) / cell).astype(np.int32) for axis in range(2))
        walls = (storeys.lines_on(storey, run.layout.lines) - np.tile(run.origin[:2] + low, 2)) / cell
        floor = _Floor(walls, rows, columns, cell)
        cells = np.minimum(y, rows - 1) * columns + np.minimum(x, columns - 1)
        use = floor.density(cells)
        is_stair = floor.density(cells[walking.on_stair[samples]]) > 0.4 * use
        peak, spent = np.zeros_like(use), np.zeros((3, len(LEVELS)))
        edges = np.append(0, np.cumsum(np.bincount(period, minlength=periods)))
        for (start, stop), length in zip(itertools.pairwise(edges), np.bincount(period_of), strict=True):
            if stop > start:
                density = floor.density(cells[start:stop]) / np.float32(length)
                np.maximum(peak, density, out=peak)
                spent += _at_levels(density.ravel()[cells[start:stop]], is_stair.ravel()[cells[start:stop]])
        level = np.where(is_stair, level_of(peak, STAIR), level_of(peak, WALKWAY))
        level[peak < _LEAST_DENSITY] = -1
        storey_map = StoreyMap(
            storey=storey + 1, z=z, corner=tuple((low + run.origin[:2]).tolist()), cell=cell,
            period=moments * interval / periods, peak_density=peak, use=use * interval,
            level_of_service=level,
            time_at_level=dict(zip(("walkway", "stair", "queue"), spent * interval, strict=True)),
        )  # fmt: skip
        maps.append(storey_map)
    return tuple(maps)


def _at_levels(density: np.ndarray, on_stair: np.ndarray) -> list[np.ndarray]:
    kinds = ((~on_stair, WALKWAY), (on_stair, STAIR), (~on_stair, QUEUE))
    return [np.bincount(level_of(density[where], bounds), minlength=len(LEVELS)) for where, bounds in kinds]


class _Floor:
    """A grid whose neighbouring cells are joined unless a wall runs between their middles."""

    def __init__(self, walls: np.ndarray, rows: int, columns: int, cell: float) -> None:
        """`walls` are (n, 4), in cells from the grid's corner."""
        variance = (SPREAD / cell) ** 2  # cells², of which a pass adds twice its rate
        self._passes = math.ceil(variance / 0.6)
        rate, self._shape, self._area = variance / self._passes / 2, (rows, columns), cell**2
        self._east = np.where(_blocked(walls, rows, columns), 0, rate).astype(np.float32)
        self._north = np.where(_blocked(walls[:, [1, 0, 3, 2]], columns, rows).T, 0, rate).astype(np.float32)
        self._north = np.ascontiguousarray(self._north)

    def density(self, cells: np.ndarray) -> np.ndarray:
        """People to the m², for one person in each of these cells."""
        whole = np.bincount(cells, minlength=math.prod(self._shape)).reshape(self._shape).astype(np.float32)
        if not len(cells):
            return whole
        (south, north), (west, east) = (
            (max(used[0] - self._passes, 0), used[-1] + self._passes)
            for used in (np.flatnonzero(whole.any(axis=axis)) for axis in (1, 0))
        )
        grid = whole[south : north + 1, west : east + 1]
        eastward, northward = (
            self._east[south : north + 1, west:east],
            self._north[south:north, west : east + 1],
        )
        for _ in range(self._passes):
            for low, high, rate in ((grid[:, :-1], grid[:, 1:], eastward), (grid[:-1], grid[1:], northward)):
                flow = (low - high) * rate
                low -= flow
                high += flow
        return whole / np.float32(self._area)


def _blocked(walls: np.ndarray, rows: int, columns: int) -> np.ndarray:
    """(rows, columns - 1) whether a wall lies between each cell and the next one east."""
    x, y, to_x, to_y = (walls - 0.5).T
    first, stop = (np.clip(np.ceil(end(y, to_y)), 0, rows).astype(int) for end in (np.minimum, np.maximum))
    wall, row = np.repeat(np.arange(len(walls)), stop - first), ranges(first, stop - first)
    column = np.floor(x[wall] + (row - y[wall]) * (to_x - x)[wall] / (to_y - y)[wall]).astype(int)
    inside, blocked = (column >= 0) & (column < columns - 1), np.zeros((rows, columns - 1), bool)
    blocked[row[inside], column[inside]] = True
    return blocked
