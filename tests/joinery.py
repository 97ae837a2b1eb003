"""Doors and windows as modellers draw them, in random sizes. Each is in a wall along x, at the origin."""

import itertools
from typing import NamedTuple

import numpy as np

from shapes import box, turned

DOORS = (
    "flush door",
    "door with a lever",
    "double door",
    "revolving door",
    "glazed door",
    "pair of glazed doors",
    "door with glazing bars",
    "door under a fanlight",
    "plank door",
    "glass door with a pull bar",
    "gate",
)
WINDOWS = ("framed window", "tall window on a low sill", "shop window", "curtain wall")


class Infill(NamedTuple):
    """What fills a hole, and the size of that hole in m."""

    width: float
    sill: float
    head: float
    solids: list


def frame(x, y, z, side, foot):
    """Two stiles and two rails inside a rectangle."""
    inner = (x[0] + side, x[1] - side)
    solids = [box((x[0], inner[0]), y, z), box((inner[1], x[1]), y, z), box(inner, y, (z[1] - side, z[1]))]
    return solids + [box(inner, y, (z[0], z[0] + foot))] * (foot > 0)


def sash(x, middle, z, rng, foot=None):
    """A frame round a pane, which may be a single face."""
    side = rng.uniform(0.05, 0.12)
    foot = rng.uniform(0.1, 0.3) if foot is None else foot
    glass = rng.choice([0, 0.003, 0.012])
    pane = box((x[0] + side, x[1] - side), (middle - glass, middle + glass), (z[0] + foot, z[1] - side))
    return [*frame(x, (middle - 0.025, middle + 0.025), z, side, foot), pane]


def make_door(kind, rng, half):
    widths = {"double door": (1.3, 2.2), "pair of glazed doors": (1.3, 2.2), "gate": (2.4, 3.2)}
    width = 2.0 if kind == "revolving door" else rng.uniform(*widths.get(kind, (0.7, 1.3)))
    head = rng.uniform(1.95, 2.3)
    x = (-width / 2, width / 2)
    middle = rng.uniform(-1, 1) * (half - 0.03)
    slab = (middle - 0.02, middle + 0.02)
    z = (0, head)
    match kind:
        case "flush door":
            solids = [box(x, slab, z)]
        case "door with a lever":
            lever = box((x[0] + 0.06, x[0] + 0.18), (middle - 0.08, middle + 0.08), (1.03, 1.06))
            solids = [box(x, slab, (rng.uniform(0, 0.015), head)), lever]
        case "double door":
            solids = [box((x[0], -0.002), slab, z), box((0.002, x[1]), slab, z)]
        case "revolving door":
            solids = [turned(box((-0.95, 0.95), (-0.02, 0.02), z), degrees) for degrees in (45, 135)]
        case "glazed door":
            solids = sash(x, middle, z, rng)
        case "pair of glazed doors":
            solids = sash((x[0], 0), middle, z, rng) + sash((0, x[1]), middle, z, rng)
        case "door with glazing bars":
            bars = [box(x, slab, (at, at + 0.03)) for at in np.linspace(0.3, head - 0.4, 4)]
            solids = [*sash(x, middle, z, rng), *bars, box((-0.015, 0.015), slab, z)]
        case "door under a fanlight":
            solids = [box(x, slab, z), *sash(x, middle, (head, head + 0.4), rng, foot=0.05)]
            head += 0.4
        case "plank door":
            solids = [box((a, b - 0.003), slab, z) for a, b in itertools.pairwise(np.linspace(*x, 8))]
        case "glass door with a pull bar":
            bar = box((x[0] + 0.1, x[0] + 0.13), (middle + 0.06, middle + 0.09), (0.4, 1.7))
            solids = [box(x, (middle - 0.006, middle + 0.006), (0.01, head)), bar]
        case "gate":
            levels = itertools.pairwise(np.linspace(0, head + 0.05, 5))
            solids = [box((x[0] - 0.05, x[1] + 0.05), (half + 0.005, half + 0.05), each) for each in levels]
    return Infill(width, 0, head, solids)


def make_window(kind, rng, half):
    middle = rng.uniform(-1, 1) * (half - 0.04)
    if kind in ("framed window", "tall window on a low sill"):
        width = rng.uniform(0.7, 2)
        sill = rng.uniform(0.6, 1) if kind == "framed window" else rng.uniform(0.08, 0.4)
        return Infill(width, sill, 2.5, sash((-width / 2, width / 2), middle, (sill, 2.5), rng, foot=0.07))
    width = rng.uniform(2.8, 3.6)
    glass = rng.uniform(0.003, 0.014)
    solids = [box((-width / 2, width / 2), (middle - glass, middle + glass), (0, 2.6))]
    if kind == "curtain wall":
        mullions = np.linspace(-width / 2, width / 2 - 0.05, rng.integers(3, 6))
        solids += [box((at, at + 0.05), (middle - 0.07, middle + 0.07), (0, 2.6)) for at in mullions]
        for at, z in itertools.product(itertools.pairwise(mullions), rng.choice([0, 1, 2.1], 2)):
            solids.append(box((at[0] + 0.05, at[1]), (middle - 0.05, middle + 0.05), (z, z + 0.05)))
    return Infill(width, 0, 2.6, solids)
