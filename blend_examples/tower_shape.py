"""The shape of an office tower, as boxes in metres: a stair at each end, and two lifts in the middle."""

import itertools

Span = tuple[float, float]
Box = tuple[Span, Span, Span]

LENGTH = 30.0
DEPTH = 18.0
STOREY_HEIGHT = 3.5
SLAB = 0.25
WALL = 0.2
STAIRWELLS = ((0.0, 3.0), (27.0, 30.0))  # along X; both reach from STAIR_DOOR to the north wall
STAIR_DOOR = 11.0
FLIGHTS = (13.6, 16.4)  # along Y
RISERS = 10  # in each of two flights
CARS = ((12.8, 14.8), (15.2, 17.2))  # along X
CAR_Y = (15.6, 17.6)
EXITS = ((5.0, 6.8), (14.0, 16.0), (23.2, 25.0))  # in the south wall

_DOOR_HEIGHT = 2.1
_TOP = STOREY_HEIGHT - SLAB
_SHAFT = ((12.6, 17.4), (15.4, DEPTH))


def _make_wall_along_x(y: float, span: Span, doors: tuple[Span, ...] = ()) -> list[Box]:
    across = (y - WALL / 2, y + WALL / 2)
    edges = [span[0], *itertools.chain(*doors), span[1]]
    piers = [(pier, across, (0.0, _TOP)) for pier in zip(edges[::2], edges[1::2], strict=True)]
    return [*piers, *((door, across, (_DOOR_HEIGHT, _TOP)) for door in doors)]


def make_walls(storey: int) -> list[Box]:
    walls = _make_wall_along_x(0, (0, LENGTH), () if storey else EXITS) + _make_wall_along_x(
        DEPTH, (0, LENGTH)
    )
    along_y = [(0.0, 0.0), (LENGTH, 0.0), (3.0, STAIR_DOOR), (27.0, STAIR_DOOR)]
    along_y += [(x, _SHAFT[1][0]) for x in (12.6, 15.0, 17.4)]
    walls += [((x - WALL / 2, x + WALL / 2), (south, DEPTH), (0, _TOP)) for x, south in along_y]
    for west, east in STAIRWELLS:
        walls += _make_wall_along_x(STAIR_DOOR, (west, east), ((west + 0.9, east - 0.9),))
    return walls + _make_wall_along_x(
        _SHAFT[1][0], _SHAFT[0], tuple((west + 0.45, east - 0.45) for west, east in CARS)
    )


def make_slab(storey: int) -> list[Box]:
    """With wells for the stairs and the lifts. The lowest has only the lifts' pit."""
    well = FLIGHTS[0] if storey else DEPTH
    strips = [
        (STAIRWELLS[0], well),
        ((3, 12.6), DEPTH),
        (_SHAFT[0], _SHAFT[1][0] + WALL / 2),
        ((17.4, 27), DEPTH),
        (STAIRWELLS[1], well),
    ]
    return [(x, (0, north), (-SLAB, 0)) for x, north in strips]


def make_stair(west: float, east: float) -> list[Box]:
    """Up to the next storey: north along the west side, and back along the east."""
    rise = STOREY_HEIGHT / (2 * RISERS)
    south, north = FLIGHTS
    tread = (north - south) / RISERS
    middle = (west + east) / 2
    boxes: list[Box] = [((west, east), (north, DEPTH), (RISERS * rise - 0.2, RISERS * rise))]
    for step in range(RISERS):
        up = (south + step * tread, south + (step + 1) * tread)
        back = (north - (step + 1) * tread, north - step * tread)
        boxes.append(((west, middle - 0.05), up, (step * rise - 0.05, (step + 1) * rise)))
        boxes.append(
            ((middle + 0.05, east), back, ((RISERS + step) * rise - 0.05, (RISERS + step + 1) * rise))
        )
    return boxes
