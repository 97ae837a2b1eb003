"""A run's smoke on a coarse grid over each storey, small enough to be kept in the .blend."""

import json
import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from simcore import Run
from simcore.formats import Air
from simcore.schema import to_table

from ..blender.datablocks import DataOwner
from ..blender.meshes import read_vertices

_MAX_VALUES = 6_000_000  # 24 MB; nodes count exactly only to 16 million
_MAX_FRAMES = 48
_FINEST = 0.25  # m
_HIGHEST = 3.0  # m over a floor
_SLAB = 0.3  # m
_OWN_REACH = 0.3  # m from which a voxel has smoke of its own
_SLICE_REACH = 1.0  # m


@dataclass(frozen=True, eq=False)
class SmokeGrid:
    extinction: np.ndarray  # (frames, storeys, layers, rows, columns) 1/m
    interval: float  # s between frames, of which the first is at the run's start
    low: np.ndarray  # (storeys, 3) m, the first voxel's middle
    step: np.ndarray  # (storeys, 3) m from one voxel to the next

    def store(self, owner: DataOwner, source: str) -> dict[str, Any]:
        """As a property. A vertex holds three values, since it has three numbers anyway."""
        values = self.extinction.ravel()
        mesh = owner.points("Footfall Smoke Values", np.pad(values, (0, -len(values) % 3)).reshape(-1, 3))
        about = [self.extinction.shape, self.interval, self.low.tolist(), self.step.tolist()]
        return {"values": owner.object(mesh.name, mesh), "about": json.dumps(about), "source": source}

    @classmethod
    def load(cls, stored: Any) -> "SmokeGrid":
        shape, interval, low, step = json.loads(stored["about"])
        values = read_vertices(stored["values"].data).astype(np.float32).ravel()[: math.prod(shape)]
        return cls(values.reshape(shape), interval, np.array(low), np.array(step))


def identify_smoke(run: Run) -> str:
    """The same for runs whose grids would be."""
    exposure = run.exposure
    return repr((to_table(exposure.smoke), run.duration, float(np.nansum(exposure.visibility))))


def sample_smoke(run: Run) -> SmokeGrid | None:
    """None if the run has no smoke.

    Where a case has only a slice, that fills its storey from floor to ceiling.
    """
    exposure = run.exposure
    if exposure is None or "extinction" not in exposure.quantities:
        return None
    smoke = exposure.smoke
    has_data = ~np.isnan(exposure.aset)
    rows, columns = np.nonzero(has_data.any(axis=0))
    corner = np.array(exposure.locate(0, int(rows.min()), int(columns.min()))[:2])
    far = np.array(exposure.locate(0, int(rows.max()), int(columns.max()))[:2])
    heights = np.array(exposure.heights)
    tall = np.minimum(np.diff(heights, append=np.inf) - _SLAB, _HIGHEST)
    frames = min(math.ceil(run.duration) + 1, _MAX_FRAMES) if smoke.file else 1
    size = far - corner + exposure.cell
    side = max((np.prod(size) * tall.sum() * max(frames, _MAX_FRAMES / 4) / _MAX_VALUES) ** (1 / 3), _FINEST)
    layers = max(int(_HIGHEST / side), 3)
    side = max(math.sqrt(np.prod(size) * layers * len(heights) * frames / _MAX_VALUES), side)
    counts = np.array([*np.maximum(size // side, 2), layers], int)
    step = np.column_stack([np.tile(size / counts[:2], (len(heights), 1)), tall / layers])
    low = np.column_stack([np.tile(corner - exposure.cell / 2, (len(heights), 1)), heights]) + step / 2
    voxels = np.indices(counts[::-1].tolist()).transpose(1, 2, 3, 0)[..., ::-1]
    points = low[:, None, None, None] + voxels * step[:, None, None, None]
    air = Air(smoke)
    heads = points[:, 0].copy()
    heads[..., 2] = heights[:, None, None] + smoke.height
    own = air.probe(points.reshape(-1, 3), _OWN_REACH, only="extinction")
    at_heads = air.probe(heads.reshape(-1, 3), _SLICE_REACH, only="extinction")
    extinction = np.zeros((frames, *points.shape[:-1]), np.float32)
    for frame, time in zip(extinction, np.linspace(0, run.duration, frames), strict=True):
        filling = at_heads.read(time).get("extinction", np.zeros(heads.size // 3)).reshape(heads.shape[:-1])
        found = own.read(time).get("extinction", np.full(frame.size, np.nan)).reshape(frame.shape)
        frame[:] = np.where(np.isnan(found), filling[:, None], found)
    if not smoke.file:  # which has no edge of its own
        column, row = ((heads[0, ..., :2] - exposure.corner) // exposure.cell).astype(int).transpose(2, 0, 1)
        extinction *= exposure.is_floor[:, None, row, column]
    # Fewer digits pack better.
    rounded = np.clip(np.nan_to_num(extinction), 0, 1000).astype(np.float16).astype(np.float32)
    return SmokeGrid(rounded, max(run.duration / max(frames - 1, 1), 1e-3), low, step)
