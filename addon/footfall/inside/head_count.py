"""How many people a scene will simulate, and where they come from."""

from typing import Any, NamedTuple

import shapely

from simcore import Group
from simcore.background import BuildingSummary

from ..scene.marker_reader import read_groups
from ..scene.markers import markers
from ..storage import get_table, stored
from .places import Places

AUTOMATIC_DENSITY = 0.1  # people/m², as the engine spreads them


class HeadCount(NamedTuple):
    people: int | None  # None if it depends on floor that has not been read
    is_exact: bool = True
    replaced: str = ""  # the automatic people, if markers stand in their place
    other_rooms: int = 0  # how many the rooms that are not set would get, if they are now left empty

    @property
    def text(self) -> str:
        instead = f", in place of {self.replaced}" if self.replaced else ""
        if self.people is None:
            return f"The number follows from the floor area{instead}."
        people = "1 person" if self.people == 1 else f"{self.people:,} people"
        return f"{'' if self.is_exact else 'About '}{people} will be simulated{instead}."


def count_people(context: Any, survey: BuildingSummary | None) -> HeadCount:
    """Raises InputError for a faulty marker."""
    groups = [group for obj in markers(context, "GROUP") for group in read_groups(obj, context)]
    occupancy = get_table(context.scene, "occupancy")
    if occupancy.is_used and occupancy.loads != "none":
        return HeadCount(None, False)
    rooms = [room for room in markers(context, "ROOM") if stored(room).use_people]
    in_rooms = sum(stored(room).people for room in rooms)
    asked = stored(context.scene).people
    automatic = asked or (
        None
        if survey is None or not survey.spread_area
        else max(round(AUTOMATIC_DENSITY * survey.spread_area), 1)
    )
    those = "the automatic ones" if automatic is None else f"the {automatic:,} automatic ones"
    if groups:
        sizes = [_count_group(group, survey) for group in groups]
        total = None if None in sizes else in_rooms + sum(filter(None, sizes))
        return HeadCount(total, all(group.density is None for group in groups), those)
    if asked:
        return HeadCount(asked + in_rooms)
    if not rooms:
        return HeadCount(automatic)
    rest = None
    if survey is not None:
        listed = Places(survey, context.scene, rooms).room_markers
        area = survey.spread_area - sum(room.area for room in survey.graph.rooms if room.name in listed)
        rest = max(round(AUTOMATIC_DENSITY * area), 0)
    if not in_rooms:  # rooms that are only kept empty
        return HeadCount(rest, False)
    return HeadCount(in_rooms, True, those, rest or 0)


def _count_group(group: Group, survey: BuildingSummary | None) -> int | None:
    """By density it is an estimate, since walls and furniture take some of the area."""
    if group.density is None:
        return len(group.entry_times()) or group.count or len(group.positions or ())
    if group.polygon is not None:
        return max(round(group.density * shapely.Polygon(group.polygon).area), 1)
    if survey is None or group.z is not None or (group.storey or 0) > len(survey.storeys):
        return None
    area = survey.spread_area if group.storey is None else survey.storeys[group.storey - 1].size
    return max(round(group.density * area), 1)
