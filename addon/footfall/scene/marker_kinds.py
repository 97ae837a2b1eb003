"""The kinds of marker, a row for each. The properties, the Add menu and the panel all read this table."""

from typing import NamedTuple


class MarkerKind(NamedTuple):
    number: int  # stored in .blend files
    label: str
    meaning: str
    icon: str
    colour: tuple[float, float, float]
    new_name: str
    half_size: tuple[float, float]  # m, of a new one
    is_in_front: bool = True  # whether it shows through walls
    is_simulated: bool = True  # or only measured
    is_timed: bool = False  # whether it can open and close
    settings: tuple[str, ...] = ()  # that the panel shows, beside its times
    table: str = ""  # the group of the marker's properties that holds those, if they have their own


_GREEN = (0.05, 0.75, 0.25)
_MAGENTA = (0.9, 0.1, 0.7)
_AMBER = (0.75, 0.25, 0.03)

# New kinds go last, since the Add operator numbers them in this order.
MARKER_KINDS = {
    "EXIT": MarkerKind(
        1, "Exit", "People leave where this object covers the floor", "EXPORT", _GREEN, "Exit", (1.0, 0.5),
        is_timed=True,
    ),
    "GROUP": MarkerKind(
        2, "Group", "People start where this object covers the floor", "COMMUNITY", (1.0, 0.45, 0.05),
        "People", (2.0, 2.0), is_in_front=False,
    ),
    "DOOR": MarkerKind(
        4, "Timed Door", "Lay it across a doorway or a corridor, to shut it or open it at a set time", "TIME",
        (0.85, 0.05, 0.05), "Timed Door", (0.75, 0.15), is_timed=True,
    ),
    "ZONE": MarkerKind(
        5, "Zone", "Floor that is slow or avoided", "MESH_PLANE", (0.6, 0.3, 0.85), "Zone", (2.0, 2.0),
        is_in_front=False, settings=("speed_factor", "cost"),
    ),
    "SIGN": MarkerKind(
        6, "Sign", "Tells those who know only some exits of another", "FORWARD", _GREEN, "Sign", (0.2, 0.2),
        settings=("exit", "range"),
    ),
    "GOAL": MarkerKind(
        3, "Point", "A goal or a waypoint that a group can head for", "EMPTY_AXIS", (0.2, 0.4, 1.0), "Point",
        (0.2, 0.2), settings=("on_groups_storey",),
    ),
    "LINE": MarkerKind(
        7, "Measuring Line", "Lay it across a way, to count the people who cross it", "IPO_LINEAR", _MAGENTA,
        "Line", (1.0, 0.03), is_simulated=False,
    ),
    "AREA": MarkerKind(
        8, "Measuring Area", "Floor on which to measure density and speed", "SELECT_SET", _MAGENTA, "Area",
        (1.0, 1.0), is_in_front=False, is_simulated=False,
    ),
    "ROOM": MarkerKind(
        9, "Room", "Puts people in the room that it stands in", "HOME", (1.0, 0.45, 0.05), "Room", (0.2, 0.2),
        settings=("use_people", "people", "use", "place_name"),
    ),
    "DOORWAY": MarkerKind(
        10, "Doorway", "Sets the width of the doorway that it stands in, or opens and shuts it",
        "ARROW_LEFTRIGHT", (0.85, 0.05, 0.05), "Doorway", (0.2, 0.2), is_timed=True,
        settings=("use_width", "width", "new", "place_name"),
    ),
    "LIFT": MarkerKind(
        11, "Lift", "Lay it in a shaft, as large as the inside of the car", "EMPTY_SINGLE_ARROW", _AMBER,
        "Lift", (0.7, 0.8), table="lift",
        settings=("capacity", "speed", "acceleration", "door_time", "transfer_time", "stops"),
    ),
    "ESCALATOR": MarkerKind(
        12, "Escalator", "Or a moving walk. Lay the arrow flat, from the floor where people step on",
        "IPO_LINEAR", _AMBER, "Escalator", (3.5, 0.5), table="escalator",
        settings=("rise", "speed", "walkers", "stops"),
    ),
    "REFUGE": MarkerKind(
        13, "Refuge", "Floor where people in wheelchairs wait, if they have no way out", "FAKE_USER_ON",
        (0.05, 0.55, 0.7), "Refuge", (0.7, 0.45),
    ),
    "STAGE": MarkerKind(
        14, "Staged Start", "Lets those on one storey set off later", "PREVIEW_RANGE", (1.0, 0.45, 0.05),
        "Staged Start", (0.2, 0.2), settings=("storey", "wait"),
    ),
}  # fmt: skip
