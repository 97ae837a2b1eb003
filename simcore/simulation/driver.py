"""Stepping a World, with its controllers between the steps, and making its Run."""

import math
import time
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numba
import numpy as np

from ..engine.loop import advance
from ..engine.state import NO_ROUTE
from ..jit import collecting_rarely, kernel_for
from ..models.interface import load_model, parameters_for
from ..prepare.layout import make_layout
from ..prepare.population import Population
from ..prepare.setup import Setup, needs_more_than_walking
from ..progress import Force, Progress, State
from ..run import Outcome, Run
from ..schema import to_table
from .assessment import add_exposure
from .controllers.controller import Controller
from .controllers.mobility import MobilityControl
from .controllers.own_force import OwnForce
from .controllers.smoke import SmokeEffects
from .controllers.timed_doors import TimedDoors
from .recorder import Recorder
from .remaining import describe_remaining
from .world import build_world, read_state, read_time

_TICK = 1e-6  # s


class Driver:
    """One run of a Setup, which is stepped a chunk of frames at a time."""

    def __init__(
        self,
        setup: Setup,
        population: Population,
        *,
        threads: int | None = None,
        force: Force | None = None,
        parameters: Any = None,
    ) -> None:
        """Compile the step loop if need be, and record time 0.

        `force` is a user's own. `parameters` replaces the model's own, for calibrating them.
        """
        settings = setup.settings
        model = load_model(settings.model)
        self._setup = setup
        self._population = population
        self.world = build_world(setup, population, model.TRAITS)
        self.params = parameters or parameters_for(model, settings, setup.site.space, len(population.people))
        self._threads = min(threads or numba.config.NUMBA_NUM_THREADS, numba.config.NUMBA_NUM_THREADS)
        self._advance = kernel_for(advance, settings.model)
        self._recorder = Recorder()
        self._engine_seconds = 0.0
        self._frames_left = math.ceil(settings.duration / settings.record_interval - 1e-9) + 1
        self._controllers: list[Controller] = []  # that act at frames
        self._step_controllers: list[Controller] = []  # that act at steps, however few frames are recorded
        self._smoke = None if setup.air is None else SmokeEffects(setup, population, self.world)
        if self._smoke is not None:
            self._step_controllers.append(self._smoke)
        self._mobility = None
        if needs_more_than_walking(setup.groups, setup.site.belts.escalators):
            fallen = (
                np.full(len(population.people), np.nan)
                if self._smoke is None
                else self._smoke.incapacitated_at
            )
            self._mobility = MobilityControl(setup, population, self.world, fallen)
            self._step_controllers.append(self._mobility)
        if setup.passages.change_times:
            self._controllers.append(TimedDoors(setup))
            self._controllers[-1].update(self.world, 0.0)
        with collecting_rarely():
            self._advance(self.params, self.world, 0, self._threads)
        self.step(1)
        if force is not None:
            self._controllers.append(OwnForce(force, self.params.own_force, self.state))

    @property
    def time(self) -> float:
        """Seconds simulated."""
        return read_time(self.world)

    @property
    def finished(self) -> bool:
        return not (self._frames_left and self.world.crowd.progress["on_their_way"][0])

    def step(self, max_frames: float = math.inf) -> int:
        """Update the controllers that are due, and go on until the next is. Returns the frames recorded."""
        began = time.perf_counter()
        now = self.time
        for controller in self._controllers:
            if controller.next_time <= now + _TICK:
                controller.update(self.world, now)
        next_time = min((controller.next_time for controller in self._controllers), default=math.inf)
        until_due = (next_time - now) / self._setup.settings.record_interval
        recording = self.world.recording
        frames = min(max_frames, len(recording.rows_in_frame), self._frames_left, until_due)
        self._record_frames(max(math.ceil(frames - 1e-6), 1))
        counts = self.world.crowd.progress[0]
        rows = int(counts["rows"])
        recorded = int(counts["frames"])
        self._recorder.add(
            recording.person[:rows], recording.offset[:rows], recording.rows_in_frame[:recorded]
        )
        self._recorder.add_changes(recording.changes[: counts["changes"]])
        self._frames_left -= recorded
        self._engine_seconds += time.perf_counter() - began
        return recorded

    def _record_frames(self, frames: int) -> None:
        progress = self.world.crowd.progress
        for count in ("frames", "rows", "changes"):
            progress[count] = 0
        while progress["frames"][0] < frames and progress["on_their_way"][0]:
            for controller in self._step_controllers:
                if controller.next_time <= self.time + _TICK:
                    controller.update(self.world, self.time)
            progress["pauses_at"] = (
                min((each.next_time for each in self._step_controllers), default=math.inf) - _TICK
            )
            self._advance(self.params, self.world, frames, self._threads)

    def run_to_end(self, on_progress: Callable[[Progress], object] | None = None) -> Run:
        """If `on_progress` returns False, the run ends there."""
        while not self.finished:
            self.step()
            if on_progress is not None and on_progress(self.progress()) is False:
                break
        return self.result()

    def state(self) -> State:
        return read_state(self.world, self._setup, self._population)

    def progress(self) -> Progress:
        out = int(np.isfinite(self.world.crowd.left_at).sum())
        people = len(self._population.people)
        fraction = max(out / people, self.time / self._setup.settings.duration)
        return Progress(stage=f"{self.time:.1f} s, {out} of {people} out", fraction=fraction, time=self.time)

    def result(self) -> Run:
        """The run so far."""
        setup = self._setup
        crowd = self.world.crowd
        ids = np.arange(len(self._population.people))
        present = crowd.people[: crowd.progress["slots"][0]]
        entered = np.zeros(len(ids))
        entered[self.world.arrivals.people["id"]] = self.world.arrivals.schedule["entered"]
        outcome = Outcome(
            group_names=tuple(group.name for group in setup.groups),
            group=self._population.group,
            exit=crowd.left_by.copy(),
            left_at=crowd.left_at.copy(),
            no_route=np.isin(ids, present["id"][present["status"] == NO_ROUTE]),
            settings=to_table(replace(setup.settings, seed=self._population.seed)),
            person_seconds=round(float(np.nansum(np.fmin(crowd.left_at, self.time) - entered)), 3),
            engine_seconds=self._engine_seconds,
            mobility=None if self._mobility is None else self._mobility.result(),
            pauses=self._recorder.list_pauses(),
            incapacitated_at=None if self._smoke is None else self._smoke.incapacitated_at.copy(),
        )
        run = Run(
            dt=setup.settings.record_interval,
            ids=ids,
            origin=setup.site.space.origin,
            layout=make_layout(setup, self._population.people["cell"]),
            occupancy=setup.occupancy,
            project=setup.project,
            outcome=outcome,
            **self._recorder.arrays(),
        )
        remaining = describe_remaining(setup, self.world, run, was_stopped=self._frames_left > 0)
        remaining += self._mobility.describe_refuges() if self._mobility else []
        run = replace(run, warnings=tuple(dict.fromkeys([*setup.warnings, *remaining])))
        if setup.air is None or self._smoke is None:
            return run
        return add_exposure(run, setup.air, self._smoke.doses.copy())
