"""The scene that the video is rendered from, which leaves the user's own render settings alone."""

import math
from typing import Any

import bpy
import numpy as np

from simcore import Run

from .. import compat
from ..made import Maker, run_collection
from ..playback.baking import baked_frames, baked_run
from ..scene.meshes import read_parts
from ..scene.stored import stored
from ..scene.units import metres_a_unit
from .camera import View, add_camera
from .cutaway import COLOURS, Cutaway
from .spread import Spread

_BACKGROUND = (0.012, 0.017, 0.027)
_MARGIN = 1.5  # m of plan shown round the people's ways
_LONGEST_VIDEO = 20.0  # s, when the speed-up is left to Footfall


def build_stage(context: bpy.types.Context) -> Any:
    """Make the video's scene afresh from the building and the baked run, and return it."""
    home = context.scene
    run, parts, scale = baked_run(home), read_parts(context), metres_a_unit(home)
    people = run_collection(home)
    maker = Maker.of(people, "/video")
    maker.remove_all(home)
    scene = maker.new("scenes", "Footfall Video")
    _set_up_render(scene, home, run)
    scene.world = maker.new("worlds", "Footfall World")
    scene.world.color = _BACKGROUND

    ways = run.offset[:: max(len(run.offset) // 20_000, 1)] + run.origin
    plan = _plan_in_use(run, ways)
    storeys = run.layout.storeys if len(run.layout.storeys) else ways[:, 2].min(keepdims=True)
    view = View.of(plan, len(storeys))
    spread = Spread.at_least(storeys, view.storey_distance)
    box = np.array([plan.min(axis=0) - _MARGIN, plan.max(axis=0) + _MARGIN])
    pieces = Cutaway(run.layout, ways, box, spread).triangles(parts)
    coloured = [
        ((part - run.origin) / scale, maker.material(name, COLOURS[name])) for name, part in pieces.items()
    ]
    building = maker.object("Footfall Cutaway", maker.mesh("Footfall Cutaway", coloured), scene.collection)
    building.location = run.origin / scale

    crowd = maker.object("Footfall People", maker.new("meshes", "Footfall People"), scene.collection)
    crowd.modifiers.new("Spread", "NODES").node_group = spread.people_nodes(maker, people, scale)
    drawn = np.concatenate([*(part.reshape(-1, 3) for part in pieces.values()), spread.raised(ways)])
    add_camera(maker, scene, view, drawn, scale)
    return scene


def _plan_in_use(run: Run, ways: np.ndarray) -> np.ndarray:
    """Points in plan that the picture must hold: the indoor floor, the exits and everywhere people go."""
    corners = [np.array(exit.polygon) for exit in run.layout.exits]
    return np.concatenate([ways[:, :2], run.layout.outline, *corners])


def _set_up_render(scene: Any, home: bpy.types.Scene, run: Run) -> None:
    render, shading = scene.render, scene.display.shading
    render.fps, render.fps_base = home.render.fps, home.render.fps_base
    scene.unit_settings.system = home.unit_settings.system
    scene.unit_settings.scale_length = home.unit_settings.scale_length
    scene.frame_start, scene.frame_end = baked_frames(home)
    scene.frame_step = stored(home).speed_up or max(math.ceil(run.duration / _LONGEST_VIDEO), 1)

    render.engine = "BLENDER_WORKBENCH"  # the one engine that is quick with no GPU
    render.resolution_x, render.resolution_y, render.resolution_percentage = 1280, 720, 100
    render.dither_intensity = 0
    scene.display.render_aa = "FXAA"
    scene.view_settings.view_transform = "Standard"
    scene.view_settings.exposure = 1.1
    shading.light, shading.color_type, shading.show_specular_highlight = "STUDIO", "MATERIAL", False

    for name in render.bl_rna.properties.keys():  # noqa: SIM118 (iterating gives the values)
        if name.startswith("use_stamp_"):
            setattr(render, name, False)
    render.use_stamp = render.use_stamp_note = render.use_stamp_time = True
    render.stamp_note_text = (
        f"{scene.frame_step}\N{MULTIPLICATION SIGN} speed" if scene.frame_step > 1 else ""
    )
    render.stamp_font_size, render.stamp_background = 22, (0, 0, 0, 0)

    compat.write_movies(render.image_settings)
    render.ffmpeg.format, render.ffmpeg.codec, render.ffmpeg.constant_rate_factor = "MPEG4", "H264", "HIGH"
    render.filepath = "//footfall.mp4"
