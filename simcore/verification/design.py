"""The design crowd beside the hydraulic method of the SFPE Handbook."""

from collections.abc import Iterator

import numpy as np

from .check import Check
from .experiments import MORE_SEEDS, THIN_WALL, bottleneck_flow
from .stairs import stair_flow

_BOUNDARY_LAYERS = 0.3  # m, at the two sides together
DOOR_FLOW = 1.3  # people/s for each metre of effective width
STAIR_FLOW = 1.01  # the same for steps of 178 by 279 mm
TOLERANCE = 0.1


def sfpe_flow(width: float, specific_flow: float) -> float:
    """People/s through a clear width in m."""
    return specific_flow * (width - _BOUNDARY_LAYERS)


def sfpe_speed(density: float) -> float:
    """M/s on the level among so many people/m². Fewer than 0.54 slow nobody."""
    return 1.4 * (1 - 0.266 * max(density, 0.54))


def check_design_crowd() -> Iterator[Check]:
    limits = (1 - TOLERANCE, 1 + TOLERANCE)
    for width in (0.8, 0.9, 1.0, 1.2, 1.5, 2.0):
        for depth in (THIN_WALL, 0.5):
            flow = np.mean([bottleneck_flow(width, depth, seed=seed, crowd="design") for seed in MORE_SEEDS])
            what = f"door of {width} m, {depth} m deep, over SFPE"
            yield Check("design crowd", what, flow / sfpe_flow(width, DOOR_FLOW), *limits)
    for width in (0.9, 1.2, 1.5, 2.0):
        flow = np.mean([stair_flow(width, down=73, seed=seed, crowd="design") for seed in MORE_SEEDS])
        yield Check(
            "design crowd", f"stair of {width} m, over SFPE", flow / sfpe_flow(width, STAIR_FLOW), *limits
        )
