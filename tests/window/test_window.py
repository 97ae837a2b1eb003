"""The zip in Blender's own program: real buttons in a real window, and `blender -c footfall`."""

import json
import shutil
import subprocess
import sys

import numpy as np
import pytest
from PIL import Image

from processes import wait_for, workers
from shapes import ROOT

pytestmark = pytest.mark.slow


def pixels(path):
    return np.asarray(Image.open(path), int)


def test_three_buttons_make_a_video_of_a_real_building(blender, data):
    model = shutil.copy(data / "buildings" / "kit_institute" / "model.glb", blender.folder)
    blender.visit("three_buttons", model=model)
    (video,) = blender.folder.glob("*.mp4")
    assert b"avc1" in video.read_bytes() and video.stat().st_size > 100_000


def test_a_simulation_is_watched_paused_stepped_kept_and_undone(blender):
    blender.visit("steering")
    viewport = np.s_[150:700, 100:1000]
    moved = np.abs(pixels(blender.folder / "paused.png") - pixels(blender.folder / "later.png"))[viewport]
    assert (moved.max(axis=2) > 60).sum() > 2000


def test_interruptions_leave_no_traceback_and_no_process(blender):
    blender.visit("interruptions")
    wait_for(lambda: not workers(blender.folder), 20)
    assert not list(blender.folder.glob("temporary/simcore-*"))


def test_the_commands_run_as_blender_c_footfall(blender):
    blender.run("-c", "extension", "install-file", "-r", "user_default", "-e", blender.package)
    model, out = (
        shutil.copy(ROOT / "blend_examples" / "obstacle.blend", blender.folder),
        blender.folder / "é 避",
    )
    done = blender.run("-c", "footfall", "evacuate", model, "-o", out, "--json")
    assert (done.returncode, json.loads(done.stdout)["remaining"]) == (0, 0)
    done = blender.run(
        "-c",
        "footfall",
        "import",
        out / "run.npz",
        "-o",
        out / "again",
        "--json",
        "--export",
        out / "crowd.glb",
    )
    assert (out / "crowd.glb").stat().st_size > 1e6
    assert json.loads(done.stdout)["format"] == "footfall" and (out / "again" / "scene.blend").exists()
    for arguments in (["evacuate", "none.glb", "-o", out], ["--wrong"]):
        assert blender.run("-c", "footfall", *arguments).returncode == 2


def test_another_build_of_the_same_version_replaces_the_engine_too(blender):
    source = blender.folder / "source"
    for name in ("simcore", "addon", "tools", "blend_examples"):
        shutil.copytree(ROOT / name, source / name)
    for name in ("pyproject.toml", "LICENSE"):
        shutil.copy(ROOT / name, source)
    with (source / "simcore" / "errors.py").open("a") as file:
        file.write("ADDED = 'the newer engine'")
    with (source / "addon" / "footfall" / "ui" / "session.py").open("a") as file:
        file.write("from simcore.errors import ADDED")
    python = f"--python=3.{blender.package.name.split('-py3')[1][:2]}"
    subprocess.run([sys.executable, source / "tools" / "build_extension.py", python], check=True)
    (newer,) = source.glob("dist/*.zip")
    blender.visit("upgrade", newer=newer)
    for package, expected in ((blender.package, False), (newer, True)):
        blender.run("-c", "extension", "install-file", "-r", "user_default", "-e", package)
        done = blender.run(
            "-b", "--python-expr", "import simcore.errors as f; print('has', hasattr(f, 'ADDED'))"
        )
        assert f"has {expected}" in done.stdout


def test_every_panel_draws(blender):
    blender.visit("every_panel", size=(1600, 4200))
    fresh, results = (
        pixels(blender.folder / f"panels-{name}.png")[:, 1040:1300] for name in ("fresh", "results")
    )
    assert (results.max(axis=(1, 2)) > 200).sum() > (
        fresh.max(axis=(1, 2)) > 200
    ).sum() + 300  # rows with text
