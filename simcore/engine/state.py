"""The engine's state: flat arrays, grouped in named tuples for the kernels."""

from typing import NamedTuple

import numpy as np

from ..models.interface import BODY

MAX_NEIGHBOURS = 14
MAX_WAYPOINTS = 32
NO_FIELD = -1

# A person's status.
WALKING, LEAVING, GONE = range(3)

# What only a person's own step reads. Others see their BODY.
PERSON = np.dtype(
    [
        ("id", np.int32),
        ("cell", np.int32),
        ("z", np.float32),  # m
        ("speed", np.float32),  # m/s wanted on the level
        ("mass", np.float32),  # kg
        ("slow_for", np.float32),  # s spent jammed
        ("goal", np.int32),  # the cell of a personal goal
        ("field", np.int16),  # or the distance field that they follow
        ("status", np.int8),
        ("neighbours", np.int8),
        ("waypoint", np.int8),  # the next one; they follow a planned path while it is below `waypoints`
        ("waypoints", np.int8),
    ],
    align=True,
)

PROGRESS = np.dtype(
    [
        (name, np.int64)
        for name in ("step", "slots", "walking", "person_steps", "buffer", "frames", "rows", "nodes", "turn")
    ]
)


class Crowd(NamedTuple):
    """People in slots that are sorted by place from time to time, so that neighbours are near in memory."""

    people: np.ndarray  # (slots,) PERSON
    bodies: np.ndarray  # (2, slots) BODY; a step reads one buffer and writes the other
    neighbours: np.ndarray  # (slots, MAX_NEIGHBOURS) slots
    waypoints: np.ndarray  # (ids, MAX_WAYPOINTS) cells
    left_at: np.ndarray  # (ids,) s
    left_from: np.ndarray  # (ids,) cells
    progress: np.ndarray  # (1,) PROGRESS


class Timing(NamedTuple):
    dt: float  # s
    frame_steps: int  # between recorded frames
    refresh_steps: int  # between searches for neighbours
    plan_steps: int  # between rounds of re-planning


class Recording(NamedTuple):
    """A chunk of frames, emptied by the caller between calls of the step loop."""

    person: np.ndarray
    offset: np.ndarray  # (rows, 3)
    rows_in_frame: np.ndarray


def new_crowd(people: np.ndarray, bodies: np.ndarray, ids: int) -> Crowd:
    progress = np.zeros(1, PROGRESS)
    progress["slots"] = progress["walking"] = len(people)
    return Crowd(
        people,
        np.stack([bodies, bodies]).astype(BODY),
        np.zeros((len(people), MAX_NEIGHBOURS), np.int32),
        np.zeros((ids, MAX_WAYPOINTS), np.int32),
        np.full(ids, np.nan),
        np.zeros(ids, np.int32),
        progress,
    )
