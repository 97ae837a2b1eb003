"""The air over a building's patches of floor."""

import numpy as np

from ..analysis.exposure import raise_to_heads
from ..formats.fds.air import Air
from ..formats.fds.probes import Probes
from ..space.space import Space


def probe_patches(air: Air, space: Space, patches: np.ndarray) -> Probes:
    """The last patch stands for no patch, and has no data."""
    feet = space.centres(patches["cell"])
    heads, reach = raise_to_heads(feet, space.storeys, air.smoke)
    reach[-1] = -np.inf
    probes = air.probe(heads, reach)
    air.check_reaches(probes, feet[space.indoors[patches["cell"]]] if space.indoors.any() else feet)
    return probes
