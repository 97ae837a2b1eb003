"""All the measures of a run. Each is worked out when it is first asked for."""

import math
from collections.abc import Iterable
from dataclasses import asdict, dataclass, replace
from functools import cached_property
from typing import Any, TypeVar

import numpy as np

from ..errors import InputError
from ..run import Run
from .gauges import Area, Crossings, Line, Occupancy, crossings_of, occupancy_of
from .jams import Jam, find_jams
from .leaving import ExitUse, Leaving, leaving_of
from .maps import StoreyMap, maps_of
from .paths import frames_of, pieces
from .storeys import Storeys
from .walking import Stays, Walking, groups_of, stays_of

MAX_GAUGES = 100
_JAMS_IN_SUMMARY = 20

Gauge = TypeVar("Gauge", Line, Area)


@dataclass(frozen=True, eq=False, kw_only=True)
class People:
    """An entry for each person, in the order of `Run.ids`. What did not happen is NaN."""

    id: np.ndarray
    group: np.ndarray  # index into group_names
    group_names: tuple[str, ...]
    start: np.ndarray  # (people, 3) m
    entered: np.ndarray  # s
    delay: np.ndarray  # s from entering to setting off
    distance: np.ndarray  # m, along stairs too
    queued: np.ndarray  # s
    lost: np.ndarray  # s of those, beside walking freely
    left_at: np.ndarray  # s
    exit: np.ndarray  # index into Measures.exits, or -1


