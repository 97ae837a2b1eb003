"""A marker's settings."""

from dataclasses import replace
from typing import Any

import bpy
from bpy.props import (
    BoolProperty,
    CollectionProperty,
    EnumProperty,
    IntProperty,
    PointerProperty,
    StringProperty,
)

from simcore import Distribution, Doorway, Exit, Group, Room, Sign, Stage, Waypoint, Zone
from simcore.scenario import USES
from simcore.schema import list_settings

from ...scene.marker_kinds import MARKER_KINDS
from ...storage import stored
from .declarations import declare, declared_property, offer_names
from .transport import FootfallEscalator, FootfallLift

_GROUP = list_settings(Group)


def _distribution_group(name: str, unset: str, suggested: tuple[float, float, float, float]) -> Any:
    """A value that differs from person to person. `suggested` is its mean, deviation, least and most."""
    declared = _GROUP[name]
    shapes = ("fixed", *list_settings(Distribution)["distribution"].choices)
    items = [
        ("usual", unset, "", 100),
        *((shape, shape.title(), "", number) for number, shape in enumerate(shapes)),
    ]
    title = name.replace("_", " ").title()
    shape = EnumProperty(name=title, description=declared.help, items=items, default="usual", options=set())
    group = type(
        f"Footfall{title.replace(' ', '')}",
        (bpy.types.PropertyGroup,),
        {"__annotations__": {"distribution": shape}},
    )
    labels = {"mean": "Mean", "sd": "Deviation", "min": "Least", "max": "Most"}
    for (field, label), default in zip(labels.items(), suggested, strict=True):
        part = replace(
            declared, help=list_settings(Distribution)[field].help, low=0 if field == "sd" else declared.low
        )
        declare(group, field, part, float(default), label)
    declare(
        group,
        "scale",
        replace(declared, help=list_settings(Distribution)["scale"].help),
        float(suggested[0]),
        "Scale",
    )
    declare(group, "shape", list_settings(Distribution)["shape"], 2.0)
    return group


FootfallSpeed = _distribution_group("speed", "Of the Profile", (1.34, 0.26, 0.56, 2.12))
FootfallRadius = _distribution_group("radius", "Of the Profile", (0.18, 0.01, 0.15, 0.22))
FootfallMass = _distribution_group("mass", "Of the Profile", (80, 12, 45, 130))
FootfallDelay = _distribution_group("delay", "None", (30, 15, 0, 120))
FootfallPartySize = _distribution_group("party_size", "Alone", (3, 1, 2, 5))
FootfallReadyTime = _distribution_group("ready_time", "As Measured", (110, 36, 30, 220))


def _share_a_scene(one: Any, other: Any) -> bool:
    return not set(one.users_scene).isdisjoint(other.users_scene)


def _pointer_to(label: str, description: str, *kinds: str) -> Any:
    return PointerProperty(
        name=label,
        description=description,
        type=bpy.types.Object,
        poll=lambda own, obj: stored(obj).kind in kinds and _share_a_scene(own.id_data, obj),
    )


class FootfallKnownExit(bpy.types.PropertyGroup):
    target: _pointer_to("Exit", "An exit that they know", "EXIT")


class FootfallWaypoint(bpy.types.PropertyGroup):
    target: _pointer_to("Point", "A place that they visit", "GOAL")
    wait: declared_property("wait", list_settings(Waypoint)["wait"])


