"""The indoor floor from which no exit can be reached."""

import numpy as np

from ..errors import Notice, list_places, list_some
from ..space.locate import find_middle, measure_floor_area
from ..space.space import Space
from .summary import Place

_MIN_CUT_OFF = 1.5  # m²
_ON_STOREY = 0.3  # m; a small area that is higher is a table top or a sill
_PLATFORM_AREA = 10.0  # m², larger than a table
_PLATFORM_CLEARANCE = 0.9  # m
_MAX_NAMED = 4


def find_cut_off(space: Space, can_leave: np.ndarray) -> dict[int, Place]:
    """By region and from the largest, the areas outside a mask that someone would call a floor."""
    cells = np.flatnonzero(space.rooms() & ~can_leave)
    cells = cells[np.argsort(space.region[cells], kind="stable")]
    areas = {}
    for members in np.split(cells, np.flatnonzero(np.diff(space.region[cells])) + 1) if len(cells) else ():
        size = measure_floor_area(space, members)
        lowest = space.surface.height[members].min() + space.origin[2]
        is_on_storey = np.abs(space.storeys.heights - lowest).min() < _ON_STOREY
        is_platform = size >= _PLATFORM_AREA and space.surface.clearance[members].max() >= _PLATFORM_CLEARANCE
        if is_platform or (is_on_storey and size >= _MIN_CUT_OFF):
            areas[int(space.region[members[0]])] = Place(tuple(find_middle(space, members).tolist()), size)
    return dict(sorted(areas.items(), key=lambda item: -item[1].size))


def describe_cut_off(space: Space, can_leave: np.ndarray, places: list[Place]) -> list[str]:
    """A warning about these places, if there are any."""
    if not places:
        return []
    size = sum(place.size for place in places)
    share = size / (size + measure_floor_area(space, np.flatnonzero(space.rooms() & can_leave)))
    percent = f"{100 * share:.0f}" if share >= 0.01 else "under 1"
    listed = []
    for number, place in enumerate(places):
        room = space.graph.name_room(place.point) if number < _MAX_NAMED else None
        listed.append(f"{place.size:,.0f} m² {f'in {room} ' if room else ''}at {list_places([place.point])}")
    text = (
        f"{size:,.0f} m² of floor ({percent} %) is cut off from every exit and has nobody on it: "
        f"{list_some(listed, _MAX_NAMED)}. If people belong there, look for a missing stair or a door "
        "that is read as a wall."
    )
    return [Notice(text, "cut-off", [place.point for place in places])]
