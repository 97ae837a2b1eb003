"""Fixes, lifts and smoke, by real clicks in a real window."""

import numpy as np
import pytest
from PIL import Image

from fires import make_case

pytestmark = pytest.mark.slow


def look_at(blender, name):
    return np.asarray(Image.open(blender.folder / f"{name}.png"), int)[120:730, 230:980]


def test_a_fix_is_suggested_applied_and_undone(blender):
    blender.visit("fix_a_jam", script="visits_design")
    assert (np.abs(look_at(blender, "suggested") - look_at(blender, "applied")).max(axis=2) > 60).sum() > 200


def test_a_tower_shows_its_lifts_in_smoke(blender):
    smoke = make_case(
        blender.folder, lambda time, x, y, z: 0.1 * time * (x < 9), size=(30, 18, 15), cell=1, heights=[12.5]
    )
    blender.visit("ride_a_lift", script="visits_design", smoke=smoke)
    assert len(np.unique(look_at(blender, "tower").reshape(-1, 3), axis=0)) > 100
