"""The building with its walls cut at waist height, as coloured triangles for each storey."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from simcore.geometry import Box, Reveal, extract_edges, extrude_walls, split_by_box, triangulate

from ..blender.datablocks import Colour
from ..playback.colours import linear
from ..scene.building import Part
from ..video.building import CUT_CODES
from ..video.cutaway import Pieces, cut_building
from ..video.extent import CUT_HEIGHT, Extent
from ..video.sketch import sketch_building

_COLOURS = {kind: linear(code)[0] for kind, code in CUT_CODES.items()}
_TRIM = 0.08  # m beyond the faces of a wall, to which its door frames reach
_OVER_FLOOR = 0.03  # m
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
        height = self.extent.storeys[storey]
        shown = {
            kind: np.concatenate([np.zeros((0, 3, 3)), *self.pieces.get((storey, kind), ())])
            for kind in _COLOURS
        }
        for reveal in reveals:
            if self.extent.storey_of(reveal.origin[2]) == storey:
                _resize(shown, reveal, height + CUT_HEIGHT)
        return [Paint(triangles, _COLOURS[kind]) for kind, triangles in shown.items()]


def _resize(shown: dict[str, np.ndarray], reveal: Reveal, top: float) -> None:
    floor = reveal.origin[2]
    walls = reveal.list_fillings()
    if not walls:
        low = np.array([reveal.new[0], reveal.depth[0] - _TRIM, _OVER_FLOOR])
        high = np.array([reveal.new[1], reveal.depth[1] + _TRIM, top - floor + 1])
        for kind in ("Wall", "Section", "Furniture"):
            shown[kind] = split_by_box(shown[kind], Box(reveal.origin, reveal.axes, low, high)).outside
        left, right = reveal.new
        walls = [reveal.outline(span, reveal.depth) for span in ((left - 0.01, left), (right, right + 0.01))]
    for wall in walls:
        shown["Wall"] = np.concatenate([shown["Wall"], extrude_walls(extract_edges(wall), floor, top)])
        shown["Section"] = np.concatenate([shown["Section"], triangulate(wall, top)])
