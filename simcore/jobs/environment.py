"""Where a child Python finds its libraries."""

import os
import sys
from pathlib import Path

_chosen: dict[str, str] = {}


def use_libraries(folder: Path) -> None:
    """From now on, children take simcore, all that it needs and its compiled kernels from `folder`.

    They no longer see the folder of this simcore, which Blender's extensions share.
    """
    shared = Path(__file__).parents[2]
    others = [entry for entry in sys.path if entry and Path(entry) != shared]
    _chosen["PYTHONPATH"] = os.pathsep.join([str(folder), *others])
    _chosen["SIMCORE_KERNELS"] = str(folder / "kernels")


def use_runtime(folder: Path) -> None:
    """From now on, children on Windows also look in `folder` for the Visual C++ runtime."""
    _chosen["SIMCORE_RUNTIME"] = str(folder)


def make_environment(cache: str | Path | None) -> dict[str, str]:
    """`cache` is the folder for compiled kernels."""
    # A program may have added to sys.path itself, so a bare child would not find the same packages.
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join(filter(None, sys.path)), **_chosen}
    environment["PYTHONIOENCODING"] = "utf-8"
    # numba would prefer Blender's own TBB, of which it knows neither the version nor the settings.
    environment.setdefault("NUMBA_THREADING_LAYER_PRIORITY", "omp workqueue tbb")
    if runtime := _chosen.get("SIMCORE_RUNTIME"):
        environment["PATH"] = os.pathsep.join([runtime, environment.get("PATH", "")])
    if cache is not None:
        environment.setdefault("SIMCORE_CACHE", str(cache))
    return environment
