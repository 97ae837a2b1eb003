"""Keys written in bulk."""

from typing import Any

import numpy as np

# Blender's numbers for kinds of interpolation
CONSTANT = 0
LINEAR = 1


def add_curve(
    curves: Any, path: str, index: int, frames: np.ndarray, values: np.ndarray, interpolation: int = LINEAR
) -> Any:
    curve = curves.new(path, index=index)
    keys = np.empty((len(frames), 2), np.float32)
    keys[:, 0] = frames
    keys[:, 1] = values
    curve.keyframe_points.add(len(frames))
    curve.keyframe_points.foreach_set("co", keys.ravel())
    curve.keyframe_points.foreach_set("interpolation", np.full(len(frames), interpolation, np.int32))
    curve.update()
    return curve
