"""Setting the feet of an imported run on the floors of the user's model."""

from dataclasses import replace

import bpy
import numpy as np
from mathutils import Vector
from mathutils.bvhtree import BVHTree

from simcore import InputError, Role, Run
from simcore.run import sort_by_person

from ..blender.meshes import make_ray_tree
from ..scene.building import read_building

_STEP_UP = 0.4  # m; anything higher, such as a table, is walked under
_STEP_DOWN = 0.8  # m; anything deeper, such as a stair well, is walked over
# m round a person's first position, which may be that of the head
_FIRST_UP = 0.6
_FIRST_DOWN = 2.3
_ANY_WAY = 1000.0  # m
_DOWN = (0, 0, -1)
_UP = (0, 0, 1)
_THICKEST_SLAB = 0.6  # m


def drop_to_floors(run: Run, context: bpy.types.Context) -> Run:
    """Each person starts on the nearest floor and follows it, so a flat run also climbs ramps and stairs."""
    building = read_building(context, [])
    tree = make_ray_tree(building.triangles[np.isin(building.roles, (Role.SOLID, Role.TERRAIN))] - run.origin)
    offset = run.offset.copy()
    missed = 0
    order = sort_by_person(run.person, run.people)
    for rows in np.split(order, np.flatnonzero(np.diff(run.person[order])) + 1):
        offset[rows, 2], off_floor = _follow_floor(tree, run.offset[rows].tolist())
        missed += off_floor
    if missed == len(offset):
        raise InputError(
            "Nobody is over a floor of the model. Set the offset, rotation or unit to bring them there."
        )
    warning = (
        f"{missed / len(offset):.1%} of the positions have no floor under them, and keep their last height."
    )
    layout = replace(run.layout, storeys=_storeys_after(run, offset[:, 2]))
    return replace(
        run, offset=offset, layout=layout, warnings=(*run.warnings, *([warning] if missed else []))
    )


def _follow_floor(tree: BVHTree, track: list[list[float]]) -> tuple[list[float], int]:
    heights = list[float]()
    missed = 0
    lift = None  # m from the run's own height to the floor
    for x, y, z in track:
        floor = (
            None
            if lift is None
            else tree.ray_cast((x, y, z + lift + _STEP_UP), _DOWN, _STEP_UP + _STEP_DOWN)[0]
        )
        if lift is None or (
            floor is None and abs(z - heights[-1] + lift) > _STEP_UP
        ):  # a start, or a jump of level
            floor = _nearest_floor(tree, x, y, z)
        if floor is None:
            missed += 1
        else:
            lift = floor.z - z
        heights.append(z + (lift or 0))
    return heights, missed


def _nearest_floor(tree: BVHTree, x: float, y: float, z: float) -> Vector | None:
    start = (x, y, z + _FIRST_UP)
    below = tree.ray_cast(start, _DOWN, _FIRST_UP + _FIRST_DOWN)[0]
    above = tree.ray_cast(start, _UP, _ANY_WAY)[0]
    if below is not None or above is None:
        return below or tree.ray_cast(start, _DOWN, _ANY_WAY)[0]
    return tree.ray_cast((x, y, above.z + _THICKEST_SLAB), _DOWN, _ANY_WAY)[0]  # the top of what is overhead


def _storeys_after(run: Run, z: np.ndarray) -> np.ndarray:
    before = run.layout.storeys
    after = []
    for storey in before:
        on_it = np.abs(run.offset[:, 2] + run.origin[2] - storey) < _STEP_UP
        after.append(np.median(z[on_it]) + run.origin[2] if on_it.any() else storey)
    return np.unique(np.round(after, 3))
