"""How kernels are compiled."""

import functools
import gc
import types
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar, cast

import numba
import numpy as np

from .files import cache_root
from .kernel_cache import Locator, adopt_shipped_kernels, find_cache_folder, package_of
from .linking import HelperCompiler

Function = TypeVar("Function", bound=Callable[..., Any])

# Infinity marks "no route", so the fast-math flags that assume finite numbers stay off.
OPTIONS = {"error_model": "numpy", "fastmath": {"nsz", "arcp", "contract", "afn", "reassoc"}}
# Without numba's runtime, passing arrays costs no atomic reference counts. Such code cannot allocate.
# It also gets no wrapper for Python, which would take much of the time of compiling.
HOT_OPTIONS = {
    **OPTIONS,
    "pipeline_class": HelperCompiler,
    "_nrt": False,
    "no_cpython_wrapper": True,
    "no_cfunc_wrapper": True,
}

# numba compiles a function anew for each constant that it is called with, unless the constant is cast.
as_int = cast(Callable[[int], int], np.int64)
as_bool = cast(Callable[[bool], bool], np.bool_)
as_float32 = cast(Callable[[float], float], np.float32)

# If the cache folder cannot be written, numba's own places are tried.
_LOCATORS = f"{Locator.__module__}.{Locator.__name__},UserWideCacheLocator"

adopt_shipped_kernels()  # before numba first asks what processor it compiles for


def is_compiled(variant: str) -> bool:
    """Whether the step loop of the model named `variant` is in the cache."""
    return any(find_cache_folder("engine").glob(f"*_{variant.replace('-', '_')}-*.nbc"))


@contextmanager
def collecting_rarely() -> Iterator[None]:
    """The compiler makes millions of objects, and Python's usual garbage collection slows it markedly."""
    usual = gc.get_threshold()
    gc.set_threshold(200_000, 50, 50)
    try:
        yield
    finally:
        gc.set_threshold(*usual)


def _cached(function: Function, **options: Any) -> Function:
    # numba reads these globals when it decorates; other libraries' kernels keep their own folder.
    theirs = numba.config.CACHE_DIR, numba.config.CACHE_LOCATOR_CLASSES
    numba.config.CACHE_DIR = str(cache_root())
    numba.config.CACHE_LOCATOR_CLASSES = _LOCATORS
    try:
        return cast(Function, numba.njit(cache=True, no_cfunc_wrapper=True, **options)(function))
    finally:
        numba.config.CACHE_DIR, numba.config.CACHE_LOCATOR_CLASSES = theirs


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It is cached on disk, and may allocate."""
    # Storeys and fields are made on several threads. The step loop has its own, and keeps Python's lock.
    return _cached(function, nogil=package_of(function) in ("space.build", "routing"), **OPTIONS)


@functools.cache
def kernel_for(function: Function, variant: str) -> Function:
    """As `kernel`, with cache files of its own for each variant.

    Two processes that compile one kernel for different types at once can mix up numba's shared index.
    """
    copy = types.FunctionType(function.__code__, function.__globals__)
    copy.__qualname__ = f"{function.__qualname__}_{variant.replace('-', '_')}"
    return cast(Function, kernel(copy))


def threaded(function: Function) -> Function:
    """Compile a function whose `prange` loop runs on several threads."""
    return cast(
        Function,
        numba.njit(parallel=True, no_cfunc_wrapper=True, no_cpython_wrapper=True, **OPTIONS)(function),
    )


def hot(function: Function) -> Function:
    """Compile a function that only kernels may call. It cannot allocate."""
    return cast(Function, numba.njit(**HOT_OPTIONS)(function))


def inlined(function: Function) -> Function:
    """As `hot`, for a small function that is copied into its callers."""
    return cast(Function, numba.njit(forceinline=True, **HOT_OPTIONS)(function))


def phase(function: Function) -> Function:
    """Mark a part of a kernel that is pasted into its caller before compiling, and so costs no time there."""
    return cast(Function, numba.njit(inline="always", **OPTIONS)(function))
