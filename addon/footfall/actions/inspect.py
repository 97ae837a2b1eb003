"""Showing a Reading: the walkable surface as an object for each storey, and its figures in the panel."""

import hashlib
import uuid
from typing import Any

import bpy
import numpy as np

from simcore import Building, Scenario
from simcore.background import BuildingSummary
from simcore.geometry import Storeys

from ..blender.datablocks import DataOwner
from ..blender.meshes import read_triangles, set_attribute
from ..blender.units import metres_a_unit, to_metres
from ..inside.cut_model import Paint
from ..playback.colours import Legend
from ..scene.marker_reader import read_passages
from ..storage import get_summary

_LIFT = 0.02  # m, so that the surface shows above the floor
_BANDS = 12
_NEAR_TO_FAR = ((0.75, 0.9, 0.15), (0.05, 0.55, 0.3), (0.02, 0.25, 0.45), (0.07, 0.03, 0.3))  # no red in it
_CUT_OFF = (0.9, 0.02, 0.02)
_NO_WHEELCHAIR = (1.0, 0.42, 0.02)


def read_ways(context: bpy.types.Context, building: Building) -> Scenario:
    """The building with the markers that bear on its ways out."""
    return Scenario(geometry=building, **read_passages(context))


def digest_geometry(ways: Scenario) -> str:
    building = ways.geometry
    assert isinstance(building, Building)
    fittings = (*ways.lifts, *ways.escalators, *ways.refuges)
    digest = hashlib.sha256(repr((ways.exits, ways.doors, ways.doorways, *fittings)).encode())
    digest.update(np.ascontiguousarray(building.triangles).data)
    digest.update(np.ascontiguousarray(building.roles).data)
    return digest.hexdigest()


def surfaces(scene: bpy.types.Scene) -> list[Any]:
    """The object of each storey, or None where the user deleted it."""
    found = (row.surface for row in get_summary(scene).storeys)
    return [obj if obj is not None and obj.name in scene.objects else None for obj in found]


def show_surfaces(scene: bpy.types.Scene, shown: bool) -> None:
    for obj in filter(None, surfaces(scene)):
        obj.hide_viewport = not shown


def remove_summary(scene: bpy.types.Scene) -> None:
    shown = get_summary(scene)
    if shown.tag:
        owner = DataOwner(shown.tag)
        bpy.data.batch_remove(owner.blocks("objects"))
        owner.remove_unused()
    for rows in (shown.storeys, shown.exits, shown.longest, shown.cut_off, shown.barriers):
        rows.clear()
    shown.tag = ""
    shown.fingerprint = ""
    shown.warnings = ""


def show_summary(summary: BuildingSummary, scene: bpy.types.Scene, warnings: list[str]) -> None:
    remove_summary(scene)
    shown = get_summary(scene)
    shown.tag = uuid.uuid4().hex
    shown.warnings = "\n".join(warnings)
    for number, ((name, _), (point, area)) in enumerate(
        zip(summary.graph.storeys, summary.storeys, strict=True), 1
    ):
        _add_row(shown.storeys, f"{number}: {name}", point, area)
    for exit, width in zip(summary.exits, summary.widths, strict=True):
        _add_row(shown.exits, exit.name, (*np.mean(exit.polygon, axis=0), exit.z), width or 0)
    if summary.longest is not None:
        _add_row(shown.longest, "Longest way out", *summary.longest)
    for point, area in summary.cut_off:
        name = summary.graph.name_room(point) or f"At {round(point[2], 1) + 0:.1f} m"
        _add_row(shown.cut_off, name, point, area)
    for barrier in summary.barriers:
        _add_row(shown.barriers, barrier.text, barrier.position, barrier.area)
    _draw(summary, scene, DataOwner(shown.tag))
    show_wheelchair_map(scene)


def show_wheelchair_map(scene: bpy.types.Scene) -> None:
    """Colour the floor that wheelchairs cannot leave, or stop doing so, as the scene asks."""
    for obj in filter(None, surfaces(scene)):
        name = "band_for_wheelchairs" if get_summary(scene).shows_wheelchairs else "band"
        if name in obj.data.attributes:
            bands = np.empty(len(obj.data.polygons), np.int32)
            obj.data.attributes[name].data.foreach_get("value", bands)
            obj.data.polygons.foreach_set("material_index", bands)
            obj.data.update()


