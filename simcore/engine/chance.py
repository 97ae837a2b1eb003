"""Random numbers that depend only on who draws them and when, and so not on threads or order."""

import numpy as np

from ..jit import inlined


@inlined
def chance(seed: int, person: int, moment: int) -> float:
    """A number from 0 to 1, by the mixing step of SplitMix64."""
    bits = np.uint64((seed * 1_000_003 + person) * 2_654_435_761 + moment) * np.uint64(0x9E3779B97F4A7C15)
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return float(bits >> np.uint64(40)) / 2**24
