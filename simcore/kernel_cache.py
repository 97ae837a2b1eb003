"""Where compiled kernels are kept, and how those that a zip ships get there."""

import functools
import hashlib
import os
import shutil
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import llvmlite.binding
import numba
import numpy as np
from numba.core.caching import UserProvidedCacheLocator

from .files import cache_root

# numba notices a change only in a kernel's own file, so the cache is keyed by every file of the kernel's
# package and of the packages that it may call into. A sub-package counts as a package of its own.
_ENGINE_PACKAGES = ("space", "routing", "engine", "models")
CALLS_INTO = {
    "space": ("space",),
    "space.build": ("space", "space.build"),
    "routing": ("space", "routing"),
    "engine": _ENGINE_PACKAGES,
    "models": _ENGINE_PACKAGES,
    "training": (*_ENGINE_PACKAGES, "training"),
}
# Shipped kernels are compiled for this level, which nearly every x86 processor since 2015 has.
SHIPPED_LEVEL = "x86-64-v3"
_FEATURES_OF_THAT_LEVEL = ("avx", "avx2", "bmi", "bmi2", "f16c", "fma", "lzcnt", "movbe", "xsave")


def can_run_shipped_kernels() -> bool:
    try:
        features = llvmlite.binding.get_host_cpu_features()
    except RuntimeError:  # LLVM does not know this kind of processor
        return False
    return all(features.get(name) for name in _FEATURES_OF_THAT_LEVEL)


@functools.cache
def adopt_shipped_kernels() -> Path | None:
    """Their folder, if this processor can run them. numba then compiles any others for the same level."""
    folder = os.environ.get("SIMCORE_KERNELS")
    if not (folder and Path(folder).is_dir() and can_run_shipped_kernels()):
        return None
    os.environ.update(NUMBA_CPU_NAME=SHIPPED_LEVEL, NUMBA_CPU_FEATURES="")
    numba.config.reload_config()
    return Path(folder)


def package_of(function: Callable[..., Any]) -> str:
    """The key in CALLS_INTO. A kernel from outside simcore may call into anything that a model may."""
    package = function.__module__.rpartition(".")[0].removeprefix("simcore.")
    return package if package in CALLS_INTO else "models"


@functools.cache
def find_cache_folder(package: str) -> Path:
    """It starts as a copy of the shipped one, so that nothing is ever written beside the program."""
    shipped = adopt_shipped_kernels()
    root = Path(__file__).parent
    sources = [root / name for name in ("jit.py", "linking.py", "lanes.py")]
    for called in CALLS_INTO[package]:
        sources += sorted(root.joinpath(*called.split(".")).glob("*.py"), key=Path.as_posix)
    digest = hashlib.sha256(f"{numba.__version__} {np.__version__} {numba.config.CPU_NAME}".encode())
    for source in sources:
        digest.update(source.read_bytes())
    folder = cache_root() / f"{package}-{digest.hexdigest()[:16]}"
    if shipped is not None and (shipped / folder.name).is_dir() and not folder.exists():
        draft = folder.with_name(f"{os.getpid()}.part")
        with suppress(OSError):  # another process was quicker, or there is no room and numba compiles
            shutil.copytree(shipped / folder.name, draft, copy_function=shutil.copyfile)
            draft.rename(folder)
        shutil.rmtree(draft, ignore_errors=True)
    return folder


class Locator(UserProvidedCacheLocator):
    """numba's own adds a digest of the source's path, which ties kernels to one place and is long."""

    def __init__(self, function: Callable[..., Any], source: str) -> None:
        super().__init__(function, source)
        self._folder = find_cache_folder(package_of(function))

    def get_cache_path(self) -> str:
        return str(self._folder)
