"""Working inside the building, by real clicks in a real window."""

import itertools
import os
import shutil
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from shapes import ROOT, list_cubes_of_flat

pytestmark = pytest.mark.slow

FLOOR = (239, 237, 232)
SHUT = (201, 37, 45)


def viewport(blender, name):
    return np.asarray(Image.open(blender.folder / f"{name}.png"), int)[120:730, 230:980]


def keep_for_tutorial(blender, name, title):
    if folder := os.environ.get("SCREENSHOTS"):
        picture = Image.open(blender.folder / f"{name}.png").crop((0, 28, 1322, 872))
        picture.save(Path(folder) / f"tutorial-{title}.jpg", quality=82, subsampling=0)


def count(picture, colour):
    return int((np.abs(picture - colour).max(axis=2) < 8).sum())


def count_changed(one, other):
    return int((np.abs(one - other).max(axis=2) > 60).sum())


@pytest.mark.parametrize("building", ["kit_institute", "flat"])
def test_a_storey_plays_a_room_is_filled_and_a_door_widened_in_few_clicks(blender, request, building):
    given = {"cubes": list_cubes_of_flat()}
    if building != "flat":
        model = request.getfixturevalue("data") / "buildings" / building / "model.glb"
        given = {"model": shutil.copy(model, blender.folder)}
    blender.visit("three_tasks", script="visits_inside", **given)
    simulated, playing, whole = (viewport(blender, name) for name in ("simulated", "playing", "whole"))
    assert count(simulated, FLOOR) > 20_000 > 10 * count(whole, FLOOR)
    assert count_changed(simulated, playing) > 1000


def test_undo_reopening_another_scene_and_disabling_leave_the_model_as_it_was(blender):
    blender.visit("leaving_no_trace", script="visits_inside", cubes=list_cubes_of_flat())
    for name in ("shut", "reopened"):
        assert count(viewport(blender, name), SHUT) > 500
    assert (
        count(viewport(blender, "returned"), FLOOR)
        > 20_000
        > 10 * count(viewport(blender, "disabled"), FLOOR)
    )


def test_an_output_txt_is_opened_and_plays_in_three_clicks(blender):
    (blender.folder / "runs").mkdir()
    shutil.copy(ROOT / "blend_examples" / "crossing" / "output.txt", blender.folder / "runs")
    blender.visit("opening_a_run", script="visits_inside", folder=blender.folder / "runs")
    early, later = (viewport(blender, name) for name in ("early", "later"))
    assert count(early, FLOOR) > 20_000 and count_changed(early, later) > 1000
    keep_for_tutorial(blender, "later", "imported")


def test_an_ifc_file_is_read_in_the_background_and_esc_ends_that(blender, data):
    (blender.folder / "models").mkdir()
    shutil.copy(data / "buildings" / "duplex" / "model.ifc", blender.folder / "models")
    blender.visit("opening_ifc", script="visits_inside", folder=blender.folder / "models")
    assert count_changed(viewport(blender, "reading"), viewport(blender, "opened")) > 1000
    assert count(viewport(blender, "simulated"), FLOOR) > 20_000


def test_the_tutorial_can_be_followed(blender):
    blender.visit("tutorial", script="visits_inside")
    names = ("opened", "read", "live", "storeys", "room", "jam", "widened")
    for before, name in itertools.pairwise(names):
        assert count_changed(viewport(blender, before), viewport(blender, name)) > 1000
        keep_for_tutorial(blender, name, name)
