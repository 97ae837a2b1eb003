"""Flow across a line, and density and speed in an area, from every frame of a run."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely

from ..errors import InputError
from ..places import Point
from ..run import Run
from ..settings import check_settings, number, point, polygon, setting, text
from .leaving import passing
from .paths import Paths, pieces
from .service import LEVELS, WALKWAY, level_of

_ON_LINE = 1e-5  # m
_SAME_FLOOR = 1.5  # m above and below
# A speed is taken from five frames before to five after, as in the Jülich experiments, but within these s.
_SPEED_FRAMES, _SPEED_REACH = 5, (0.2, 0.32)
_TOP_SPEED = 15.0  # m/s


@dataclass(frozen=True, kw_only=True)
class Line:
    """A line to count people across. Forward is from its left to its right, looking from start to end."""

    name: str = setting(text, "", "What results call it")
    start: Point = setting(point, None, "One end, [x, y]", unit="m")
    end: Point = setting(point, None, "The other end", unit="m")
    z: float | None = setting(number, None, "The height of its floor, where there are several", unit="m")

    def __post_init__(self) -> None:
        check_settings(self)
        if self.start is None or self.end is None or self.start[:2] == self.end[:2]:
            raise InputError("a line needs two different ends. Give start and end.")
        if len(self.start + self.end) > 4:
            raise InputError("a line's ends are [x, y]. Give the height as z beside them.")


@dataclass(frozen=True, kw_only=True)
class Area:
    """An area to take density and speed in."""

    name: str = setting(text, "", "What results call it")
    polygon: tuple[Point, ...] = setting(polygon, None, "Its outline, [[x, y], ...]", unit="m")
    z: float | None = setting(number, None, "The height of its floor, where there are several", unit="m")

    def __post_init__(self) -> None:
        check_settings(self)
        if self.polygon is None:
            raise InputError("an area needs a polygon. Give three or more corners.")


@dataclass(frozen=True, eq=False)
class Crossings:
    """Each person's first crossing of a line, in order of time."""

    line: Line
    ids: np.ndarray
    time: np.ndarray  # s, of the first frame beyond the line
    forward: np.ndarray  # bool

    def summary(self) -> dict[str, Any]:
        flows, length = passing(self.time), float(np.hypot(*np.subtract(self.line.end, self.line.start)))
        return {
            "name": self.line.name, "length": length, "people": len(self.ids),
            "forward": int(self.forward.sum()), "back": int((~self.forward).sum()), **flows,
            "specific_flow": flows["flow"] and flows["flow"] / length,
        }  # fmt: skip


@dataclass(frozen=True, eq=False)
class Occupancy:
    """An area in each frame."""

    area: Area
    time: np.ndarray  # s
    people: np.ndarray
    density: np.ndarray  # people/m²: the count over the area, or classic density
    speed: np.ndarray  # m/s in plan, the mean of those inside; NaN while it is empty

    def summary(self) -> dict[str, Any]:
        """Means are over the frames with someone inside."""
        used, timed, peak = self.people > 0, np.isfinite(self.speed), float(self.density.max(initial=0))
        return {
            "name": self.area.name, "size": shapely.Polygon(self.area.polygon).area,
            "mean_density": float(self.density[used].mean()) if used.any() else None, "peak_density": peak,
            "peak_at": float(self.time[np.argmax(self.density)]) if used.any() else None,
            "level_of_service": LEVELS[int(level_of(peak, WALKWAY))],
            "mean_speed": float(self.speed[timed].mean()) if timed.any() else None,
        }  # fmt: skip


def crossings_of(run: Run, line: Line) -> Crossings:
    start, along = line.start - run.origin[:2], np.subtract(line.end, line.start)
    length, slack = float(np.hypot(*along)), _rounding(run, (line.start, line.end))
    axes = np.array([along, (along[1], -along[0])]).T / length
    frame, forward = np.full(run.people, -1), np.zeros(run.people, bool)
    for paths, own in _near(run, np.array([line.start, line.end]), 1):
        place, side = ((paths.offset[:, :2] - start) @ axes).T
        side[np.abs(side) < _ON_LINE] = 0
        over = own & paths.follows & (side != 0) & (side * np.roll(side, 1) <= 0)
        after = np.flatnonzero(over & _on_floor(run, paths, line.z))
        at = place[after] + (place[after - 1] - place[after]) * side[after] / (side[after] - side[after - 1])
        after = after[(at >= -slack) & (at <= length + slack) & (frame[paths.person[after]] < 0)]
        person, first = np.unique(paths.person[after], return_index=True)
        frame[person], forward[person] = paths.frame[after[first]], side[after[first]] > 0
    order = np.argsort(frame, kind="stable")[np.count_nonzero(frame < 0) :]
    return Crossings(line, run.ids[order], frame[order] * run.dt, forward[order])


def occupancy_of(run: Run, area: Area) -> Occupancy:
    shape = shapely.Polygon(area.polygon - run.origin[:2])
    within = shape.buffer(-_rounding(run, area.polygon), join_style="mitre")
    shapely.prepare(within)
    reach = max(round(np.clip(_SPEED_FRAMES * run.dt, *_SPEED_REACH) / run.dt), 1)
    people, timed, summed = np.zeros((3, run.frames))
    for paths, own in _near(run, np.array(area.polygon), reach):
        inside = own & _on_floor(run, paths, area.z) & shapely.contains_xy(within, *paths.offset[:, :2].T)
        frame, has_speed = paths.frame[inside], (paths.follows | np.roll(paths.follows, -1))[inside]
        people += np.bincount(frame, minlength=run.frames)
        timed += np.bincount(frame, has_speed, run.frames)
        summed += np.bincount(frame, np.hypot(*paths.velocity(reach)[inside, :2].T), run.frames)
    speed = np.divide(summed, timed, out=np.full(run.frames, np.nan), where=timed > 0)
    return Occupancy(area, np.arange(run.frames) * run.dt, people.astype(int), people / shape.area, speed)


def _rounding(run: Run, points: tuple[Point, ...]) -> float:
    """The most m that storing has moved a position among these points. So close to a border is on it."""
    return float(np.spacing(np.float32(np.abs(points - run.origin[:2]).max()))) / 2**0.5


def _on_floor(run: Run, paths: Paths, z: float | None) -> np.ndarray | bool:
    return True if z is None else np.abs(paths.offset[:, 2] + (run.origin[2] - z)) < _SAME_FLOOR


def _near(run: Run, corners: np.ndarray, overlap: int) -> Iterator[tuple[Paths, np.ndarray]]:
    """Piece by piece, the paths near some points, and which of their samples are the piece's own.

    The others are from the `overlap` frames before and after it.
    """
    margin = overlap * max(_TOP_SPEED * run.dt, 1)
    west, south = (corners.min(axis=0) - run.origin[:2] - margin).tolist()
    east, north = (corners.max(axis=0) - run.origin[:2] + margin).tolist()
    for start, stop in pieces(run.first_row):
        begin, end = run.first_row[[max(start - overlap, 0), min(stop + overlap, run.frames)]]
        x, y, _ = run.offset[begin:end].T
        paths = Paths.of(run, begin + np.flatnonzero((x >= west) & (x <= east) & (y >= south) & (y <= north)))
        yield paths, (paths.frame >= start) & (paths.frame < stop)
