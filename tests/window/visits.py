"""What a user does in the window. These run inside Blender; see hand.py."""

import os
import signal
import sys
from pathlib import Path

import bpy
from hand import (
    ADD_ON,
    FOLDER,
    GIVEN,
    click,
    find,
    install,
    open_sidebar,
    over,
    picture,
    press,
    reopen_panels,
    scene,
    session,
    wait_until,
    window,
)


def open_example(name):
    with over():
        bpy.ops.footfall.open_example("EXEC_DEFAULT", True, name=name)
    yield 1


def simulate():
    yield from click("footfall.simulate()")
    yield from wait_until(lambda: session().work.task is None)
    assert not session().work.error


def watch(seconds=0.5):
    """Start a simulation at the pace of life, pause it then, and return its child's process id."""
    yield from click("simulate(watch=True)")
    yield from wait_until(lambda: session().work.task.job.progress.time >= seconds)
    bpy.ops.footfall.steer(action="PAUSE")  # or the run could end while the hand looks for a button
    return session().work.task.job._child.pid


def is_gone(process):
    return not Path(f"/proc/{process}").exists()


def three_buttons():
    yield from install()
    with over():
        bpy.ops.footfall.open_building(filepath=GIVEN["model"])
    yield 1
    yield from simulate()
    print(scene().footfall.summary)
    yield from click("footfall.play")
    yield from wait_until(lambda: scene().frame_current > 10)
    yield from picture("playing")
    yield from click("footfall.play")
    yield from click("render_video")
    yield from wait_until(
        lambda: [path for path in FOLDER.glob("*.mp4") if not path.name.startswith(".")], 1300
    )
    yield from picture("rendered")


def steering():
    yield from install()
    yield from open_example("obstacle")
    yield from watch()
    yield from find("'PAUSE'")
    yield 1
    paused = session().work.task.job.progress.time
    yield from picture("paused")
    yield from click("'STEP'")
    yield 1
    assert round(session().work.task.job.progress.time - paused, 6) == 0.1
    yield from click("'LIFE'")
    yield from wait_until(lambda: session().work.task.job.progress.time > paused + 3)
    yield from click("'PAUSE'")
    assert session().work.task.job.pace == 0
    yield from picture("later")
    yield from click("'STOP'")
    yield from wait_until(lambda: session().work.task is None)
    assert "was stopped" in scene().footfall.warnings
    yield from press("Z", ctrl=True)
    assert "Footfall Run" not in bpy.data.collections
    yield from press("Z", ctrl=True, shift=True)
    assert "Footfall Run" in bpy.data.collections


def interruptions():
    yield from install()
    yield from open_example("obstacle")
    child = yield from watch()
    yield from press("ESC")
    assert is_gone(child) and not scene().footfall.summary

    os.kill((yield from watch()), signal.SIGKILL)
    yield from wait_until(lambda: "ended unexpectedly" in session().work.error, 20)
    yield from picture("error")

    with over():
        bpy.ops.mesh.primitive_cube_add("EXEC_DEFAULT", True, location=(-9, -9, 0))
    cube = window().view_layer.objects.active.name
    yield from watch()
    yield from press("Z", ctrl=True)
    assert cube not in bpy.data.objects
    window().view_layer.objects.active = next(obj for obj in scene().objects if obj.type == "MESH")
    yield from press("TAB")
    yield from click("'FULL'")
    yield from wait_until(lambda: scene().footfall.summary, 60)
    yield from press("TAB")
    assert window().view_layer.objects.active.mode == "OBJECT"

    child = yield from watch()
    with over():
        bpy.ops.preferences.addon_disable(module=ADD_ON)
    yield from press("A")
    assert is_gone(child)
    with over():
        bpy.ops.preferences.addon_enable(module=ADD_ON)
    yield from open_sidebar()

    child = yield from watch()
    yield from install()  # as an upgrade does
    assert is_gone(child)

    child = yield from watch()
    with over():
        bpy.ops.wm.read_homefile()
    yield 2
    assert is_gone(child) and session().work.task is None
    yield from open_sidebar()
    yield from open_example("obstacle")
    yield from simulate()
    yield from watch()  # and Blender ends in the middle of it


def upgrade():
    yield from install()
    yield from install("newer")
    assert sys.modules[f"{ADD_ON}.ui.session"].ADDED == "the newer engine"
    yield from open_example("obstacle")
    yield from simulate()


def every_panel():
    yield from install()
    reopen_panels()
    yield from picture("panels-fresh")
    yield from open_example("station")
    with over():
        bpy.ops.footfall.read_building()
        for kind in ("LINE", "AREA"):
            bpy.ops.footfall.add_place(kind=kind)
        bpy.ops.footfall.simulate()
        scene().footfall_study.runs = 2
        bpy.ops.footfall.run_ensemble()
    yield from picture("panels-results")
    with over():
        bpy.ops.footfall.clear()
        bpy.ops.footfall.forget_ensemble()
        bpy.ops.footfall.add_people()
        bpy.ops.footfall.edit_list(list="waypoints")
        bpy.context.object.footfall.speed.distribution = "normal"
    for index, model in enumerate(scene().footfall.bl_rna.properties["model"].enum_items.keys()):
        scene().footfall.model = model
        if index:
            with over():
                kinds = ("DOOR", "ZONE", "SIGN", "GOAL", "ESCALATOR", "STAGE", "ROOM")
                bpy.ops.footfall.add_place(kind=kinds[index % len(kinds)])
        yield from picture(f"panels-{model}")
