"""The smoke, the lifts' cars and the escalators in the video, each moved with its storey."""

from functools import partial
from typing import Any

import numpy as np

from ..playback.machines import Showing, add_machines
from ..playback.smoke import AS_IT_IS, THINNED, add_smoke
from .brief import Brief
from .cutaway import between
from .sections import slice_at
from .storey_layout import StoreyLayout

_SMOKE_OVER_CUT = 0.55  # of its height; over walls that are cut, it would seem to lie in the next room


def _cut_between(low: float, high: float, triangles: np.ndarray) -> np.ndarray:
    return between(triangles, low, high)[0]


def _list_showings(spread: StoreyLayout) -> list[Showing]:
    if not spread.is_severed:
        return [
            Showing(move=spread.moved, cut=lambda triangles: slice_at(triangles, spread.extent.gaps.ravel()))
        ]
    return [
        Showing(low, high, partial(np.add, shift), partial(_cut_between, low, high))
        for (low, high), shift in zip(
            spread.stair_ranges[spread.shown], spread.shifts[spread.shown], strict=True
        )
    ]


def add_props(brief: Brief, scene: Any) -> None:
    spread = brief.spread
    shifts = {storey: spread.shifts[storey] for storey in np.flatnonzero(spread.shown).tolist()}
    thickest = AS_IT_IS if brief.camera == "eyes" else THINNED
    tall = 1.0 if brief.view in ("whole", "shell") else _SMOKE_OVER_CUT
    add_smoke(brief.owner, scene, brief.people, brief.timeline, brief.scale, thickest, shifts, tall)
    add_machines(brief.owner, scene, brief.run, brief.timeline, brief.scale, _list_showings(spread))
