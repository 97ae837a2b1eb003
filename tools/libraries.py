"""The zip's folder of libraries: wheels that are unpacked, and compiled as far as this machine can."""

import os
import platform
import shutil
import subprocess
import sys
import sysconfig
import tempfile
import zipfile
from pathlib import Path

from wheels import PLATFORMS

_TOOLS = Path(__file__).resolve().parent
# With Blender's folders and a user name of 60 characters, a path then stays within the 259 of Windows.
_LONGEST_PATH = 98
_IMPORTED_FOR_A_RUN = ("simcore", "numba", "llvmlite", "numpy", "shapely")
_COMPILE_KERNELS = """
from simcore.background.warm_up import warm_up
from simcore.kernel_cache import can_run_shipped_kernels
if can_run_shipped_kernels():
    warm_up()
"""


def find_this_platform() -> str | None:
    here = platform.system(), platform.machine()
    return next((name for name, each in PLATFORMS.items() if (each.system, each.machine) == here), None)


def unpack_wheels(wheels: list[Path], folder: Path) -> None:
    """Without their tests, and without the scripts and manuals that pip would put elsewhere."""
    for wheel in wheels:
        with zipfile.ZipFile(wheel) as archive:
            for name in archive.namelist():
                top, *inner = name.split("/")
                if "tests" not in inner[:-1] and not top.endswith(".data"):
                    archive.extract(name, folder)


def check_path_lengths(folder: Path) -> None:
    longest = max((path.relative_to(folder).as_posix() for path in folder.rglob("*")), key=len)
    if len(longest) > _LONGEST_PATH:
        sys.exit(f"{longest} is too long a path for Windows. Leave it out of the zip.")


def _find_python(version: str) -> str | None:
    if version == sysconfig.get_python_version():
        return sys.executable
    if sys.platform == "win32":
        return None
    found = subprocess.run([_TOOLS / "find-python", version], capture_output=True, text=True)
    return found.stdout.strip() or None


def compile_modules(folder: Path, python: str) -> None:
    """Otherwise the first run would spend seconds on that. Installing changes times, so they go by a hash."""
    if (program := _find_python(python)) is None:
        print(f"Python {python} is not installed, so this zip gets no bytecode.")
        return
    options = ("-q", "--invalidation-mode", "checked-hash", "-s", str(folder))
    subprocess.run(
        [program, "-m", "compileall", *options, *(folder / name for name in _IMPORTED_FOR_A_RUN)], check=True
    )


def _find_runner(system: str, python: str) -> list[str] | None:
    """A command that starts that system's Python here."""
    if system == find_this_platform() and system.endswith("x64"):
        program = _find_python(python)
        return None if program is None else [program]
    if (system, find_this_platform()) == ("windows-x64", "linux-x64") and shutil.which("micromamba"):
        return [str(_TOOLS / "wine-python"), python]
    return None


def compile_kernels(folder: Path, system: str, python: str) -> None:
    """By the very libraries that will load them."""
    if (runner := _find_runner(system, python)) is None:
        print(
            f"Kernels for {system} and Python {python} cannot be compiled here. The first run will compile."
        )
        return
    kernels = folder / "kernels"
    kernels.mkdir()
    drive = "" if system == find_this_platform() else "Z:"
    with tempfile.TemporaryDirectory() as cache:
        paths = {"PYTHONPATH": folder, "SIMCORE_KERNELS": kernels, "SIMCORE_CACHE": cache}
        environment = os.environ | {name: f"{drive}{path}" for name, path in paths.items()}
        environment["PYTHONDONTWRITEBYTECODE"] = "1"
        subprocess.run([*runner, "-P", "-c", _COMPILE_KERNELS], env=environment, check=True)
        for compiled in {path.parent for path in Path(cache).glob("*/*.nbc")}:
            shutil.copytree(compiled, kernels / compiled.name)
