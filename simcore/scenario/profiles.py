"""Ready kinds of people. docs/scenario.md says where the figures come from."""

from typing import NamedTuple

from .distributions import Distribution

WHEELCHAIR = "wheelchair"
# A wheelchair's needs, from the ADA's guidelines, and the highest threshold that Footfall lets it roll over.
WHEELCHAIR_SIZE = (0.76, 1.22)  # m
WHEELCHAIR_DOOR = 0.815  # m, clear
WHEELCHAIR_RAMP = 1 / 12
WHEELCHAIR_STEP = 0.025  # m


class Profile(NamedTuple):
    speed: Distribution | float  # m/s
    radius: float  # m
    mass: float  # kg
    # Speeds along a stair as shares of that on the level. With none, they are those that Fruin measured.
    down: float | None = None
    up: float | None = None


def _passenger(
    level: tuple[float, float], down: tuple[float, float], up: tuple[float, float], mass: float
) -> Profile:
    """From the ranges in m/s of IMO MSC.1/Circ.1533, each of which is its mean plus or minus a quarter."""
    speed = Distribution(distribution="uniform", min=level[0], max=level[1])
    return Profile(speed, 0.18, mass, sum(down) / sum(level), sum(up) / sum(level))


# Blender stores a profile by its place here, so new ones go last.
PROFILES = {
    "adult": Profile(Distribution(mean=1.34, sd=0.26, min=0.56, max=2.12), 0.18, 80.0),
    "child": Profile(Distribution(mean=1.1, sd=0.25, min=0.5, max=1.8), 0.15, 35.0),
    "elderly": Profile(Distribution(mean=0.95, sd=0.22, min=0.45, max=1.5), 0.18, 72.0),
    "reduced-mobility": Profile(Distribution(mean=0.6, sd=0.15, min=0.3, max=1.0), 0.22, 80.0),
    WHEELCHAIR: Profile(0.69, WHEELCHAIR_SIZE[0] / 2, 95.0),  # Boyce, Shields and Silcock (1999)
    "staff": Profile(
        Distribution(mean=1.35, sd=0.25, min=0.6, max=2.1), 0.18, 80.0
    ),  # Alonso and Ronchi (2016)
    "woman-under-30": _passenger((0.93, 1.55), (0.56, 0.94), (0.47, 0.79), 70.0),
    "woman-30-to-50": _passenger((0.71, 1.19), (0.49, 0.81), (0.44, 0.74), 70.0),
    "woman-over-50": _passenger((0.56, 0.94), (0.45, 0.75), (0.37, 0.61), 70.0),
    "woman-impaired-1": _passenger((0.43, 0.71), (0.34, 0.56), (0.28, 0.46), 70.0),
    "woman-impaired-2": _passenger((0.37, 0.61), (0.29, 0.49), (0.23, 0.39), 70.0),
    "man-under-30": _passenger((1.11, 1.85), (0.76, 1.26), (0.50, 0.84), 80.0),
    "man-30-to-50": _passenger((0.97, 1.62), (0.64, 1.07), (0.47, 0.79), 80.0),
    "man-over-50": _passenger((0.84, 1.40), (0.50, 0.84), (0.38, 0.64), 80.0),
    "man-impaired-1": _passenger((0.64, 1.06), (0.38, 0.64), (0.29, 0.49), 80.0),
    "man-impaired-2": _passenger((0.55, 0.91), (0.33, 0.55), (0.25, 0.41), 80.0),
}
