"""The zip, installed as a user would: in a Blender with a fresh profile and nothing but numpy beside it."""

import importlib.util
import os
import subprocess
import sys
import venv
import zipfile
from pathlib import Path

import pytest

from scenes import SCHOOL
from shapes import ROOT

INSTALL_AND_SIMULATE = """
import importlib.util, sys
import bpy
package, example, saved = sys.argv[1:]
assert not any(map(importlib.util.find_spec, ("numba", "simcore", "shapely")))
bpy.ops.extensions.package_install_files(filepath=package, repo="user_default", enable_on_install=True)
bpy.ops.wm.open_mainfile(filepath=example)
assert bpy.ops.footfall.simulate() == {"FINISHED"}
assert "numba" not in sys.modules
print(bpy.context.scene.footfall.summary)
bpy.ops.wm.save_as_mainfile(filepath=saved)
"""

PLAY = """
import sys
import bpy
bpy.ops.wm.open_mainfile(filepath=sys.argv[1], use_scripts=False)
scene = bpy.context.scene
assert not hasattr(scene, "footfall")
def shown(frame):
    scene.frame_set(frame)
    instances = bpy.context.evaluated_depsgraph_get().object_instances
    return {i.object.name: i.matrix_world.translation.copy() for i in instances if "footfall_id" in i.object}
later, start, end = shown(120), shown(1), shown(scene.frame_end)
moved = sum((later[name] - start[name]).length > 0.3 for name in later)
print("shown", len(start), moved > 200, len(end) < 5)
"""

# As a Python module, Blender 4.2 crashes while it shuts down with an extension on.
LEAVE = "import os; sys.stdout.flush(); os._exit(0)"


@pytest.fixture(scope="module")
def bare_blender(tmp_path_factory):
    folder = tmp_path_factory.mktemp("blender")
    venv.create(folder / "python", symlinks=True)
    packages = next((folder / "python").glob("lib/*/site-packages"))
    installed = Path(importlib.util.find_spec("numpy").origin).parents[1]
    for name in (
        "bpy",
        "numpy",
        "numpy.libs",
        "requests",
        "urllib3",
        "idna",
        "certifi",
        "charset_normalizer",
        "cattrs",
        "cattr",
        "attr",
        "attrs",
        "typing_extensions.py",
    ):
        if (installed / name).exists():
            (packages / name).symlink_to(installed / name)

    def run(profile, script, *arguments):
        environment = {
            key: value for key, value in os.environ.items() if key not in ("PYTHONPATH", "SIMCORE_CACHE")
        }
        (folder / profile).mkdir()
        done = subprocess.run(
            [folder / "python" / "bin" / "python", "-c", script + LEAVE, *arguments], cwd=folder,
            capture_output=True,
            env=environment | {"BLENDER_USER_RESOURCES": str(folder / profile)}, text=True, timeout=400,
        )  # fmt: skip
        assert done.returncode == 0, done.stdout + done.stderr
        assert "Traceback" not in done.stdout + done.stderr
        return done.stdout

    return run


def test_the_zip_installs_and_simulates_and_the_file_plays_without_it(bare_blender, tmp_path):
    subprocess.run(
        [sys.executable, ROOT / "tools" / "build_extension.py", tmp_path], check=True, capture_output=True
    )
    (package,) = tmp_path.glob("*.zip")
    assert not any("numpy" in name for name in zipfile.ZipFile(package).namelist())
    assert "336 of 336 out" in bare_blender(
        "with", INSTALL_AND_SIMULATE, package, SCHOOL, tmp_path / "saved.blend"
    )
    assert "shown 336 True True" in bare_blender("without", PLAY, tmp_path / "saved.blend")
