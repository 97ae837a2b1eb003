"""The building with its walls cut at waist height, as coloured triangles for each storey."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from simcore.geometry import Reveal

from ..blender.datablocks import Colour
from ..playback.colours import linear
from ..scene.building import Part
from ..video.building import CUT_CODES
from ..video.cutaway import Pieces, cut_building
from ..video.doorways import resize_doorways
from ..video.extent import Extent
from ..video.sketch import sketch_building

_COLOURS = {kind: linear(code)[0] for kind, code in CUT_CODES.items()}
_TOLERANCE = 0.5  # m by which a cut may fall short of a later extent, and still serve


class Paint(NamedTuple):
    triangles: np.ndarray  # (n, 3, 3) m
    colour: Colour
    opacity: float = 1.0


@dataclass(frozen=True, eq=False)
class CutModel:
    extent: Extent
    pieces: Pieces
    is_sketch: bool  # drawn from a run's lines, for want of a model

    @classmethod
    def of(cls, extent: Extent, parts: list[Part]) -> "CutModel":
        pieces = cut_building(extent, parts, extent.stair_ranges, "cut")
        if any(len(piece) for (_, kind), each in pieces.items() if kind == "Floor" for piece in each):
            return cls(extent, pieces, False)
        return cls(extent, sketch_building(extent, extent.stair_ranges), True)

    def serves(self, extent: Extent) -> bool:
        """Whether it shows all of another extent of the same building, which spares cutting again."""
        own = self.extent
        if self.is_sketch or len(own.storeys) != len(extent.storeys):
            return False
        is_level = np.allclose(own.storeys, extent.storeys, atol=0.05, rtol=0)
        return bool(is_level and own.holds(extent.corners, _TOLERANCE).all())

    def paint(self, storey: int, reveals: Sequence[Reveal]) -> list[Paint]:
        """A storey, with the doorways of `reveals` at their new widths."""
        own = [reveal for reveal in reveals if self.extent.storey_of(reveal.origin[2]) == storey]
        pieces = resize_doorways(self.pieces, self.extent, own, is_cut=True)
        return [
            Paint(np.concatenate([np.zeros((0, 3, 3)), *pieces[storey, kind]]), colour)
            for kind, colour in _COLOURS.items()
        ]
