"""The building in the video: an object for each storey, in plain materials."""

from typing import Any

import numpy as np

from simcore import Run

from ..made import WALLS, Maker, is_made, run_collection
from ..playback.colouring import linear
from ..scene.meshes import Part
from ..scene.stored import stored
from ..scene.units import metres_a_unit
from .cutaway import cut_building
from .site import Site
from .sketch import sketch_building
from .slicing import sliced
from .spread import Bearing, Spread

_CODES = {"Floor": "efede8", "Wall": "bfc5cf", "Section": "4a5466", "Furniture": "dcc9ab", "Stair": "b4c6dc"}
_WHOLE = _CODES | {"Floor": "a9a59c", "Wall": "e2e4e8", "Window": "86b4dc"}
_SHELL = {  # colour and opacity
    "Floor": ("4f8ad8", 0.1), "Wall": ("7fb6f5", 0.03), "Above": ("7fb6f5", 0.014),
    "Section": ("bfe0ff", 0.3), "Stair": ("bfe0ff", 0.25),
}  # fmt: skip
_HAZE = "6f9fdc"


def add_building(
    maker: Maker, scene: Any, spread: Spread, parts: list[Part], view: str, scale: float
) -> dict[int, Any]:
    """Returns the object of each storey that is shown."""
    site = spread.site
    pieces = cut_building(site, parts, spread.stair_ranges, view)
    if not any(len(piece) for (_, kind), each in pieces.items() if kind == "Floor" for piece in each):
        pieces = sketch_building(site, spread.stair_ranges)
    codes = _WHOLE if view == "whole" else _CODES
    styles = _SHELL if view == "shell" else {kind: (code, 1.0) for kind, code in codes.items()}
    if view == "shell" and scene.render.engine != "BLENDER_WORKBENCH":  # where the haze lies over people too
        styles = {kind: (_HAZE, alpha * 0.85 / len(site.storeys)) for kind, (_, alpha) in styles.items()}
    materials = {
        kind: maker.material(kind, linear(code)[0], alpha=alpha, unlit=view == "shell")
        for kind, (code, alpha) in styles.items()
    }
    middle, objects = site.corners.mean(axis=0).round(), {}
    for storey in np.flatnonzero(spread.shown).tolist():
        origin = (middle + spread.shifts[storey]) * [1, 1, 0]
        coloured = [
            ((_in_place(pieces[storey, kind], kind, spread, storey) - origin) / scale, material)
            for kind, material in materials.items()
            if sum(map(len, pieces.get((storey, kind), ())))
        ]
        if coloured:
            name = f"Footfall Storey {storey + 1}"
            objects[storey] = obj = maker.object(name, maker.mesh(name, coloured), scene.collection)
            obj.location = origin / scale
            obj.visible_shadow = not (spread.overlaps or view in {"shell", "whole"})  # to let light in
    return objects


def show_walls(scene: Any, run: Run) -> None:
    """In a scene with no model, draw the walls that came with the run, so that people walk on something."""
    maker = Maker.of(run_collection(scene), WALLS)
    has_model = any(
        obj.type == "MESH" and not is_made(obj) and stored(obj).kind == "NONE" for obj in scene.objects
    )
    if len(run.layout.lines) and not has_model and not maker.blocks("objects"):
        site = Site.of(run)
        in_place = Spread(
            site, np.zeros((len(site.storeys), 3)), np.ones(len(site.storeys), bool), Bearing(0, 0)
        )
        add_building(maker, scene, in_place, [], "cut", metres_a_unit(scene))


def _in_place(pieces: list[np.ndarray], kind: str, spread: Spread, storey: int) -> np.ndarray:
    # Faces in one plane shade each other black in Cycles, so each part is moved by a hair.
    hairs = np.random.default_rng(list(kind.encode())).uniform(-0.002, 0.002, (len(pieces), 3))
    triangles = np.concatenate([piece + hair for piece, hair in zip(pieces, hairs, strict=True)])
    if kind == "Stair" and spread.overlaps:
        return spread.moved(sliced(triangles, spread.site.gaps.ravel()))
    return triangles + spread.shifts[storey]
