"""Looking up a field at a cell."""

import math
from typing import Any

from ..jit import inlined
from ..routing.patches import NO_PATCH
from .state import Routes


@inlined
def way_from(routes: Routes, field: int, cell: int) -> Any:
    """The shortest way, by cells if the field has them. NO_PATCH finds the last patch, which has no route."""
    if field < len(routes.fields):
        return routes.fields[field, cell]
    return routes.usual[field, routes.patch_of[routes.size_of_field[field], cell]]


@inlined
def quickest_way(routes: Routes, field: int, patch: int) -> Any:
    """A patch's entry in the quickest field, or in the usual one where no march has come."""
    if routes.has_quickest[field] and routes.quickest[field, patch].distance < math.inf:
        return routes.quickest[field, patch]
    return routes.usual[field, patch]


@inlined
def travel_time(routes: Routes, field: int, cell: int) -> float:
    """The way that is left and its queues, in the metres of open floor that take as long."""
    distance = way_from(routes, field, cell).distance
    if not routes.has_quickest[field]:
        return distance
    patch = routes.patch_of[routes.size_of_field[field], cell]
    if patch == NO_PATCH or not routes.usual[field, patch].distance < math.inf:
        return distance
    return distance + quickest_way(routes, field, patch).distance - routes.usual[field, patch].distance
