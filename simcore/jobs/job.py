"""Work in a child Python, for callers that must stay responsive and free of numba.

Parent and child share a temporary folder, and talk through the files in it.
"""

import subprocess
import tempfile
import weakref
from collections.abc import Callable
from pathlib import Path

from ..errors import InputError, make_no_room_error
from ..progress import Progress
from .child import ChildProcess, Result, explain_crash, start_worker
from .mailbox import Mailbox
from .resident import LOG, Resident, clean_up

PROGRESS = "progress.jsonl"
ERROR = "error.txt"
DONE = "done"  # by which a child that stays says that a job has ended
DISK_FULL = 28  # the child's exit status when it could not even write its error


class Job(ChildProcess[Result]):
    """A subclass names its task, gives the function that the child calls, and loads the result."""

    _task = ""  # what messages call it

    def __init__(
        self,
        work: Callable[[Path, Callable[[Progress], None]], None],
        prepare: Callable[[Path], object],
        cache: str | Path | None = None,
        resident: Resident | None = None,
    ) -> None:
        """`prepare` writes the input into a folder, and the child then calls `work(folder, report)`.

        `cache` is the folder for compiled kernels. With a `resident`, its child does the work.
        """
        children: list[subprocess.Popen[bytes]] = []
        try:
            folder = resident.make_folder(cache) if resident else Path(tempfile.mkdtemp(prefix="simcore-"))
        except OSError as error:
            raise make_no_room_error(error) from None
        self._folder = folder
        self._log = (resident.home if resident else folder) / LOG
        self._clean_up = weakref.finalize(self, _end_job, children, folder, self._log)
        self._reports = Mailbox(self._folder / PROGRESS)
        self._progress = Progress(stage="Starting")
        try:
            prepare(self._folder)
            name = f"{work.__module__}:{work.__name__}"
            if resident is None:
                self._child = start_worker(name, folder, self._log, cache)
            else:
                self._child = resident.submit(name, folder)
        except (InputError, OSError) as error:
            self.cancel()
            raise (make_no_room_error(error) if isinstance(error, OSError) else error) from None
        children.append(self._child)

    @property
    def finished(self) -> bool:
        """Whether the work has ended, so that `result` will not wait."""
        return super().finished or (self._folder / DONE).exists()

    @property
    def progress(self) -> Progress:
        """The child's latest report."""
        if reports := self._reports.receive():
            self._progress = Progress(**reports[-1])
        return self._progress

    def _collect(self) -> Result:
        self._check_end()
        return self._load(self._folder)

    def _load(self, folder: Path) -> Result:
        raise NotImplementedError

    def _check_end(self) -> None:
        status = self._child.returncode
        if status == DISK_FULL:
            raise make_no_room_error()
        if not (self._folder.exists() and self._log.exists()):
            raise InputError(f"The {self._task} was cancelled, or its files were deleted. Start it again.")
        if (self._folder / ERROR).exists():
            raise InputError((self._folder / ERROR).read_text(encoding="utf-8"))
        if status:
            log = self._log.read_text(encoding="utf-8", errors="replace")
            raise InputError(explain_crash(self._task, status, log))

    def cancel(self) -> None:
        """End the child and delete its files."""
        self._clean_up()


def _end_job(children: list["subprocess.Popen[bytes]"], folder: Path, log: Path) -> None:
    """A resident child is spared unless it is still at this job."""
    if children and not (folder / DONE).exists():
        clean_up(children, log.parent)
    else:
        clean_up([], folder)
