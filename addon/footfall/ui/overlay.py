"""The view inside the building, painted over the 3D views in place of Blender's own picture."""

from typing import Any

import bpy
import numpy as np

from ..actions.comparison import get_comparison
from ..actions.inspect import make_distance_legends
from ..blender.datablocks import is_generated
from ..blender.units import metres_a_unit
from ..inside.crowd import People, make_pegs
from ..inside.framing import find_free_part
from ..inside.interior import Interior, forget_interiors, get_interior, get_shown_interior
from ..inside.marks import PLAIN, Label
from ..inside.view import SIDE_BY_SIDE, WHOLE, forget_views, get_view
from ..playback.bake import get_timeline
from ..storage import FRAMES_KEY, get_look, get_run_collection
from . import session
from .base import redraw_sidebars
from .drawing.captions import Button, Captions, Choice
from .drawing.painter import cover, find_projection, paint_batch, paint_people, release_gpu_data
from .drawing.scenery import Scenery
from .freshness import get_verdict

_MAX_HUMANS = 3000  # in a run; more are drawn as pegs, which have a twentieth of the faces
_handles: list[Any] = []
_sceneries: dict[int, Scenery] = {}  # by scene
_buttons: dict[int, list[Button]] = {}  # by region, as they were last drawn
_counts: dict[int, list[int]] = {}  # by scene, the people who were last drawn on each storey


def _is_overlaid(context: Any) -> bool:
    """Edit Mode and a camera's view always show the scene itself."""
    is_free = context.region_data is not None and context.region_data.view_perspective != "CAMERA"
    return is_free and context.mode == "OBJECT" and not is_generated(context.scene)


def find_drawn_interior(context: Any) -> Interior | None:
    return get_shown_interior(context.scene) if _is_overlaid(context) else None


def list_buttons(region: Any) -> list[Button]:
    return _buttons.get(region.as_pointer(), [])


def _get_seconds(scene: Any) -> float:
    if (live := session.find_live(scene)) is not None:
        return live.progress.time
    collection = get_run_collection(scene)
    is_baked = collection is not None and FRAMES_KEY in collection
    return get_timeline(collection).seconds(scene.frame_current_final) if is_baked else 0.0


def _find_people(scene: Any, interior: Interior) -> People | None:
    if (live := session.find_live(scene)) is not None:
        return make_pegs(live.snapshot())
    if interior.crowd is None:
        return None
    look = get_look(scene)
    shapes = look.figure if interior.crowd.run.people <= _MAX_HUMANS else "markers"
    return interior.crowd.at(_get_seconds(scene), look.colour_by, shapes)


def _paint() -> None:
    context: Any = bpy.context
    scene = context.scene
    if get_view(scene).storey != WHOLE:
        get_verdict(scene)  # which has the interior prepared, as after opening a file
    if (interior := find_drawn_interior(context)) is None:
        return
    scenery = _sceneries.setdefault(scene.session_uid, Scenery())
    scenery.update(context, interior, _get_seconds(scene))
    projection = find_projection(context.region_data, metres_a_unit(scene))
    people = _find_people(scene, interior)
    heights = np.zeros(0) if people is None else people.position[:, 2]
    extent = interior.extent
    counts = np.bincount(extent.storey_of(heights), minlength=len(extent.storeys))
    _counts[scene.session_uid] = [] if people is None else counts.tolist()
    with cover(
        context.region, is_moving=context.screen.is_animation_playing or session.work.task is not None
    ):
        for storey, shift in interior.list_shown(get_view(scene).storey).items():
            layers = scenery.get_layers(interior, storey)
            for batch, layer in (
                (layers.solid, "solid"),
                (layers.surface, "on floor"),
                (layers.on_floor, "on floor"),
            ):
                paint_batch(batch, projection, scenery.origin + shift, layer)
            if people is not None:
                foot, head = extent.stair_ranges[storey]
                paint_people(people, np.flatnonzero((heights >= foot) & (heights <= head)), projection, shift)
            if session.find_live(scene) is None:
                haze = scenery.get_haze(interior, storey, _get_seconds(scene))
                paint_batch(haze, projection, scenery.origin + shift, "on floor")
            paint_batch(layers.on_top, projection, scenery.origin + shift, "on top")


