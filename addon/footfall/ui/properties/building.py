"""What is stored about the building. Names, and the numbers of enum items, never change."""

import bpy
from bpy.props import (
    BoolProperty,
    CollectionProperty,
    EnumProperty,
    FloatProperty,
    FloatVectorProperty,
    PointerProperty,
    StringProperty,
)

from ...actions.inspect import show_wheelchair_map


class FootfallPart(bpy.types.PropertyGroup):
    role: EnumProperty(
        name="Read As",
        description="What this is to a person; it holds for children too",
        options=set(),
        items=[
            ("AUTO", "Automatic", "As its parent or collection is set, or by its IFC class or name", 0),
            ("SOLID", "Floor or Wall", "Walked on where it is flat, and in the way elsewhere", 1),
            ("OBSTACLE", "Obstacle", "In the way, and never walked on", 2),
            ("DOOR", "Door", "Passable, even if it is modelled shut", 3),
            ("LOCKED", "Locked Door", "Not passable, even if it is modelled open", 4),
            ("TERRAIN", "Terrain", "Walked on, and cut away where it runs through the building", 6),
            ("IGNORE", "Ignore", "Not there", 5),
        ],
    )


class FootfallPlace(bpy.types.PropertyGroup):
    point: FloatVectorProperty(size=3)  # m
    size: FloatProperty()  # m², or m of width or of walking
    surface: PointerProperty(type=bpy.types.Object)


class FootfallReading(bpy.types.PropertyGroup):
    tag: StringProperty()  # of the objects that show it
    fingerprint: StringProperty()  # of the building and the exits that were read
    ways: StringProperty()  # the scene's quick digest of the same
    warnings: StringProperty()
    storeys: CollectionProperty(type=FootfallPlace)
    exits: CollectionProperty(type=FootfallPlace)
    longest: CollectionProperty(type=FootfallPlace)  # one entry at most
    cut_off: CollectionProperty(type=FootfallPlace)
    barriers: CollectionProperty(type=FootfallPlace)
    shows_wheelchairs: BoolProperty(
        name="Wheelchair Map",
        description="Show in amber the floor from which a wheelchair reaches no exit, lift or refuge",
        options=set(),
        update=lambda reading, _: show_wheelchair_map(reading.id_data),
    )


CLASSES = (FootfallPart, FootfallPlace, FootfallReading)
STORED = (
    (bpy.types.Object, "footfall_part", FootfallPart),
    (bpy.types.Collection, "footfall_part", FootfallPart),
    (bpy.types.Scene, "footfall_reading", FootfallReading),
)
