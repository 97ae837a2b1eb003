"""The wheels that the extension carries for one platform."""

import email
import shutil
import subprocess
import sys
import tempfile
import zipfile
import zlib
from importlib import resources
from pathlib import Path
from typing import Any, NamedTuple

import tomli_w
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name, parse_wheel_filename

# The Pythons of Blender 4.2 to 5.0 and of 5.1 on, and the numpy that child processes get with each.
NUMPY_OF_PYTHON = {"3.11": "1.26.4", "3.13": "2.3.4"}


class Platform(NamedTuple):
    system: str  # as platform.system() names it
    sys_platform: str
    machine: str
    tags: tuple[str, ...]  # of the wheels that run there


_LINUX_TAGS = ("manylinux2014_x86_64", "manylinux_2_28_x86_64", "manylinux_2_31_x86_64")
# By Blender's name for each.
PLATFORMS = {
    "linux-x64": Platform("Linux", "linux", "x86_64", _LINUX_TAGS),
    "windows-x64": Platform("Windows", "win32", "AMD64", ("win_amd64",)),
    "macos-arm64": Platform("Darwin", "darwin", "arm64", ("macosx_12_0_arm64",)),
}


def _pip(*arguments: str | Path) -> None:
    command = [sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check", *map(str, arguments)]
    subprocess.run(command, check=True)


def _requirements(wheel: Path, platform: Platform, python: str) -> list[Requirement]:
    """pip judges markers by the machine that it runs on, and would leave out what only Windows needs."""
    with zipfile.ZipFile(wheel) as archive:
        name = next(name for name in archive.namelist() if name.endswith(".dist-info/METADATA"))
        lines = email.message_from_bytes(archive.read(name)).get_all("Requires-Dist", [])
    there = {
        "platform_system": platform.system,
        "sys_platform": platform.sys_platform,
        "extra": "",
        "platform_machine": platform.machine,
        "os_name": "nt" if platform.system == "Windows" else "posix",
        "python_version": python,
        "python_full_version": f"{python}.0",
    }
    return [each for each in map(Requirement, lines) if each.marker is None or each.marker.evaluate(there)]


def _download(wanted: list[str], platform: Platform, python: str, folder: Path) -> dict[str, Path]:
    """By name, the wheels that pip picks to go with the numpy of that Python."""
    _pip(
        "download",
        "--only-binary=:all:",
        "--dest",
        folder,
        "--python-version",
        python,
        *(f"--platform={tag}" for tag in platform.tags),
        f"numpy=={NUMPY_OF_PYTHON[python]}",
        *wanted,
    )
    return {parse_wheel_filename(path.name)[0]: path for path in folder.iterdir()}


def download_wheels(wanted: list[str], platform: Platform, python: str, folder: Path) -> list[Path]:
    """Fetch the wheels that meet these requirements, and what those require."""
    requirements = list(map(Requirement, wanted))
    wheels: dict[str, Path] = {}
    while missing := {
        str(name): f"{name}{each.specifier}"
        for each in requirements
        if (name := canonicalize_name(each.name)) not in wheels
    }:
        with tempfile.TemporaryDirectory() as temporary:
            found = _download(list(missing.values()), platform, python, Path(temporary))
            wheels |= {name: Path(shutil.copy(found[name], folder)) for name in missing}
        requirements = [each for name in missing for each in _requirements(wheels[name], platform, python)]
    return list(wheels.values())


def list_dependencies(project: dict[str, Any]) -> list[str]:
    """Those of simcore's wheel, which carries plotly's script itself."""
    return [each for each in project["dependencies"] if Requirement(each).name != "plotly"]


def build_simcore(root: Path, project: dict[str, Any], folder: Path) -> Path:
    """A wheel of simcore alone, with plotly.js in it. The add-on's own package is the extension's root."""
    shutil.copytree(root / "simcore", folder / "simcore", ignore=shutil.ignore_patterns("__pycache__"))
    plotly_js = resources.files("plotly").joinpath("package_data/plotly.min.js")
    (folder / "simcore" / "report" / "plotly.min.js").write_bytes(plotly_js.read_bytes())
    metadata = {key: project[key] for key in ("license", "requires-python")}
    metadata["dependencies"] = list_dependencies(project)
    # Blender keeps the wheel that it has if the new one has the same name and version.
    content = b"".join(path.read_bytes() for path in sorted(folder.rglob("*")) if path.is_file())
    metadata["version"] = f"{project['version']}+b{zlib.crc32(content):08x}"
    document = {
        "build-system": {"requires": ["setuptools>=77"]},
        "project": {"name": "simcore", **metadata},
        "tool": {"setuptools": {"package-data": {"*": ["*"]}}},
    }
    (folder / "pyproject.toml").write_text(tomli_w.dumps(document), encoding="utf-8")
    _pip("wheel", "--no-deps", "--wheel-dir", folder, folder)
    return next(folder.glob("simcore-*.whl"))
