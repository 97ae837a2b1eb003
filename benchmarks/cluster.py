"""A Dask cluster of two workers that only this machine can reach."""

import contextlib
import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

_TO_START = 120  # s


@contextlib.contextmanager
def started(*arguments: object, **options: Any) -> Iterator["subprocess.Popen[bytes]"]:
    """A module that runs as a program, and is killed at the end."""
    process = subprocess.Popen([sys.executable, "-m", *map(str, arguments)], **options)
    try:
        yield process
    finally:
        process.kill()
        process.wait()


@contextlib.contextmanager
def local_cluster(folder: Path) -> Iterator[tuple[str, Any, list[Any]]]:
    """The scheduler's address, its process, and those of the workers."""
    import distributed

    about = folder / "scheduler.json"
    quiet = {"stderr": subprocess.DEVNULL, "cwd": folder}
    private = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")
    shared = (*private, "--scheduler-file", about)
    with contextlib.ExitStack() as stack:
        scheduler = stack.enter_context(started("dask", "scheduler", "--port", 0, *shared, **quiet))
        flags = ("--nthreads", 1, "--no-nanny", "--local-directory", folder)
        workers = [stack.enter_context(started("dask", "worker", *flags, *shared, **quiet)) for _ in range(2)]
        deadline = time.monotonic() + _TO_START
        while not about.exists() and time.monotonic() < deadline:
            time.sleep(0.05)
        with distributed.Client(scheduler_file=str(about), set_as_default=False) as client:
            client.wait_for_workers(2, timeout=_TO_START)
            address = client.scheduler.address
        yield address, scheduler, workers
