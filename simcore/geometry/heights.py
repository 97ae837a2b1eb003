"""How high a model's walls and rooms are in its own unit, if a given axis is taken to be up."""

from functools import cached_property

import numpy as np

from .door_heads import measure_doors

_LEVEL = 0.999  # the least upward part of a level face's unit normal
_UPRIGHT = 0.1  # the most for an upright face
_SITE_FACES = 24
_MAX_OVER_LARGE = 4.0
_FINE_ROOM = 20.0  # m
_PROBES = 200
_MAX_PROBED_TRIANGLES = 20_000
_SAME_HEIGHT = 0.25  # the share by which two storeys may differ
_MIN_RISERS = 6  # in a flight
_SAME_RISER = 0.03  # the share by which two risers may differ
_GOLDEN = 0.6180339887  # its multiples spread evenly, with no random numbers


def find_quantile(values: np.ndarray, weights: np.ndarray, share: float) -> float:
    """The value below which lies `share` of the weight, or 0 if there are no values."""
    if not len(values):
        return 0.0
    order = np.argsort(values)
    summed = np.cumsum(weights[order])
    return float(values[order][np.searchsorted(summed, share * summed[-1])])


class Heights:
    """Measures of (n, 3, 3) triangles with their normals, along the axis numbered `axis`."""

    def __init__(self, triangles: np.ndarray, normals: np.ndarray, axis: int) -> None:
        self._triangles = triangles
        self._axis = axis
        self._area = np.linalg.norm(normals, axis=1)
        self._is_level = np.abs(normals[:, axis]) > _LEVEL * self._area
        self._is_upright = np.abs(normals[:, axis]) < _UPRIGHT * self._area
        self._doors: dict[int, np.ndarray] = {}
        # A site's few vast faces must not outweigh the building.
        large = np.sort(self._area)[-min(len(self._area), _SITE_FACES + 1)]
        self._weight = np.minimum(self._area, _MAX_OVER_LARGE * large)
        self.level_share = float(self._weight[self._is_level].sum() / self._weight.sum())
        self.upright_share = float(self._weight[self._is_upright].sum() / self._weight.sum())
        self.square_share = self.level_share + self.upright_share
        rises = np.ptp(triangles[self._is_upright, :, axis], axis=1)
        self.wall = find_quantile(rises, self._weight[self._is_upright], 0.5)
        self._tall_wall = find_quantile(rises, self._weight[self._is_upright], 0.75)

    def measure_doors(self, sign: int) -> np.ndarray:
        """The heights of door-shaped outlines, if up is along the axis (1) or against it (-1)."""
        if sign not in self._doors:
            triangles = self._stand(self._triangles) * (1, 1, sign)
            level_area = self._area * self._is_level
            self._doors[sign] = measure_doors(triangles, level_area, self.room) if self.room else np.zeros(0)
        return self._doors[sign]

    @cached_property
    def doors_as_they_are(self) -> np.ndarray:
        """As `measure_doors(1)`, fine enough for doors in metres however high the room is, as in a shaft."""
        if self.room <= _FINE_ROOM:
            return self.measure_doors(1)
        return measure_doors(self._stand(self._triangles), self._area * self._is_level, _FINE_ROOM)

    @cached_property
    def room(self) -> float:
        """The usual clear height between level faces, or that of the walls where nothing is overhead."""
        gaps = self._gaps[1]
        clear = find_quantile(gaps, gaps, 0.6)
        return clear if clear > 0.7 * self._tall_wall or self._is_stacked(clear) else self._tall_wall

    @cached_property
    def has_storeys(self) -> bool:
        """Whether rooms of the usual height lie above each other in much of the plan."""
        return self._is_stacked(self.room)

    def measure_risers(self) -> np.ndarray:
        """The step of each run of evenly spaced levels, as a flight has."""
        levels = np.unique(self._triangles[self._is_level, 0, self._axis])
        steps = np.diff(levels)
        steps = steps[steps > self.room / 1000]  # less is rounding
        if len(steps) < _MIN_RISERS:
            return np.zeros(0)
        runs = np.lib.stride_tricks.sliding_window_view(steps, _MIN_RISERS)
        return runs[np.ptp(runs, axis=1) < _SAME_RISER * runs[:, 0], 0]

    def measure_slab(self) -> float:
        """The usual thickness of a floor or a roof, or 0 if they have none."""
        gaps = self._gaps[1]
        layers = gaps[gaps < self.room / 6]
        return find_quantile(layers, layers, 0.5)

    def measure_top_heaviness(self) -> float:
        """From -0.5 to 0.5: how far along the axis the level area lies. Ground makes it negative."""
        along = self._triangles[:, :, self._axis]
        if not self._is_level.any() or not np.ptp(along):
            return 0.0
        middle = np.average(along[self._is_level, 0], weights=self._area[self._is_level])
        return float((middle - along.min()) / np.ptp(along) - 0.5)

    def _is_stacked(self, height: float) -> bool:
        """Layers of slab and finish lie above each other too, but they fill little of the model's height."""
        probe, gaps = self._gaps
        counts = np.bincount(probe[np.abs(gaps - height) < _SAME_HEIGHT * height])
        is_thick = height > np.ptp(self._triangles[:, :, self._axis]) / (4 * counts.max(initial=1))
        return bool(is_thick and np.count_nonzero(counts > 1) > _PROBES / 4)

    def _stand(self, triangles: np.ndarray) -> np.ndarray:
        return np.roll(triangles, 2 - self._axis, axis=2)

    @cached_property
    def _gaps(self) -> tuple[np.ndarray, np.ndarray]:
        """Drop plumb lines through the level faces. Returns each gap's line and its length."""
        largest = np.flatnonzero(self._is_level)
        largest = largest[np.argsort(-self._area[largest])[:_MAX_PROBED_TRIANGLES]]
        if not len(largest):
            return np.zeros(0, np.int64), np.zeros(0)
        faces = self._stand(self._triangles[largest])
        plan = faces[:, :, :2]
        summed = np.cumsum(self._weight[largest])
        turns = np.arange(_PROBES) + 0.5
        shares = 0.1 + (turns[:, None] * _GOLDEN ** np.arange(1, 4) ** 0.5) % 1
        chosen = plan[np.searchsorted(summed, turns / _PROBES * summed[-1])]
        points = np.einsum("nc,ncx->nx", shares / shares.sum(axis=1, keepdims=True), chosen)

        low = plan.min(axis=1)
        high = plan.max(axis=1)
        x = points[:, :1]
        y = points[:, 1:]
        probe, face = np.nonzero((low[:, 0] <= x) & (x <= high[:, 0]) & (low[:, 1] <= y) & (y <= high[:, 1]))
        spokes = plan[face] - points[probe, None]
        following = np.roll(spokes, 1, axis=1)
        sides = spokes[..., 0] * following[..., 1] - spokes[..., 1] * following[..., 0]
        inside = (sides >= 0).all(axis=1) | (sides <= 0).all(axis=1)
        probe = probe[inside]
        z = faces[face[inside], 0, 2]
        order = np.lexsort((z, probe))
        is_same_line = np.diff(probe[order]) == 0
        return probe[order][1:][is_same_line], np.diff(z[order])[is_same_line]
