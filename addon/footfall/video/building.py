"""The building in the video: an object for each storey, in plain materials."""

from typing import Any

import numpy as np

from simcore import Run

from ..blender.datablocks import DataOwner, is_generated
from ..blender.units import metres_a_unit
from ..playback.colours import linear
from ..scene.building import Part
from ..storage import WALLS, get_run_collection, stored
from .cutaway import cut_building
from .extent import Extent
from .sections import slice_at
from .sketch import sketch_building
from .storey_layout import Bearing, StoreyLayout

CUT_CODES = {
    "Floor": "efede8",
    "Wall": "bfc5cf",
    "Section": "4a5466",
    "Furniture": "dcc9ab",
    "Stair": "b4c6dc",
}
_WHOLE = CUT_CODES | {"Floor": "a9a59c", "Wall": "e2e4e8", "Window": "86b4dc"}
_SHELL = {  # colour and opacity
    "Floor": ("4f8ad8", 0.1),
    "Wall": ("7fb6f5", 0.03),
    "Above": ("7fb6f5", 0.014),
    "Section": ("bfe0ff", 0.3),
    "Stair": ("bfe0ff", 0.25),
}
_HAZE = "6f9fdc"


def add_building(
    owner: DataOwner, scene: Any, spread: StoreyLayout, parts: list[Part], view: str, scale: float
) -> dict[int, Any]:
    """Returns the object of each storey that is shown."""
    extent = spread.extent
    pieces = cut_building(extent, parts, spread.stair_ranges, view)
    if not any(len(piece) for (_, kind), each in pieces.items() if kind == "Floor" for piece in each):
        pieces = sketch_building(extent, spread.stair_ranges)
    codes = _WHOLE if view == "whole" else CUT_CODES
    styles = _SHELL if view == "shell" else {kind: (code, 1.0) for kind, code in codes.items()}
    if view == "shell" and scene.render.engine != "BLENDER_WORKBENCH":  # where the haze lies over people too
        styles = {kind: (_HAZE, alpha * 0.85 / len(extent.storeys)) for kind, (_, alpha) in styles.items()}
    materials = {
        kind: owner.material(kind, linear(code)[0], alpha=alpha, unlit=view == "shell")
        for kind, (code, alpha) in styles.items()
    }
    middle = extent.corners.mean(axis=0).round()
    objects = {}
    for storey in np.flatnonzero(spread.shown).tolist():
        origin = (middle + spread.shifts[storey]) * [1, 1, 0]
        coloured = [
            ((_in_place(pieces[storey, kind], kind, spread, storey) - origin) / scale, material)
            for kind, material in materials.items()
            if sum(map(len, pieces.get((storey, kind), ())))
        ]
        if coloured:
            name = f"Footfall Storey {storey + 1}"
            obj = owner.object(name, owner.mesh(name, coloured), scene.collection)
            objects[storey] = obj
            obj.location = origin / scale
            obj.visible_shadow = not (spread.overlaps or view in {"shell", "whole"})  # to let light in
    return objects


def show_walls(scene: Any, run: Run) -> None:
    """In a scene with no model, draw the walls that came with the run, so that people walk on something."""
    owner = DataOwner.of(get_run_collection(scene), WALLS)
    has_model = any(
        obj.type == "MESH" and not is_generated(obj) and stored(obj).kind == "NONE" for obj in scene.objects
    )
    if len(run.layout.lines) and not has_model and not owner.blocks("objects"):
        extent = Extent.of(run)
        in_place = StoreyLayout(
            extent, np.zeros((len(extent.storeys), 3)), np.ones(len(extent.storeys), bool), Bearing(0, 0)
        )
        add_building(owner, scene, in_place, [], "cut", metres_a_unit(scene))


def _in_place(pieces: list[np.ndarray], kind: str, spread: StoreyLayout, storey: int) -> np.ndarray:
    # Faces in one plane shade each other black in Cycles, so each part is moved by a hair.
    hairs = np.random.default_rng(list(kind.encode())).uniform(-0.002, 0.002, (len(pieces), 3))
    triangles = np.concatenate([piece + hair for piece, hair in zip(pieces, hairs, strict=True)])
    if kind == "Stair" and spread.overlaps:
        return spread.moved(slice_at(triangles, spread.extent.gaps.ravel()))
    return triangles + spread.shifts[storey]
