"""Waiting, and looking for child processes and a full disk from outside."""

import ctypes
import sys
import time
from contextlib import contextmanager
from pathlib import Path

import pytest

UNDER_WINE = sys.platform == "win32" and hasattr(ctypes.windll.ntdll, "wine_get_version")
needs_opengl = pytest.mark.skipif(UNDER_WINE, reason="Draft and EEVEE need OpenGL, which Wine lacks here")


def needs_posix(reason):
    return pytest.mark.skipif(sys.platform == "win32", reason=reason)


def wait_for(condition, seconds=300):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def workers(folder):
    """The ids of the living children that work in this temporary folder, as Linux lists them."""
    found = []
    for process in Path("/proc").glob("[0-9]*"):
        try:
            words = (process / "cmdline").read_bytes()
        except OSError:
            continue
        if b"simcore.jobs.worker" in words and bytes(folder) in words:
            found.append(int(process.name))
    return found


@contextmanager
def room_for(size):
    """The system refuses to grow any file past `size` bytes, here and in children started meanwhile."""
    import resource  # which Windows lacks

    usual = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, usual[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, usual)
