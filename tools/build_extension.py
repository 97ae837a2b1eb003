"""Builds the extension's zips, one for each system and Python. Needs a Python that has bpy."""

import argparse
import importlib.util
import itertools
import json
import shutil
import subprocess
import sys
import sysconfig
import tempfile
import tomllib
import zipfile
from pathlib import Path

import tomli_w
from libraries import check_path_lengths, compile_kernels, compile_modules, find_this_platform, unpack_wheels
from wheels import NUMPY_OF_PYTHON, PLATFORMS, build_simcore, download_wheels, list_dependencies

ROOT = Path(__file__).resolve().parent.parent
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
MAX_BYTES = 200_000_000  # what Blender's extensions site takes
_ZIP = f"footfall-{PROJECT['version']}-py{{python}}-{{system}}.zip"
_EXTRAS = ("ifc", "dxf")
# Blender's own process imports these. They hold no compiled code, so Blender may share and replace them.
_SHARED = ("simcore-", "tomli_w-", "tqdm-", "colorama-")


def _find_validator() -> Path:
    spec = importlib.util.find_spec("bpy")
    if spec is None or spec.origin is None:
        sys.exit("bpy is missing. Run `make extension`, which installs it.")
    return next(Path(spec.origin).parent.glob("*/scripts/addons_core/bl_pkg/cli/blender_ext.py"))


def _add_libraries(system: str, python: str, simcore: Path, source: Path) -> None:
    libraries = source / "libraries"
    extras = [each for extra in _EXTRAS for each in PROJECT["optional-dependencies"][extra]]
    with tempfile.TemporaryDirectory() as temporary:
        wanted = [*list_dependencies(PROJECT), *extras]
        wheels = [simcore, *download_wheels(wanted, PLATFORMS[system], python, Path(temporary))]
        unpack_wheels(wheels, libraries)
        for wheel in wheels:
            if wheel.name.startswith(_SHARED):
                shutil.copy(wheel, source / "wheels")
    compile_modules(libraries, python)
    compile_kernels(libraries, system, python)
    check_path_lengths(libraries)
    target = {
        "system": system,
        "python": python,
        "systems": {f"{each.sys_platform} {each.machine.lower()}": name for name, each in PLATFORMS.items()},
        "pythons": list(NUMPY_OF_PYTHON),
        "zip": _ZIP,
    }
    (libraries / "target.json").write_text(json.dumps(target), encoding="utf-8")


def _make_bodies() -> None:
    if not (ROOT / "addon" / "footfall" / "playback" / "walking" / "bodies.npz").exists():
        subprocess.run([sys.executable, "-m", "tools.bodies"], cwd=ROOT, check=True)


def _gather(system: str, python: str, simcore: Path, source: Path) -> None:
    shutil.copytree(ROOT / "addon" / "footfall", source, ignore=shutil.ignore_patterns("__pycache__"))
    shutil.copy(ROOT / "LICENSE", source)
    for folder in ("wheels", "blend_examples"):
        (source / folder).mkdir()
    for example in (ROOT / "blend_examples").glob("*.blend"):
        shutil.copy(example, source / "blend_examples")
    _add_libraries(system, python, simcore, source)
    manifest = tomllib.loads((source / "blender_manifest.toml").read_text(encoding="utf-8")) | {
        "version": PROJECT["version"],
        "platforms": [system],
        "wheels": [f"./wheels/{wheel.name}" for wheel in sorted((source / "wheels").iterdir())],
    }
    (source / "blender_manifest.toml").write_text(tomli_w.dumps(manifest), encoding="utf-8")


def _build(system: str, python: str, simcore: Path, out: Path) -> None:
    target = out / _ZIP.format(python=python.replace(".", ""), system=system)
    with tempfile.TemporaryDirectory() as temporary:
        source = Path(temporary) / "footfall"
        draft = Path(temporary) / target.name
        _gather(system, python, simcore, source)
        # Blender's own builder takes three times as long, for a zip that is hardly smaller.
        with zipfile.ZipFile(draft, "w", zipfile.ZIP_DEFLATED) as archive:
            for path in sorted(filter(Path.is_file, source.rglob("*"))):
                archive.write(path, path.relative_to(source))
        subprocess.run([sys.executable, _find_validator(), "validate", draft], check=True)
        if draft.stat().st_size >= MAX_BYTES:
            sys.exit(f"{target.name} is over {MAX_BYTES / 1e6:.0f} MB. Drop a dependency.")
        shutil.move(draft, target)
    print(f"{target} ({target.stat().st_size / 1e6:.0f} MB)")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("out", type=Path, nargs="?", default=ROOT / "dist", help="default: dist/")
    parser.add_argument("--all", action="store_true", help="for every system and Python")
    parser.add_argument("--system", choices=PLATFORMS, default=find_this_platform(), help="default: this one")
    parser.add_argument(
        "--python", choices=NUMPY_OF_PYTHON, default=sysconfig.get_python_version(), help="default: this one"
    )
    arguments = parser.parse_args()
    if not arguments.all and (arguments.system is None or arguments.python not in NUMPY_OF_PYTHON):
        sys.exit("Footfall has no zip for this system and Python. Choose with --system and --python.")
    arguments.out.mkdir(parents=True, exist_ok=True)
    _make_bodies()
    every = itertools.product(PLATFORMS, NUMPY_OF_PYTHON)
    with tempfile.TemporaryDirectory() as temporary:
        simcore = build_simcore(ROOT, PROJECT, Path(temporary))
        for system, python in every if arguments.all else [(arguments.system, arguments.python)]:
            _build(system, python, simcore, arguments.out.resolve())


if __name__ == "__main__":
    main()