class FootfallMarker(bpy.types.PropertyGroup):
    kind: EnumProperty(
        name="Marks",
        description="What this object stands for",
        options=set(),
        items=[
            ("NONE", "Building", "Part of the building", 0),
            *((name, kind.label, kind.meaning, kind.number) for name, kind in MARKER_KINDS.items()),
        ],
    )
    exit: _pointer_to(
        "Exit", "Where they head, or a sign points; with none, the quickest exit", "EXIT", "GOAL"
    )

    everywhere: BoolProperty(
        name="Whole Building", description="Spread over all indoor floor with a way out", options=set()
    )
    storey: IntProperty(
        name="Storey", description=f"{_GROUP['storey'].help}; 0 is all", min=0, max=1000, options=set()
    )
    by_storey: BoolProperty(
        name="By Storey",
        description="Pick the floor by its number, and not by this marker's height",
        options=set(),
    )
    by_height: BoolProperty(
        name="At This Height", description="Only on the floor at this marker's height", options=set()
    )
    on_groups_storey: BoolProperty(
        name="On the Group's Floor",
        description="Take the height from the group that heads here",
        options=set(),
    )
    by_density: BoolProperty(name="By Density", description="Give a density, not a count", options=set())
    count: declared_property("count", _GROUP["count"], 10)
    density: declared_property("density", _GROUP["density"], 0.5)
    entry: EnumProperty(
        name="Entry",
        description="When the group's people appear",
        options=set(),
        items=[
            ("PRESENT", "There at the Start", "Everyone is in the area at time 0", 0),
            ("RATE", "Enter at a Rate", "People enter evenly, as there is room", 1),
            ("TIMETABLE", "Enter by Timetable", "People enter at listed times, as there is room", 2),
        ],
    )
    rate: declared_property("rate", _GROUP["rate"], 1.0)
    start: declared_property("start", _GROUP["start"], 0.0)
    timetable: StringProperty(
        name="Times (s)", description="Times with spaces between; 60:20 is 20 people at 60 s", options=set()
    )
    profile: declared_property("profile", _GROUP["profile"])
    speed: PointerProperty(type=FootfallSpeed)
    radius: PointerProperty(type=FootfallRadius)
    mass: PointerProperty(type=FootfallMass)
    delay: PointerProperty(type=FootfallDelay)
    use_speed_down: BoolProperty(name="Speed Down", description="Not that of the profile", options=set())
    use_speed_up: BoolProperty(name="Speed Up", description="Not that of the profile", options=set())
    use_lifts: declared_property("use_lifts", _GROUP["use_lifts"])
    familiar: declared_property("familiar", _GROUP["familiar"], label="Know the Building")
    party: declared_property("party", _GROUP["party"], "")
    party_size: PointerProperty(type=FootfallPartySize)
    helps: declared_property("helps", _GROUP["helps"], label="Helpers")
    ready_time: PointerProperty(type=FootfallReadyTime)
    known_exits: CollectionProperty(type=FootfallKnownExit)
    waypoints: CollectionProperty(type=FootfallWaypoint)
    loop: declared_property("loop", _GROUP["loop"])

    use_opens: BoolProperty(name="Opens", description="It opens at a set time", options=set())
    opens: declared_property("opens", list_settings(Exit)["opens"], 60.0)
    use_closes: BoolProperty(name="Closes", description="It closes at a set time", options=set())
    closes: declared_property("closes", list_settings(Exit)["closes"], 0.0)
    speed_factor: declared_property("speed_factor", list_settings(Zone)["speed_factor"])
    cost: declared_property("cost", list_settings(Zone)["cost"])

    place_name: StringProperty(
        name="By Name",
        description="The name of the room or the doorway; if empty, this marker's place picks it",
        options=set(),
    )
    use_people: BoolProperty(
        name="Set People", description="Give the room a number", default=True, options=set()
    )
    use: declared_property("use", list_settings(Room)["use"], **offer_names(USES))
    wait: declared_property("wait", list_settings(Stage)["wait"])
    new: declared_property("new", list_settings(Doorway)["new"], False, "Cut a New One")
    people: declared_property("people", list_settings(Room)["people"], 10)
    use_width: BoolProperty(
        name="Set Width", description="Give the doorway another width", default=True, options=set()
    )
    width: declared_property("width", list_settings(Doorway)["width"], 1.2)

    lift: PointerProperty(type=FootfallLift)
    escalator: PointerProperty(type=FootfallEscalator)


declare(FootfallWaypoint, "radius", list_settings(Waypoint)["radius"])
declare(FootfallMarker, "speed_down", _GROUP["speed_down"], 0.7)
declare(FootfallMarker, "speed_up", _GROUP["speed_up"], 0.55)
declare(FootfallMarker, "range", list_settings(Sign)["range"])

CLASSES = (
    FootfallSpeed,
    FootfallRadius,
    FootfallMass,
    FootfallDelay,
    FootfallPartySize,
    FootfallReadyTime,
    FootfallLift,
    FootfallEscalator,
    FootfallKnownExit,
    FootfallWaypoint,
    FootfallMarker,
)
STORED = ((bpy.types.Object, "footfall", FootfallMarker),)
