"""The forces that the social-force family shares (Helbing, Farkas and Vicsek 2000)."""

import math
from typing import NamedTuple

from ..jit import inlined

BODY_STIFFNESS = 1.2e5  # k, N/m
SLIDING_FRICTION = 2.4e5  # kappa, kg/(m s)


class Load(NamedTuple):
    """A force in N, and a symmetric matrix in kg/s: how much it falls as the velocity rises."""

    x: float
    y: float
    xx: float
    xy: float
    yy: float


@inlined
def pushed(load: Load, x: float, y: float) -> Load:
    return Load(load.x + x, load.y + y, load.xx, load.xy, load.yy)


@inlined
def drive(mass: float, wanted_x: float, wanted_y: float, vx: float, vy: float, relaxation: float) -> Load:
    """m (v0 e - v) / tau."""
    rate = mass / relaxation
    return Load(rate * (wanted_x - vx), rate * (wanted_y - vy), rate, 0.0, rate)


@inlined
def repulsion(gap: float, strength: float, reach: float) -> float:
    """Force in N between two bodies `gap` metres apart: A exp(-gap / B)."""
    return strength * math.exp(-gap / reach)


@inlined
def in_contact(
    load: Load, overlap: float, nx: float, ny: float, dvx: float, dvy: float, movers: float, dt: float
) -> Load:
    """Add k g n + kappa g (dv·t) t, where dv is the other's velocity less one's own.

    Both are far too stiff for an explicit step, so their change over the step goes into the matrix.
    `movers` is 2 when the other body gives way as well, and 1 for a wall.
    """
    spring, friction = BODY_STIFFNESS * dt, SLIDING_FRICTION * overlap
    normal = max(BODY_STIFFNESS * overlap + spring * (dvx * nx + dvy * ny), 0.0)
    sliding = friction * (dvy * nx - dvx * ny)
    return Load(
        load.x + normal * nx - sliding * ny,
        load.y + normal * ny + sliding * nx,
        load.xx + movers * (spring * nx * nx + friction * ny * ny),
        load.xy + movers * (spring - friction) * nx * ny,
        load.yy + movers * (spring * ny * ny + friction * nx * nx),
    )


@inlined
def velocity_change(load: Load, mass: float, dt: float) -> tuple[float, float]:
    """One implicit Euler step: solve (m / dt + matrix) dv = force."""
    xx, yy = mass / dt + load.xx, mass / dt + load.yy
    scale = 1 / (xx * yy - load.xy * load.xy)
    return scale * (yy * load.x - load.xy * load.y), scale * (xx * load.y - load.xy * load.x)


@inlined
def capped(x: float, y: float, most: float) -> tuple[float, float]:
    squared = x * x + y * y
    scale = most / math.sqrt(squared) if squared > most * most else 1.0
    return x * scale, y * scale


@inlined
def deflected(nx: float, ny: float, ex: float, ey: float) -> tuple[float, float]:
    """Turn the normal 45 degrees, so that it pushes away from the side that the other is on.

    Two who meet exactly head-on both keep right.
    """
    turn = 1.0 if ex * ny - ey * nx <= 0 else -1.0
    return math.sqrt(0.5) * (nx - turn * ny), math.sqrt(0.5) * (ny + turn * nx)
