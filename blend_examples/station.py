"""Makes station.blend: a platform under a ticket hall. Trains empty while others come down the same stairs.

An escalator runs up beside each stair.

Usage: python -m blend_examples.station [OUT.blend]
"""

import bpy

from footfall.scene.markers import add_exit, add_group
from footfall.scene.transport import add_escalator
from footfall.storage import get_look
from simcore import Escalator, Exit, Group

from .modelling import Box, add_boxes, open_on, rectangle, save_example

# All in metres. The platform runs along X, with a stair up from each end towards the middle.
LENGTH = 44.0
WIDTH = 9.0
HALL_Z = 4.08
HALL_X = (8.0, 36.0)
HALL_Y = (-3.0, 11.0)
RISERS = 24
TREAD = 0.3
STAIR_Y = (2.8, 6.2)
WELL_Y = (STAIR_Y[0], 7.5)  # which also holds the escalator
ESCALATOR_Y = 6.9
STAIR_FEET = (9.0, 35.0)
RUN = (RISERS - 1) * TREAD
STREET_DOOR = (19.0, 25.0)
GATES = 6
TRAIN_DOORS = (3.0, 22.0, 41.0)
TRAINS = (0, 24)  # s


def add_platform(site: bpy.types.Collection) -> None:
    add_boxes(site, "IfcSlab/Platform", "Floor", [((0, LENGTH), (0, WIDTH), (-0.3, 0))])
    for x in (19.0, 25.0):
        add_boxes(site, "IfcColumn/Column", "Wall", [((x - 0.3, x + 0.3), (4.2, 4.8), (0, HALL_Z - 0.3))])
    add_boxes(site, "IfcFurniture/Bench", "Wood", [((20.5, 23.5), (4.1, 4.9), (0, 0.5))])
    for x in (-0.2, LENGTH):
        add_boxes(site, "IfcWall/End", "Wall", [((x, x + 0.2), (0, WIDTH), (0, 3))])


def add_stair(site: bpy.types.Collection, foot: float, way: int) -> None:
    def along(start: float, end: float) -> tuple[float, float]:
        return min(foot + way * start, foot + way * end), max(foot + way * start, foot + way * end)

    rise = HALL_Z / RISERS
    sides = ((STAIR_Y[0] - 0.1, STAIR_Y[0]), (STAIR_Y[1], STAIR_Y[1] + 0.1))
    steps: list[Box] = [
        (along(k * TREAD, (k + 1) * TREAD), STAIR_Y, (k * rise, (k + 1) * rise)) for k in range(RISERS - 1)
    ]
    add_boxes(site, "IfcStair/Stair", "Stair", steps)
    for side in sides:
        add_boxes(site, "IfcWall/Stair Wall", "Wall", [(along(0, RUN), side, (0, HALL_Z + 1.1))])
    railings = ((along(-0.1, 0), WELL_Y), (along(-0.1, RUN), (WELL_Y[1], WELL_Y[1] + 0.1)))
    add_boxes(site, "IfcRailing/Railing", "Wall", [(x, y, (0, 1.1)) for x, y in railings], HALL_Z)
    name = "West Escalator" if way > 0 else "East Escalator"
    top = (foot + way * RUN, ESCALATOR_Y, HALL_Z)
    add_escalator(bpy.context.scene, Escalator(name=name, start=(foot, ESCALATOR_Y, 0), end=top))


def add_hall(site: bpy.types.Collection) -> None:
    west, east = HALL_X
    south, north = HALL_Y
    slab = [(HALL_X, (south, STAIR_Y[0])), (HALL_X, (WELL_Y[1], north)), (STREET_DOOR, (south - 2.5, south))]
    between = ((west, STAIR_FEET[0]), (STAIR_FEET[0] + RUN, STAIR_FEET[1] - RUN), (STAIR_FEET[1], east))
    slab += [(x, WELL_Y) for x in between]
    add_boxes(site, "IfcSlab/Hall", "Floor", [(x, y, (-0.3, 0)) for x, y in slab], HALL_Z)
    walls = [
        (HALL_X, (north - 0.2, north)),
        *(((x, x + 0.2), (south + 0.2, north - 0.2)) for x in (west, east - 0.2)),
    ]
    walls += [(x, (south, south + 0.2)) for x in ((west, STREET_DOOR[0]), (STREET_DOOR[1], east))]
    first = (west + east) / 2 - GATES * 0.65
    walls += [
        (x, (-0.1, 0.05)) for x in ((west + 0.2, first - 0.15), (west + east - first + 0.15, east - 0.2))
    ]
    for x, y in walls:
        add_boxes(site, "IfcWall/Wall", "Wall", [(x, y, (0, 3))], HALL_Z)
    for gate in range(GATES + 1):
        at = first + 1.3 * gate
        add_boxes(
            site, "IfcFurniture/Gate", "Wood", [((at - 0.15, at + 0.15), (-0.6, 0.6), (0, 0.9))], HALL_Z
        )


def make_station() -> None:
    scene = bpy.context.scene
    add_platform(scene.collection)
    add_hall(scene.collection)
    for foot, way in zip(STAIR_FEET, (1, -1), strict=True):
        add_stair(scene.collection, foot, way)
    outside = (HALL_Y[0] - 2.4, HALL_Y[0] - 1.6)
    ways_out = (
        Exit(name="Street", polygon=rectangle((19.2, 22), outside), z=HALL_Z),
        Exit(name="West Cars", polygon=rectangle((1, 5), (0.1, 0.7)), z=0),
        Exit(name="East Cars", polygon=rectangle((39, 43), (0.1, 0.7)), z=0),
    )
    exits = {exit.name: add_exit(scene, exit) for exit in ways_out}
    for name, x in zip(("west", "middle", "east"), TRAIN_DOORS, strict=True):
        times = tuple((train + 0.7 * person, 1) for train in TRAINS for person in range(22))
        door = rectangle((x - 1.5, x + 1.5), (WIDTH - 1.3, WIDTH - 0.3))
        add_group(scene, Group(name=f"From {name}", polygon=door, z=0, timetable=times, exit="Street"), exits)
    for name in ("West", "East"):
        street = rectangle((22.4, 24.7), (HALL_Y[0] - 2.2, HALL_Y[0] - 0.8))
        group = Group(
            name=f"To {name.lower()}", polygon=street, z=HALL_Z, count=28, rate=0.6, exit=f"{name} Cars"
        )
        add_group(scene, group, exits)
    get_look(scene).colour_by = "exit"
    open_on((LENGTH / 2, WIDTH / 2, 2), 55, see_through=True)


if __name__ == "__main__":
    save_example(make_station, "station.blend")
