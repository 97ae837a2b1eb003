"""Floor for the storeys, rooms and landings whose slabs a model leaves out, in local metres."""

import itertools

import numpy as np
import shapely

from ...geometry.polygons import cover_with_squares
from ...geometry.storeys import find_common_heights
from ...geometry.triangles import bound_triangles
from ..space import NO_ROOM
from ..surface import CELL, HEADROOM, NO_CELL, NO_REGION, STEP_HEIGHT
from .areas import OPEN_AIR, Areas, divide_plan
from .draft import Draft
from .enclosure import Enclosure
from .flood import count_by_label, measure_distance_from
from .outlines import trace_outlines
from .plans import make_plan
from .rasterise import Solids
from .raycast import EYE
from .repair import Patch
from .stairs import find_flights

_MIN_WALL_HEIGHT = 1.8  # m
_MIN_FLOOR_SHARE = 0.12  # of the area within walls; less is a landing
_UNDER_DOORS = 0.21  # m below the feet of its doors, that a floor may be
_NEAR_WALLS = 1.0  # m from the feet of its walls, likewise
_DOOR_ABOVE_WALL = (-0.5, 1.0)  # m between their feet, on one storey
_AT_DOOR = 14  # half cells
_WIDEST_DOORWAY = 6.0  # m
_GROUND_MARGIN = 3.0  # m
_SAMPLED = 4  # columns each way, of which one is counted; a power of two
_MIN_STOREY = 2.0  # m²
_MIN_ROOM = 10.0  # m²; a smaller one with no floor is a shaft
_MIN_TREADS = 0.5  # m² in a stair
_LANDING_DEPTH = 1.2  # m
_LANDING_SPAN = 3.5  # m between the middles of the two flights' ends


def find_wall_feet(walls: np.ndarray) -> np.ndarray:
    """The heights in m at which many of the (n, 3, 3) upright triangles start, one for each storey."""
    low, high = bound_triangles(_keep_tall(walls))
    return find_common_heights(low[:, 2], np.hypot(*(high - low)[:, :2].T) + 1e-6, 0, 0.25)


def _keep_tall(triangles: np.ndarray) -> np.ndarray:
    low, high = bound_triangles(triangles[:, :, 2])
    return triangles[high - low >= _MIN_WALL_HEIGHT]


def patch_storeys(
    draft: Draft | None,
    walls: np.ndarray,
    doors: np.ndarray,
    door_solids: Solids,
    keep: np.ndarray,
    zero: float,
) -> list[Patch]:
    """A floor for each height at which walls start and there is none, if people are meant to walk there.

    They are where doors stand or a stair ends, and on the lowest such height if the model has no floors.
    The one at the model's `zero`, or else the lowest, goes on outside if the model has no ground.
    """
    levels = find_wall_feet(walls)
    tall = _keep_tall(walls)
    base = tall[:, :, 2].min(axis=1)
    standing = [tall[np.abs(base - z) < 0.5, :, :2] for z in levels]
    floor = _sample_floor(draft)
    door_base = _keep_tall(doors)[:, :, 2].min(axis=1)
    # Doors tell the height of a floor better than walls, which may start on the footings.
    at_level = [door_base[_is_between(door_base - z, _DOOR_ABOVE_WALL)] for z in levels]
    levels = np.array(
        [max(np.median(bases), z) if len(bases) else z for bases, z in zip(at_level, levels, strict=True)]
    )
    ranges = [
        (z - (_UNDER_DOORS if len(bases) else _NEAR_WALLS), z + _NEAR_WALLS)
        for bases, z in zip(at_level, levels, strict=True)
    ]
    may_be_bare = [
        _measure_floor_share(floor, shapely.linestrings(plan.reshape(-1, 2)).convex_hull, heights) < 0.5
        for plan, heights in zip(standing, ranges, strict=True)
    ]
    ground = np.argmax(np.abs(levels - zero) < 1) if len(levels) else 0
    patches = []
    for index in np.flatnonzero(may_be_bare):
        z = float(levels[index])
        stairs = _stairs_ending_at(draft, z)
        if not (len(stairs) or len(at_level[index]) or (all(may_be_bare) and (index == 0 or not len(floor)))):
            continue
        areas = None if draft is None else divide_plan(make_plan(draft, door_solids, walls, z, EYE))
        area = shapely.Polygon() if areas is None else _outline(areas, _find_rooms(areas))
        area = _footprint(standing[index]) if area.is_empty else area
        if area.area < _MIN_STOREY:
            continue
        if _measure_floor_share(floor, area, ranges[index]) >= _MIN_FLOOR_SHARE:
            if draft is None or areas is None:
                continue
            area = _outline(areas, _find_bare_rooms(draft, areas))
        corners = np.vstack([standing[index].reshape(-1, 2), keep])
        site = shapely.box(*corners.min(axis=0) - _GROUND_MARGIN, *corners.max(axis=0) + _GROUND_MARGIN)
        outside = _measure_floor_share(floor, site - area, (z - _NEAR_WALLS, z + _NEAR_WALLS))
        if index == ground and outside < _MIN_FLOOR_SHARE and not area.is_empty:
            area = site
        patches.append(_leave_stairs_open(area, stairs, z))
    return [patch for patch in patches if not patch.area.is_empty]