def list_choices(interior: Interior, counts: list[int]) -> list[Choice]:
    figures = [f"{count:,}" for count in counts] or [""] * len(interior.storey_names)
    storeys = [Choice(n, *row) for n, row in enumerate(zip(interior.storey_names, figures, strict=False))]
    both = [Choice(SIDE_BY_SIDE, "Side by Side", "")] if len(storeys) > 1 else []
    return [Choice(WHOLE, "Whole Building", ""), *both, *reversed(storeys)]


def _draw_clock(captions: Captions, scene: Any, interior: Interior) -> None:
    if (live := session.find_live(scene)) is not None:
        is_paused = live.pace == 0 and len(live.snapshot()) > 0
        captions.draw_clock(live.progress.stage + (", paused" if is_paused else ""), [])
    elif (crowd := interior.crowd) is not None:
        seconds = min(max(_get_seconds(scene), 0), crowd.run.duration)
        is_over = seconds > crowd.run.duration - 1 / scene.render.fps  # the last frame may fall just short
        out = crowd.count_out(crowd.run.duration if is_over else seconds)
        lines = []
        if comparison := get_comparison(scene):
            before = f", before the change {comparison.before.text}" if comparison.before else ""
            lines.append((f"Evacuation {comparison.now.text}{before}", False))
        if get_verdict(scene).is_outdated:
            lines.append(("Out of date. Press Simulate", True))
        captions.draw_clock(f"{seconds:.1f} s, {out:,} of {crowd.run.people:,} out", lines)


def locate_on_screen(context: Any, interior: Interior, point: Any) -> tuple[float, float] | None:
    """The pixel of the region at which a point in m is shown, if its storey is."""
    shift = interior.list_shown(get_view(context.scene).storey).get(interior.storey_at(point[2]))
    if shift is None:
        return None
    x, y, _, w = find_projection(context.region_data, metres_a_unit(context.scene)) @ np.append(
        point + shift, 1
    )
    return (
        ((x / w + 1) * context.region.width / 2, (y / w + 1) * context.region.height / 2) if w > 0 else None
    )


def _has_tab_open(area: Any) -> bool:
    return any(
        each.type == "UI" and each.width > 1 and each.active_panel_category == "Footfall"
        for each in area.regions
    )


def _write() -> None:
    context: Any = bpy.context
    scene = context.scene
    captions = Captions(find_free_part(context.area, context.region), context.preferences.system.ui_scale)
    _buttons[context.region.as_pointer()] = captions.buttons
    interior = get_interior(scene)
    shown = get_view(scene).storey
    if interior is None or not _is_overlaid(context) or (shown == WHOLE and not _has_tab_open(context.area)):
        return
    captions.draw_switcher(
        list_choices(interior, [] if shown == WHOLE else _counts[scene.session_uid]), shown
    )
    if shown == WHOLE:
        captions.draw_legends(make_distance_legends(scene, is_stale=get_verdict(scene).is_surface_stale))
        return
    scenery = _sceneries[scene.session_uid]
    _draw_clock(captions, scene, interior)
    legends = list(scenery.legends)
    if interior.crowd is not None and session.find_live(scene) is None:
        legend = interior.crowd.get_legend(get_look(scene).colour_by)
        legends += [legend] if legend.labels else []
    captions.draw_legends(legends)
    labels = scenery.labels
    if shown == SIDE_BY_SIDE:
        names = zip(interior.storey_names, interior.extent.storeys, strict=True)
        corner = interior.extent.corners[3, :2]
        labels = [
            *(Label(name, (*corner, z), PLAIN, ("storey", n)) for n, (name, z) in enumerate(names)),
            *labels,
        ]
    if pixel := locate_on_screen(context, interior, np.array(scene.cursor.location) * metres_a_unit(scene)):
        captions.draw_cursor(*pixel)
    captions.draw_labels([(label, locate_on_screen(context, interior, label.point)) for label in labels])


def _start() -> None:
    for draw, stage in ((_paint, "POST_VIEW"), (_write, "POST_PIXEL")):
        _handles.append(bpy.types.SpaceView3D.draw_handler_add(draw, (), "WINDOW", stage))


@bpy.app.handlers.persistent
def _forget(*_: object) -> None:
    for kept in (_sceneries, _buttons, _counts):
        kept.clear()
    forget_interiors()
    forget_views()


def _stop() -> None:
    while _handles:
        bpy.types.SpaceView3D.draw_handler_remove(_handles.pop(), "WINDOW")
    _forget()
    release_gpu_data()
    redraw_sidebars(bpy.context, "WINDOW")


HANDLERS = ((bpy.app.handlers.load_pre, _forget),)
SET_UP = (_start,)
CLEAN_UP = (_stop,)
