"""Renders the manual's picture of all the people."""

import os
import tempfile
from pathlib import Path
from typing import Any

import bpy
import numpy as np
from PIL import Image  # type: ignore[import-not-found,unused-ignore]

import footfall
from footfall import compat
from footfall.actions.simulate import show_run
from footfall.blender.datablocks import DataOwner
from footfall.importers.models import open_empty
from footfall.playback.figures import cast_scene
from footfall.storage import get_look
from footfall.video.camera import new_camera, stand_at
from footfall.video.quality import add_light, set_up_render
from footfall.video.storey_layout import Bearing
from footfall.video.viewpoint import view_flat
from simcore import Run

from .pictures import IMAGES

_DRAWN = 200  # people, among whom every body comes up
_OUT_OF_SIGHT = 50.0  # m


def render_people(target: Path) -> None:
    """Everyone in one row, in mid-stride."""
    footfall.register()
    open_empty()
    home: Any = bpy.context.scene
    get_look(home).ages = "all"
    crowd = Run.from_rows(np.arange(_DRAWN), np.zeros(_DRAWN, int), np.zeros((_DRAWN, 3)), dt=0.1)
    troupe = cast_scene(home, crowd)
    one_of_each = np.unique(troupe.body, return_index=True)[1]
    lane = np.full(_DRAWN, _OUT_OF_SIGHT)
    lane[one_of_each] = 0.66 * (np.arange(len(one_of_each)) - (len(one_of_each) - 1) / 2)
    person, frame = np.mgrid[:_DRAWN, :30].reshape(2, -1)
    ahead = 0.12 * (frame - 15)
    places = np.column_stack([lane[person] + 0.6 * ahead, -0.8 * ahead, 0 * ahead])
    show_run(Run.from_rows(person, frame, places, dt=0.1), home)
    owner = DataOwner("picture")
    home.render.resolution_x, home.render.resolution_y = 1800, 330
    set_up_render(home, "cycles", indoors=True, with_creases=False)
    bearing = Bearing(0, 0.06)
    add_light(owner, home, bearing, indoors=True)
    view = view_flat(bearing, np.array([(-5.9, 0, 0), (5.9, 0, 1.9)]), 1800 / 330, 0)
    stand_at(owner, new_camera(owner, home, "overview"), np.zeros(1), [view], 1.0)
    home.frame_set(37)
    compat.write_pictures(home.render)
    with tempfile.TemporaryDirectory() as folder:
        home.render.filepath = f"{folder}/people.png"
        bpy.ops.render.render(write_still=True)
        Image.open(home.render.filepath).convert("RGB").save(target, quality=88, subsampling=0)


if __name__ == "__main__":
    render_people(IMAGES / "people.jpg")
    os._exit(0)  # bpy can hang as Python shuts down
