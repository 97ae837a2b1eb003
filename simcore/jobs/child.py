"""The parent's side of any child process: starting it, waiting for it, ending it, and explaining a crash."""

import contextlib
import os
import signal
import subprocess
import sys
import time
import uuid
from collections.abc import Callable
from pathlib import Path
from typing import Generic, TypeVar

from ..errors import InputError
from ..files import cache_root
from ..progress import Progress
from .environment import make_environment

_BETWEEN_POLLS = 0.05  # s
_KILLED = -9  # the status of a process that the system ended
_NO_LIBRARY = 0xC0000135  # and of one that Windows could not start
_MAX_KEPT_LOGS = 20

Result = TypeVar("Result")


class ChildProcess(Generic[Result]):
    """Starts at once. Poll `finished` and `progress`, then call `result` or `cancel`."""

    _child: "subprocess.Popen[bytes]"

    @property
    def finished(self) -> bool:
        """Whether the child has ended, so that `result` will not wait."""
        return self._child.poll() is not None

    @property
    def progress(self) -> Progress:
        """How far the child has got."""
        raise NotImplementedError

    def result(self, on_progress: Callable[[Progress], object] | None = None) -> Result:
        """Wait for the result, and pass each Progress to `on_progress`. Bad input raises InputError here."""
        try:
            while not self.finished:
                if on_progress is not None:
                    on_progress(self.progress)
                time.sleep(_BETWEEN_POLLS)
            return self._collect()
        finally:
            self.cancel()

    def _collect(self) -> Result:
        """The result of a child that has ended."""
        raise NotImplementedError

    def cancel(self) -> None:
        """End the child, and delete its working files."""
        raise NotImplementedError


def start_child(
    command: list[str], log: Path, environment: dict[str, str] | None = None
) -> "subprocess.Popen[bytes]":
    """The child's standard input closes when the parent is gone, which tells it to end."""
    with log.open("wb") as file:
        try:
            return subprocess.Popen(
                command,
                stdin=subprocess.PIPE,
                stdout=subprocess.DEVNULL,
                stderr=file,
                env=environment,
                start_new_session=True,
                creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            )
        except OSError as error:
            raise InputError(
                f"{command[0]} cannot be started ({error.strerror}). "
                "Check that no security program blocks it."
            ) from None


def start_worker(work: str, folder: Path, log: Path, cache: str | Path | None) -> "subprocess.Popen[bytes]":
    """A Python that runs worker.py. `cache` is the folder for compiled kernels."""
    launcher = str(Path(__file__).with_name("launch.py"))
    command = [
        sys.executable,
        "-P",
        "-X",
        "faulthandler",
        launcher,
        f"{__package__}.worker",
        work,
        str(folder),
    ]
    return start_child(command, log, make_environment(cache))


def end_child(child: "subprocess.Popen[bytes]") -> None:
    if sys.platform != "win32":  # there, the child's own children must watch it
        with contextlib.suppress(OSError):
            os.killpg(child.pid, signal.SIGKILL)
    child.kill()
    child.communicate()


def explain_crash(task: str, status: int, log: str) -> str:
    """What to tell the user of a child that ended with `status`, having written `log`. The log is kept."""
    lines = log.strip().splitlines()
    fatal = [line for line in lines if line.startswith(("Fatal Python error", "Windows fatal exception"))]
    reason = (fatal or lines or [f"status {status}"])[-1]
    if status == _KILLED:
        cure = "The system ended it, which it does when memory runs out. Use a smaller model or fewer people."
        return f"The {task} ended unexpectedly (status {status}). {cure}"
    if status == _NO_LIBRARY or "DLL load failed" in reason:
        return (
            f"The {task} could not start, since Windows did not find a library ({reason}). "
            "Install Microsoft's Visual C++ Redistributable for x64, and then Footfall again."
        )
    if "MemoryError" in reason:
        return f"The {task} ran out of memory ({reason}). Use a smaller model or fewer people."
    kept = _keep_log(task, log)
    evidence = f"the file {kept}" if kept else f"this text: {log[-2000:]}"
    return f"The {task} ended unexpectedly ({reason}). This is a fault in Footfall. Report it with {evidence}"


def _keep_log(task: str, log: str) -> Path | None:
    folder = cache_root() / "crashes"
    path = folder / f"{time.strftime('%Y%m%d-%H%M%S')}-{task}-{uuid.uuid4().hex[:6]}.txt"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for older in sorted(folder.glob("*.txt"), reverse=True)[_MAX_KEPT_LOGS - 1 :]:
            older.unlink(missing_ok=True)
        path.write_text(log, encoding="utf-8")
    except OSError:
        return None
    return path
