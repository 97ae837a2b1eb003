"""A nameless export that lies on its side and is in feet has the exits of the named building."""

import bpy
import numpy as np
import pytest

from footfall.importers.models import open_model
from footfall.scene.building import read_building
from shapes import turned
from simcore import Building
from simcore.geometry import UP_AXES, judge_posture, turn_upright
from simcore.space.build.pipeline import build_space

FOOT = 0.3048
DEGREES = 27
LARGE = [pytest.param(name, marks=pytest.mark.slow) for name in ("kit_institute", "digital_hub")]


def write_obj(path, triangles):
    """With Z up, where a reader of OBJ expects Y."""
    with path.open("w", encoding="ascii") as file:
        np.savetxt(file, triangles.reshape(-1, 3), fmt="v %.5f %.5f %.5f")
        np.savetxt(file, np.arange(triangles.size // 3).reshape(-1, 3) + 1, fmt="f %d %d %d")


@pytest.mark.parametrize("name", ["fzk_haus", "duplex", *LARGE])
def test_a_nameless_export_on_its_side_and_in_feet_has_the_same_exits(data, tmp_path, name):
    open_model(data / "buildings" / name / "model.glb")
    named = read_building(bpy.context, [])
    exits = turned(np.array([exit.centre for exit in build_space(named).openings]), DEGREES)
    write_obj(tmp_path / "copy.obj", turned(named.triangles, DEGREES) / FOOT)

    open_model(tmp_path / "copy.obj")
    warnings = []
    found = np.array([exit.centre for exit in build_space(read_building(bpy.context, warnings)).openings])
    said = " ".join(warnings)
    assert ("Z axis up" in said, "read in feet" in said) == (True, True)
    assert len(found) == len(exits)
    assert np.linalg.norm(exits[:, None] - found, axis=2).min(axis=1).max() < 0.5


@pytest.mark.slow
def test_a_frame_with_no_doors_is_noticed_on_its_side_and_in_feet(data):
    open_model(data / "buildings" / "more" / "hhs.ifc")
    triangles = read_building(bpy.context, []).triangles @ turn_upright(UP_AXES["x"]) / FOOT
    posture = judge_posture(Building(triangles, np.zeros(len(triangles), np.uint8)))
    assert (posture.up, posture.scale) == (UP_AXES["x"], FOOT)
