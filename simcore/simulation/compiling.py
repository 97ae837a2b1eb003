"""Compiling the step loop on another core, while this process compiles and runs the set-up."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import numba
import numpy as np

from ..engine.loop import advance
from ..engine.model_api import BODY, Traits
from ..engine.neighbours import make_grid
from ..engine.state import (
    ARRIVAL,
    BELT,
    EXTRA,
    LEG,
    PERSON,
    RULES,
    SIGN,
    Arrivals,
    Recording,
    Routes,
    Timing,
    Traffic,
    World,
    make_crowd,
)
from ..errors import InputError
from ..jit import collecting_rarely, is_compiled, kernel_for
from ..jobs.job import Job
from ..models.interface import load_model
from ..progress import Progress
from ..routing.astar import make_search
from ..routing.buckets import make_buckets
from ..routing.floor_field import FIELD
from ..routing.patch_field import TRAFFIC
from ..routing.patches import PATCH
from ..scenario.settings import Settings
from ..space.surface import LINE, Surface

_MODEL = Settings().model  # the parameters of some others depend on the building


class _Compiling(Job[None]):
    _task = "compiling"

    def _load(self, folder: Path) -> None:
        pass


@contextmanager
def compiling_aside(model: str, threads: int | None) -> Iterator[None]:
    """The block ends when the step loop is in the cache, if a child could be started to put it there."""
    job = None
    if model == _MODEL and (threads or numba.config.NUMBA_NUM_THREADS) > 1 and not is_compiled(model):
        with suppress(InputError):  # the loop is then compiled here, when it is needed
            job = _Compiling(compile_step_loop_in, lambda folder: None)
    try:
        yield
        if job is not None:
            with suppress(InputError):
                job.result()
    finally:
        if job is not None:
            job.cancel()


def compile_step_loop_in(folder: Path, report: Callable[[Progress], None]) -> None:
    model = load_model(_MODEL)
    arguments = (model.parameters(Settings()), make_blank_world(model.TRAITS), 0, 1)
    with collecting_rarely():
        kernel_for(advance, _MODEL).compile(tuple(map(numba.typeof, arguments)))


def make_blank_world(traits: Traits) -> World:
    """It has the types of any World, and nothing in it."""

    def blank(kind: object, dimensions: int = 1) -> np.ndarray:
        return np.zeros((0,) * dimensions, kind)  # type: ignore[call-overload]

    return World(
        surface=Surface(
            column=blank(np.int16, 2),
            links=blank(np.int32, 2),
            height=blank(np.float32),
            slope=blank(np.float32, 2),
            clearance=blank(np.float32),
            first_line=blank(np.int32),
            nearby_lines=blank(np.int32),
            lines=blank(LINE),
        ),
        routes=Routes(
            fields=blank(FIELD, 2),
            usual=blank(FIELD, 2),
            quickest=blank(FIELD, 2),
            has_quickest=blank(bool),
            size_of_field=blank(np.int64),
            patch_of=blank(np.int32, 2),
            patches=blank(PATCH, 2),
            smoke=blank(np.float32, 2),
            speed_factor=blank(np.float32),
            shut=blank(bool),
            bars_wheels=blank(bool),
            belt_of=blank(np.int16),
            belts=blank(BELT),
            exit_fields=blank(np.int16, 2),
            legs=blank(LEG),
            is_open=blank(bool),
            signs=blank(SIGN),
            rules=blank(RULES),
        ),
        search=make_search(blank(np.float32)),
        traffic=Traffic(blank(TRAFFIC, 2), blank(np.int8), make_buckets(0)),
        arrivals=Arrivals(blank(ARRIVAL), blank(PERSON), blank(BODY), blank(np.int32), blank(np.int32)),
        crowd=make_crowd(blank(PERSON), blank(BODY), blank(EXTRA), blank(bool)),
        grid=make_grid(0, traits),
        timing=Timing(0.05, 1, 1, 1),
        recording=Recording(blank(np.int32), blank(np.float32, 2), blank(np.int64), blank(np.int32, 2)),
    )
