"""Buildings that have no outer wall, such as a structural model or a car park."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from .areas import OPEN_AIR, Areas
from .flood import count_by_label, label_components, measure_distance_from
from .plans import Plan

_DEEP = 80  # half cells (4 m) from the sky, which no floor under eaves or a canopy is
_OVER_ROOMS = 2.0  # times the floor of the walled rooms


def lacks_facade(plans: Sequence[Areas]) -> bool:
    """Whether there are rooms, such as cores, and far more floor that has a roof and no wall round it."""
    rooms = sum(np.count_nonzero(_is_sheltered(each.plan) & (each.label > OPEN_AIR)) for each in plans)
    least = _OVER_ROOMS * rooms
    if not rooms or sum(np.count_nonzero(_is_sheltered(each.plan)) for each in plans) - rooms < least:
        return False  # the usual case, which spares the floods
    return bool(sum(np.count_nonzero(_label_open_floors(each)) for each in plans) >= least)


def claim_open_floors(areas: Areas) -> Areas:
    """Make an area of each wide floor under a roof. Its open sides are then the ways out."""
    floor = _label_open_floors(areas)
    label = np.where(floor > 0, floor + areas.label.max(), areas.label).astype(np.int32)
    claimed = tuple(np.unique(label[floor > 0]).tolist())
    return replace(areas, label=label, claimed=claimed, is_open_sided=True)


def _is_sheltered(plan: Plan) -> np.ndarray:
    return plan.has_floor & plan.is_covered & ~plan.is_wall


def _label_open_floors(areas: Areas) -> np.ndarray:
    """Number the covered parts of the open air that reach far from the sky, from 1."""
    plan = areas.plan
    is_open = areas.label == OPEN_AIR
    is_outside = is_open & ~(plan.has_floor & plan.is_covered)
    # A hole for a stair is no outside, whether it is in the floor or in the roof.
    outside = label_components(plan.links, is_outside.view(np.int8))
    is_outside &= np.isin(outside, outside[plan.rim])
    part = label_components(plan.links, (is_open & ~is_outside).view(np.int8))
    sky = np.flatnonzero(is_outside).astype(np.int32)
    is_deep = measure_distance_from(plan.links, plan.column, sky, _DEEP) >= _DEEP
    return np.where(count_by_label(part, is_deep & _is_sheltered(plan))[part] > 0, part, 0)
