"""Areas of a grid's cells as polygons."""

import numpy as np
import shapely


def rectangles_of(mask: np.ndarray) -> np.ndarray:
    """(n, 4) column, row, column, row of rectangles that tile the true cells."""
    change = np.diff(mask.astype(np.int8), axis=1, prepend=0, append=0)
    (row, start), (_, stop) = np.nonzero(change > 0), np.nonzero(change < 0)
    order = np.lexsort((row, stop, start))
    row, start, stop = row[order], start[order], stop[order]
    is_new = (
        (np.diff(row, prepend=-2) != 1) | (np.diff(start, prepend=-1) != 0) | (np.diff(stop, prepend=-1) != 0)
    )
    first, last = np.flatnonzero(is_new), np.flatnonzero(np.roll(is_new, -1))
    return np.column_stack([start[first], row[first], stop[first], row[last] + 1])


def area_of(mask: np.ndarray, cell: float) -> shapely.Geometry:
    """The true cells, with the corner of cell (0, 0) at the origin and y along the rows."""
    area = shapely.union_all(shapely.box(*rectangles_of(mask).T)).simplify(0)
    return shapely.transform(area, lambda xy: np.round(xy * cell, 9))
