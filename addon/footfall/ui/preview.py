"""The people of a simulation under way, drawn into the whole building. Nothing is added to the file."""

from typing import Any

import blf
import bpy
import gpu
import numpy as np
from gpu_extras.batch import batch_for_shader

from simcore.background import LiveSimulation

from ..blender.units import metres_a_unit
from ..playback.colours import CATEGORIES
from . import session
from .overlay import find_drawn_interior

_HEIGHT = 1.7  # m
_MIN_PIXELS = 9
_COLOURS = 0.25 + 0.75 * np.array(CATEGORIES) ** (1 / 2.2)  # as sRGB, and lighter for the grey viewport
_EDGE_COLOUR = (0.02, 0.02, 0.02)
_handles: list[Any] = []


def _pawn(grown: float) -> np.ndarray:
    """(n, 2) the corners of the triangles of a figure 1 high, with its feet at the origin."""
    angles = np.linspace(0, 2 * np.pi, 7)
    ring = np.column_stack([np.cos(angles), np.sin(angles)]) * (0.12 + grown) + (0, 0.88)
    head = [ring[corner] for side in range(1, 5) for corner in (0, side, side + 1)]
    wide = 0.16 + grown
    narrow = 0.06 + grown
    top = 0.74 + grown
    body = [(-narrow, -grown), (narrow, -grown), (wide, top), (-narrow, -grown), (wide, top), (-wide, top)]
    return np.array([*head, *body], np.float32)


_FIGURE = np.concatenate([_pawn(0.035), _pawn(0)])  # a dark edge, then the colour


def _live(context: Any) -> LiveSimulation | None:
    """The view inside draws its own."""
    return session.find_live(context.scene) if find_drawn_interior(context) is None else None


def _draw_people() -> None:
    """Flat figures that face the view."""
    context: Any = bpy.context
    if (live := _live(context)) is None or not len(people := live.snapshot()):
        return
    scale = metres_a_unit(context.scene)
    to_screen = np.array(context.region_data.perspective_matrix)
    across, up, towards = np.array(context.region_data.view_matrix)[:3, :3]
    people = people[np.argsort(people[:, :3] @ towards)]  # the nearest are drawn last
    feet = people[:, :3] / scale
    depth = np.abs(feet @ to_screen[3, :3] + to_screen[3, 3])
    a_pixel = 2 * depth / (context.region.height * context.region_data.window_matrix[1][1])
    height = np.maximum(_HEIGHT / scale, _MIN_PIXELS * context.preferences.system.ui_scale * a_pixel)
    shape = _FIGURE[:, :1] * across + _FIGURE[:, 1:] * up
    corners = feet[:, None] + height[:, None, None] * shape
    colours = np.ones((len(people), len(_FIGURE), 4), np.float32)
    colours[:, : len(_FIGURE) // 2, :3] = _EDGE_COLOUR
    colours[:, len(_FIGURE) // 2 :, :3] = _COLOURS[people[:, 3].astype(np.int64) % len(_COLOURS), None]
    shader = gpu.shader.from_builtin("FLAT_COLOR")
    content: Any = {"pos": corners.reshape(-1, 3).astype(np.float32), "color": colours.reshape(-1, 4)}
    gpu.state.depth_test_set("LESS_EQUAL")
    batch_for_shader(shader, "TRIS", content).draw(shader)
    gpu.state.depth_test_set("NONE")


def _draw_clock() -> None:
    context: Any = bpy.context
    if (live := _live(context)) is None:
        return
    scale = context.preferences.system.ui_scale
    blf.size(0, 20 * scale)
    blf.color(0, 1, 1, 1, 1)
    blf.enable(0, blf.SHADOW)
    blf.shadow(0, 6, 0, 0, 0, 1)
    blf.position(0, 70 * scale, 30 * scale, 0)
    blf.draw(0, live.progress.stage + (", paused" if live.pace == 0 and len(live.snapshot()) > 0 else ""))
    blf.disable(0, blf.SHADOW)


def start_preview() -> None:
    if not _handles:
        for draw, stage in ((_draw_people, "POST_VIEW"), (_draw_clock, "POST_PIXEL")):
            _handles.append(bpy.types.SpaceView3D.draw_handler_add(draw, (), "WINDOW", stage))


def stop_preview() -> None:
    while _handles:
        bpy.types.SpaceView3D.draw_handler_remove(_handles.pop(), "WINDOW")


CLEAN_UP = (stop_preview,)
