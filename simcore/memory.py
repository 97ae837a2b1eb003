"""Refusing work that cannot fit in memory, before it is begun."""

import contextlib
import math
import os
import sys
from pathlib import Path

from .errors import InputError

_GIGABYTE = 1e9


def find_memory_limit() -> float:
    """The bytes that this process could yet have at the most; infinite where the system does not say."""
    if sys.platform == "win32":
        return math.inf
    import resource

    page = os.sysconf("SC_PAGE_SIZE")
    limits = [float(page * os.sysconf("SC_PHYS_PAGES"))]
    with contextlib.suppress(OSError, ValueError):  # a container's, which is "max" if it has none
        limits.append(float(Path("/sys/fs/cgroup/memory.max").read_text(encoding="ascii")))
    addresses = resource.getrlimit(resource.RLIMIT_AS)[0]
    if addresses != resource.RLIM_INFINITY:
        with contextlib.suppress(OSError):
            addresses -= page * int(Path("/proc/self/statm").read_text(encoding="ascii").split()[0])
        limits.append(addresses)
    return min(limits)


def check_memory(needed: float, what: str, cure: str) -> None:
    """`needed` is in bytes, and `what` says what needs them."""
    if needed > (limit := find_memory_limit()):
        raise InputError(
            f"{what} would need about {needed / _GIGABYTE:.1f} GB of memory, and there are only "
            f"{limit / _GIGABYTE:.1f} GB. {cure}"
        )
