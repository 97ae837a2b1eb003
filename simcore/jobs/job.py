"""Work in a child process, for callers that must stay responsive and free of numba.

Parent and child share a temporary folder. They talk through files that only grow, since Windows can
neither poll a pipe nor replace an open file.
"""

import contextlib
import json
import os
import shutil
import signal
import subprocess
import sys
import tempfile
import time
import weakref
from collections.abc import Callable
from pathlib import Path
from typing import Any, Generic, TypeVar

from ..errors import InputError, no_room
from ..progress import Progress

PROGRESS, ERROR, LOG = "progress.jsonl", "error.txt", "log.txt"
NO_ROOM = 28  # the child's exit status when it could not even write its error

Result = TypeVar("Result")


class Mailbox:
    """A file of JSON lines, which one process adds to and another reads."""

    def __init__(self, path: Path) -> None:
        self._path, self._bytes_read = path, 0

    def send(self, message: Any) -> None:
        with self._path.open("ab") as file:
            file.write(json.dumps(message).encode() + b"\n")

    def receive(self) -> list[Any]:
        """The messages since the last call."""
        try:
            with self._path.open("rb") as file:
                file.seek(self._bytes_read)
                whole_lines = file.read().split(b"\n")[:-1]
        except FileNotFoundError:
            return []
        self._bytes_read += sum(len(line) + 1 for line in whole_lines)
        return [json.loads(line) for line in whole_lines]


class Job(Generic[Result]):
    """Starts at once. Poll `finished` and `progress`, then call `result` or `cancel`."""

    _task = ""  # its name in worker.JOBS

    def __init__(self, prepare: Callable[[Path], object], cache: str | Path | None = None) -> None:
        """`prepare` writes the job's input into a folder. `cache` is the folder for compiled kernels."""
        children: list[subprocess.Popen[bytes]] = []
        try:
            self._folder = Path(tempfile.mkdtemp(prefix="simcore-"))
        except OSError as error:
            raise no_room(error) from None
        self._clean_up = weakref.finalize(self, _clean_up, children, self._folder)
        self._reports, self._progress = Mailbox(self._folder / PROGRESS), Progress(stage="Starting")
        try:
            prepare(self._folder)
            self._child = _start(self._task, self._folder, cache)
        except (InputError, OSError) as error:
            self.cancel()
            raise (no_room(error) if isinstance(error, OSError) else error) from None
        children.append(self._child)

    def _load(self, folder: Path) -> Result:
        raise NotImplementedError

    @property
    def finished(self) -> bool:
        return self._child.poll() is not None

    @property
    def progress(self) -> Progress:
        if reports := self._reports.receive():
            self._progress = Progress(**reports[-1])
        return self._progress

    def result(self, on_progress: Callable[[Progress], object] | None = None) -> Result:
        """Wait for the result. Bad input raises InputError here."""
        try:
            while not self.finished:
                if on_progress is not None:
                    on_progress(self.progress)
                time.sleep(0.05)
            self._check_end()
            return self._load(self._folder)
        finally:
            self.cancel()

    def _check_end(self) -> None:
        status = self._child.returncode
        if status == NO_ROOM:
            raise no_room()
        if not (self._folder / LOG).exists():
            raise InputError(f"The {self._task} was cancelled, or its files were deleted. Start it again.")
        if (self._folder / ERROR).exists():
            raise InputError((self._folder / ERROR).read_text(encoding="utf-8"))
        if status:
            log = (self._folder / LOG).read_text(encoding="utf-8", errors="replace")
            reason = log.strip().split("\n")[-1] or f"status {status}"
            raise InputError(
                f"The {self._task} ended unexpectedly ({reason}). "
                "If memory ran out, use a smaller model or fewer people."
            )

    def cancel(self) -> None:
        """End the child and delete its files."""
        self._clean_up()


def _start(task: str, folder: Path, cache: str | Path | None) -> "subprocess.Popen[bytes]":
    # Blender adds its extensions' packages to sys.path itself, so a bare child would not find them.
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join(filter(None, sys.path))}
    environment["PYTHONIOENCODING"] = "utf-8"
    if cache is not None:
        environment.setdefault("SIMCORE_CACHE", str(cache))
    with (folder / LOG).open("wb") as log:
        try:
            return subprocess.Popen(
                [sys.executable, "-P", "-m", "simcore.jobs.worker", task, str(folder)],
                stdin=subprocess.PIPE, stdout=log, stderr=log, env=environment, start_new_session=True,
                creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            )  # fmt: skip
        except OSError as error:
            raise InputError(
                f"{sys.executable} cannot be started ({error.strerror}). "
                "Check that no security program blocks it."
            ) from None


def _clean_up(children: list["subprocess.Popen[bytes]"], folder: Path) -> None:
    for child in children:
        if sys.platform != "win32":  # there, the child's own children must watch it
            with contextlib.suppress(OSError):
                os.killpg(child.pid, signal.SIGKILL)
        child.kill()
        child.communicate()
    shutil.rmtree(folder, ignore_errors=True)
