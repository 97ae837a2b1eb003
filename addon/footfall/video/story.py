"""What the default video shows, and when: the whole building, the worst jam, and the last person out."""

import math
import textwrap
from typing import NamedTuple

import numpy as np

from simcore import Measures, Run
from simcore.run import describe_staying

from ..playback.motion import Motion
from ..playback.timeline import Timeline

# s of video
_WHOLE = 6.0
_JAM = 3.0
_LAST = 2.5
_SHORTEST_WHOLE = 1.0  # s of the run; less is not worth a cut
_JAM_REACH = (3.8, 1.3)  # m from a jam's head, in plan and in height, of the people who are framed

_LONGEST_LINE = 100  # letters


class Subject(NamedTuple):
    """What a close-up is of."""

    feet: np.ndarray  # (n, 3) m, in the model
    facing: np.ndarray  # (n,) rad
    height: float  # m; its storey is the one that is framed
    elevations: tuple[float, ...]  # degrees from which it may be seen
    heading: str
    words: str
    everyone: np.ndarray  # (n, 3) m, where anyone is meanwhile


class Shot(NamedTuple):
    frames: range  # of the scene
    subject: Subject | None  # None for the whole building


class Story(NamedTuple):
    shots: list[Shot]
    end: int  # the frame at which the result is shown
    opening: str  # the line under the title
    result: str
    details: list[str]


def as_clock(seconds: float) -> str:
    minutes, rest = divmod(round(seconds), 60)
    return f"{minutes} min {rest} s" if minutes else f"{rest} s"


def _count(number: int, one: str, many: str) -> str:
    return f"{number:,} {one if number == 1 else many}"


def _sample_places(motion: Motion, start: float, end: float) -> np.ndarray:
    run = motion.run
    frames = np.minimum(np.linspace(start, end, 4) / run.dt, run.frames - 1).astype(int)
    return np.vstack([run.at_frame(frame)[1] for frame in frames.tolist()])


def _find_jam(
    motion: Motion, measures: Measures, span: tuple[float, float]
) -> tuple[float, float, Subject] | None:
    run = motion.run
    for rank, jam in enumerate(measures.jams):
        start = min(max(jam.worst_at - _JAM / 2, span[0], jam.start), span[1] - _JAM)
        seconds = motion.state_frame * run.dt
        places = motion.state_offset + run.origin
        away = places - jam.position
        is_near = (np.hypot(away[:, 0], away[:, 1]) < _JAM_REACH[0]) & (np.abs(away[:, 2]) < _JAM_REACH[1])
        is_in = is_near & (seconds >= start) & (seconds <= start + _JAM)
        if span[0] <= start <= jam.end and start + _JAM >= jam.start and is_in.any():
            heading = "A jam" if rank else "The worst jam"
            subject = Subject(
                places[is_in],
                motion.heading[is_in],
                jam.position[2],
                (24, 32, 42, 55),
                heading,
                jam.text,
                _sample_places(motion, start, start + _JAM),
            )
            return start, start + _JAM, subject
    return None


def _find_last_out(
    motion: Motion, measures: Measures, span: tuple[float, float]
) -> tuple[float, float, Subject] | None:
    """None unless everyone has left."""
    run = motion.run
    people = measures.people
    if not np.isfinite(people.left_at).all():
        return None
    last = int(np.argmax(people.left_at))
    left_at = people.left_at[last]
    seconds = motion.state_frame * run.dt
    is_in = (motion.of_states(motion.person) == last) & (seconds >= left_at - _LAST)
    if left_at - _LAST < span[0] or left_at > span[1] + run.dt or not is_in.any():
        return None
    feet = motion.state_offset[is_in] + run.origin
    way_out = f"{measures.exits[people.exit[last]].name}, " if people.exit[last] >= 0 else ""
    words = f"{way_out}at {as_clock(left_at + run.start)}".removeprefix("at ")
    subject = Subject(
        feet,
        motion.heading[is_in],
        feet[-1, 2],
        (12, 20, 32, 50),
        "The last person out",
        words,
        _sample_places(motion, left_at - _LAST, left_at),
    )
    return left_at - _LAST, min(left_at, seconds[is_in].max()), subject


def _sum_up(run: Run, measures: Measures) -> tuple[str, list[str]]:
    people = measures.people
    out = int(np.isfinite(people.left_at).sum())
    if out == run.people:
        result = f"Everyone is out in {as_clock(people.left_at.max() + run.start)}"
    else:
        result = f"{out:,} of {run.people:,} are out after {as_clock(run.duration + run.start)}"
    used = np.bincount(people.exit[people.exit >= 0], minlength=len(measures.exits))
    details = [
        f"{measures.exits[exit].name}: {_count(int(used[exit]), 'person', 'people')}"
        for exit in np.argsort(-used, kind="stable")[:3]
        if used[exit]
    ]
    if (more := int(np.count_nonzero(used)) - len(details)) > 0:
        details.append(f"and {_count(more, 'more exit', 'more exits')}")
    details.append(f"Worst jam: {measures.jams[0].text}" if measures.jams else "No jam was found")
    if run.outcome is not None and run.outcome.no_route.any():
        details.append(f"No way out was found for {_count(run.outcome.no_route.sum(), 'person', 'people')}")
    if run.warnings:
        details.append(f"This run has {_count(len(run.warnings), 'warning', 'warnings')}: see its report")
    if staying := describe_staying(run.summary() | {"no_route": ()}):
        details.append(f"Not out: {staying}")
    if run.exposure is not None:
        details += textwrap.wrap(f"Smoke: {run.exposure.summary()['text']}", _LONGEST_LINE)
    return result, details


def tell_story(motion: Motion, timeline: Timeline, span: tuple[float, float], speed_up: int) -> Story:
    """`span` is in s from the run's first frame. With no `speed_up`, the whole building takes _WHOLE s."""
    run = motion.run
    measures = Measures(run)
    last_out = _find_last_out(motion, measures, span)
    jam = _find_jam(
        motion, measures, (min(span[0] + _SHORTEST_WHOLE, span[1]), last_out[0] if last_out else span[1])
    )
    parts: list[tuple[float, float, Subject | None]] = []
    now = span[0]
    for start, end, subject in filter(None, (jam, last_out)):
        is_cut = start - now >= _SHORTEST_WHOLE
        parts += [(now, start, None), (start, end, subject)] if is_cut else [(now, end, subject)]
        now = end
    if not parts or span[1] - now >= _SHORTEST_WHOLE:
        parts.append((now, span[1], None))
    each_whole = _WHOLE / max(sum(subject is None for *_, subject in parts), 1)
    shots = []
    for start, end, subject in parts:
        step = 1 if subject else speed_up or max(math.ceil((end - start) / each_whole), 1)
        first, stop = (max(math.ceil(timeline.frames(time) - 1e-6), 1) for time in (start, end))
        shots.append(Shot(range(first, max(stop, first + 1), step), subject))
    storeys = f" on {len(measures.storeys)} storeys" if len(measures.storeys) > 1 else ""
    kind = "An imported run" if run.outcome is None else "A simulated evacuation"
    end = max(shots[-1].frames.stop, math.ceil(timeline.frames(span[1] + run.dt)))
    return Story(
        shots, end, f"{kind} of {_count(run.people, 'person', 'people')}{storeys}", *_sum_up(run, measures)
    )
