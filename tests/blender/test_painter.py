"""The shaders of the view inside, on a Blender that can draw without a window."""

import json
import subprocess
import sys

import bpy
import pytest

# A green floor over the lower half of the picture, and a red and a blue person in the upper, seen from above.
SCRIPT = """
import json, os, types
import bpy, gpu, numpy as np
from footfall.inside.crowd import People
from footfall.inside.cut_model import Paint
from footfall.ui.drawing.painter import cover, make_batch, paint_batch, paint_people

gpu.init()
picture = gpu.types.GPUOffScreen(64, 64, format="RGBA32F")
projection, zero = np.diag([0.5, 0.5, -0.1, 1]), np.zeros(3)
floor = Paint(np.array([[(-9, 0, 0), (9, 0, 0), (0, -9, 0.0)]]), (0, 1, 0))
places, colours = np.array([(1.0, 1, 0), (-1, 1, 0)]), np.array([(1.0, 0, 0), (0, 0, 1)])
people = People(places, np.zeros(2), np.full(2, 2.0), colours, np.array([0, 50]), "humans", True)
with picture.bind(), cover(types.SimpleNamespace(width=64, height=64), is_moving=False):
    paint_batch(make_batch([floor], zero), projection, zero, "solid")
    paint_people(people, np.arange(2), projection, zero)
pixels = np.array(picture.texture_color.read().to_list())[:, :, :3]
pure = pixels > 0.9 * pixels.sum(axis=2, keepdims=True)
middles = [np.argwhere(pure[:, :, channel]).mean(axis=0).tolist() for channel in range(3)]
print(json.dumps(middles), flush=True)
os._exit(0)
"""


@pytest.mark.skipif(bpy.app.version < (5, 2), reason="older Blenders draw only in a window")
def test_a_floor_and_people_are_painted_where_they_are_and_in_their_colours():
    done = subprocess.run([sys.executable, "-c", SCRIPT], capture_output=True, text=True, timeout=120)
    assert done.returncode == 0, done.stderr
    red, green, blue = json.loads(done.stdout.splitlines()[-1])
    assert [*red, *green, *blue] == pytest.approx([48, 48, 16, 32, 48, 16], abs=3)
