"""What two codes say of widths and travel distances. The figures are from quotations of them."""

import math
from typing import Any

from ..rooms import RoomFacts
from ..run import Run
from ..scenario.project import Project

# IBC 1005.3: m for each person at a door and on a stair, without sprinklers and with them.
_IBC_WIDTHS = {False: (0.0051, 0.0076), True: (0.0038, 0.0051)}
# Approved Document B: the people that an exit of at least so many m takes, and the m for each person beyond.
_ADB_EXITS = ((0.75, 60), (0.85, 110), (1.05, 220))
_ADB_WIDTH = 0.005
_MEASURED_TO = 0.005  # m


def choose_code(run: Run) -> str:
    chosen = (run.project or Project()).code
    if chosen != "auto":
        return chosen
    return "adb" if run.occupancy is not None and run.occupancy.loads == "adb" else "ibc"


def count_capacity(width: float, code: str, *, is_stair: bool, has_sprinklers: bool) -> int | None:
    """The people that a width in m is for. The tables have no figure for a stair by Approved Document B."""
    if code == "ibc":
        return math.floor(width / _IBC_WIDTHS[has_sprinklers][is_stair] + 1e-9)
    if is_stair:
        return None
    listed = max((people for least, people in _ADB_EXITS if width + _MEASURED_TO >= least), default=0)
    return max(listed, math.floor(width / _ADB_WIDTH + 1e-9)) if width > _ADB_EXITS[-1][0] else listed


def judge_travel(room: RoomFacts, code: str, project: Project) -> dict[str, Any]:
    """`limit` is in m. Approved Document B has a shorter one for escape in one direction only."""
    one_way = None
    if project.travel_limit is not None:
        limit = project.travel_limit
    elif code == "ibc":
        limit = room.ibc_travel[project.sprinklers]
    else:
        one_way, limit = room.adb_travel
    if room.travel is None:
        verdict = "no way out"
    elif room.travel > limit:
        verdict = "over"
    else:
        verdict = "needs two directions" if one_way is not None and room.travel > one_way else "under"
    return {"travel": room.travel, "limit": limit, "limit_one_way": one_way, "travel_verdict": verdict}
