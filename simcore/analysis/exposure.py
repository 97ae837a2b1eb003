"""The smoke that a run's people meet, and maps of ASET and RSET (Schröder, Arnold and Seyfried 2020)."""

import itertools
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple, Protocol

import numpy as np

from ..exposure import DOSE_STEPS, Exposure
from ..geometry.storeys import Storeys
from ..run import Run
from ..scenario.hazards import MAX_VISIBILITY, Smoke
from .dose import compute_gas_rate, compute_heat_rate, has_gases
from .floor_grid import FloorGrid
from .gaps import fill_gaps
from .places import name_place
from .storeys import find_storeys
from .trajectories import choose_step, select_rows_every

_INTERVAL = 0.5  # s between samples
_MAX_SAMPLES = 5_000_000
_HEIGHT_STEP = 0.25  # m; on a stair, places that differ by this are sampled apart
_EVEN_FRAMES = 400  # in which smoke that never changes is followed, to twice the run's length

# The m over or under the sampling height from which a slice may stand for it. On a stair, the storeys' own
# do.
_REACH = 1.0
_REACH_ON_STAIRS = 2.0
_OFF_STOREY = 0.2  # m


class Probes(Protocol):
    """The air at some points, as formats/fds/probes.py gives it."""

    quantities: tuple[str, ...]
    times: np.ndarray
    ends: np.ndarray
    interval: np.ndarray

    def has(self, quantity: str) -> np.ndarray: ...

    def sample(self, time: float, points: np.ndarray | slice = ...) -> dict[str, np.ndarray]: ...


class Visits(NamedTuple):
    """Samples of a run in order of time, and the distinct places that they are at."""

    interval: float  # s
    first: np.ndarray  # (moments + 1,) where the samples of each moment start
    person: np.ndarray
    place: np.ndarray
    points: np.ndarray  # (places, 3) m
    cells: np.ndarray  # (places,) of the grid

    @property
    def time(self) -> np.ndarray:
        return np.repeat(
            np.arange(len(self.first) - 1, dtype=np.float32) * self.interval, np.diff(self.first)
        )


def raise_to_heads(feet: np.ndarray, storeys: Storeys, smoke: Smoke) -> tuple[np.ndarray, np.ndarray]:
    """Where the air over (n, 3) points of floor is sampled, and the m up or down that a slice may be off."""
    is_on_stair = np.abs(feet[:, 2] - storeys.heights[storeys.at(feet[:, 2])]) > _OFF_STOREY
    return feet + np.array([0, 0, smoke.height]), np.where(is_on_stair, _REACH_ON_STAIRS, _REACH)


def _list_visits(run: Run, grid: FloorGrid) -> Visits:
    step = choose_step(run, _INTERVAL, _MAX_SAMPLES)
    rows = select_rows_every(run, step)
    points = run.offset[rows] + run.origin
    cells = grid.find_cells(points)
    level = np.round(run.offset[rows, 2] / _HEIGHT_STEP).astype(np.int64) % 2**16
    _, first, place = np.unique(cells << 16 | level, return_index=True, return_inverse=True)
    starts = np.append(0, np.cumsum(np.diff(run.first_row)[::step]))
    return Visits(
        step * run.dt, starts, run.person[rows], place.astype(np.int32), points[first], cells[first]
    )


