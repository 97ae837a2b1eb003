"""Times one Read Building. It uses only operators, so that it runs on any release.

python reading_script.py MODEL FIGURES.json
"""

import json
import os
import resource
import shutil
import sys
import time
from pathlib import Path

import bpy

import footfall


def measure(model: Path) -> dict[str, float]:
    operators = bpy.ops.footfall  # type: ignore[attr-defined]
    operators.open_building(filepath=str(model))
    # A building that was read before would be loaded from there.
    shutil.rmtree(Path(os.environ["SIMCORE_CACHE"]) / "spaces", ignore_errors=True)
    began = time.perf_counter()
    operators.read_building()
    seconds = time.perf_counter() - began
    peak = sum(resource.getrusage(who).ru_maxrss for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    return {"seconds": seconds, "megabytes": peak / 1024}


if __name__ == "__main__":
    footfall.register()
    Path(sys.argv[2]).write_text(json.dumps(measure(Path(sys.argv[1]))), encoding="utf-8")
    os._exit(0)  # bpy can hang as Python shuts down
