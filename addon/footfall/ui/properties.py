"""What is stored in a .blend. Names, and the numbers of enum items, never change."""

from typing import Any

import bpy
from bpy.props import BoolProperty, EnumProperty, FloatProperty, IntProperty, PointerProperty, StringProperty

from simcore import Distribution, Group, Settings
from simcore.frontend import MAX_PEOPLE, Setting, settings_of

_GROUP = settings_of(Group)


def declared_property(name: str, declared: Setting, default: Any = None, **overrides: Any) -> Any:
    """A Blender property from simcore's declaration of a setting."""
    default = declared.default if default is None else default
    label = name.replace("_", " ").title() + (f" ({declared.unit})" if declared.unit else "")
    common = {"name": label, "description": declared.help, "default": default, "options": set()}
    if declared.choices:
        items = [
            (word, word.replace("-", " ").title(), "", number) for number, word in enumerate(declared.choices)
        ]
        return EnumProperty(items=items, **common)
    if isinstance(default, bool):
        return BoolProperty(**common)
    if isinstance(default, int):
        return IntProperty(min=int(declared.low), max=int(declared.high), **common)
    return FloatProperty(**{"min": declared.low, "max": declared.high, **common, **overrides})


def _distribution_group(name: str, declared: Setting) -> Any:
    shapes = ("fixed", *settings_of(Distribution)["distribution"].choices)
    fields = {
        "distribution": EnumProperty(
            name=f"{name.title()} ({declared.unit})", description=declared.help, options=set(),
            items=[(shape, shape.title(), "", number) for number, shape in enumerate(shapes)],
            default=declared.default.distribution,
        )
    }  # fmt: skip
    for field, label in (("mean", "Mean"), ("sd", "Deviation"), ("min", "Least"), ("max", "Most")):
        fields[field] = FloatProperty(
            name=label, description=settings_of(Distribution)[field].help, options=set(),
            default=getattr(declared.default, field), max=declared.high,
            min=0 if field == "sd" else declared.low,
        )  # fmt: skip
    return type(f"Footfall{name.title()}", (bpy.types.PropertyGroup,), {"__annotations__": fields})


FootfallSpeed = _distribution_group("speed", _GROUP["speed"])


class FootfallMarker(bpy.types.PropertyGroup):
    kind: EnumProperty(
        name="Marks", options=set(),
        items=[
            ("NONE", "Building", "Part of the building", 0),
            ("EXIT", "Exit", "People leave where this object covers the floor", 1),
            ("GROUP", "Group", "People start where this object covers the floor", 2),
            ("GOAL", "Goal", "A point that a group can walk to", 3),
        ],
    )  # fmt: skip
    everywhere: BoolProperty(
        name="Whole Building", description="Spread over all indoor floor with a way out", options=set()
    )
    by_density: BoolProperty(name="By Density", description="Give a density, not a count", options=set())
    count: declared_property("count", _GROUP["count"], 10)
    density: declared_property("density", _GROUP["density"], 0.5)
    speed: PointerProperty(type=FootfallSpeed)
    exit: PointerProperty(
        name="Exit", description="The exit or goal they head for; with none, the quickest exit",
        type=bpy.types.Object, poll=lambda _, obj: obj.footfall.kind in {"EXIT", "GOAL"},
    )  # fmt: skip


class FootfallScene(bpy.types.PropertyGroup):
    version: IntProperty(default=1, options={"HIDDEN"})  # a file that never stored one has the first
    people: IntProperty(
        name="People", description="How many to spread indoors when there is no group; 0 is one to 10 m²",
        min=0, max=MAX_PEOPLE, soft_max=5000, options=set(),
    )  # fmt: skip
    speed_up: IntProperty(
        name="Speed-up", description="How many times faster than life the video is; 0 fits it into 20 s",
        min=0, max=1000, soft_max=30, options=set(),
    )  # fmt: skip
    summary: StringProperty(options={"HIDDEN"})
    warnings: StringProperty(options={"HIDDEN"})


FootfallScene.__annotations__ |= {
    name: declared_property(name, declared) for name, declared in settings_of(Settings).items()
}

CLASSES = (FootfallSpeed, FootfallMarker, FootfallScene)
STORED = ((bpy.types.Scene, "footfall", FootfallScene), (bpy.types.Object, "footfall", FootfallMarker))
