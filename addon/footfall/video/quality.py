"""The renderers' settings, and the light."""

import math
from typing import Any

import numpy as np

from .. import compat
from ..blender.datablocks import Colour, DataOwner
from ..playback.colours import linear
from .storey_layout import Bearing
from .text import NIGHT

_DRAFT_EXPOSURE = 0.15  # stops that bring a face square to Workbench's studio light to its own colour
_INDOOR_EXPOSURE = 0.95  # the same for the dimmer light that leaves ceilings grey
# Degrees round, degrees up from straight down, and strength. They differ, or all walls would look alike.
_FILL_LIGHTS = ((70, 100, 1.1), (190, 115, 0.45), (310, 130, 0.15))
_SKY = linear("b9d0e8")[0]


def set_up_render(scene: Any, quality: str, *, indoors: bool, with_creases: bool) -> None:
    render = scene.render
    shading = scene.display.shading
    render.engine = {"draft": "BLENDER_WORKBENCH", "eevee": compat.eevee(), "cycles": "CYCLES"}[quality]
    render.dither_intensity = 0
    render.filter_size = 1.2
    render.use_persistent_data = True
    scene.view_settings.view_transform = "Standard"
    scene.view_settings.exposure = (_INDOOR_EXPOSURE if indoors else _DRAFT_EXPOSURE) * (quality == "draft")
    scene.display.render_aa = "5"  # samples; a single one breaks up thin lettering
    shading.light = "STUDIO"
    shading.color_type = "TEXTURE"  # a material with none shows its own colour
    shading.show_specular_highlight = False
    shading.studio_light = "studio.sl" if indoors else "paint.sl"
    # or white walls would merge
    shading.show_cavity = indoors or with_creases
    shading.cavity_type = "SCREEN"
    scene.eevee.taa_render_samples = 16
    scene.eevee.use_shadows = True
    if hasattr(scene, "cycles"):
        cycles = scene.cycles
        cycles.samples = 16
        cycles.max_bounces = 3
        cycles.transparent_max_bounces = 128
        cycles.filter_width = 1.2
        cycles.denoising_prefilter = "FAST"
        if not compat.can_denoise():
            cycles.use_denoising = False
            cycles.samples = 128
    compat.write_movies(render)
    render.filepath = "//footfall.mp4"


def add_light(owner: DataOwner, scene: Any, bearing: Bearing, *, indoors: bool) -> np.ndarray:
    """A soft sun over the camera's shoulder, and an even light from a sky that the camera sees as dark.

    Returns how far in plan a ray to the sun goes for each m of height.
    """
    sun = owner.object("Footfall Sun", owner.new("lights", "Footfall Sun", "SUN"), scene.collection)
    sun.data.energy = 1.7
    sun.data.angle = math.radians(12)
    sun.data.color = (1, 0.96, 0.9)
    tilt = (
        38 if bearing.elevation < math.radians(80) else 12
    )  # in a plan, long shadows would be taken for people
    azimuth = bearing.azimuth - 0.8
    sun.rotation_euler = (math.radians(tilt), 0, azimuth)
    sunward = math.tan(math.radians(tilt)) * np.array([math.sin(azimuth), -math.cos(azimuth)])
    for turn, tilt, strength in _FILL_LIGHTS if indoors else ():
        fill = owner.object("Footfall Fill", owner.new("lights", "Footfall Fill", "SUN"), scene.collection)
        fill.data.energy = strength
        fill.data.use_shadow = False
        fill.rotation_euler = (math.radians(tilt), 0, bearing.azimuth + math.radians(turn))
    scene.world = owner.new("worlds", "Footfall World")
    backdrop: Colour = _SKY if indoors else NIGHT
    scene.world.color = [channel / 2**scene.view_settings.exposure for channel in backdrop]
    tree = compat.node_tree_of(scene.world)
    rays = tree.nodes.new("ShaderNodeLightPath")
    mix = tree.nodes.new("ShaderNodeMixRGB")
    rays.location = (-450, 300)
    mix.location = (-230, 300)
    mix.inputs[1].default_value = (0.56, 0.59, 0.65, 1)
    mix.inputs[2].default_value = (*backdrop, 1)
    tree.links.new(rays.outputs["Is Camera Ray"], mix.inputs[0])
    tree.links.new(mix.outputs[0], next(node for node in tree.nodes if node.type == "BACKGROUND").inputs[0])
    return sunward
