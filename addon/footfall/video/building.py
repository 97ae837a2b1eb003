"""The building in the video: an object for each storey, in plain materials."""

from typing import Any

import numpy as np

from simcore import Run

from ..blender.datablocks import Colour, DataOwner, is_generated
from ..blender.meshes import read_triangles
from ..blender.units import metres_a_unit
from ..playback.colours import linear
from ..scene.building import Part
from ..storage import WALLS, get_run_collection, stored
from .cutaway import Pieces, cut_building
from .doorways import resize_doorways
from .extent import Extent
from .sections import slice_at
from .shading import SHADOW, Shading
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


def cut_or_sketch(spread: StoreyLayout, parts: list[Part], view: str) -> Pieces:
    """A run with no floor under it is drawn from its own geometry."""
    pieces = cut_building(spread.extent, parts, spread.stair_ranges, view)
    has_floor = any(len(piece) for (_, kind), each in pieces.items() if kind == "Floor" for piece in each)
    if not has_floor:
        return sketch_building(spread.extent, spread.stair_ranges)
    return resize_doorways(pieces, spread.extent, spread.extent.layout.reveals, is_cut=view != "whole")


def add_building(
    owner: DataOwner,
    scene: Any,
    spread: StoreyLayout,
    pieces: Pieces,
    view: str,
    scale: float,
    sunward: np.ndarray | None = None,
) -> dict[int, Any]:
    """Returns the object of each storey that is shown. With a sun, any missing shade is painted on."""
    extent = spread.extent
    codes = _WHOLE if view == "whole" else CUT_CODES
    styles = _SHELL if view == "shell" else {kind: (code, 1.0) for kind, code in codes.items()}
    if view == "shell" and scene.render.engine != "BLENDER_WORKBENCH":  # where the haze lies over people too
        styles = {kind: (_HAZE, alpha * 0.85 / len(extent.storeys)) for kind, (_, alpha) in styles.items()}
    materials = {
        kind: owner.material(kind, linear(code)[0], alpha=alpha, unlit=view == "shell")
        for kind, (code, alpha) in styles.items()
    }
    casts_shadows = not (spread.overlaps or view in {"shell", "whole"})  # or no light would get in
    shading = None
    engine = scene.render.engine
    # Only Cycles darkens corners by itself, and only Workbench casts no shadows.
    if sunward is not None and view != "shell" and not (casts_shadows and engine == "CYCLES"):
        lacks_shadows = view != "whole" and (engine == "BLENDER_WORKBENCH" or not casts_shadows)
        shading = Shading(extent, pieces, sunward if lacks_shadows else None)
        shading.paint(owner, materials, codes)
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
            obj.visible_shadow = casts_shadows
            if shading is not None:
                _map_shading(obj.data, shading, materials["Floor"], scale, origin - spread.shifts[storey])
    return objects


def _map_shading(mesh: Any, shading: Shading, floor: Any, scale: float, origin: np.ndarray) -> None:
    """`origin` is the mesh's, in the model."""
    slots = np.empty(len(mesh.polygons), np.int32)
    mesh.polygons.foreach_get("material_index", slots)
    is_floor = np.array([material == floor for material in mesh.materials])[slots]
    places = shading.map(read_triangles(mesh) * scale + origin, is_floor)
    mesh.uv_layers.new(name="Shading").uv.foreach_set("vector", places.astype(np.float32).ravel())


def choose_shadow_colour(view: str) -> Colour:
    """Of a person's shadow on the floor."""
    floor = bytes.fromhex((_WHOLE if view == "whole" else CUT_CODES)["Floor"])
    return linear(bytes(round(0.94 * SHADOW * channel) for channel in floor).hex())[0]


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
        add_building(owner, scene, in_place, cut_or_sketch(in_place, [], "cut"), "cut", metres_a_unit(scene))


def _in_place(pieces: list[np.ndarray], kind: str, spread: StoreyLayout, storey: int) -> np.ndarray:
    # Faces in one plane shade each other black in Cycles, so each part is moved by a hair.
    hairs = np.random.default_rng(list(kind.encode())).uniform(-0.002, 0.002, (len(pieces), 3))
    triangles = np.concatenate([piece + hair for piece, hair in zip(pieces, hairs, strict=True)])
    if kind == "Stair":  # whose flights and landings often overlap within one part
        triangles[:, :, 2] += np.random.default_rng(0).uniform(0, 0.0004, (len(triangles), 1))
    if kind == "Stair" and spread.overlaps:
        return spread.moved(slice_at(triangles, spread.extent.gaps.ravel()))
    return triangles + spread.shifts[storey]
