"""An IFC file's elements, spaces and storeys, named as Bonsai names them."""

import math
from collections import defaultdict
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from ...errors import InputError, format_place
from ...geometry import IGNORED, guess_role, join_names
from ...progress import Progress
from ...scenario.places import MAX_PEOPLE
from .contents import BuildingContents, Element
from .ifc_file import finding_plug_ins, get_attribute, get_property, get_text, is_cut_short, open_ifc
from .ifc_lifts import find_lifts
from .ifc_shapes import Placed, is_cut_away, mesh_products

# Representations that draw no solid, so that having no mesh is no fault.
_FLAT_REPRESENTATIONS = {"axis", "footprint", "annotation", "plan", "profile", "box", "cog", "clearance"}
_FLAT_TYPES = {"curve", "curve2d", "curve3d", "geometriccurveset", "annotation2d", "point", "boundingbox"}
_NEAR_STOREY = 1.5  # m between a storey's height and the feet of its members


def read_ifc(path: Path, report: Callable[[Progress], object]) -> BuildingContents:
    report(Progress(stage="Reading the IFC file"))
    try:
        import ifcopenshell.geom  # noqa: F401 (only to see that it is there)
    except ImportError:
        raise InputError("reading IFC needs ifcopenshell. Install Footfall with its `ifc` extra.") from None
    path = path.absolute()
    with finding_plug_ins():
        return _read_contents(path, report)


def _read_contents(path: Path, report: Callable[[Progress], object]) -> BuildingContents:
    model = open_ifc(path)
    wanted = [product for product in model.by_type("IfcProduct") if _is_wanted(product)]
    placed = mesh_products(model, wanted, report)
    meshed = {each.product.id() for each in placed}
    missing = [product for product in wanted if product.id() not in meshed]
    lost = [product for product in missing if _has_body(product) and not is_cut_away(product)]
    if not any(guess_role([each.product.is_a()]) != IGNORED for each in placed):
        reason = f" that can be meshed ({_list_by_class(model, lost)})" if lost else ""
        raise InputError(f"it holds no element with a shape{reason}. Export it again, with its 3D geometry.")
    notes = []
    if lost:
        notes.append(
            f"{len(lost)} of {len(meshed) + len(lost)} IFC elements could not be meshed and are missing: "
            f"{_list_by_class(model, lost)}. "
            "Model them again, or export the file with other geometry settings."
        )
    if is_cut_short(path):
        notes.append("The IFC file ends too early, so parts of the building may be missing. Copy it again.")
    elements = [_make_element(each) for each in placed if not each.product.is_a("IfcOpeningElement")]
    lifts = find_lifts(placed, notes)
    return BuildingContents(elements, notes, storeys=_list_storeys(model, placed), lifts=lifts)


def _is_wanted(product: Any) -> bool:
    """Openings are meshed only to learn of those that fail, since their walls then have no hole."""
    if not get_attribute(product, "Representation"):
        return False
    if product.is_a("IfcSpace"):
        return get_text(product, "PredefinedType") != "GFA"  # a storey's gross floor area is no room
    return product.is_a("IfcOpeningElement") or guess_role([product.is_a()]) != IGNORED


def _has_body(product: Any) -> bool:
    representations = get_attribute(product.Representation, "Representations")
    if not isinstance(representations, tuple) or not representations:
        return True
    return any(
        get_text(each, "RepresentationIdentifier").lower() not in _FLAT_REPRESENTATIONS
        and get_text(each, "RepresentationType").lower() not in _FLAT_TYPES
        for each in representations
    )


def _list_by_class(model: Any, products: list[Any]) -> str:
    by_class = defaultdict(list)
    for product in products:
        by_class[product.is_a()].append(product)
    return "; ".join(
        f"{len(found)} {name}, such as {_describe_product(model, found[0])}"
        for name, found in sorted(by_class.items(), key=lambda item: -len(item[1]))
    )


def _describe_product(model: Any, product: Any) -> str:
    origin = _find_origin(model, product)
    place = "" if origin is None else f", whose origin is at {format_place(origin)}"
    return f"{get_text(product, 'Name')[:60] or 'Unnamed'!r} (#{product.id()}){place}"


def _find_origin(model: Any, product: Any) -> np.ndarray | None:
    """Of its placement, in m, or None if that is missing or malformed."""
    import ifcopenshell.util.placement
    import ifcopenshell.util.unit

    if get_attribute(product, "ObjectPlacement") is None:
        return None
    try:
        unit = ifcopenshell.util.unit.calculate_unit_scale(model)
        return unit * ifcopenshell.util.placement.get_local_placement(product.ObjectPlacement)[:3, 3]
    except (AttributeError, IndexError, RuntimeError, TypeError, ValueError):
        return None


def _make_element(placed: Placed) -> Element:
    product, shape, matrix = placed
    name = get_text(product, "Name")
    space = None
    if product.is_a("IfcSpace"):
        use = get_text(product, "LongName")
        space = {"name": join_names(use, name) or "Room", "use": use, "is_outdoors": _is_outdoors(product)}
        people = get_property(product, "OccupancyNumber")
        if isinstance(people, int | float) and 0 <= people <= MAX_PEOPLE:
            space["people"] = math.ceil(people)
    return Element(f"{product.is_a()}/{name or 'Unnamed'}", shape, matrix, space=space)


def _is_outdoors(space: Any) -> bool:
    if any(get_text(space, name) == "EXTERNAL" for name in ("InteriorOrExteriorSpace", "PredefinedType")):
        return True
    return get_property(space, "IsExternal") is True


def _list_storeys(model: Any, placed: list[Placed]) -> list[tuple[str, list[float]]]:
    x, y, _ = np.median([each.matrix[:3] @ (*each.shape.vertices[0], 1) for each in placed], axis=0)
    by_id = {each.product.id(): each for each in placed}
    storeys = []
    for storey in model.by_type("IfcBuildingStorey"):
        name = get_text(storey, "Name") or get_text(storey, "LongName")
        members = [by_id[each.id()] for each in _list_members(storey) if each.id() in by_id]
        z = _find_height(model, storey, members)
        if name and z is not None:
            storeys.append((name, [float(x), float(y), z]))
    return storeys


def _list_members(storey: Any) -> list[Any]:
    members: list[Any] = []
    for inverse, related in (("ContainsElements", "RelatedElements"), ("IsDecomposedBy", "RelatedObjects")):
        for relation in get_attribute(storey, inverse) or ():
            members.extend(get_attribute(relation, related) or ())
    return members


def _find_height(model: Any, storey: Any, members: list[Placed]) -> float | None:
    """In m. Some exporters leave a storey at the origin, so its placement must agree with what it holds."""
    import ifcopenshell.util.placement
    import ifcopenshell.util.unit

    try:
        unit = ifcopenshell.util.unit.calculate_unit_scale(model)
        z = unit * ifcopenshell.util.placement.get_local_placement(storey.ObjectPlacement)[2, 3]
        stated = [float(z or unit * (storey.Elevation or 0)), float(z)]
    except (AttributeError, IndexError, RuntimeError, TypeError, ValueError):
        stated = []
    feet = sorted(
        float((each.shape.vertices @ each.matrix[2, :3]).min() + each.matrix[2, 3]) for each in members
    )
    if not feet:
        return stated[0] if stated else None
    fitting = (z for z in stated if feet[0] - _NEAR_STOREY <= z <= feet[-1] + _NEAR_STOREY)
    return next(fitting, feet[len(feet) // 4])
