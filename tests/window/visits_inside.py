"""What a user does inside the building, with the clicks counted. These run inside Blender; see hand.py."""

import os
import signal
from contextlib import contextmanager

import bpy
import numpy as np
from hand import (
    ADD_ON,
    FOLDER,
    GIVEN,
    click,
    click_at,
    click_caption,
    clicks,
    find,
    install,
    locate,
    module,
    move,
    open_sidebar,
    over,
    picture,
    press,
    region,
    scene,
    session,
    type_into,
    view,
    wait_until,
    window,
)
from visits import is_gone, open_example, simulate, watch


@contextmanager
def at_most(count):
    clicks.clear()
    yield
    assert 0 < len(clicks) <= count, clicks


def interior():
    return module("inside.interior").get_shown_interior(scene())


def shown():
    return module("inside.view").get_view(scene()).storey


def picked():
    with over():
        return module("actions.places").find_picked(bpy.context)


def verdict():
    return module("ui.freshness").get_verdict(scene())


def is_playing():
    return window().screen.is_animation_playing


def describe_model():
    return {
        obj.name: (obj.hide_viewport, obj.hide_render, obj.hide_get(), np.array(obj.matrix_world).tolist())
        for obj in scene().objects
        if obj.footfall.kind == "NONE" and "footfall_made" not in obj
    }


def open_model():
    with over():
        if "model" in GIVEN:
            bpy.ops.footfall.open_building("EXEC_DEFAULT", True, filepath=GIVEN["model"])
        else:
            bpy.data.objects.remove(bpy.data.objects["Cube"])
            for spans in GIVEN["cubes"]:
                bpy.ops.mesh.primitive_cube_add(size=1, location=np.mean(spans, axis=1))
                bpy.context.object.scale = np.ptp(spans, axis=1)
            bpy.ops.ed.undo_push()
    yield 1


def choose_room():
    """The largest room on the storey in view that has one door."""
    survey = interior().survey
    sides = [name for doorway in survey.graph.doorways for name in doorway.rooms]
    rooms = [
        (room, middle)
        for room, middle in zip(survey.graph.rooms, survey.middles, strict=True)
        if sides.count(room.name) == 1 and interior().storey_at(room.z) == shown()
    ]
    return max(rooms, key=lambda pair: pair[0].area)


def three_tasks():
    yield from install()
    yield from open_model()
    model = describe_model()

    with at_most(2):
        yield from simulate()
        yield from picture("simulated")
        yield from click("footfall.play")
        yield from wait_until(lambda: scene().frame_current > 60)
    assert is_playing() and shown() >= 0
    yield from picture("playing")
    yield from click("footfall.play")
    starts = interior().crowd.starts
    pixels = np.array(
        [locate(point) for point in starts[interior().extent.storey_of(starts[:, 2]) == shown()]]
    )
    assert pixels.min() > 100 and pixels[:, 0].max() < region("UI").x and np.ptp(pixels[:, 0]) > 250

    room, middle = choose_room()
    with at_most(2):
        yield from click_at(middle)
        yield from type_into("footfall_picked.people", 30)
    yield from wait_until(lambda: verdict().is_outdated and verdict().head_count.people == 30, 20)
    assert picked().found == room and verdict().head_count.replaced
    yield from picture("room")
    yield from simulate()
    assert interior().crowd.run.people == 30
    yield 2
    assert verdict().made_from and not verdict().is_outdated

    jams = module("actions.measure").get_measures(scene())["jams"]
    rank = next(rank for rank, jam in enumerate(jams, 1) if jam["place"].startswith("Door"))
    first = module("actions.comparison").get_comparison(scene()).now
    with at_most(4):
        yield from click(f"show_jam(rank={rank})")
        assert room.name in picked().found.rooms
        yield from picture("jam")
        yield from type_into("footfall_picked.width", 1.6)
        yield from simulate()
    yield from wait_until(lambda: abs(picked().found.width - 1.6) < 0.05, 30)
    now, before = module("actions.comparison").get_comparison(scene())
    assert before == first and now.seconds != before.seconds
    yield from find("show_jam" if module("actions.measure").get_measures(scene())["jams"] else "write_report")
    yield from picture("widened")

    for storey in range(len(interior().storey_names)):
        yield from click_caption("storey", storey)
        assert shown() == storey
    yield from click_caption("storey", -2)
    yield from picture("whole")
    assert interior() is None and describe_model() == model


