"""The renderers' settings, and the light."""

import math
from typing import Any

from .. import compat
from ..made import Colour, Maker
from ..playback.colouring import linear
from .lettering import NIGHT
from .spread import Bearing

_DRAFT_EXPOSURE = 0.15  # stops that bring a face square to Workbench's studio light to its own colour
_INDOOR_EXPOSURE = 0.95  # the same for the dimmer light that leaves ceilings grey
_FILL_LIGHTS = ((70, 105), (190, 115), (310, 120))  # degrees round, and up from straight down
_SKY = linear("b9d0e8")[0]


def set_up_render(scene: Any, quality: str, *, indoors: bool, with_creases: bool) -> None:
    render, shading = scene.render, scene.display.shading
    render.engine = {"draft": "BLENDER_WORKBENCH", "eevee": compat.eevee(), "cycles": "CYCLES"}[quality]
    render.dither_intensity, render.filter_size, render.use_persistent_data = 0, 1.2, True
    scene.view_settings.view_transform = "Standard"
    scene.view_settings.exposure = (_INDOOR_EXPOSURE if indoors else _DRAFT_EXPOSURE) * (quality == "draft")
    scene.display.render_aa = "5"  # samples; a single one breaks up thin lettering
    shading.light, shading.color_type, shading.show_specular_highlight = "STUDIO", "MATERIAL", False
    shading.studio_light = "studio.sl" if indoors else "paint.sl"
    shading.show_cavity, shading.cavity_type = indoors or with_creases, "SCREEN"  # or white walls would merge
    scene.eevee.taa_render_samples, scene.eevee.use_shadows = 16, True
    if hasattr(scene, "cycles"):
        cycles = scene.cycles
        cycles.samples, cycles.max_bounces, cycles.transparent_max_bounces = 16, 3, 128
        cycles.filter_width, cycles.denoising_prefilter = 1.2, "FAST"
        if not compat.can_denoise():
            cycles.use_denoising, cycles.samples = False, 128
    compat.write_movies(render)
    render.filepath = "//footfall.mp4"


def add_light(maker: Maker, scene: Any, bearing: Bearing, *, indoors: bool) -> None:
    """A soft sun over the camera's shoulder, and an even light from a sky that the camera sees as dark."""
    sun = maker.object("Footfall Sun", maker.new("lights", "Footfall Sun", "SUN"), scene.collection)
    sun.data.energy, sun.data.angle, sun.data.color = 1.7, math.radians(12), (1, 0.96, 0.9)
    tilt = (
        38 if bearing.elevation < math.radians(80) else 12
    )  # in a plan, long shadows would be taken for people
    sun.rotation_euler = (math.radians(tilt), 0, bearing.azimuth - 0.8)
    for turn, tilt in _FILL_LIGHTS if indoors else ():
        fill = maker.object("Footfall Fill", maker.new("lights", "Footfall Fill", "SUN"), scene.collection)
        fill.data.energy, fill.data.use_shadow = 0.5, False
        fill.rotation_euler = (math.radians(tilt), 0, bearing.azimuth + math.radians(turn))
    scene.world = maker.new("worlds", "Footfall World")
    backdrop: Colour = _SKY if indoors else NIGHT
    scene.world.color = [channel / 2**scene.view_settings.exposure for channel in backdrop]
    tree = compat.node_tree_of(scene.world)
    rays, mix = tree.nodes.new("ShaderNodeLightPath"), tree.nodes.new("ShaderNodeMixRGB")
    rays.location, mix.location = (-450, 300), (-230, 300)
    mix.inputs[1].default_value, mix.inputs[2].default_value = (0.56, 0.59, 0.65, 1), (*backdrop, 1)
    tree.links.new(rays.outputs["Is Camera Ray"], mix.inputs[0])
    tree.links.new(mix.outputs[0], next(node for node in tree.nodes if node.type == "BACKGROUND").inputs[0])
