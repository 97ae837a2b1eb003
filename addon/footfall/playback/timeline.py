"""Times of a run as frames of a scene."""

from typing import Any, NamedTuple

EDGE = 0.02  # frames by which a stay is widened, so that rounding hides nobody on their first or last


class Timeline(NamedTuple):
    first: int  # the frame of the run's start
    fps: float

    def frames(self, seconds: Any) -> Any:
        return self.first + seconds * self.fps

    def seconds(self, frame: float) -> float:
        return (frame - self.first) / self.fps
