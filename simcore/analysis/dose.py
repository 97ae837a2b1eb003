"""Fractional effective doses (FED) of gases and of heat, by Purser's formulas as FDS has them.

Gases are in ppm, but oxygen and carbon dioxide in % by volume. One that is absent or NaN does no harm.
"""

from collections.abc import Mapping

import numpy as np

Values = Mapping[str, np.ndarray]

# ppm·min that incapacitate
_IRRITANTS = {
    "hydrogen_chloride": 114_000,
    "hydrogen_bromide": 114_000,
    "hydrogen_fluoride": 87_000,
    "sulfur_dioxide": 12_000,
    "nitrogen_dioxide": 1900,
    "acrolein": 4500,
    "formaldehyde": 22_500,
}
_HARMLESS_OXYGEN = 20.0  # %
_BODY_TEMPERATURE = 37.0  # °C; cooler air gives no heat
_MAX_EXPONENT = 30.0  # any dose from there on is the same, and float32 overflows


def has_gases(quantities: tuple[str, ...]) -> bool:
    return not set(quantities) <= {"extinction", "temperature"}


def compute_gas_rate(air: Values) -> np.ndarray | float:
    """The dose that a second adds."""
    gas = {name: np.fmax(values, 0) for name, values in air.items() if has_gases((name,))}
    oxides = gas.get("nitric_oxide", 0.0) + gas.get("nitrogen_dioxide", 0.0)
    rate = 2.764e-5 * gas.get("carbon_monoxide", 0.0) ** 1.036 + oxides / 1500
    rate = rate + sum(gas[name] / dose for name, dose in _IRRITANTS.items() if name in gas)
    if "hydrogen_cyanide" in gas:
        cyanide = gas["hydrogen_cyanide"] - oxides
        rate = rate + np.where(cyanide > 0, np.exp(np.minimum(cyanide / 43, _MAX_EXPONENT)) / 220 - 0.0045, 0)
    if "carbon_dioxide" in gas:
        dioxide = np.minimum(gas["carbon_dioxide"], 100)
        rate = rate * np.where(dioxide > 0, np.exp(0.1903 * dioxide + 2.0004) / 7.1, 1)  # faster breathing
    if "oxygen" in air:
        lack = np.exp(0.54 * (20.9 - gas["oxygen"]) - 8.13)
        rate = rate + np.where(air["oxygen"] < _HARMLESS_OXYGEN, lack, 0)
    return rate / 60


def compute_heat_rate(air: Values) -> np.ndarray | float:
    """The dose that a second of hot air adds, for someone lightly clothed. Radiation is left out."""
    if "temperature" not in air:
        return 0.0
    celsius = np.where(air["temperature"] > _BODY_TEMPERATURE, air["temperature"], 0)
    return celsius**3.4 / 5e7 / 60
