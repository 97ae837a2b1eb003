"""How far a long job has got, and where a simulation's people are."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike


@dataclass(frozen=True, kw_only=True)
class Progress:
    stage: str  # in words, for the user
    fraction: float = 0.0  # from 0 to 1
    time: float = 0.0  # s simulated


@dataclass(frozen=True, eq=False, kw_only=True)
class State:
    """One frame of a simulation, with a row for each person present, in order of id."""

    time: float  # s
    ids: np.ndarray
    positions: np.ndarray  # (n, 3) m, in the model's coordinates
    velocities: np.ndarray  # (n, 2) m/s, in plan
    groups: np.ndarray  # index into the scenario's groups


Force = Callable[[State], ArrayLike]  # a user's own, which gives (n, 2) m/s² for the next frame