class Measures:
    """How long a run took, where it jammed, and how its exits, lines and areas were used.

    Times are in s from the run's first frame.
    """

    def __init__(self, run: Run, *, lines: Iterable[Line] = (), areas: Iterable[Area] = ()) -> None:
        self.run, self.storeys = run, Storeys.of(run)
        self._lines, self._areas = self._placed(list(lines), "Line"), self._placed(list(areas), "Area")

    def _placed(self, gauges: list[Gauge], kind: str) -> list[Gauge]:
        if len(gauges) > MAX_GAUGES:
            raise InputError(
                f"There are {len(gauges)} {kind.lower()}s, and the limit is {MAX_GAUGES}. Use fewer."
            )
        gauges = [replace(gauge, name=gauge.name or f"{kind} {n}") for n, gauge in enumerate(gauges, 1)]
        names = [gauge.name for gauge in gauges]
        for gauge in gauges:
            if names.count(gauge.name) > 1:
                raise InputError(f"Two {kind.lower()}s are named {gauge.name!r}. Rename one.")
            if gauge.z is None and len(self.storeys) > 1:
                heights = ", ".join(f"{round(z, 2) + 0:g}" for z in self.storeys.heights.tolist())
                raise InputError(
                    f"{kind} {gauge.name!r} has no height, and the run has floors at {heights} m. Give its z."
                )
        return gauges

    @cached_property
    def _stays(self) -> Stays:
        return stays_of(self.run)

    @cached_property
    def _walking(self) -> Walking:
        return Walking.of(self.run, self._stays)

    @cached_property
    def _leaving(self) -> Leaving:
        return leaving_of(self.run, self._stays, self._walking)

    @property
    def sample_interval(self) -> float:
        """The s between the positions that distances, queues and maps are taken from."""
        return self._walking.step * self.run.dt

    @cached_property
    def _left_at(self) -> np.ndarray:
        return np.sort(self._leaving.time[np.isfinite(self._leaving.time)])

    @property
    def evacuated(self) -> int:
        return len(self._left_at)

    def time_until(self, share: float) -> float | None:
        """When that share, from 0 to 1, of those with a route had left; None if they never had."""
        if not 0 < share <= 1:
            raise InputError(f"A share of {share} is out of range. Use more than 0, up to 1.")
        no_route = 0 if self.run.outcome is None else int(self.run.outcome.no_route.sum())
        needed = math.ceil(share * (self.run.people - no_route) - 1e-9)
        return round(float(self._left_at[needed - 1]), 3) if 0 < needed <= self.evacuated else None

    @property
    def evacuation_time(self) -> float | None:
        return self.time_until(1)

    @cached_property
    def time(self) -> np.ndarray:
        """(frames,) s."""
        return np.arange(self.run.frames) * self.run.dt

    @cached_property
    def out(self) -> np.ndarray:
        """(frames,) how many have left."""
        return np.searchsorted(self._left_at, self.time + 1e-4)

    @cached_property
    def on_storey(self) -> np.ndarray:
        """(frames, storeys) how many are on each storey and have not left."""
        run, count = self.run, len(self.storeys)
        present = np.zeros((run.frames, count), np.int32)
        for start, stop in pieces(run.first_row):
            storey = self.storeys.at(
                run.offset[run.first_row[start] : run.first_row[stop], 2] + run.origin[2]
            )
            frame = np.repeat(np.arange(stop - start), np.diff(run.first_row[start : stop + 1]))
            present[start:stop] = np.bincount(
                frame * count + storey, minlength=(stop - start) * count
            ).reshape(-1, count)
        last = self._stays.last[np.isfinite(self._leaving.time) & (self._stays.last >= 0)]
        np.subtract.at(
            present, (frames_of(run, last), self.storeys.at(run.offset[last, 2] + run.origin[2])), 1
        )
        return present

    @property
    def exits(self) -> tuple[ExitUse, ...]:
        return self._leaving.exits

    @cached_property
    def people(self) -> People:
        run, walking, first = self.run, self._walking, self._stays.first
        start, entered = np.full((run.people, 3), np.nan), np.where(first >= 0, frames_of(run, first), np.nan)
        start[first >= 0] = run.offset[first[first >= 0]] + run.origin
        group, names = groups_of(run)
        return People(
            id=run.ids, group=group, group_names=names, start=start, entered=entered * run.dt,
            delay=np.where(walking.sets_off >= 0, walking.sets_off - entered, np.nan) * run.dt,
            distance=walking.total(walking.paths.moves()), queued=walking.total(walking.queued),
            lost=walking.total(walking.lost), left_at=self._leaving.time, exit=self._leaving.exit,
        )  # fmt: skip

    @cached_property
    def jams(self) -> tuple[Jam, ...]:
        """From the most person-seconds lost to the least."""
        return find_jams(self.run, self._walking, self.storeys)

    @cached_property
    def maps(self) -> tuple[StoreyMap, ...]:
        """One for each storey, from the lowest."""
        return maps_of(self.run, self._walking, self.storeys)

    @cached_property
    def lines(self) -> tuple[Crossings, ...]:
        return tuple(crossings_of(self.run, line) for line in self._lines)

    @cached_property
    def areas(self) -> tuple[Occupancy, ...]:
        return tuple(occupancy_of(self.run, area) for area in self._areas)

    @property
    def warnings(self) -> list[str]:
        """The run's own, and those about its measures."""
        idle = [f"Nobody crossed the line {each.line.name!r}." for each in self.lines if not len(each.ids)]
        idle += [
            f"Nobody entered the area {each.area.name!r}." for each in self.areas if not each.people.any()
        ]
        own = [f"{what} Check its place and its height." for what in idle]
        if self.run.outcome is None and self.jams and not self.evacuated:
            own.append("Nobody leaves this run, so people who gather at their goal count as a jam.")
        return [*self.run.warnings, *own]

    def storey_summaries(self) -> list[dict[str, Any]]:
        starts = self.storeys.at(self.people.start[np.isfinite(self.people.entered), 2])
        summaries, end = [], self.evacuation_time or math.inf
        for index, (shown, present) in enumerate(zip(self.maps, self.on_storey.T, strict=True)):
            clears = present.any() and not present[-1]
            summary = {
                "storey": shown.storey, "z": shown.z, "people": int(np.count_nonzero(starts == index)),
                "most_at_once": int(present.max(initial=0)),
                "clear_at": min(float(self.time[np.flatnonzero(present)[-1] + 1]), end) if clears else None,
                "peak_density": float(shown.peak_density.max()),
            }  # fmt: skip
            summaries.append(summary)
        return summaries

    def summary(self) -> dict[str, Any]:
        """The figures that `simcore report --json` prints."""
        figures, people = self.run.summary(), self.people
        del figures["warnings"]
        measured = {
            "crowd": figures.get("crowd"),
            "evacuated": self.evacuated,
            "remaining": self.run.people - self.evacuated,
            "evacuation_time": self.evacuation_time,
            "time_95": self.time_until(0.95),
            "mean_queued": float(people.queued.mean()) if self.run.people else None,
            "longest_queued": float(people.queued.max(initial=0)),
            "time_lost": float(people.lost.sum()),
            "peak_density": max(float(each.peak_density.max()) for each in self.maps),
            "exits": [asdict(exit) for exit in self.exits],
            "storeys": self.storey_summaries(),
            "jams": [{"place": jam.place, **asdict(jam)} for jam in self.jams[:_JAMS_IN_SUMMARY]],
            "lines": [each.summary() for each in self.lines],
            "areas": [each.summary() for each in self.areas],
        }
        return figures | rounded(measured) | {"warnings": self.warnings}


def rounded(value: Any) -> Any:
    """Figures to a thousandth, in lists and tables at any depth."""
    if isinstance(value, dict):
        return {key: rounded(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [rounded(item) for item in value]
    return round(value, 3) + 0 if isinstance(value, float) else value
