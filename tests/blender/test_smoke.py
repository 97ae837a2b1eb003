import subprocess
import sys

import bpy
import numpy as np
import pytest
from PIL import Image

from fires import SMOKE, make_case
from footfall.actions.measure import get_measures
from footfall.inside.haze import paint_haze
from footfall.playback.bake import load_baked_run
from footfall.playback.colours import compute_colours, make_legend
from footfall.playback.motion import Motion
from footfall.playback.smoke_grid import SmokeGrid
from footfall.scene.digest import is_outdated
from footfall.storage import SMOKE_KEY, get_run_collection
from scenes import add_room, data_names, figures
from simcore import write_run

# In a Blender with no add-on: the smoke alone, from above, against white.
RENDER = """
import os, sys, bpy
bpy.ops.wm.open_mainfile(filepath=sys.argv[1])
scene = bpy.context.scene
for obj in scene.objects:
    obj.hide_render = "Smoke" not in obj.name
    obj.animation_data_clear()
scene.camera = bpy.data.objects.new("Camera", bpy.data.cameras.new("Camera"))
scene.camera.data.type, scene.camera.data.ortho_scale, scene.camera.location = "ORTHO", 8, (4, 3, 20)
scene.collection.objects.link(scene.camera)
scene.render.engine, scene.render.film_transparent = sys.argv[2], True
scene.render.resolution_x, scene.render.resolution_y, scene.cycles.samples = 32, 16, 32
scene.cycles.use_denoising = False
for seconds in (0, 10):
    scene.frame_set(1 + seconds * scene.render.fps)
    scene.render.filepath = f"//{seconds}.png"
    bpy.ops.render.render(write_still=True)
os._exit(0)
"""


def thickening_in_the_west(time, x, y, z):
    return np.where(x < 4, 0.06 * time, 0.0)


@pytest.fixture
def smoky(scene, tmp_path):
    add_room()
    scene.footfall.people = 60
    quantities = {SMOKE: thickening_in_the_west, "CARBON MONOXIDE VOLUME FRACTION": lambda *_: 0.004}
    scene.footfall_smoke.file = str(make_case(tmp_path, quantities, size=(8, 6, 3), times=range(0, 101, 10)))
    scene.footfall_smoke.is_used = True
    return scene


def list_volumes(scene):
    return [obj for obj in scene.objects if obj.name.startswith("Footfall Smoke")]


@pytest.mark.parametrize("engine", ["BLENDER_WORKBENCH", "CYCLES"])
def test_smoke_plays_without_the_add_on_and_without_its_case(smoky, tmp_path, engine):
    bpy.ops.footfall.simulate()
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "scene.blend"), copy=True)
    for file in tmp_path.glob("case*"):
        file.unlink()
    subprocess.run([sys.executable, "-c", RENDER, tmp_path / "scene.blend", engine], check=True, timeout=300)
    before, after = (np.array(Image.open(tmp_path / f"{seconds}.png"))[..., 3] / 255 for seconds in (0, 10))
    assert before.max() < 0.02 and after[:, 20:].max() < 0.02
    # 0.6 /m is thinned to 0.3, and lies about 3 m deep.
    assert after[:, 4:12].mean() == pytest.approx(1 - np.exp(-0.3 * 3), abs=0.12)


def test_smoke_goes_with_its_run(smoky, tmp_path):
    before = data_names()
    bpy.ops.footfall.simulate()
    assert get_measures(smoky)["smoke"]["verdict"] == "too late" and len(list_volumes(smoky)) == 1
    assert not is_outdated(bpy.context)
    smoky.footfall_smoke.start = 5
    assert is_outdated(bpy.context)
    for file in tmp_path.glob("case*"):
        file.unlink()
    bpy.ops.footfall.bake()
    grid = SmokeGrid.load(get_run_collection(smoky)[SMOKE_KEY])
    assert max(paint.triangles[..., 0].max() for paint in paint_haze(grid, 10, 0)) < 4.5
    bpy.ops.footfall.keep_run()
    assert not list_volumes(smoky)
    bpy.ops.footfall.use_run(name=next(each.name for each in bpy.data.collections if "Kept" in each.name))
    assert len(list_volumes(smoky)) == 1
    bpy.ops.footfall.clear()
    assert data_names() == before


def test_people_are_coloured_by_a_dose_that_grows(smoky):
    bpy.ops.footfall.simulate()
    motion = Motion.of(load_baked_run(smoky))
    colours = compute_colours(motion, "dose")
    assert colours[motion.first_state[:-1]].max() == 0 and colours.max() == 2
    assert make_legend(motion.run, "dose").title == "Dose (FED)"


def test_smoke_is_laid_over_a_run_from_the_panel_and_from_the_command(smoky, tmp_path):
    smoky.footfall_smoke.is_used = False
    bpy.ops.footfall.simulate()
    write_run(load_baked_run(smoky), tmp_path / "run.csv")
    smoky.footfall_smoke.is_used = True
    bpy.ops.footfall.assess_smoke()
    margin = get_measures(smoky)["smoke"]["lowest_margin"]
    assert margin < 0 and list_volumes(smoky)
    bpy.ops.footfall.copy_slices()
    assert "&SLCF PBZ=2.00, QUANTITY='TEMPERATURE' /" in bpy.data.texts[0].as_string()
    imported = figures(
        "import", tmp_path / "run.csv", "--smoke", tmp_path / "case.smv", "-o", tmp_path / "out"
    )
    assert imported["smoke"]["lowest_margin"] == pytest.approx(margin, abs=2)