def _is_between(values: np.ndarray, bounds: tuple[float, float]) -> np.ndarray:
    return (values > bounds[0]) & (values < bounds[1])


def _find_rooms(areas: Areas) -> np.ndarray:
    """Whether each area has a way in, or is enclosed and larger than a shaft."""
    is_large = areas.size * CELL**2 >= _MIN_ROOM
    is_large[: OPEN_AIR + 1] = False
    return areas.find_with_doorway() | is_large


def _find_bare_rooms(draft: Draft, areas: Areas) -> np.ndarray:
    """Whether each area lacks most of its floor, on a storey whose doors mostly open onto nothing.

    A storey with a gallery round a void has little floor too, but it has some at every door. With no
    doors, most of the rooms must be quite bare.
    """
    plan = areas.plan
    cells = np.flatnonzero(
        (np.abs(draft.floors.level - plan.z) < _NEAR_WALLS) & (draft.usable_beside != NO_CELL)
    )
    has_floor = np.zeros(len(areas.label) + 1, bool)
    has_floor[plan.find_nodes(draft.floors.column[cells])] = True
    has_floor = has_floor[:NO_CELL]
    doors = np.flatnonzero(plan.is_door).astype(np.int32)
    is_at_door = measure_distance_from(plan.links, plan.column, doors, _AT_DOOR) < _AT_DOOR
    is_at_door &= (areas.label > OPEN_AIR) & ~areas.is_seal
    with_floor = count_by_label(areas.label, has_floor, len(areas.size))
    if is_at_door.any():
        is_bare_storey = has_floor[is_at_door].mean() < 0.5
    else:
        sizes = areas.size * _find_rooms(areas)
        is_bare_storey = sizes[with_floor < _MIN_FLOOR_SHARE * areas.size].sum() > sizes.sum() / 2
    return bool(is_bare_storey) & _find_rooms(areas) & (with_floor < areas.size / 2)


def patch_rooms(draft: Draft, enclosure: Enclosure) -> list[Patch]:
    """A floor for each room that has a door and no floor, on a storey that has some."""
    patches = []
    for areas in enclosure.plans:
        plan = areas.plan
        size = areas.size
        is_bare = count_by_label(areas.label, plan.has_floor, len(size)) < _MIN_FLOOR_SHARE * size
        is_bare &= (size * CELL**2 >= _MIN_ROOM) & enclosure.is_room[: len(size)]
        is_bare &= count_by_label(areas.label, plan.is_door, len(size)) > 0
        if is_bare.any():
            stairs = _stairs_ending_at(draft, plan.z)
            parts = shapely.get_parts(_outline(areas, is_bare))
            patches += [_leave_stairs_open(part, stairs, plan.z) for part in parts]
    return [patch for patch in patches if not patch.area.is_empty]


def patch_landings(draft: Draft) -> list[Patch]:
    """Floor from the head of each flight to the foot of one that goes on beside it, if nothing joins them."""
    space = draft.space
    ends = []
    for flight in find_flights(space):
        points = space.centres(flight) - space.origin
        for end, sign in ((points[:, 2].min(), -1), (points[:, 2].max(), 1)):
            is_end = np.abs(points[:, 2] - end) < STEP_HEIGHT
            onward = sign * space.surface.slope[flight[is_end]].mean(axis=0)
            onward *= _LANDING_DEPTH / max(np.hypot(*onward), 1e-6)
            last = points[np.abs(points[:, 2] - end) < CELL]
            level = draft.floors.level[flight]
            ends.append(
                (space.region[flight[0]], last[:, :2], onward, level.max() if sign > 0 else level.min())
            )
    patches = []
    for head, foot in itertools.product(ends[1::2], ends[::2]):
        apart = np.hypot(*(head[1].mean(axis=0) - foot[1].mean(axis=0)))
        if head[0] != foot[0] and 0 <= foot[3] - head[3] < 2 * STEP_HEIGHT and apart < _LANDING_SPAN:
            corners = np.vstack([end[1] + share * end[2] for end in (head, foot) for share in (0.2, 1)])
            area = shapely.multipoints(corners).convex_hull.buffer(2 * CELL, join_style="mitre")
            patches.append(Patch(area, float(head[3] + foot[3]) / 2))
    return patches


