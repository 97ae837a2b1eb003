"""Refusing, before any work, a model that is too large or that is in the wrong unit."""

import numpy as np

from ...errors import InputError
from ...geometry.heights import find_quantile
from ...memory import check_memory
from ..surface import CELL
from .rasterise import MAX_CELLS

MAX_EXTENT = 3000.0  # m along any axis; columns are numbered in 16 bits
MAX_FLOOR = MAX_CELLS * CELL**2  # m²
_BYTES_A_CELL = 100  # at the peak of reading a floor and routing over it
_USUAL_WALL = 3.0  # m
# m; a tower has such walls, but is not as wide
_TALLEST_WALL = 60.0
_WITH_EXTENT = 300.0
_MIN_EXTENT = 2.5  # m
_LOWEST_HEIGHT = 1.0  # m; anything lower is a doll's house
_LOW_EXTENT = 15.0  # m
_MANY_FACES = 50


def check_scale(walls: np.ndarray, area: np.ndarray) -> None:
    """Judge the unit by the steep triangles, whose areas are given."""
    if not area.sum():
        return
    extent = np.ptp(walls.reshape(-1, 3), axis=0)
    height = find_quantile(np.ptp(walls[:, :, 2], axis=1), area, 0.5)
    across = extent[:2].max()
    if height > _TALLEST_WALL and across > _WITH_EXTENT:
        factor = min((100, 1000, 1 / 0.0254), key=lambda times: abs(np.log(height / times / _USUAL_WALL)))
        wrong = f"{factor:,.0f} times too large"
        scale = 1 / factor
    elif extent[2] < _LOWEST_HEIGHT and across < (_LOW_EXTENT if len(walls) > _MANY_FACES else _MIN_EXTENT):
        factor = min((100, 1000), key=lambda times: abs(np.log(height * times / _USUAL_WALL)))
        wrong = f"{factor:,} times too small"
        scale = factor
    else:
        return
    raise InputError(
        f"The model looks {wrong}: its walls are {height:,.4g} m high and {across:,.5g} m across. "
        f"Scale it by {scale:g}: in Blender with Unit Scale under Scene Properties > Units, "
        f"or with `footfall evacuate --unit {scale:g}`."
    )


def check_size(extent: np.ndarray, floor: float) -> None:
    """`floor` is an area in m² that the model's floor is not expected to be under."""
    if extent.max() > MAX_EXTENT:
        raise InputError(
            f"The model is {extent.max():,.0f} m across, and the limit is {MAX_EXTENT:,.0f} m. "
            "Check its units, or hide stray objects far from the building."
        )
    if floor > MAX_FLOOR:
        raise InputError(
            f"The model has about {floor:,.0f} m² of floor, and the limit is {MAX_FLOOR:,.0f} m². "
            "Check its units, or hide the parts where nobody walks."
        )
    check_memory(
        _BYTES_A_CELL * floor / CELL**2,
        f"About {floor:,.0f} m² of floor",
        "Check the model's units, or leave out the parts where nobody walks.",
    )
