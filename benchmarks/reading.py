"""The time and memory of Read Building, from the button to the drawn surface.

python -m benchmarks.reading MODEL...
"""

import os
import resource
import sys
import time
from pathlib import Path

import bpy

import footfall
from footfall.scene.model_files import open_model
from footfall.scene.understood import understood


def _cpu_seconds() -> float:
    return sum(os.times()[:4])


def main() -> None:
    footfall.register()
    operators = bpy.ops.footfall  # type: ignore[attr-defined]
    print("| Model | Wall, s | CPU, s | Unchanged, s | Peak of Blender + child, MB | Exits | Cut off |")
    for path in map(Path, sys.argv[1:]):
        open_model(path)
        operators.read_building()  # compiles, if need be
        open_model(path)
        start, cpu = time.perf_counter(), _cpu_seconds()
        operators.read_building()
        read, cpu = time.perf_counter(), _cpu_seconds() - cpu
        operators.read_building()
        again, shown = time.perf_counter() - read, understood(bpy.context.scene)
        # The peaks are those of the whole benchmark so far, so give the models from small to large.
        peaks = (
            resource.getrusage(who).ru_maxrss / 1024
            for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN)
        )
        memory = " + ".join(f"{peak:.0f}" for peak in peaks)
        print(
            f"| {path.parent.name}/{path.name} | {read - start:.1f} | {cpu:.1f} | {again:.1f} | {memory} "
            f"| {len(shown.exits)} | {len(shown.cut_off)} |",
            flush=True,
        )
    os._exit(0)  # bpy can hang as Python shuts down


if __name__ == "__main__":
    main()
