"""Running a scenario from start to end."""

import math
import time
from collections.abc import Callable

import numba
import numpy as np

from ..models.interface import load_model
from ..progress import Progress
from ..routing.astar import new_search
from ..run import Outcome, Run
from ..scenario import Scenario, Settings
from ..settings import to_table
from ..space.locating import place_text
from .loop import advance
from .neighbours import new_grid
from .recorder import Recorder
from .setup import Start, set_up
from .state import Recording, Timing, new_crowd

_ROWS_A_CALL = 400_000  # about a tenth of a second's work between reports of progress
_FRAMES_A_CALL = 50
_TRAVEL_BETWEEN_REFRESHES = 0.45  # m, by the fastest person
_PLAN_INTERVAL = 1.0  # s


def run_scenario(scenario: Scenario, threads: int | None, report: Callable[[Progress], bool | None]) -> Run:
    settings = scenario.settings
    warnings: list[str] = []
    report(Progress(stage="Reading the building"))
    start = set_up(scenario, warnings)
    walkers, people = ~start.no_route, len(start.people)
    offset = np.column_stack([start.bodies["x"], start.bodies["y"], start.people["z"]])
    recorder = Recorder(np.flatnonzero(start.no_route), offset[start.no_route])
    recorder.add(start.people["id"][walkers], offset[walkers], np.array([walkers.sum()]))

    crowd = new_crowd(start.people[walkers], start.bodies[walkers], people)
    timing = _timing(settings, float(start.people["speed"].max()))
    chunk = min(max(_ROWS_A_CALL // people, 1), _FRAMES_A_CALL)
    recording = Recording(
        np.empty(chunk * people, np.int32),
        np.empty((chunk * people, 3), np.float32),
        np.empty(chunk, np.int64),
    )
    threads = min(threads or numba.config.NUMBA_NUM_THREADS, numba.config.NUMBA_NUM_THREADS)
    world = (
        load_model(settings.model).parameters(settings), start.space.surface, start.fields,
        new_search(start.cost), crowd, new_grid(people), timing, recording,
    )  # fmt: skip
    report(Progress(stage="Preparing the engine (the first run compiles it)"))
    advance(*world, 0, threads)

    state = crowd.progress[0]
    frames_left = math.ceil(settings.duration / settings.record_interval - 1e-9)
    engine_seconds, stopped = 0.0, False
    while frames_left and state["walking"] and not stopped:
        began = time.perf_counter()
        advance(*world, min(chunk, frames_left), threads)
        rows, frames = int(state["rows"]), int(state["frames"])
        recorder.add(recording.person[:rows], recording.offset[:rows], recording.rows_in_frame[:frames])
        engine_seconds += time.perf_counter() - began
        frames_left -= frames
        seconds, out = float(state["step"] * timing.dt), int(walkers.sum() - state["walking"])
        fraction = max(out / walkers.sum(), seconds / settings.duration)
        now = Progress(
            stage=f"{seconds:.0f} s, {out} of {people} out", fraction=float(fraction), time=seconds
        )
        stopped = report(now) is False

    warnings += _about_those_left(start, int(state["walking"]), state["step"] * timing.dt, stopped)
    outcome = Outcome(
        group_names=tuple(group.name for group in start.groups),
        group=start.group,
        exit=_exits_taken(start, crowd.left_at, crowd.left_from),
        left_at=crowd.left_at,
        no_route=start.no_route,
        settings=to_table(settings),
        person_seconds=round(
            float(state["person_steps"] + start.no_route.sum() * state["step"]) * timing.dt, 6
        ),
        engine_seconds=engine_seconds,
    )
    return Run(
        dt=settings.record_interval, ids=np.arange(people), origin=start.space.origin, layout=start.layout,
        outcome=outcome, warnings=tuple(dict.fromkeys(warnings)), **recorder.arrays(),
    )  # fmt: skip


def _timing(settings: Settings, top_speed: float) -> Timing:
    frame_steps = math.ceil(settings.record_interval / settings.time_step - 1e-9)
    dt = settings.record_interval / frame_steps
    refresh_steps = max(int(min(_TRAVEL_BETWEEN_REFRESHES / top_speed, 0.2) / dt + 1e-6), 1)
    return Timing(
        dt, frame_steps, refresh_steps, refresh_steps * round(_PLAN_INTERVAL / (refresh_steps * dt))
    )


def _exits_taken(start: Start, left_at: np.ndarray, left_from: np.ndarray) -> np.ndarray:
    exit_of_cell = np.full(len(start.cost), -1, np.int32)
    for index, cells in enumerate(start.exit_cells):
        exit_of_cell[cells] = index
    has_goal = np.array([group.goal is not None for group in start.groups])[start.group]
    return np.where(np.isfinite(left_at) & ~has_goal, exit_of_cell[left_from], -1)


def _about_those_left(start: Start, walking: int, seconds: float, stopped: bool) -> list[str]:
    warnings = []
    if start.no_route.any():
        first = int(np.argmax(start.no_route))
        place = place_text(start.space.centres(start.people["cell"][[first]])[0])
        warnings.append(
            f"{start.no_route.sum()} of {len(start.people)} people have no route and stand still, such as "
            f"person {first} at {place}. Look there for a missing door or exit."
        )
    if walking and stopped:
        warnings.append(f"The run was stopped at {seconds:.1f} s with {walking} people still walking.")
    elif walking:
        warnings.append(
            f"{walking} people were still walking at the limit of {seconds:g} s. Raise the duration."
        )
    return warnings
