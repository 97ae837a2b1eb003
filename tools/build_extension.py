"""Builds the extension zip for this platform into dist/. Needs a Python that has bpy.

Usage: python tools/build_extension.py [OUT_DIR]
"""

import importlib.util
import platform
import shutil
import subprocess
import sys
import tempfile
import tomllib
from pathlib import Path

import tomli_w

ROOT = Path(__file__).resolve().parent.parent
PYTHONS = ("3.11", "3.13")  # of Blender 4.2 to 5.0, and of 5.1 on
# (system, machine): Blender's name for it, and the wheel tags that run there.
PLATFORMS = {
    ("Linux", "x86_64"): ("linux-x64", ("manylinux_2_28_x86_64", "manylinux2014_x86_64")),
    ("Linux", "aarch64"): ("linux-arm64", ("manylinux_2_28_aarch64", "manylinux2014_aarch64")),
    ("Windows", "AMD64"): ("windows-x64", ("win_amd64",)),
    ("Darwin", "arm64"): ("macos-arm64", ("macosx_12_0_arm64",)),
}


def pip(*arguments: str | Path) -> None:
    subprocess.run([sys.executable, "-m", "pip", "--quiet", *map(str, arguments)], check=True)


def download_dependencies(project: dict, tags: tuple[str, ...], wheels: Path) -> None:
    """Fetch simcore's dependencies and theirs, but not numpy: Blender has its own."""
    for python in PYTHONS:
        pip(
            "download", "--dest", wheels, "--only-binary=:all:", "--python-version", python,
            *(f"--platform={tag}" for tag in tags), *project["dependencies"],
        )  # fmt: skip
    for wheel in wheels.glob("numpy-*.whl"):
        wheel.unlink()


def build_simcore(project: dict, folder: Path, wheels: Path) -> None:
    """A wheel of simcore alone, since the add-on's own package is the extension's root."""
    shutil.copytree(ROOT / "simcore", folder / "simcore", ignore=shutil.ignore_patterns("__pycache__"))
    metadata = {key: project[key] for key in ("version", "license", "requires-python", "dependencies")}
    document = {"build-system": {"requires": ["setuptools>=77"]}, "project": {"name": "simcore", **metadata}}
    (folder / "pyproject.toml").write_text(tomli_w.dumps(document))
    pip("wheel", "--no-deps", "--wheel-dir", wheels, folder)


def blender_builder() -> Path:
    spec = importlib.util.find_spec("bpy")
    if spec is None or spec.origin is None:
        sys.exit("bpy is missing. Run `make extension`, which installs it.")
    return next(Path(spec.origin).parent.glob("*/scripts/addons_core/bl_pkg/cli/blender_ext.py"))


def build(out: Path) -> Path:
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    if (platform.system(), platform.machine()) not in PLATFORMS:
        sys.exit(f"numba or Blender has no build for {platform.system()} on {platform.machine()}.")
    name, tags = PLATFORMS[platform.system(), platform.machine()]
    target = out / f"footfall-{project['version']}-{name}.zip"
    out.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as temporary:
        source = Path(temporary) / "footfall"
        shutil.copytree(ROOT / "addon" / "footfall", source, ignore=shutil.ignore_patterns("__pycache__"))
        shutil.copy(ROOT / "LICENSE", source)
        download_dependencies(project, tags, source / "wheels")
        build_simcore(project, Path(temporary) / "simcore", source / "wheels")
        manifest = tomllib.loads((source / "blender_manifest.toml").read_text())
        manifest |= {
            "version": project["version"],
            "platforms": [name],
            "wheels": [f"./wheels/{wheel.name}" for wheel in sorted((source / "wheels").iterdir())],
        }
        (source / "blender_manifest.toml").write_text(tomli_w.dumps(manifest))
        for command in (["build", "--source-dir", source, "--output-filepath", target], ["validate", target]):
            subprocess.run([sys.executable, blender_builder(), *map(str, command)], check=True)
    return target


if __name__ == "__main__":
    print(build(Path(sys.argv[1]).resolve() if len(sys.argv) > 1 else ROOT / "dist"))
