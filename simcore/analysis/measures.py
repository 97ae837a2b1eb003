"""All the measures of a run. Each is worked out when it is first asked for."""

import math
from collections.abc import Iterable
from dataclasses import asdict, dataclass, replace
from functools import cached_property
from typing import Any, TypeVar

import numpy as np

from ..errors import InputError
from ..run import Run
from .answers import Starts, compare_answers, summarise_rooms
from .density import Area, Occupancy, measure_occupancy
from .doorways import measure_doorways
from .exits import Departures, ExitUse, describe_open_exits, find_departures
from .flow import Crossings, Line, find_crossings
from .gaps import fill_gaps
from .jams import Jam, find_jams
from .maps import StoreyMap, make_maps
from .queueing import Queueing, TrackEnds, find_track_ends, list_groups
from .storeys import find_storeys
from .trajectories import frames_of, split_into_chunks
from .transport import summarise_transport

MAX_LINES_OR_AREAS = 100
_JAMS_IN_SUMMARY = 20

LineOrArea = TypeVar("LineOrArea", Line, Area)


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

    Times are in s from the run's first frame, lengths in m, and densities in people/m².

    Args:
        run: A simulated or an imported run.
        lines: Measurement lines to count people across.
        areas: Measurement areas to take density and speed in.
    """

    def __init__(self, run: Run, *, lines: Iterable[Line] = (), areas: Iterable[Area] = ()) -> None:
        self.run, self._gap_warnings, _ = fill_gaps(run)
        self.storeys = find_storeys(run)
        self._lines = self._place(list(lines), "Line")
        self._areas = self._place(list(areas), "Area")

    def _place(self, places: list[LineOrArea], kind: str) -> list[LineOrArea]:
        if len(places) > MAX_LINES_OR_AREAS:
            raise InputError(
                f"There are {len(places)} {kind.lower()}s, and the limit is {MAX_LINES_OR_AREAS}. Use fewer."
            )
        places = [replace(place, name=place.name or f"{kind} {n}") for n, place in enumerate(places, 1)]
        names = [place.name for place in places]
        for place in places:
            if names.count(place.name) > 1:
                raise InputError(f"Two {kind.lower()}s are named {place.name!r}. Rename one.")
            if place.z is None and len(self.storeys) > 1:
                heights = ", ".join(f"{round(z, 2) + 0:g}" for z in self.storeys.heights.tolist())
                raise InputError(
                    f"{kind} {place.name!r} has no height, and the run has floors at {heights} m. Give its z."
                )
        return places

    @cached_property
    def _track_ends(self) -> TrackEnds:
        return find_track_ends(self.run)

    @cached_property
    def _queueing(self) -> Queueing:
        return Queueing.of(self.run, self._track_ends)

    @cached_property
    def _departures(self) -> Departures:
        return find_departures(self.run, self._track_ends, self._queueing)

    @property
    def sample_interval(self) -> float:
        """The s between the positions that distances, queues and maps are taken from."""
        return self._queueing.step * self.run.dt

    @cached_property
    def _left_at(self) -> np.ndarray:
        return np.sort(self._departures.time[np.isfinite(self._departures.time)])

    @property
    def evacuated(self) -> int:
        """How many people left."""
        return len(self._left_at)

    def time_until(self, share: float) -> float | None:
        """When that share, from 0 to 1, of those who can leave had left; None if they never had."""
        if not 0 < share <= 1:
            raise InputError(f"A share of {share} is out of range. Use more than 0, up to 1.")
        staying = 0 if self.run.outcome is None else int(self.run.outcome.stays.sum())
        needed = math.ceil(share * (self.run.people - staying) - 1e-9)
        return round(float(self._left_at[needed - 1]), 3) if 0 < needed <= self.evacuated else None

    @property
    def evacuation_time(self) -> float | None:
        """When the last person who can leave did, in s; None if someone never did."""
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
        run = self.run
        count = len(self.storeys)
        present = np.zeros((run.frames, count), np.int32)
        for start, stop in split_into_chunks(run.first_row):
            storey = self.storeys.at(
                run.offset[run.first_row[start] : run.first_row[stop], 2] + run.origin[2]
            )
            frame = np.repeat(np.arange(stop - start), np.diff(run.first_row[start : stop + 1]))
            present[start:stop] = np.bincount(
                frame * count + storey, minlength=(stop - start) * count
            ).reshape(-1, count)
        last = self._track_ends.last[np.isfinite(self._departures.time) & (self._track_ends.last >= 0)]
        np.subtract.at(
            present, (frames_of(run, last), self.storeys.at(run.offset[last, 2] + run.origin[2])), 1
        )
        return present

    @cached_property
    def _rows_before_missed(self) -> np.ndarray:
        """The last rows of those who have not left, though the last frame lacks them."""
        if self.run.outcome is not None:
            return np.zeros(0, int)
        last = self._track_ends.last[np.isnan(self._departures.time)]
        return last[(last >= 0) & (frames_of(self.run, last) < self.run.frames - 1)]

    @property
    def exits(self) -> tuple[ExitUse, ...]:
        """How each exit was used: its people, first and last times in s, and flows in people/s."""
        return self._departures.exits

    @cached_property
    def doorways(self) -> tuple[ExitUse, ...]:
        """The same figures as for the exits, for every other doorway that was found in the building."""
        return measure_doorways(self.run)

    @cached_property
    def people(self) -> People:
        """Each person's start, pre-movement time, distance, time queued and exit."""
        run = self.run
        queueing = self._queueing
        first = self._track_ends.first
        start = np.full((run.people, 3), np.nan)
        entered = np.where(first >= 0, frames_of(run, first), np.nan)
        start[first >= 0] = run.offset[first[first >= 0]] + run.origin
        group, names = list_groups(run)
        return People(
            id=run.ids,
            group=group,
            group_names=names,
            start=start,
            entered=entered * run.dt,
            delay=np.where(queueing.sets_off >= 0, queueing.sets_off - entered, np.nan) * run.dt,
            distance=queueing.total(queueing.trajectories.moves()),
            queued=queueing.total(queueing.queued),
            lost=queueing.total(queueing.lost),
            left_at=self._departures.time,
            exit=self._departures.exit,
        )

    @cached_property
    def jams(self) -> tuple[Jam, ...]:
        """From the most person-seconds lost to the least."""
        return find_jams(self.run, self._queueing, self.storeys)

    @cached_property
    def maps(self) -> tuple[StoreyMap, ...]:
        """One for each storey, from the lowest."""
        return make_maps(self.run, self._queueing, self.storeys)

    @cached_property
    def lines(self) -> tuple[Crossings, ...]:
        """The crossings of each measurement line."""
        return tuple(find_crossings(self.run, line) for line in self._lines)

    @cached_property
    def areas(self) -> tuple[Occupancy, ...]:
        """The people, density and speed in each measurement area, frame by frame."""
        return tuple(measure_occupancy(self.run, area) for area in self._areas)

    @cached_property
    def design(self) -> dict[str, Any]:
        """Each room's use and travel distance, and a code's, a hand calculation's and this run's answers."""
        people = self.people
        starts = Starts(people.start, people.entered + people.delay)
        layout = self.run.layout
        if self.run.outcome is None or not (layout.graph.doorways or layout.walkable):
            return {}
        samples = self._queueing.trajectories
        return {
            **compare_answers(self.run, starts, self.exits, self.doorways, samples, self.storeys),
            "rooms": summarise_rooms(self.run, people.start[np.isfinite(people.entered)]),
        }

    @property
    def warnings(self) -> list[str]:
        """The run's own, and those about its measures."""
        idle = [f"Nobody crossed the line {each.line.name!r}." for each in self.lines if not len(each.ids)]
        idle += [
            f"Nobody entered the area {each.area.name!r}." for each in self.areas if not each.people.any()
        ]
        own = [f"{what} Check its place and its height." for what in idle]
        if missed := len(self._rows_before_missed):
            own.append(
                f"Tracks that end just before the last frame, and where nobody left ({missed:,} in all), "
                "count as people who are still there."
            )
        if self.run.outcome is None and self.jams and not self.evacuated:
            own.append("Nobody leaves this run, so people who gather at their goal count as a jam.")
        return [*self.run.warnings, *self._gap_warnings, *own, *describe_open_exits(self.run, self.exits)]

    def name_storey(self, index: int) -> str:
        """The name of a storey, counting the lowest as 0."""
        return self.run.layout.graph.name_storey(self.storeys.heights[index]) or f"Storey {index + 1}"

    def storey_summaries(self) -> list[dict[str, Any]]:
        """For each storey: its height in m, its people, when it was clear in s, and its peak density."""
        starts = self.storeys.at(self.people.start[np.isfinite(self.people.entered), 2])
        with_missed = self.storeys.at(self.run.offset[self._rows_before_missed, 2] + self.run.origin[2])
        summaries = []
        end = self.evacuation_time or math.inf
        for index, (shown, present) in enumerate(zip(self.maps, self.on_storey.T, strict=True)):
            clears = present.any() and not present[-1] and index not in with_missed
            summary = {
                "storey": shown.storey,
                "name": self.name_storey(index),
                "z": shown.z,
                "people": int(np.count_nonzero(starts == index)),
                "most_at_once": int(present.max(initial=0)),
                "clear_at": min(float(self.time[np.flatnonzero(present)[-1] + 1]), end) if clears else None,
                "peak_density": float(shown.peak_density.max()),
            }
            summaries.append(summary)
        return summaries

    def summary(self) -> dict[str, Any]:
        """The figures that `simcore report --json` prints."""
        figures = self.run.summary()
        people = self.people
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
            "doorways": [asdict(doorway) for doorway in self.doorways],
            "storeys": self.storey_summaries(),
            "jams": [
                {"place": jam.place, "text": jam.text, **asdict(jam)} for jam in self.jams[:_JAMS_IN_SUMMARY]
            ],
            "lines": [each.summary() for each in self.lines],
            "areas": [each.summary() for each in self.areas],
            **summarise_transport(self.run),
            **self.design,
        }
        return figures | round_figures(measured) | {"warnings": self.warnings}


def round_figures(value: Any) -> Any:
    """Figures to a thousandth, in lists and tables at any depth."""
    if isinstance(value, dict):
        return {key: round_figures(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [round_figures(item) for item in value]
    return round(value, 3) + 0 if isinstance(value, float) else value
