"""The count and the flow of every doorway, with no line drawn by hand."""

import numpy as np

from ..geometry.room_graph import FoundDoorway
from ..run import Run, list_other_doorways
from .exits import ExitUse
from .flow import summarise_flow
from .trajectories import Trajectories, split_into_chunks

_BEYOND_JAMB = 0.1  # m, since a move between two frames may cut a corner
_SAME_FLOOR = 1.0  # m
_TOP_SPEED = 3.0  # m/s
_MAX_SQUARES = 1000  # along each side of the grid that picks the rows near doorways


def measure_doorways(run: Run) -> tuple[ExitUse, ...]:
    """The doorways that are not the run's exits. A person counts once, at their first crossing."""
    doorways = list_other_doorways(run.layout.graph, run.layout.exits)
    if not doorways:
        return ()
    reach = max(_TOP_SPEED * run.dt, 0.5)
    ends = np.array([each.list_ends() for each in doorways]) - run.origin[:2]
    lows = ends.min(axis=1) - reach
    highs = ends.max(axis=1) + reach
    crossings: list[list[np.ndarray]] = [[np.zeros((0, 2))] for _ in doorways]
    for start, stop in split_into_chunks(run.first_row):
        begin, end = run.first_row[[max(start - 1, 0), stop]]
        near = Trajectories.of(run, begin + _find_in_boxes(run.offset[begin:end, :2], lows, highs))
        moves = np.flatnonzero(near.follows)
        moves = moves[np.argsort(near.offset[moves, 0])]
        x = near.offset[moves, 0]
        for index, doorway in enumerate(doorways):
            first, last = np.searchsorted(x, np.array([lows[index, 0], highs[index, 0]], x.dtype))
            over = _find_crossing(run, near, moves[first:last], doorway)
            crossings[index].append(np.column_stack([near.frame[over], near.person[over]]))
    uses = []
    for doorway, parts in zip(doorways, crossings, strict=True):
        frame, person = np.unique(np.concatenate(parts), axis=0).T
        times = frame[np.unique(person, return_index=True)[1]] * run.dt
        flows = summarise_flow(times)
        uses.append(
            ExitUse(
                name=doorway.name, position=doorway.position, people=len(times), **flows, width=doorway.width
            )
        )
    return tuple(uses)


def _find_in_boxes(points: np.ndarray, lows: np.ndarray, highs: np.ndarray) -> np.ndarray:
    """The indices of the (n, 2) points that are in any box, and of some that are near one."""
    side = max(0.5, float((highs.max(axis=0) - lows.min(axis=0)).max()) / _MAX_SQUARES)
    corner = lows.min(axis=0) - side
    grid = np.zeros((_MAX_SQUARES + 4, _MAX_SQUARES + 4), bool)
    for west, south, east, north in (np.hstack([lows - corner, highs - corner]) / side).astype(int):
        grid[west : east + 1, south : north + 1] = True
    x, y = np.clip((points - corner.astype(np.float32)) / side, 0, len(grid) - 1).astype(np.int16).T
    return np.flatnonzero(grid[x, y])


def _find_crossing(run: Run, near: Trajectories, moves: np.ndarray, doorway: FoundDoorway) -> np.ndarray:
    """Those of the moves, each given by the sample that it ends at, that go through a doorway."""
    centre = doorway.position - run.origin
    moves = moves[np.abs(near.offset[moves, 2] - centre[2]) < _SAME_FLOOR]
    axes = np.array([(-doorway.normal[1], doorway.normal[0]), doorway.normal]).T
    before, after = ((near.offset[samples, :2] - centre[:2]) @ axes for samples in (moves - 1, moves))
    is_over = (before[:, 1] > 0) != (after[:, 1] > 0)
    before = before[is_over]
    after = after[is_over]
    along = before[:, 0] + (after - before)[:, 0] * before[:, 1] / (before - after)[:, 1]
    return moves[is_over][np.abs(along) <= doorway.width / 2 + _BEYOND_JAMB]
