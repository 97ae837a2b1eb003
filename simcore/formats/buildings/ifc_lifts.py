"""The lifts of an IFC file, from its transport elements."""

import re
from typing import Any

import numpy as np
import shapely

from ...errors import list_some
from ...scenario.transport import Lift
from .ifc_file import get_attribute, get_property, get_text
from .ifc_shapes import Placed

# Many exporters leave the type undefined, and only the name tells.
_LIFT = re.compile(r"elevator|(?<![a-z])lift|aufzug|fahrstuhl|ascens(?:eur|or)|winda|hiss", re.IGNORECASE)
_BELT = re.compile(r"escalator|moving ?walk|travelator|(?:fahr|roll)(?:treppe|steig)", re.IGNORECASE)
_CAR_WALL = 0.05  # m
_LEAST_SIDE = 0.7  # m; anything thinner is a landing door or a button
_FLOOR_EACH = 0.25  # m² of a car for one person, where the file gives no capacity
_USUAL_SHAFT = 25.0  # m², the most; a larger element is a whole group of lifts, or their machine room


def _describe(product: Any) -> str:
    types = [
        get_attribute(relation, "RelatingType")
        for inverse in ("IsTypedBy", "IsDefinedBy")
        for relation in get_attribute(product, inverse) or ()
    ]
    kinds = [
        get_text(each, name) for each in (product, *types) for name in ("PredefinedType", "OperationType")
    ]
    stated = [kind for kind in kinds if kind not in ("", "NOTDEFINED", "USERDEFINED")]
    return stated[0] if stated else f"{get_text(product, 'Name')} {get_text(product, 'ObjectType')}"


def _read_capacity(product: Any) -> int:
    """People, or 0 if the file does not say."""
    given = [get_attribute(product, "CapacityByNumber"), get_property(product, "CapacityPeople")]
    return int(
        max((value for value in given if isinstance(value, int | float) and 0 < value < 1e4), default=0)
    )


def find_lifts(placed: list[Placed], notes: list[str]) -> list[tuple[Lift, float]]:
    """Each with the height in m of its lowest part. Elements that lie over each other are one lift."""
    machines = [each for each in placed if each.product.is_a("IfcTransportElement")]
    found: list[tuple[Lift, float]] = []
    parts = [
        (each.product, each.shape.vertices @ each.matrix[:3, :3].T + each.matrix[:3, 3])
        for each in machines
        if _LIFT.search(_describe(each.product))
    ]
    for product, vertices in sorted(parts, key=lambda part: part[1][:, 2].min()):
        outline = shapely.multipoints(vertices[:, :2]).oriented_envelope
        is_known = any(outline.centroid.intersects(shapely.Polygon(lift.polygon)) for lift, _ in found)
        if is_known or outline.buffer(-_LEAST_SIDE / 2).is_empty or outline.area > _USUAL_SHAFT:
            continue
        car = outline.buffer(-_CAR_WALL, join_style="mitre")
        capacity = _read_capacity(product) or int(car.area / _FLOOR_EACH)
        lift = Lift(
            name=f"Lift {len(found) + 1}",
            polygon=tuple(map(tuple, np.round(car.exterior.coords[:-1], 3).tolist())),
            capacity=max(min(capacity, Lift.count_most(car.area * 0.99)), 1),
        )
        found.append((lift, float(vertices[:, 2].min())))
    if found:
        listed = list_some([f"{lift.name} for {lift.capacity}" for lift, _ in found], 4)
        notes.append(
            f"The IFC file's lifts are now markers: {listed}. Their speeds and times are assumed, so check "
            "them. Only groups that use lifts take them."
        )
    elif parts:
        notes.append("The IFC file has parts of lifts, and no car among them. Add a Lift marker for each.")
    if any(_BELT.search(_describe(each.product)) for each in machines):
        notes.append("The IFC file's escalators stand still. Lay an Escalator marker on each that runs.")
    return found
