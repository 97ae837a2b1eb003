"""How much longer the school's first result takes than its second, with nothing in the cache.

With a zip, that is installed into a new profile. Without one, the add-on is the one that pip installed.
"""

import argparse
import os
import shutil
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

_SCHOOL = Path(__file__).resolve().parents[1] / "blend_examples" / "school.blend"


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.first_result", description=__doc__)
    parser.add_argument("zip", nargs="?", type=Path)
    package = parser.parse_args().zip
    home = tempfile.mkdtemp()
    os.environ["BLENDER_USER_RESOURCES"] = home
    os.environ["SIMCORE_CACHE"] = str(Path(home, "kernels"))
    import bpy  # which reads the first of those as it loads

    operators: Any = bpy.ops
    if package is None:
        import footfall

        footfall.register()
    else:
        operators.extensions.package_install_files(
            filepath=str(package.resolve()), repo="user_default", enable_on_install=True
        )
    seconds = []
    for _ in range(2):
        operators.wm.open_mainfile(filepath=str(_SCHOOL))
        began = time.perf_counter()
        operators.footfall.simulate()
        seconds.append(time.perf_counter() - began)
    first, second = seconds
    print(f"The first result took {first:.1f} s, and the second {second:.1f} s: {first - second:.1f} s more.")
    shutil.rmtree(home, ignore_errors=True)
    sys.stdout.flush()
    os._exit(0)  # Blender can hang as Python ends


if __name__ == "__main__":
    main()
