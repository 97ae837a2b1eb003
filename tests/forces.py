"""One step of a model, for a few bodies in a 10 m room."""

import functools

import numba
import numpy as np
import shapely

from simcore import lanes
from simcore.engine.movement import gather_others
from simcore.models.interface import BODY, Intent, next_velocity
from simcore.space.build.pipeline import build_flat_space
from simcore.space.locate import locate_cell

RADIUS = 0.25  # m
MASS = 80.0  # kg


@numba.njit
def _step(params, surface, bodies, intent, dt):
    listed = len(bodies) - 1
    others = gather_others(bodies, (np.arange(1, lanes.WIDTH + 1) % len(bodies)).astype(np.int32), listed, 0)
    return next_velocity(params, surface, bodies[0], intent, others, dt)


@functools.cache
def _room():
    return build_flat_space(shapely.box(0, 0, 10, 10))


def acceleration_of(params, rows, dt=1e-6, speed=1.0, jammed=0.0, routes=0):
    """Of the first body, who wants to walk along +x. A row is x, y, vx, vy, ex, ey."""
    space = _room()
    bodies = np.array(
        [(x - space.origin[0], y - space.origin[1], *rest, RADIUS, 0) for x, y, *rest in rows], BODY
    )
    bodies["route_id"] = routes
    cell = locate_cell(space, rows[0][:2], None, "A point", [])
    intent = Intent(1.0, 0.0, speed, 1.0, 1.0, MASS, cell, jammed, 0)
    return (np.array(_step(params, space.surface, bodies, intent, dt)) - bodies[0][["vx", "vy"]].item()) / dt
