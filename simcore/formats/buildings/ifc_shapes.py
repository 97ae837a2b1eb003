"""Meshing IFC elements. A shape that many of them share is meshed once."""

import os
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np

from ...geometry import check_triangle_count, coarsen
from ...progress import Progress
from .contents import Shape
from .ifc_file import get_attribute, mend_attributes

_EXACT_KERNEL = "opencascade"
_QUICK_KERNEL = "hybrid-cgal-simple-opencascade"  # seven times as fast on faceted shapes
# What people walk on or between is meshed by the kernel that best forgives a bad solid.
_STRUCTURE = ("IfcWall", "IfcSlab", "IfcRoof", "IfcStair", "IfcStairFlight", "IfcRamp", "IfcRampFlight")
_FURNITURE = ("IfcFurnishingElement", "IfcFlowTerminal")
_MAX_FURNITURE_TRIANGLES = 300  # beyond which it gets a stand-in
_FURNITURE_CELL = 0.1  # m


class Placed(NamedTuple):
    product: Any
    shape: Shape  # the very same object for each copy
    matrix: np.ndarray  # (4, 4) to the world, in m


def mesh_products(model: Any, products: list[Any], report: Callable[[Progress], object]) -> list[Placed]:
    """The products that can be meshed, in the order of the file."""
    placed: dict[int, Placed] = {}
    count = 0
    quick = [product for product in products if not _needs_exact_kernel(product)]
    for kernel, wanted, mends in (
        (_QUICK_KERNEL, quick, False),
        (_EXACT_KERNEL, products, False),
        (_EXACT_KERNEL, products, True),
    ):
        missing = [product for product in wanted if product.id() not in placed]
        if mends:
            mend_attributes(model, missing)
        for each in _mesh(model, missing, kernel) if missing else ():
            placed[each.product.id()] = each
            count += len(each.shape.faces)
            check_triangle_count(count)
            if len(placed) % max(len(products) // 100, 1) == 0:
                stage = f"Meshed {len(placed):,} of {len(products):,} elements"
                report(Progress(stage=stage, fraction=len(placed) / len(products)))
    return [placed[number] for number in sorted(placed)]


def is_cut_away(product: Any) -> bool:
    """Whether openings leave nothing of it, as when a curtain wall takes the place of a whole wall."""
    import ifcopenshell.geom

    if not get_attribute(product, "HasOpenings"):
        return False
    whole = ifcopenshell.geom.settings()
    whole.set("disable-opening-subtractions", True)
    try:
        shapes = [
            ifcopenshell.geom.create_shape(each, product) for each in (whole, ifcopenshell.geom.settings())
        ]
    except RuntimeError:
        return False
    return bool(shapes[0].geometry.faces) and not shapes[1].geometry.faces


def _needs_exact_kernel(product: Any) -> bool:
    return any(map(product.is_a, _STRUCTURE)) or bool(get_attribute(product, "HasOpenings"))


def _mesh(model: Any, products: list[Any], kernel: str) -> Iterator[Placed]:
    import ifcopenshell.geom

    settings = ifcopenshell.geom.settings()
    settings.set("no-normals", True)
    shapes: dict[tuple[str, bool], Shape] = {}
    threads = os.cpu_count() or 1
    try:
        for element in ifcopenshell.geom.iterate(
            settings, model, threads, include=products, geometry_library=kernel
        ):
            product = model.by_id(element.id)
            is_furniture = any(map(product.is_a, _FURNITURE))
            key = (element.geometry.id, is_furniture)
            if key not in shapes:
                shapes[key] = _read_shape(element.geometry, is_furniture)
            matrix = np.reshape(element.transformation.matrix, (4, 4), order="F")
            if len(shapes[key].faces) and np.isfinite(matrix).all():
                yield Placed(product, shapes[key], matrix)
    except (
        RuntimeError
    ):  # this build lacks the kernel, or it gave up; what is missing is tried again or reported
        return


def _read_shape(geometry: Any, is_furniture: bool) -> Shape:
    vertices = np.frombuffer(geometry.verts_buffer, np.float64).reshape(-1, 3)
    faces = np.frombuffer(geometry.faces_buffer, np.int32).reshape(-1, 3)
    if not np.isfinite(vertices).all():
        return Shape(vertices[:0], faces[:0])
    if is_furniture and len(faces) > _MAX_FURNITURE_TRIANGLES:
        stand_in = Shape(*coarsen(vertices, faces, _FURNITURE_CELL))
        if 0 < len(stand_in.faces) < len(faces):
            return stand_in
    return Shape(vertices, faces)