def _add_row(rows: Any, name: str, point: Any, size: float) -> None:
    row = rows.add()
    row.name = name
    row.point = point
    row.size = size


def _list_band_colours() -> list[Any]:
    shares = np.linspace(0, len(_NEAR_TO_FAR) - 1, _BANDS)
    parts = [np.interp(shares, range(len(_NEAR_TO_FAR)), part) for part in np.transpose(_NEAR_TO_FAR)]
    return list(map(tuple, np.transpose(parts).tolist()))


def make_distance_legends(scene: bpy.types.Scene, *, is_stale: bool = False) -> list[Legend]:
    """Those of the surface, if it is shown."""
    if all(obj is None or obj.hide_viewport for obj in surfaces(scene)):
        return []
    longest = max([1, *(row.size for row in get_summary(scene).longest)])
    limits = [
        f"{longest * band / _BANDS:.{int(longest < 20)}f}" if band % 2 == 0 else ""
        for band in range(1, _BANDS)
    ]
    return [
        Legend("Way out, m, before the change" if is_stale else "Way out, m", _list_band_colours(), limits),
        Legend("", [_CUT_OFF], ["No way out"]),
        *([Legend("", [_NO_WHEELCHAIR], ["None for a wheelchair"])] * get_summary(scene).shows_wheelchairs),
    ]


def paint_surfaces(scene: bpy.types.Scene) -> list[Paint]:
    """The surface for the view inside, if it is shown."""
    paints = []
    for obj in surfaces(scene):
        if obj is not None and not obj.hide_viewport:
            triangles = to_metres(read_triangles(obj.data), obj.matrix_world, scene)
            bands = np.empty(len(triangles), np.int32)
            obj.data.loop_triangles.foreach_get("material_index", bands)
            colours = enumerate([*_list_band_colours(), _CUT_OFF, _NO_WHEELCHAIR])
            paints += [Paint(triangles[bands == band], colour) for band, colour in colours]
    return paints


def _draw(summary: BuildingSummary, scene: bpy.types.Scene, owner: DataOwner) -> None:
    materials = [
        owner.material(f"Distance {band}", colour) for band, colour in enumerate(_list_band_colours())
    ]
    materials += [owner.material("Cut Off", _CUT_OFF), owner.material("No Wheelchair", _NO_WHEELCHAIR)]
    longest = max(summary.longest.size if summary.longest else 0, 1)
    band = np.where(
        np.isfinite(summary.distance), np.minimum(summary.distance / longest, 0.999) * _BANDS, _BANDS
    )
    for_wheelchairs = np.where(summary.bars_wheelchairs, _BANDS + 1, band)
    storeys = Storeys.from_heights(
        [storey.point[2] for storey in summary.storeys],
        summary.quads[:, 0, 2],
        [exit.z or 0 for exit in summary.exits],
    )
    quad_storey = storeys.at(summary.quads[:, 0, 2])
    line_storey = storeys.at(summary.lines[:, 0, 2])
    for index, row in enumerate(get_summary(scene).storeys):
        name = f"Footfall Storey {index + 1}"
        quads = summary.quads[quad_storey == index]
        lines = summary.lines[line_storey == index]
        location = np.array(row.point, np.float32) / np.float32(metres_a_unit(scene))
        points = np.concatenate([quads.reshape(-1, 3), lines.reshape(-1, 3)]) + np.array([0, 0, _LIFT])
        faces = np.arange(4 * len(quads)).reshape(-1, 4)
        edges = np.arange(faces.size, len(points)).reshape(-1, 2)
        vertices = points / metres_a_unit(scene) - location
        mesh = owner.faces(name, vertices, faces, band[quad_storey == index], materials, edges)
        for attribute, bands in (("band", band), ("band_for_wheelchairs", for_wheelchairs)):
            set_attribute(mesh, attribute, bands[quad_storey == index].astype(np.int32), "FACE")
        obj = owner.object(name, mesh, scene.collection)
        row.surface = obj
        obj.location = location.tolist()
        obj.hide_render = True
        obj.hide_select = True
        obj.show_in_front = True
