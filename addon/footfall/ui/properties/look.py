"""How the people and the video look."""

import bpy
from bpy.props import PointerProperty, StringProperty

from ... import compat
from ...blender.datablocks import is_generated
from ...options import OPTIONS
from ...playback.bake import recolour
from .declarations import declared_property


class FootfallLook(bpy.types.PropertyGroup):
    figure_object: PointerProperty(
        name="Own Object",
        description="An object or a rig that stands for a person, facing -Y",
        type=bpy.types.Object,
        poll=lambda _, obj: not is_generated(obj),
    )
    figure_collection: PointerProperty(
        name="Own Collection",
        description="Figures to pick from: each top object or child collection is one",
        type=bpy.types.Collection,
        poll=lambda _, collection: not is_generated(collection),
    )
    title: StringProperty(name="Title", description="What the story opens with. If empty, the file's name")
    output: StringProperty(
        name="Output",
        description="An .mp4, a .png for numbered pictures, or a folder. If empty, a new .mp4 by the .blend",
        subtype="FILE_PATH",
        options=compat.relative_paths(),
    )


STORED = ((bpy.types.Scene, "footfall_look", FootfallLook),)

FootfallLook.__annotations__ |= {
    name: declared_property(name, option) for name, option in OPTIONS.items()
} | {
    "colour_by": declared_property(
        "colour_by", OPTIONS["colour_by"], update=lambda look, _: recolour(look.id_data)
    )
}


CLASSES = (FootfallLook,)
