"""Which bake a run gets, and whether it fits in memory."""

import contextlib
import ctypes
import math
import os
import re
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np

from simcore import InputError, Run

from .. import compat
from ..options import NODES_ABOVE

MAX_KEYFRAMED_PEOPLE = 20_000
# Peak bytes while baking and playing, for a position and for a person.
_BYTES = {"keyframes": (200, 60_000), "nodes": (110, 1_000)}
_ASSUMED_MEMORY = 8e9  # bytes, where the system does not say


def free_memory() -> float:
    """Bytes that this process could still take."""
    if sys.platform == "win32":
        # MEMORYSTATUSEX as eight 64-bit numbers: its size comes first, and the free memory third.
        status = (ctypes.c_uint64 * 8)(64)
        return status[2] if ctypes.windll.kernel32.GlobalMemoryStatusEx(status) else _ASSUMED_MEMORY
    free = _ASSUMED_MEMORY
    with contextlib.suppress(ValueError, OSError):
        free = 0.7 * os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    with contextlib.suppress(OSError, IndexError):
        free = 1024 * int(re.findall(r"MemAvailable:\s*(\d+)", Path("/proc/meminfo").read_text())[0])
    with contextlib.suppress(OSError, ValueError):  # a container's limit; "max" if there is none
        free = min(free, int(Path("/sys/fs/cgroup/memory.max").read_text()))
    return free


def _step(run: Run, interval: float) -> int:
    return max(round(interval / run.dt), 1)


def _most_rows(bake: str, people: int, free: float) -> float:
    for_a_row, for_a_person = _BYTES[bake]
    return min((free - for_a_person * people) / for_a_row, compat.most_stored_rows())


def choose_bake(run: Run, wanted: str, interval: float) -> str:
    """The bake to use. One that would not fit is refused, with the setting that would."""
    rows = len(run.person) / _step(run, interval)
    free = free_memory()
    fits = {bake: rows <= _most_rows(bake, run.people, free) for bake in _BYTES}
    if wanted == "auto":
        wanted = "keyframes" if run.people <= NODES_ABOVE and fits["keyframes"] else "nodes"
    if wanted == "keyframes" and run.people > MAX_KEYFRAMED_PEOPLE:
        raise InputError(
            f"The run has {run.people:,} people; at most {MAX_KEYFRAMED_PEOPLE:,} can be keyframed. "
            "Set Bake to Nodes (--bake nodes)."
        )
    if fits[wanted]:
        return wanted
    cures = ["Bake to Nodes (--bake nodes)"] if wanted != "nodes" else []
    if not fits["nodes"]:
        most = _most_rows("nodes", run.people, free)
        enough = round(math.ceil(1.1 * len(run.person) / max(most, 1)) * run.dt, 6)
        cures.append(f"Sample Interval to {enough:g} s (--sample-interval {enough:g})")
    cure = "Use fewer people" if _most_rows("nodes", run.people, free) < run.people else ""
    raise InputError(
        f"{rows:,.0f} positions of {run.people:,} people are too many for the {wanted} bake, with "
        f"{free / 1e9:.1f} GB of memory free. {cure or 'Set ' + ' and '.join(cures)}."
    )


def thin_run(run: Run, interval: float) -> Run:
    """The run with a frame about every `interval` seconds."""
    step = _step(run, interval)
    if step == 1:
        return run
    counts = np.diff(run.first_row)
    rows = np.repeat(np.arange(run.frames) % step == 0, counts)
    first_row = np.append(0, np.cumsum(counts[::step]))
    if run.outcome is not None:
        pauses = run.outcome.pauses.copy()
        pauses[:, 1:3] = -(-pauses[:, 1:3] // step)
        run = replace(run, outcome=replace(run.outcome, pauses=pauses))
    return replace(
        run, dt=run.dt * step, first_row=first_row, person=run.person[rows], offset=run.offset[rows]
    )
