"""Showing a Reading: the walkable surface as an object for each storey, and its figures in the panel."""

import hashlib
import uuid
from typing import Any

import bpy
import numpy as np

from simcore import Building, Exit
from simcore.frontend import BELOW_STOREY, Reading

from ..made import Maker
from .units import metres_a_unit

_LIFT = 0.02  # m, so that the surface shows above the floor
_BANDS = 12
_NEAR_TO_FAR = ((0.75, 0.9, 0.15), (0.05, 0.55, 0.3), (0.02, 0.25, 0.45), (0.07, 0.03, 0.3))  # no red in it
_CUT_OFF = (0.9, 0.02, 0.02)


def understood(scene: Any) -> Any:
    """The properties that ui/building_properties.py stores on a scene."""
    return scene.footfall_reading


def fingerprint(building: Building, exits: tuple[Exit, ...]) -> str:
    digest = hashlib.sha256(repr(exits).encode())
    digest.update(np.ascontiguousarray(building.triangles).data)
    digest.update(np.ascontiguousarray(building.roles).data)
    return digest.hexdigest()


def surfaces(scene: bpy.types.Scene) -> list[Any]:
    """The object of each storey, or None where the user deleted it."""
    found = (row.surface for row in understood(scene).storeys)
    return [obj if obj is not None and obj.name in scene.objects else None for obj in found]


def show_surfaces(scene: bpy.types.Scene, shown: bool) -> None:
    for obj in filter(None, surfaces(scene)):
        obj.hide_viewport = not shown


def show_storey_at(scene: bpy.types.Scene, z: float) -> None:
    """Show only the storey that a height in m belongs to."""
    storey = sum(row.point[2] - BELOW_STOREY <= z for row in understood(scene).storeys[1:])
    for index, obj in enumerate(surfaces(scene)):
        if obj is not None:
            obj.hide_viewport = index != storey


def remove_reading(scene: bpy.types.Scene) -> None:
    shown = understood(scene)
    if shown.tag:
        maker = Maker(shown.tag)
        bpy.data.batch_remove(maker.blocks("objects"))
        maker.remove_unused()
    for rows in (shown.storeys, shown.exits, shown.longest, shown.cut_off):
        rows.clear()
    shown.tag = shown.fingerprint = shown.warnings = ""


def show_reading(reading: Reading, scene: bpy.types.Scene, warnings: list[str]) -> None:
    remove_reading(scene)
    shown = understood(scene)
    shown.tag, shown.warnings = uuid.uuid4().hex, "\n".join(warnings)
    for number, (point, area) in enumerate(reading.storeys, 1):
        _add_row(shown.storeys, f"{number}: at {round(point[2], 1) + 0:.1f} m", point, area)
    for exit, width in zip(reading.exits, reading.widths, strict=True):
        _add_row(shown.exits, exit.name, (*np.mean(exit.polygon, axis=0), exit.z), width or 0)
    if reading.longest is not None:
        _add_row(shown.longest, "Longest way out", *reading.longest)
    for point, area in reading.cut_off:
        _add_row(shown.cut_off, f"At {round(point[2], 1) + 0:.1f} m", point, area)
    _draw(reading, scene, Maker(shown.tag))


def _add_row(rows: Any, name: str, point: Any, size: float) -> None:
    row = rows.add()
    row.name, row.point, row.size = name, point, size


def _draw(reading: Reading, scene: bpy.types.Scene, maker: Maker) -> None:
    shares = np.linspace(0, len(_NEAR_TO_FAR) - 1, _BANDS)
    colours = np.transpose(
        [np.interp(shares, range(len(_NEAR_TO_FAR)), part) for part in np.transpose(_NEAR_TO_FAR)]
    )
    materials = [maker.material(f"Distance {band}", tuple(colour)) for band, colour in enumerate(colours)]
    materials.append(maker.material("Cut Off", _CUT_OFF))
    longest = max(reading.longest.size if reading.longest else 0, 1)
    band = np.where(
        np.isfinite(reading.distance), np.minimum(reading.distance / longest, 0.999) * _BANDS, _BANDS
    )
    starts = [storey.point[2] - BELOW_STOREY for storey in reading.storeys[1:]]
    quad_storey, line_storey = (
        np.searchsorted(starts, part[:, 0, 2]) for part in (reading.quads, reading.lines)
    )
    for index, row in enumerate(understood(scene).storeys):
        name = f"Footfall Storey {index + 1}"
        quads, lines = reading.quads[quad_storey == index], reading.lines[line_storey == index]
        location = np.array(row.point, np.float32) / np.float32(metres_a_unit(scene))
        points = np.concatenate([quads.reshape(-1, 3), lines.reshape(-1, 3)]) + np.array([0, 0, _LIFT])
        mesh = _mesh(maker.new("meshes", name), points / metres_a_unit(scene) - location, len(quads))
        for material in materials:
            mesh.materials.append(material)
        mesh.polygons.foreach_set("material_index", band[quad_storey == index].astype(np.int32))
        row.surface = obj = maker.object(name, mesh, scene.collection)
        obj.location = location.tolist()
        obj.hide_render = obj.hide_select = obj.show_in_front = True


def _mesh(mesh: Any, points: np.ndarray, quads: int) -> Any:
    """Fill a mesh from the corners of quads, followed by the ends of loose edges."""
    mesh.vertices.add(len(points))
    mesh.vertices.foreach_set("co", points.astype(np.float32).ravel())
    mesh.edges.add(len(points) // 2 - 2 * quads)
    mesh.edges.foreach_set("vertices", np.arange(4 * quads, len(points), dtype=np.int32))
    mesh.loops.add(4 * quads)
    mesh.loops.foreach_set("vertex_index", np.arange(4 * quads, dtype=np.int32))
    mesh.polygons.add(quads)
    mesh.polygons.foreach_set("loop_start", np.arange(0, 4 * quads, 4, dtype=np.int32))
    mesh.update(calc_edges=True)
    return mesh
