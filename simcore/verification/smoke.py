"""Doses against the figures of FDS's own verification, and tests 2.5 and 2.6 of NIST Technical Note 1822."""

import math
from collections.abc import Iterator

import numpy as np

from ..analysis.dose import compute_gas_rate
from ..scenario.groups import Group
from ..scenario.hazards import Smoke
from .check import Check
from .harness import join_boxes, measure_evacuation_time, run_case

_GASES = (
    "oxygen",
    "carbon_dioxide",
    "carbon_monoxide",
    "hydrogen_cyanide",
    "nitric_oxide",
    "nitrogen_dioxide",
    "hydrogen_chloride",
    "hydrogen_bromide",
    "hydrogen_fluoride",
    "sulfur_dioxide",
    "acrolein",
    "formaldehyde",
)
# The dose after 100 s, and those gases, from FDS's case FED_FIC.
FED_CASES = {
    0.5994: (9.772709, 3.430594, 3241.86),
    0.97403: (9.021848, 1.918864, 2455.82, 265.33, 134.87),
    0.0082584: (20.9, 0, 0, 0, 0, 1.14, 68.33, 68.33, 52.15, 7.19, 2.70, 13.49),
    0.51369: (10.305454, 0.746276, 1660.45, 203.96, 89.34, 0.57, 34.17, 34.17, 26.07, 3.60, 1.35, 6.74),
}
# The s that 100 m take by hand at 1.25 m/s, for each extinction in 1/m.
_CORRIDOR_TIMES = {
    "frantzich-nilsson": {0.5: 83.37, 1.0: 87.03, 3.0: 105.57, 7.5: 202.80, 10.0: 415.29},
    "fridolf": {0.5: 80.00, 1.0: 109.89, 3.0: 218.98, 7.5: 311.85, 10.0: 335.57},
}
# Slower people, by Frantzich and Nilsson: m/s, 1/m, and the s by hand.
_SLOWER = ((1.0, 10.0, 519.1), (0.75, 7.5, 338.0), (0.5, 3.0, 263.9), (0.25, 0.5, 416.8))
# The air, and the s by hand until a dose of 1.
_HAZARDS: dict[str, tuple[dict[str, float], float]] = {
    "CO, CO2 and little O2": ({"carbon_monoxide": 5000, "carbon_dioxide": 2, "oxygen": 18}, 208.7),
    "CO alone": ({"carbon_monoxide": 5000}, 319.5),
    "little O2 alone": ({"oxygen": 9}, 329.8),
    "heat alone": ({"temperature": 100}, 475.5),
}


def check_doses() -> Iterator[Check]:
    for number, (expected, amounts) in enumerate(FED_CASES.items(), 1):
        air = {name: np.array(amount, np.float32) for name, amount in zip(_GASES, amounts, strict=False)}
        dose = 100 * float(compute_gas_rate(air))
        yield Check("FED", f"case {number}, dose over that of FDS", dose / expected, 0.999, 1.001)


def check_smoky_corridor() -> Iterator[Check]:
    corridor = join_boxes((-0.5, 0, 100, 2), (100, 0.5, 101, 1.5))
    cases = [(law, 1.25, *case) for law, times in _CORRIDOR_TIMES.items() for case in times.items()]
    for law, speed, extinction, by_hand in [*cases, *(("frantzich-nilsson", *case) for case in _SLOWER)]:
        walker = Group(positions=((0, 1),), speed=speed)
        smoke = Smoke(extinction=extinction, speed_law=law)
        run = run_case(
            corridor, [(100, 0.5, 101, 1.5)], [walker], parts={"smoke": smoke}, record_interval=1.0
        )
        what = f"{law}, {speed:g} m/s, K = {extinction:g}, over by hand"
        yield Check("NIST 2.5", what, measure_evacuation_time(run) / by_hand, 0.98, 1.02)


def check_incapacitation() -> Iterator[Check]:
    held = Group(positions=((5, 5),), delay=1000)
    for name, (air, by_hand) in _HAZARDS.items():
        parts = {"smoke": Smoke(**air)}  # type: ignore[arg-type]
        run = run_case(join_boxes((0, 0, 10, 10)), [(9, 0, 10, 1)], [held], parts=parts, record_interval=1.0)
        assert run.outcome is not None and run.outcome.incapacitated_at is not None
        time = float(run.outcome.incapacitated_at[0]) if not run.summary()["evacuated"] else math.nan
        yield Check("NIST 2.6", f"{name}, time to a dose of 1 over by hand", time / by_hand, 0.99, 1.01)


CASES = (check_doses, check_smoky_corridor, check_incapacitation)
