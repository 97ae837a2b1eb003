"""Fixes, lifts and smoke in the window. These run inside Blender; see hand.py."""

import bpy
from hand import (
    FOLDER,
    GIVEN,
    click,
    install,
    module,
    over,
    picture,
    reopen_panels,
    scene,
    session,
    wait_until,
)
from visits import open_example, simulate

_USUAL = ("building", "people", "picked", "simulate", "results", "look", "video")


def fix_a_jam():
    yield from install()
    yield from open_example("obstacle")
    yield from simulate()
    scene().footfall_project.is_used = scene().footfall_project.use_target = True
    scene().footfall_project.target = 35
    scene().footfall_study.fix_runs = 3
    reopen_panels(["fixes"], _USUAL)
    yield 1
    yield from click("suggest_fixes")
    yield from wait_until(lambda: session().work.task is None)
    yield from picture("suggested")
    scene().footfall.speed_up = 100
    scene().footfall_look.output = str(FOLDER / "video.mp4")
    yield from click("render_fix(rank=1)")
    yield from wait_until(lambda: session().video.task is None)
    assert session().video.saved.exists() and len(bpy.data.scenes) == 2
    yield from click("apply_fix(rank=1)")
    assert module("scene.markers").markers(bpy.context, "DOORWAY")
    yield from picture("applied")
    with over():
        bpy.ops.ed.undo()
    assert not module("scene.markers").markers(bpy.context, "DOORWAY")


def ride_a_lift():
    yield from install()
    yield from open_example("tower")
    scene().footfall_smoke.is_used = True
    scene().footfall_smoke.file = GIVEN["smoke"]
    yield from simulate()
    with over():
        module("scene.markers").select_only(bpy.context, scene().objects["Lift A"])
        bpy.ops.footfall.show_storey(storey=4)
    scene().frame_set(12 * scene().render.fps)
    reopen_panels(["smoke", "occupancy"], [name for name in _USUAL if name != "people"])
    yield from picture("tower")
