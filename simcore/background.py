"""Work in a child process, for callers that must stay responsive and free of numba."""

import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
import weakref
from collections.abc import Callable
from pathlib import Path
from typing import Generic, TypeVar

from .errors import InputError
from .formats import read_run
from .formats.scenario_toml import write_scenario
from .progress import Progress
from .reading import Reading
from .run import Run
from .scenario import Scenario

SCENARIO, RUN, PROGRESS, ERROR, LOG = "scenario.toml", "run.npz", "progress.jsonl", "error.txt", "log.txt"
READING = "reading.npz"

Result = TypeVar("Result")


class _Background(Generic[Result]):
    _task, _result_file = "", ""

    def _load(self, path: Path) -> Result:
        raise NotImplementedError

    def __init__(self, scenario: Scenario, *, cache: str | Path | None = None) -> None:
        """`cache` is the folder for compiled kernels."""
        scenario.check_complete()
        self._folder = Path(tempfile.mkdtemp(prefix="simcore-"))
        children: list[subprocess.Popen[bytes]] = []
        self._clean_up = weakref.finalize(self, _clean_up, children, self._folder)
        write_scenario(scenario, self._folder / SCENARIO)
        # Blender adds its extensions' packages to sys.path itself, so a bare child would not find them.
        environment = {**os.environ, "PYTHONPATH": os.pathsep.join(filter(None, sys.path))}
        if cache is not None:
            environment.setdefault("SIMCORE_CACHE", str(cache))
        with (self._folder / LOG).open("wb") as log:
            self._child = subprocess.Popen(
                [sys.executable, "-P", "-m", "simcore.worker", str(self._folder), self._result_file],
                stdin=subprocess.PIPE, stdout=log, stderr=log, env=environment,
                creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            )  # fmt: skip
        children.append(self._child)

    @property
    def finished(self) -> bool:
        return self._child.poll() is not None

    @property
    def progress(self) -> Progress:
        path = self._folder / PROGRESS
        whole_lines = path.read_bytes().split(b"\n")[:-1] if path.exists() else []
        return Progress(**json.loads(whole_lines[-1])) if whole_lines else Progress(stage="Starting")

    def result(self, on_progress: Callable[[Progress], object] | None = None) -> Result:
        """Wait for the result. Bad input raises InputError here."""
        try:
            while not self.finished:
                if on_progress is not None:
                    on_progress(self.progress)
                time.sleep(0.05)
            if (self._folder / ERROR).exists():
                raise InputError((self._folder / ERROR).read_text(encoding="utf-8"))
            if self._child.returncode:
                last_words = (self._folder / LOG).read_text(errors="replace").strip().split("\n")[-1]
                reason = last_words or f"status {self._child.returncode}"
                raise InputError(
                    f"The {self._task} ended unexpectedly ({reason}). "
                    "If memory ran out, use a smaller model or fewer people."
                )
            return self._load(self._folder / self._result_file)
        finally:
            self.cancel()

    def cancel(self) -> None:
        """End the child and delete its files."""
        self._clean_up()


class BackgroundSimulation(_Background[Run]):
    """Starts at once. Poll `finished` and `progress`, then call `result` or `cancel`."""

    _task, _result_file = "simulation", RUN

    def _load(self, path: Path) -> Run:
        return read_run(path)


class BackgroundReading(_Background[Reading]):
    """As BackgroundSimulation, but only reads the building and its exits."""

    _task, _result_file = "reading", READING

    def _load(self, path: Path) -> Reading:
        return Reading.load(path)


def _clean_up(children: list["subprocess.Popen[bytes]"], folder: Path) -> None:
    for child in children:
        child.kill()
        child.communicate()
    shutil.rmtree(folder, ignore_errors=True)