def _outline(areas: Areas, is_chosen: np.ndarray) -> shapely.Geometry:
    """What the chosen labels cover, to a little way into their walls."""
    outlines = trace_outlines(
        areas.plan, np.where(is_chosen[areas.label], areas.label, NO_ROOM).astype(np.int32)
    )
    return shapely.union_all([each.buffer(1.5 * CELL, join_style="mitre") for each in outlines.values()])


def _leave_stairs_open(area: shapely.Geometry, stairs: np.ndarray, z: float) -> Patch:
    beneath = stairs[(stairs[:, 2] < z - 0.02) & (stairs[:, 2] > z - HEADROOM - STEP_HEIGHT)]
    return Patch(area - cover_with_squares(beneath[:, :2], 0.51 * CELL), z)


def _sample_floor(draft: Draft | None) -> np.ndarray:
    if draft is None:
        return np.zeros((0, 3))
    east, north = draft.floors.column.T
    cells = np.flatnonzero(((east | north) & (_SAMPLED - 1) == 0) & (draft.space.region != NO_REGION))
    return draft.space.centres(cells) - draft.space.origin


def _measure_floor_share(samples: np.ndarray, area: shapely.Geometry, heights: tuple[float, float]) -> float:
    """How much of an area has floor between two heights."""
    x, y, _ = samples[_is_between(samples[:, 2], heights)].T
    shapely.prepare(area)
    return float(
        np.count_nonzero(shapely.intersects_xy(area, x, y)) * (_SAMPLED * CELL) ** 2 / max(area.area, 1e-6)
    )


def _footprint(walls: np.ndarray) -> shapely.Geometry:
    """What walls enclose in plan, with their doorways closed."""
    lines = shapely.linestrings(np.unique(walls.round(2), axis=0))
    grown = shapely.union_all(shapely.buffer(shapely.convex_hull(lines), _WIDEST_DOORWAY / 2, quad_segs=4))
    filled = shapely.union_all(shapely.polygons(shapely.get_exterior_ring(shapely.get_parts(grown))))
    return filled.buffer(CELL - _WIDEST_DOORWAY / 2)


def _list_treads(draft: Draft) -> np.ndarray:
    """The cells that slope when smoothed, and are level as they are. Those of a roof or a hill are not."""
    level = draft.floors.level
    cells = np.flatnonzero(~draft.space.is_level(np.arange(len(level))))
    beside = level[draft.space.surface.links[cells]]
    return cells[np.count_nonzero(np.abs(beside - level[cells, None]) < 0.005, axis=1) >= 3]


def _stairs_ending_at(draft: Draft | None, z: float) -> np.ndarray:
    """(n, 3) the floor of every stair that ends at a height or passes it, with its edges."""
    if draft is None:
        return np.zeros((0, 3))
    region = draft.space.region
    level = draft.floors.level
    low = np.full(region.max() + 2, np.inf, np.float32)
    high = np.full(region.max() + 2, -np.inf, np.float32)
    np.minimum.at(low, region, level)
    np.maximum.at(high, region, level)
    treads = _list_treads(draft)
    is_near = np.minimum(np.abs(high - z), np.abs(low - z)) < 2 * STEP_HEIGHT
    is_near[region[treads[np.abs(level[treads] - z) < 2 * STEP_HEIGHT]]] = True
    has_treads = np.roll(np.bincount(region[treads] + 1, minlength=len(low)), -1) * CELL**2 >= _MIN_TREADS
    ends_here = is_near & has_treads & (high - low > HEADROOM)
    ends_here[NO_REGION] = False
    cells = draft.space.grown(np.flatnonzero(ends_here[region]), 3)
    return np.column_stack([(draft.floors.column[cells] + 0.5) * CELL, level[cells]])
