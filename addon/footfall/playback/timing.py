"""Times as frames, and keys written in bulk."""

from typing import Any, NamedTuple

import numpy as np

CONSTANT, LINEAR = 0, 1  # Blender's numbers for kinds of interpolation
EDGE = 0.02  # frames by which a stay is widened, so that rounding hides nobody on their first or last


class Timeline(NamedTuple):
    first: int  # the frame of the run's start
    fps: float

    def frames(self, seconds: Any) -> Any:
        return self.first + seconds * self.fps


def add_curve(
    curves: Any, path: str, index: int, frames: np.ndarray, values: np.ndarray, interpolation: int = LINEAR
) -> None:
    curve = curves.new(path, index=index)
    keys = np.empty((len(frames), 2), np.float32)
    keys[:, 0], keys[:, 1] = frames, values
    curve.keyframe_points.add(len(frames))
    curve.keyframe_points.foreach_set("co", keys.ravel())
    curve.keyframe_points.foreach_set("interpolation", np.full(len(frames), interpolation, np.int32))
    curve.update()
