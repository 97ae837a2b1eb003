"""A user's hand inside a real Blender window, which is started with --enable-event-simulate.

A visit is a generator that yields seconds to wait, so that Blender handles its events in between.
"""

import json
import os
import shutil
import sys
import time
import traceback
from pathlib import Path

import bpy
from bpy_extras.view3d_utils import location_3d_to_region_2d
from mathutils import Vector

ADD_ON = "bl_ext.user_default.footfall"
FOLDER = Path(sys.argv[sys.argv.index("--") + 1])
GIVEN = json.loads((FOLDER / "given.json").read_text())
_ROW = 13  # pixels, less than a button's height
_DIGITS = ("ZERO", "ONE", "TWO", "THREE", "FOUR", "FIVE", "SIX", "SEVEN", "EIGHT", "NINE")
_found_at = {}
clicks = []  # each that was made, so that a visit can count them


def window():
    return bpy.context.window_manager.windows[0]


def scene():
    return window().scene


def view():
    return next(area for area in window().screen.areas if area.type == "VIEW_3D")


def region(kind):
    return next(each for each in view().regions if each.type == kind)


def over(kind="WINDOW"):
    return bpy.context.temp_override(window=window(), area=view(), region=region(kind))


def move(x, y):
    window().event_simulate("MOUSEMOVE", "NOTHING", x=x, y=y)
    yield 0.01
    yield 0.01


def press(key, x=None, y=None, **modifiers):
    x, y = (x, y) if x else (view().x + 300, view().y + 300)
    if key == "LEFTMOUSE":
        clicks.append((x, y))
    yield from move(x, y)
    for value in ("PRESS", "RELEASE"):
        window().event_simulate(key, value, x=x, y=y, **modifiers)
        yield 0.1
    yield 0.2


def _hovered():
    """The Python call of the button under the mouse, or the data path of the field."""
    with over("UI"):
        if bpy.ops.ui.copy_python_command_button.poll():
            bpy.ops.ui.copy_python_command_button()
        elif bpy.ops.ui.copy_data_path_button.poll():
            bpy.ops.ui.copy_data_path_button()
        else:
            return ""
    return bpy.context.window_manager.clipboard


def find(call):
    """Where the sidebar has a button whose Python call holds this text. Nothing is scrolled."""
    bar = region("UI")
    columns = [bar.x + int(bar.width * share) for share in (0.3, 0.82, 0.1, 0.55)]
    places = [(x, y) for x in columns for y in range(bar.y + bar.height - 40, bar.y, -_ROW)]
    for place in [*(place for seen, place in _found_at.items() if call in seen), *places]:
        yield from move(*place)
        _found_at[seen := _hovered()] = place
        if call in seen:
            return place
    _shot("missing")
    raise AssertionError(f"no button for {call} is in sight")


def click(call):
    yield from press("LEFTMOUSE", *(yield from find(call)))


def type_into(field, number):
    """One click on the middle of a field, then the number and Enter."""
    _, y = yield from find(field)
    x = region("UI").x + int(0.45 * region("UI").width)
    yield from press("LEFTMOUSE", x, y)
    for letter in str(number):
        key = "PERIOD" if letter == "." else _DIGITS[int(letter)]
        window().event_simulate(key, "PRESS", unicode=letter, x=x, y=y)
        window().event_simulate(key, "RELEASE", x=x, y=y)
        yield 0.1
    yield from press("RET", x, y)


def locate(point):
    """The pixel of the window that shows a point in m of the storey in view, by Blender's own projection."""
    main = region("WINDOW")
    x, y = location_3d_to_region_2d(main, main.data, Vector(point) / scene().unit_settings.scale_length)
    return main.x + round(x), main.y + round(y)


def click_at(point):
    yield from press("LEFTMOUSE", *locate(point))


def click_caption(kind, which):
    """A line of the list of storeys, or a label, in the viewport."""
    main = region("WINDOW")
    buttons = module("ui.overlay").list_buttons(main)
    left, bottom, right, top = next(button.place for button in buttons if button.action == (kind, which))
    yield from press("LEFTMOUSE", main.x + int(left + right) // 2, main.y + int(bottom + top) // 2)


def wait_until(condition, seconds=300):
    deadline = time.monotonic() + seconds
    while not condition():
        if time.monotonic() > deadline:
            _shot("waiting")
            raise AssertionError("it never happened")
        yield 0.1
    yield 0.3


def picture(name):
    """A screenshot, once the panels have slid into place, which takes some redraws."""
    for _ in range(6):
        region("UI").tag_redraw()
        yield 0.2
    _shot(name)


def _shot(name):
    """Blender's own screenshots are black on a virtual screen, so this copies the screen's memory."""
    shutil.copy(FOLDER / "Xvfb_screen0", FOLDER / f"{name}.xwd")


def open_sidebar():
    if not view().spaces.active.show_region_ui:
        yield from press("N")
    yield 1
    region("UI").active_panel_category = "Footfall"
    region("UI").tag_redraw()
    yield 0.5


def reopen_panels(opened=None, closed=()):
    """Open the named panels, or all. Scripts cannot, so they are registered anew under other names."""
    panels = [panel for panel in bpy.types.Panel.__subclasses__() if panel.__name__.startswith("FOOTFALL")]
    panels = [panel for panel in panels if panel.is_registered and panel.bl_region_type == "UI"]
    parents = {panel.__name__: getattr(panel, "bl_parent_id", "") for panel in panels}
    panels.sort(key=lambda panel: (bool(parent := parents[panel.__name__]), bool(parents.get(parent))))
    for panel in reversed(panels):
        bpy.utils.unregister_class(panel)
    for panel in panels:
        name, options = panel.__name__.removeprefix("FOOTFALL_PT_"), set(getattr(panel, "bl_options", ()))
        options -= {"DEFAULT_CLOSED"} if opened is None or name in opened else set()
        panel.bl_options = options | ({"DEFAULT_CLOSED"} if name in closed else set())
        panel.bl_idname = f"{panel.__name__}_2"
        if getattr(panel, "bl_parent_id", ""):
            panel.bl_parent_id += "_2"
        bpy.utils.register_class(panel)
    region("UI").tag_redraw()


def install(package="zip"):
    yield from press("ESC")  # the splash
    with over():
        bpy.ops.extensions.package_install_files(
            filepath=GIVEN[package], repo="user_default", enable_on_install=True
        )
    yield from wait_until(lambda: hasattr(bpy.types.Scene, "footfall"))
    yield from open_sidebar()


def module(name):
    return sys.modules[f"{ADD_ON}.{name}"]


def session():
    return module("ui.session")


def visit(steps):
    def go_on():
        try:
            return next(steps)
        except StopIteration:
            print("The visit ended well", flush=True)
        except Exception:  # noqa: BLE001 (the test reads it from the log)
            traceback.print_exc()
        sys.stdout.flush()
        sys.stderr.flush()
        os._exit(0)

    bpy.context.preferences.view.show_tooltips = False
    bpy.context.preferences.view.smooth_view = 0
    bpy.app.timers.register(go_on, first_interval=2, persistent=True)
