"""How far a simulation has got."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class Progress:
    stage: str
    people: int = 0
    evacuated: int = 0
    time: float = 0.0  # s simulated
    duration: float = 0.0  # s, the limit

    @property
    def fraction(self) -> float:
        """From 0 to 1: by people out or by time, whichever ends the run sooner."""
        return max(self.evacuated / max(self.people, 1), self.time / self.duration if self.duration else 0)

    def __str__(self) -> str:
        return f"{self.time:.0f} s, {self.evacuated} of {self.people} out" if self.time else self.stage
