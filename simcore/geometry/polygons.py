"""Areas in plan."""

import re

import numpy as np
import shapely

from ..errors import InputError

_MAX_COLLECTIONS = 20  # the parser recurses into each


def parse_walkable(wkt: str) -> shapely.Geometry:
    """The polygons in WKT text, joined."""
    example = 'Write it as "POLYGON ((0 0, 20 0, 20 10, 0 10, 0 0))", ending on the first corner.'
    if len(re.findall("collection", wkt, re.IGNORECASE)) > _MAX_COLLECTIONS:
        raise InputError(f"the WKT has more than {_MAX_COLLECTIONS} collections. Use one MULTIPOLYGON.")
    try:
        with np.errstate(invalid="ignore"):
            parts = shapely.get_parts(shapely.get_parts(shapely.from_wkt(wkt)))
    except (shapely.errors.ShapelyError, NotImplementedError, ValueError) as error:
        raise InputError(f"the walkable area is not WKT ({str(error)[:100]}). {example}") from None
    if not len(parts) or any(part.geom_type != "Polygon" or part.is_empty for part in parts):
        raise InputError(f"there is no floor: the walkable area is not made of polygons. {example}")
    for part in parts:
        if not part.is_valid:
            reason = shapely.is_valid_reason(part)
            raise InputError(f"the walkable area is not a valid polygon ({reason}). Move that corner.")
    return shapely.force_2d(shapely.union_all(parts))


def extract_edges(area: shapely.Geometry | np.ndarray) -> np.ndarray:
    """(n, 4) x, y, x, y of each edge of polygons."""
    corners, ring = shapely.get_coordinates(shapely.get_rings(shapely.get_parts(area)), return_index=True)
    return np.hstack([corners[:-1], corners[1:]])[np.diff(ring) == 0]


def find_walls_beside(
    walls: shapely.Geometry, middle: np.ndarray, along: np.ndarray, reach: float
) -> tuple[float, float]:
    """The signed m from a point to the nearest lines behind and ahead of it; infinite beyond `reach` m."""
    chord = shapely.LineString(middle + np.outer([-reach, reach], along))
    crossings = (shapely.get_coordinates(walls & chord) - middle) @ along
    behind = crossings[crossings < 0].max(initial=-np.inf)
    ahead = crossings[crossings > 0].min(initial=np.inf)
    return float(behind), float(ahead)


def cover_with_squares(centres: np.ndarray, half_side: float) -> shapely.Geometry:
    """The area that squares round (n, 2) points cover."""
    return shapely.union_all(shapely.box(*(centres - half_side).T, *(centres + half_side).T))


def apportion(people: int, areas: np.ndarray) -> list[int]:
    """Whole numbers in proportion to the areas, which add up to `people`."""
    summed = np.cumsum(areas)
    return np.diff(np.round(summed / summed[-1] * people), prepend=0).astype(np.int64).tolist()


def extract_polygons(area: shapely.Geometry) -> np.ndarray:
    """The polygons in any geometry, without the lines and points that overlays leave."""
    parts = shapely.get_parts(shapely.get_parts(area))
    return parts[shapely.area(parts) > 0]


Point = tuple[float, ...]
