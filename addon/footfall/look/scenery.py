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
from .spread import Bearing, Spread

_CODES = {
    "Floor": "efede8", "Wall": "bfc5cf", "Above": "bfc5cf", "Section": "4a5466", "Furniture": "dcc9ab",
    "Stair": "b4c6dc",
}  # fmt: skip
_SHELL = {  # colour and opacity
    "Floor": ("8fa6c4", 0.14), "Wall": ("c9dcf5", 0.05), "Above": ("c9dcf5", 0.02),
    "Section": ("c9dcf5", 0.2), "Furniture": ("c9dcf5", 0.04), "Stair": ("c9dcf5", 0.25),
}  # fmt: skip
_THIN_SHELL = ("8fa6c4", 0.3)  # colour, and share of that opacity


def add_building(
    maker: Maker, scene: Any, spread: Spread, parts: list[Part], view: str, scale: float
) -> None:
    site = spread.site
    pieces = cut_building(site, parts, with_above=view in {"shell", "whole"})
    if not any(len(piece) for (_, kind), each in pieces.items() if kind == "Floor" for piece in each):
        pieces = sketch_building(site)
    styles = _SHELL if view == "shell" else {kind: (code, 1.0) for kind, code in _CODES.items()}
    if view == "whole":
        styles |= {"Floor": ("a9a59c", 1.0), "Wall": ("dcdfe4", 1.0), "Above": ("e8eaee", 1.0)}
    if view == "shell" and scene.render.engine != "BLENDER_WORKBENCH":  # where the haze lies over people too
        styles = {kind: (_THIN_SHELL[0], alpha * _THIN_SHELL[1]) for kind, (_, alpha) in styles.items()}
    materials = {
        kind: maker.material(kind, linear(code)[0], alpha=alpha, unlit=view == "shell")
        for kind, (code, alpha) in styles.items()
    }
    origin = site.corners.mean(axis=0).round()
    for storey in np.flatnonzero(spread.shown).tolist():
        coloured = [
            ((_joined(pieces[storey, kind], kind) - origin) / scale, material)
            for kind, material in materials.items()
            if pieces.get((storey, kind))
        ]
        if coloured:
            name = f"Footfall Level {site.levels[storey]}"
            obj = maker.object(name, maker.mesh(name, coloured), scene.collection)
            obj.location = (origin + spread.shifts[storey]) / scale
            obj.visible_shadow = not (spread.overlaps or view in {"shell", "whole"})  # to let light in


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


def _joined(pieces: list[np.ndarray], kind: str) -> np.ndarray:
    """Faces in one plane shade each other black in Cycles, so each part's height is changed by a hair."""
    hairs = np.random.default_rng(0).uniform(-0.002, 0.002, len(pieces)) * (kind in {"Floor", "Section"})
    return np.concatenate([piece + np.array([0, 0, hair]) for piece, hair in zip(pieces, hairs, strict=True)])
