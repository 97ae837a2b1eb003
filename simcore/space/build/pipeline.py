"""The stages that turn a building or a polygon into a Space."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely

from ...errors import InputError
from ...geometry.building import Building
from ...geometry.labels import Labels
from ...geometry.polygons import extract_edges
from ...geometry.triangles import extrude_walls, triangulate
from ..space import Space
from ..surface import CELL
from .assumed_doors import open_needed
from .doubts import doubt_exits, doubt_open_sides, doubt_outer_doors, doubt_unwalled_floor
from .draft import Draft, build_draft
from .enclosure import Enclosure, enclose_flat_plan, find_cell_areas
from .graph import add_graph
from .ground import find_hollows, judge_outer_doorways
from .leaves import find_leaves
from .limits import check_size
from .model import Model, choose_origin
from .plans import NEAR_LEVEL, make_flat_plan
from .rasterise import STEEP, WALKABLE
from .rays import RayCaster
from .repair import patch_doorways, patch_outside_ground, patch_paths
from .slabs import find_wall_feet, patch_landings, patch_rooms, patch_storeys


def build_space(
    building: Building, keep: np.ndarray | None = None, exits: Sequence[shapely.Polygon] = ()
) -> Space:
    """Read a building. Open ground is left out far from its walls and from the (n, 2) points in `keep`.

    `exits` are those of the user's own that lie over nothing.
    """
    keep = np.zeros((0, 2)) if keep is None else keep
    model = Model(building, keep)
    if building.labels.lists_doors:
        return _read_model(model, building.labels, keep, exits)
    rays = RayCaster(model.triangles, model.size)
    leaves = find_leaves(rays, model.may_be_door, find_wall_feet(model.partitions))
    return open_needed(
        leaves, lambda doors: _read_model(model.open_doors(rays, doors), building.labels, keep, exits)
    )


def _read_model(model: Model, labels: Labels, keep: np.ndarray, exits: Sequence[shapely.Polygon]) -> Space:
    origin = model.origin
    model.dig()
    draft, enclosure = _complete_floors(model, model.keep_within(keep - origin[:2]))
    cells = find_cell_areas(enclosure, draft)
    outer, ground = judge_outer_doorways(draft, enclosure, cells)
    local_exits = [shapely.transform(exit, lambda points: points - origin[:2]) for exit in exits]
    if aprons := patch_outside_ground(outer) + patch_paths(draft, outer, local_exits):
        draft = (
            model.patch(aprons, f"Ground is assumed outside, in {model.describe_places(aprons, 'place')}.")
            or draft
        )
        cells = find_cell_areas(enclosure, draft)
        outer, ground = judge_outer_doorways(draft, enclosure, cells)
    # In an order that noise in the last digits does not change, since it gives exits their names.
    outer.sort(key=lambda each: tuple(np.round((each.opening.centre + origin)[[2, 0, 1]] + 0.123)))
    openings = [
        each.opening._replace(centre=each.opening.centre + origin)
        for each in outer
        if each.is_exit and each.threshold
    ]
    indoors = enclosure.is_room[cells.area]
    is_hollow = find_hollows(draft, indoors, ground, cells, enclosure)
    space = replace(draft.space, indoors=indoors & ~is_hollow, ground=ground, openings=tuple(openings))
    doubts = [
        *doubt_unwalled_floor(space, draft, is_hollow),
        *doubt_outer_doors(space, enclosure, outer),
        *(doubt_open_sides(space) if enclosure.is_open_sided else doubt_exits(space, cells, outer)),
    ]
    return replace(add_graph(space, enclosure, cells, outer, labels), notes=(*model.notes, *doubts))


def _complete_floors(model: Model, keep: np.ndarray) -> tuple[Draft, Enclosure]:
    """The surface, with floor on the landings, storeys, rooms and doorways that have none, and its plans."""
    draft = model.draft()
    landings = [] if draft is None else patch_landings(draft)
    # Where a storey's floor may join two flights, a landing waits for it: it would cover the flight below.
    feet = find_wall_feet(model.partitions)
    between_storeys = [each for each in landings if not (np.abs(feet - each.z) < NEAR_LEVEL / 2).any()]
    if draft is not None:
        draft = model.patch_places(draft, between_storeys, "landing")
    zero = -model.origin[2]
    if floors := patch_storeys(draft, model.partitions, model.doors, model.door_solids, keep, zero):
        heights = ", ".join(f"{round(floor.z - zero, 2) + 0:g} m" for floor in floors)
        draft = model.patch(
            floors, f"The model has no floor under its walls at {heights}, so one is assumed."
        )
    if draft is None or draft.space.region.max() < 0:
        raise InputError("The model has no floor to stand on, and no walls to put one under. Add a floor.")
    if len(between_storeys) < len(landings):
        draft = model.patch_places(draft, patch_landings(draft), "landing")
    enclosure = model.enclose(draft)
    if floors := patch_rooms(draft, enclosure):
        draft = model.patch_places(draft, floors, "room")
        enclosure = model.enclose(draft)
    return model.patch_places(draft, patch_doorways(draft), "doorway"), enclosure


def build_flat_space(walkable: shapely.Geometry) -> Space:
    """Read a flat plan at z = 0, by way of a floor with a wall along every edge."""
    low, high = np.reshape(walkable.bounds, (2, 2))
    check_size(high - low, walkable.area)
    floor = triangulate(walkable)
    walls = extrude_walls(extract_edges(walkable), 0, 1)
    kinds = np.repeat(np.array([WALKABLE, STEEP], np.uint8), [len(floor), len(walls)])
    origin = choose_origin(np.append(low, 0))
    draft = build_draft(
        np.concatenate([floor, walls]) - origin, kinds, origin, high - origin[:2] + CELL, is_plan=True
    )
    if draft is None:
        raise InputError("The plan has no floor: it is too small to stand on. Give its corners in metres.")
    enclosure = enclose_flat_plan(make_flat_plan(draft, extract_edges(walkable) - origin[[0, 1, 0, 1]]))
    return add_graph(draft.space, enclosure, find_cell_areas(enclosure, draft), (), Labels())
