"""The zips of every system and Python, read as archives."""

import os
import subprocess
import sys
import tomllib
import zipfile
from importlib.metadata import PathDistribution
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from shapes import ROOT

pytestmark = pytest.mark.slow

# The values of markers there, and how the names of its compiled modules end.
PLATFORMS = {
    "linux-x64": (
        {"platform_system": "Linux", "sys_platform": "linux", "os_name": "posix"},
        "-x86_64-linux-gnu.so",
    ),
    "windows-x64": (
        {"platform_system": "Windows", "sys_platform": "win32", "os_name": "nt"},
        "-win_amd64.pyd",
    ),
    "macos-arm64": (
        {"platform_system": "Darwin", "sys_platform": "darwin", "os_name": "posix"},
        "-darwin.so",
    ),
}


@pytest.fixture(scope="module")
def dist(tmp_path_factory):
    """The build runs Blender's validator on each zip, and fails with it."""
    if "FOOTFALL_ZIPS" in os.environ:
        return Path(os.environ["FOOTFALL_ZIPS"])
    folder = tmp_path_factory.mktemp("dist")
    subprocess.run([sys.executable, ROOT / "tools" / "build_extension.py", folder, "--all"], check=True)
    return folder


@pytest.mark.parametrize("python", ["3.11", "3.13"])
@pytest.mark.parametrize("platform", PLATFORMS)
def test_a_zip_holds_what_each_of_its_libraries_requires(dist, platform, python):
    digits = python.replace(".", "")
    (path,) = dist.glob(f"*-py{digits}-{platform}.zip")
    assert path.stat().st_size < 200e6
    archive, (markers, ending) = zipfile.ZipFile(path), PLATFORMS[platform]
    manifest = tomllib.loads(archive.read("blender_manifest.toml").decode())
    assert manifest["platforms"] == [platform]
    assert "playback/walking/bodies.npz" in archive.namelist()
    assert all(name.endswith("-none-any.whl") for name in manifest["wheels"])
    for package in ("numpy", "numba", "shapely"):
        assert any(
            name.startswith(f"libraries/{package}/") and name.endswith(digits + ending)
            for name in archive.namelist()
        )
    assert any(name.endswith(".nbc") for name in archive.namelist()) == (platform != "macos-arm64")
    libraries = zipfile.Path(archive, "libraries/").iterdir()
    carried = [PathDistribution(entry) for entry in libraries if entry.name.endswith(".dist-info")]
    versions = {canonicalize_name(each.name): each.version for each in carried}
    assert {"simcore", "llvmlite", "ifcopenshell", "ezdxf"} <= versions.keys() and "plotly" not in versions
    for each in (Requirement(line) for library in carried for line in library.requires or ()):
        if each.marker is None or each.marker.evaluate({**markers, "python_version": python, "extra": ""}):
            assert versions[canonicalize_name(each.name)] in each.specifier, each
