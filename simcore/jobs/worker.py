"""The child process of a Job."""

import errno
import gc
import os
import pkgutil
import shutil
import signal
import sys
import threading
import time
from dataclasses import asdict
from pathlib import Path

from ..errors import InputError
from .job import DISK_FULL, DONE, ERROR, PROGRESS
from .mailbox import Mailbox
from .resident import JOBS, SERVE

_FULL = {errno.ENOSPC, errno.EFBIG, getattr(errno, "EDQUOT", errno.ENOSPC)}
_OBJECTS_BETWEEN_COLLECTIONS = 200_000  # loading numba makes many, and none of them is garbage
_BETWEEN_JOBS = 0.02  # s from one look for a new job to the next
_ending = threading.Lock()  # so that a job that misses its files does not end before they are all gone


def _end_with_parent(pipe: int, folder: Path) -> None:
    os.read(pipe, 1)  # nothing is ever sent, so this returns when the parent is gone
    _ending.acquire()
    for _ in range(3):  # the job may add a file meanwhile
        shutil.rmtree(folder, ignore_errors=True)
    if sys.platform != "win32":
        os.killpg(os.getpid(), signal.SIGKILL)
    os._exit(1)


def _work(function: str, folder: Path) -> None:
    # On Windows, loading a library waits for ever while another thread reads standard input itself.
    pipe = os.dup(0)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    threading.Thread(target=_end_with_parent, args=(pipe, folder), daemon=True).start()
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    if function == SERVE:
        _serve(folder)
    else:
        _do_job(function, folder)


def _serve(home: Path) -> None:
    jobs = Mailbox(home / JOBS)
    while True:
        for function, name in jobs.receive():
            _do_job(function, home / name)
            (home / name / DONE).touch()
            gc.collect()  # so that an idle child holds no building
        time.sleep(_BETWEEN_JOBS)


def _do_job(function: str, folder: Path) -> None:
    reports = Mailbox(folder / PROGRESS)
    try:
        pkgutil.resolve_name(function)(folder, lambda progress: reports.send(asdict(progress)))
    except InputError as error:
        (folder / ERROR).write_text(str(error), encoding="utf-8")


if __name__ == "__main__":
    try:
        _work(sys.argv[1], Path(sys.argv[2]))
    except OSError as failure:
        if failure.errno not in _FULL:
            raise
        os._exit(DISK_FULL)
    finally:
        _ending.acquire()
        gc.freeze()  # or Python would sweep all of numba's objects as it ends, while the parent waits
