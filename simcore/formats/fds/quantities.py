"""Which of FDS's quantities Footfall uses, and how each becomes Footfall's unit."""

import math
from collections.abc import Callable

import numpy as np

from ...scenario.hazards import MAX_VISIBILITY
from .index import SOOT_EXTINCTION, Listing

Convert = Callable[[np.ndarray], np.ndarray]

# FDS's name, and Footfall's. Oxygen and carbon dioxide are in %, and the others in ppm.
GASES = {
    "CARBON MONOXIDE": "carbon_monoxide",
    "CARBON DIOXIDE": "carbon_dioxide",
    "OXYGEN": "oxygen",
    "HYDROGEN CYANIDE": "hydrogen_cyanide",
    "NITRIC OXIDE": "nitric_oxide",
    "NITROGEN DIOXIDE": "nitrogen_dioxide",
    "HYDROGEN CHLORIDE": "hydrogen_chloride",
    "HYDROGEN BROMIDE": "hydrogen_bromide",
    "HYDROGEN FLUORIDE": "hydrogen_fluoride",
    "SULFUR DIOXIDE": "sulfur_dioxide",
    "ACROLEIN": "acrolein",
    "FORMALDEHYDE": "formaldehyde",
}
IN_PERCENT = ("carbon_dioxide", "oxygen")

_FDS_VISIBILITY_FACTOR = 3.0


def _scale_by(factor: float) -> Convert:
    return lambda values: values if factor == 1 else values * np.float32(factor)


def _invert_visibility(metres: np.ndarray) -> np.ndarray:
    """FDS writes no more than 30 m, which is taken for clear air."""
    return np.where(metres < MAX_VISIBILITY - 1e-3, _FDS_VISIBILITY_FACTOR / np.maximum(metres, 1e-3), 0)


def interpret_slice(listing: Listing) -> tuple[str, Convert] | None:
    """The quantity that a slice gives, and the function from its values to that; None if it is of no use."""
    name = " ".join(listing.name.upper().split())
    if name == "TEMPERATURE":
        return "temperature", _scale_by(1)
    if name.endswith("EXTINCTION COEFFICIENT"):
        return "extinction", _scale_by(1)
    if name.endswith("OPTICAL DENSITY"):
        return "extinction", _scale_by(math.log(10))
    if name.endswith("VISIBILITY"):
        return "extinction", _invert_visibility
    if name == "SOOT DENSITY":
        return "extinction", _scale_by(SOOT_EXTINCTION)
    if name.endswith(" VOLUME FRACTION") and (gas := GASES.get(name.removesuffix(" VOLUME FRACTION"))):
        return gas, _scale_by(100 if gas in IN_PERCENT else 1e6)
    return None


def is_soot(listing: Listing) -> bool:
    """Whether a file of 3D smoke holds smoke, and not flame or heat."""
    return listing.name.upper().endswith(("DENSITY", "MASS FRACTION")) and listing.soot_extinction > 0
