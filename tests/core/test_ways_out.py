"""Each room's route to an exit, and the line that describes a jam."""

import re

import numpy as np
import pytest
import shapely

from shapes import box, building, list_cubes_of_flat, rectangle
from simcore import Doorway, Group, Measures, Room, Scenario, simulate
from simcore.prepare.inspection import inspect_building
from simcore.prepare.setup import prepare_setup

FLAT = building([box(*cube) for cube in list_cubes_of_flat()])
WALLS = shapely.union_all(
    [shapely.box(x[0], y[0], x[1], y[1]) for x, y, z in list_cubes_of_flat() if z[0] == 0]
)
WEST_ROOM = (3, 3, 0)


def way_from_west_room(*doorways):
    summary = inspect_building(Scenario(geometry=FLAT, doorways=doorways))
    index = [room.name for room in summary.graph.rooms].index(summary.graph.name_room(WEST_ROOM))
    return summary.ways_out[index], np.array(summary.routes[index])


def test_a_route_leads_from_the_furthest_corner_to_the_nearest_exit_and_through_no_wall():
    metres, route = way_from_west_room()
    line = shapely.LineString(route[:, :2])
    by_hand = np.hypot(6.7 - 3.2, 6 - 0.2) + 0.5 + np.hypot(3, 0.3)
    assert route[0] == pytest.approx((6.7, 0.2, 0), abs=0.15)
    assert route[-1, 0] < 0
    assert (metres, line.length) == pytest.approx((by_hand, by_hand), rel=0.07)
    assert not line.intersects(WALLS)


def test_a_route_avoids_what_is_shut_for_good_but_not_what_opens_later():
    west = (0, 7.2, 0)
    assert way_from_west_room(Doorway(position=west, closes=0))[1][-1, 0] > 13
    assert way_from_west_room(Doorway(position=west, opens=30))[1][-1, 0] < 0
    metres, route = way_from_west_room(Doorway(position=(3, 6.1, 0), closes=0))
    assert (metres, len(route)) == (None, 0)


def test_a_jam_reads_as_its_door_its_width_its_times_and_its_people():
    jam = Measures(simulate(Scenario(geometry=FLAT, rooms=[Room(position=WEST_ROOM, people=30)]))).jams[0]
    found = re.fullmatch(
        r"Door from Room \S+ to Corridor\b.*, 0\.8 m: queue from (\d+) to (\d+) s, (\d+) people", jam.text
    )
    assert found, jam.text
    assert [int(figure) for figure in found.groups()] == [round(jam.start), round(jam.end), jam.people]


def test_nobody_starts_inside_a_door_that_is_shut():
    crowd = Group(polygon=rectangle(-0.1, 6.5, 1.5, 7.9), z=0, count=4)
    scenario = Scenario(geometry=FLAT, groups=[crowd], doorways=[Doorway(position=(0, 7.2, 0), closes=0)])
    setup = prepare_setup(scenario)
    ((_, door),) = setup.passages.doors
    floor = setup.site.space.cells_in(shapely.Polygon(crowd.polygon))
    assert np.isin(floor, door).any() and not np.isin(setup.starts[0].cells, door).any()