class Survey:
    """A run's floor and the places that its people visit, with the air over them.

    The probes' points are the visited places first, and then the cells of floor.
    """

    def __init__(self, run: Run, smoke: Smoke, probe: Callable[[np.ndarray, np.ndarray], Probes]) -> None:
        self.run = fill_gaps(run).run
        self.smoke = smoke
        self.grid = FloorGrid(self.run, find_storeys(run))
        self.visits = _list_visits(self.run, self.grid)
        self.rooms = self.grid.mask_rooms()
        floor = np.arange(np.prod(self.grid.shape)) if self.rooms is None else np.flatnonzero(self.rooms)
        self.cells = np.concatenate([self.visits.cells, floor])
        self.feet = np.vstack([self.visits.points, self.grid.find_middles(floor)])
        self.probes = probe(*raise_to_heads(self.feet, self.grid.storeys, smoke))
        is_even = not smoke.file
        self.times = np.linspace(0, 2 * run.duration + 1, _EVEN_FRAMES) if is_even else self.probes.times
        # Smoke comes before heat and gases, so a place that lacks it alone is unknown too.
        is_known = self.probes.has("extinction") if "extinction" in self.probes.quantities else True
        self.ends = np.where(is_known, np.minimum(self.probes.ends, self.times[-1]), np.nan).astype(
            np.float32
        )
        self.needs_data = self._mask_needing_data()  # of each sample

    def _mask_needing_data(self) -> np.ndarray:
        """All do, but at an exit and outdoors on the way from a room to one, where a case seldom reaches."""
        visits = self.visits
        cells = visits.cells[visits.place]
        needs_data = ~self.grid.mask_exits().ravel()[cells]
        if self.rooms is not None and self.run.layout.exits:
            is_in_room = self.rooms.ravel()[cells]
            first_in_room = np.full(self.run.people, len(cells))
            first_in_room[visits.person[is_in_room][::-1]] = np.flatnonzero(is_in_room)[::-1]
            has_left = ~is_in_room & (np.arange(len(cells)) > first_in_room[visits.person])
            storeys = self.grid.storeys
            with_exits = storeys.at(np.array([exit.z or 0 for exit in self.run.layout.exits]))
            needs_data &= ~(has_left & np.isin(storeys.at(visits.points[:, 2]), with_exits)[visits.place])
        return needs_data

    def _find_aset(self) -> np.ndarray:
        """For each point, when it first passes a limit. Between two frames, values change evenly."""
        smoke = self.smoke
        aset = np.where(np.isnan(self.ends), np.nan, np.inf).astype(np.float32)
        left = np.flatnonzero(~np.isnan(self.probes.ends))
        # Of each limit, the share that is used up: the doses of gases and of heat, smoke, and temperature.
        used = np.zeros((4, len(left)), np.float32)
        for before, time in itertools.pairwise([self.times[0], *self.times]):
            air = self.probes.sample(time, left)
            elapsed = max(time, 0) - max(before, 0)
            earlier = used.copy()
            used[0] += elapsed * compute_gas_rate(air) / smoke.dose_limit
            used[1] += elapsed * compute_heat_rate(air) / smoke.dose_limit
            used[2] = air.get("extinction", 0) * smoke.visibility_limit / smoke.visibility_factor
            used[3] = air.get("temperature", 0) / smoke.temperature_limit
            if (is_past := (used >= 1).any(axis=0)).any():
                beyond = np.fmax(used[:, is_past] - 1, 0) / np.fmax((used - earlier)[:, is_past], 1e-9)
                aset[left[is_past]] = time - (time - before) * beyond.max(axis=0)
                used = used[:, ~is_past]
                left = left[~is_past]
        return aset

    def _follow_people(self) -> dict[str, np.ndarray]:
        visits = self.visits
        people = self.run.people
        extinction = np.full(people, np.nan, np.float32)
        temperature = extinction.copy()
        doses = np.zeros((2, people), np.float32)
        dose_times = np.full((people, len(DOSE_STEPS)), np.inf, np.float32)
        for moment, (start, stop) in enumerate(itertools.pairwise(visits.first)):
            person = visits.person[start:stop]
            time = moment * visits.interval
            air = self.probes.sample(time, visits.place[start:stop])
            extinction[person] = np.fmax(extinction[person], air.get("extinction", np.nan))
            temperature[person] = np.fmax(temperature[person], air.get("temperature", np.nan))
            doses[0, person] += visits.interval * compute_gas_rate(air)
            doses[1, person] += visits.interval * compute_heat_rate(air)
            if (dose := doses[:, person].max(axis=0)).max(initial=0) >= DOSE_STEPS[0]:
                is_reached = dose[:, None] >= np.array(DOSE_STEPS)
                dose_times[person] = np.minimum(dose_times[person], np.where(is_reached, time, np.inf))
        quantities = self.probes.quantities
        doses[[not has_gases(quantities), "temperature" not in quantities]] = np.nan
        factor = self.smoke.visibility_factor
        return {
            "visibility": factor / np.maximum(extinction, factor / MAX_VISIBILITY),
            "temperature": temperature,
            "gas_dose": doses[0],
            "heat_dose": doses[1],
            "dose_times": dose_times,
        }

    def _paint(self, cells: np.ndarray, values: np.ndarray, pick: np.ufunc) -> np.ndarray:
        painted = np.full(self.grid.shape, np.nan, np.float32)
        pick.at(painted.ravel(), cells, values)
        self.grid.share_in_squares(painted, pick)
        return painted

    def measure(self) -> Exposure:
        visits = self.visits
        grid = self.grid
        time = visits.time
        aset = self._paint(self.cells, self._find_aset(), np.fmin)
        ends = self._paint(self.cells, self.ends, np.fmin)
        counts = self.needs_data | np.isfinite(self.ends)[visits.place]
        cells = visits.cells[visits.place]
        rset = self._paint(cells[counts], time[counts], np.fmax)
        own = _subtract(aset.ravel()[cells], ends.ravel()[cells], time)
        margin = np.full(self.run.people, np.nan, np.float32)
        np.fmin.at(margin, visits.person, own)
        unknown = (
            np.bincount(visits.person[np.isnan(own) & counts], minlength=self.run.people) * visits.interval
        )
        is_floor = np.isfinite(rset) | (~np.isnan(aset) if self.rooms is None else self.rooms)
        exposure = Exposure(
            smoke=self.smoke,
            quantities=self.probes.quantities,
            interval=float(self.probes.interval[: len(visits.points)].max(initial=visits.interval)),
            worst_place="",
            warnings=(),
            margin=margin,
            unknown=unknown.astype(np.float32),
            corner=tuple(grid.corner.tolist()),
            cell=grid.cell,
            heights=tuple(grid.storeys.heights.tolist()),
            is_floor=is_floor,
            aset=aset,
            rset=rset,
            margin_map=_subtract(aset, ends, rset),
            **self._follow_people(),
        )
        if np.isnan(own).all():
            return exposure
        point = tuple(visits.points[visits.place[np.nanargmin(own)]].tolist())
        bounds = np.array([visits.points.min(axis=0), visits.points.max(axis=0)])[:, :2]
        return replace(exposure, worst_place=name_place(self.run.layout, point, bounds))


def _subtract(aset: np.ndarray, ends: np.ndarray, rset: np.ndarray) -> np.ndarray:
    """The margin. Where no limit is passed it is at least the rest of the case, and after that unknown."""
    return np.where(np.isinf(aset), np.where(rset <= ends, ends - rset, np.nan), aset - rset).astype(
        np.float32
    )
