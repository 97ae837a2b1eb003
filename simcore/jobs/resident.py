"""A child process that stays for one job after another, which saves loading numba and its kernels anew."""

import shutil
import subprocess
import tempfile
import weakref
from pathlib import Path

from .child import end_child, start_worker
from .mailbox import Mailbox

JOBS = "jobs.jsonl"
LOG = "log.txt"
SERVE = "serve"  # in place of a function's name


class Resident:
    """It starts with its first job. A job that is cancelled ends it, and the next starts another."""

    def __init__(self) -> None:
        self._children: list[subprocess.Popen[bytes]] = []
        self._clean_up: weakref.finalize[..., Resident] | None = None
        self.home = Path()

    def make_folder(self, cache: str | Path | None) -> Path:
        """A folder for the next job, inside the one that the child deletes if its parent is gone."""
        if not self._children or self._children[0].poll() is not None or not (self.home / LOG).exists():
            self.close()
            self.home = Path(tempfile.mkdtemp(prefix="simcore-"))
            self._clean_up = weakref.finalize(self, clean_up, self._children, self.home)
            self._children.append(start_worker(SERVE, self.home, self.home / LOG, cache))
        return Path(tempfile.mkdtemp(dir=self.home))

    def submit(self, work: str, folder: Path) -> "subprocess.Popen[bytes]":
        Mailbox(self.home / JOBS).send([work, folder.name])
        return self._children[0]

    def close(self) -> None:
        """End the child and delete its files."""
        if self._clean_up is not None:
            self._clean_up()
        self._children = []


def clean_up(children: list["subprocess.Popen[bytes]"], folder: Path) -> None:
    for child in children:
        end_child(child)
    shutil.rmtree(folder, ignore_errors=True)