def leaving_no_trace():
    yield from install()
    yield from open_model()
    model = describe_model()
    yield from click("read_building")
    yield from wait_until(lambda: session().work.task is None)
    yield from click("footfall.simulate()")
    yield from wait_until(lambda: session().work.task is None)

    yield from press("RIGHTMOUSE", *locate((10, 3, 0)), shift=True)
    assert np.allclose(scene().cursor.location, (10, 3, 0), atol=0.1)
    yield from click_at((3, 3, 0))
    yield from type_into("footfall_picked.people", 7)
    yield from press("Z", ctrl=True)
    assert picked().marker is None
    yield from press("Z", ctrl=True, shift=True)
    assert picked().marker.footfall.people == 7
    yield from click_at((-0.1, 7.2, 0))
    yield from click("'SHUT'")
    assert picked().is_shut
    yield from find("footfall.simulate()")  # which takes long while the people move
    yield from click("footfall.play")
    yield from simulate()
    assert is_playing()
    yield from press("SPACE")
    yield from picture("shut")
    for _ in range(2):
        yield from press("Z", ctrl=True)
    assert not picked().is_shut and describe_model() == model
    yield from press("Z", ctrl=True, shift=True)
    assert picked().is_shut and describe_model() == model

    with over():
        bpy.ops.wm.save_as_mainfile(filepath=str(FOLDER / "flat.blend"))
        bpy.ops.wm.open_mainfile(filepath=str(FOLDER / "flat.blend"))
    yield from open_sidebar()
    yield from wait_until(interior, 20)
    yield from picture("reopened")
    first = scene().name
    with over():
        bpy.ops.footfall.open_example("EXEC_DEFAULT", True, name="obstacle")
    yield from simulate()
    window().scene = bpy.data.scenes[first]
    yield from picture("returned")
    assert describe_model() == model

    with over():
        bpy.ops.preferences.addon_disable(module=ADD_ON)
    yield from picture("disabled")
    yield from click_at((6, 4, 2.8))
    assert window().view_layer.objects.active.name == "Cube.001"  # the roof, by Blender's own selection
    assert all(obj.visible_get() for obj in scene().objects if obj.name in model)


def open_by_clicks(name):
    """The only file in the given folder, through the file browser."""
    bpy.context.preferences.view.filebrowser_display_type = "SCREEN"
    yield from click("open_building")
    yield from wait_until(lambda: any(area.type == "FILE_BROWSER" for area in window().screen.areas), 20)
    browser = next(area for area in window().screen.areas if area.type == "FILE_BROWSER")
    browser.spaces.active.params.directory = GIVEN["folder"].encode()  # as if it were the last one used
    yield 2
    files, bar = (
        next(each for each in browser.regions if each.type == kind) for kind in ("WINDOW", "EXECUTE")
    )
    yield from move(files.x + 90, files.y + files.height - 60)
    yield from press("LEFTMOUSE", files.x + 100, files.y + files.height - 38)
    assert browser.spaces.active.params.filename == name
    yield from press("LEFTMOUSE", bar.x + bar.width - 60, bar.y + bar.height // 2)


def hold_reading():
    """Open the file, and halt the child that reads it, which is quicker than the hand. Returns its id."""
    held = []

    def halt():
        if session().work.task is None:
            return 0.01
        held.append(session().work.task.job._child.pid)
        os.kill(held[0], signal.SIGSTOP)
        return None

    bpy.app.timers.register(halt)
    yield from open_by_clicks("model.ifc")
    yield from wait_until(lambda: held, 20)
    return held[0]


def opening_ifc():
    yield from install()
    yield from wait_until(lambda: not session().engine.needs_warming, 20)
    child = yield from hold_reading()
    yield from press("ESC")
    yield from wait_until(lambda: session().work.task is None, 5)
    assert len(bpy.data.scenes) == 1 and is_gone(child)
    child = yield from hold_reading()
    yield from picture("reading")
    os.kill(child, signal.SIGCONT)
    yield from wait_until(lambda: session().work.task is None)
    assert scene().name == "model" and not session().work.error
    yield from picture("opened")
    yield from simulate()
    yield from picture("simulated")


def opening_a_run():
    yield from install()
    with at_most(3):
        yield from open_by_clicks("output.txt")
        yield from wait_until(lambda: is_playing() and scene().frame_current > 48, 60)
    yield from picture("early")
    frame = scene().frame_current
    yield from wait_until(lambda: abs(scene().frame_current - frame) > 48, 60)
    yield from picture("later")
    pixels = np.array([locate(point) for point in interior().crowd.starts])
    assert (
        pixels[:, 0].min() > view().x and pixels[:, 0].max() < region("UI").x and np.ptp(pixels[:, 0]) > 250
    )


def tutorial():
    yield from install()
    yield from open_example("school")
    yield from picture("opened")
    yield from click("read_building")
    yield from wait_until(lambda: session().work.task is None)
    yield from picture("read")
    yield from click("forget_building")
    yield from watch(9)
    yield from picture("live")
    yield from click("'FULL'")
    yield from wait_until(lambda: session().work.task is None)
    scene().frame_set(15 * scene().render.fps)
    yield from click_caption("storey", -1)
    yield from picture("storeys")
    yield from click_caption("storey", 1)
    scene().frame_set(1)
    _, middle = choose_room()
    yield from click_at(middle)
    yield from type_into("footfall_picked.people", 30)
    yield from picture("room")
    yield from simulate()
    yield from click_caption("storey", 0)
    jams = module("actions.measure").get_measures(scene())["jams"]
    rank = next(rank for rank, jam in enumerate(jams, 1) if not jam["storey_name"] and jam["width"])
    with over():
        bpy.ops.footfall.show_jam(rank=rank)
    yield from picture("jam")
    yield from type_into("footfall_picked.width", round(picked().width + 0.6, 1))
    yield from simulate()
    scene().frame_set(round(jams[rank - 1]["worst_at"] * scene().render.fps))
    yield 2
    yield from picture("widened")
