"""The extra cost of walking where people are slow."""

import numpy as np

from ..jit import hot
from ..space.surface import cells_around

_REACH = 3  # cells each way round a person
FOOTPRINT = (2 * _REACH + 1) ** 2  # cells
# A jam has about two footprints on each cell, and walking in it takes about six times as long.
COST_PER_PERSON = 2.5


@hot
def spread(links: np.ndarray, congestion: np.ndarray, cell: int, people: int, found: np.ndarray) -> None:
    """Count a slow person in the cells round theirs; with `people` = -1, take them out again."""
    for index in range(cells_around(links, cell, _REACH, found)):
        congestion[found[index]] += people
