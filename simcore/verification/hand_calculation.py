"""The hand calculation against an example that was worked out on paper."""

from collections.abc import Iterator

import numpy as np

from ..analysis.hydraulic import calculate_by_hand
from ..analysis.network import STAIR_SINE, Network
from ..geometry.room_graph import OUTDOORS, FoundDoorway, FoundRoom, FoundStair, RoomGraph
from ..run import Layout
from ..scenario.places import Exit
from .check import Check
from .harness import rectangle

# 150 people wait at a 1.2 m door, go 8 m down a 1.1 m stair, and leave by a 1.0 m door. The stair's 0.808
# people a second govern: 185.6 s, and 14.8 s on it.
_PEOPLE = 150
_TIME = 200.4  # s
_RISE = 8 * STAIR_SINE  # m


def _make_layout() -> Layout:
    """The doors and the stair share one place in plan, since the example has no walking on the level."""
    stairwell = rectangle(-0.2, -1, 0.2, 1)
    rooms = (
        FoundRoom(name="Office", use="", z=_RISE, outline=rectangle(-10, -5, 0, 5), area=100),
        FoundRoom(name="Stairwell", use="", z=0, outline=stairwell, area=1),
    )
    doorways = (
        FoundDoorway(
            name="In", position=(0, 0, _RISE), normal=(1, 0), width=1.2, rooms=("Office", "Stairwell")
        ),
        FoundDoorway(name="Out", position=(0, 0, 0), normal=(1, 0), width=1.0, rooms=("Stairwell", OUTDOORS)),
    )
    stair = FoundStair(name="Stair", position=(0, 0, 0), width=1.1, top=_RISE, outline=stairwell)
    graph = RoomGraph(rooms=rooms, doorways=doorways, stairs=(stair,))
    return Layout(graph=graph, exits=(Exit(polygon=rectangle(0.2, -0.5, 0.4, 0.5), z=0),))


def check_worked_example() -> Iterator[Check]:
    starts = np.tile((-0.4, 0, _RISE), (_PEOPLE, 1))
    hand = calculate_by_hand(Network(_make_layout()), starts, np.zeros(_PEOPLE))
    yield Check(
        "SFPE", "the hand calculation of a stair, over 200 s on paper", (hand.time or 0) / _TIME, 0.99, 1.01
    )
