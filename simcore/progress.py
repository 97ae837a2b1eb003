"""How far a long job has got."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class Progress:
    stage: str  # in words, for the user
    fraction: float = 0.0  # from 0 to 1
    time: float = 0.0  # s simulated
