"""A building's triangles while it is read: in local metres, with its doors apart and floor added."""

import copy
from dataclasses import replace
from functools import cached_property

import numpy as np

from ...errors import InputError, Notice, format_place
from ...geometry.building import Building, Role
from ...geometry.labels import SpaceLabel
from ...geometry.triangles import bound_triangles, compute_normals, is_flat, triangulate
from ..surface import CELL, STEP_HEIGHT
from .cutouts import cut_out_doors, make_thresholds
from .draft import Draft, build_draft
from .enclosure import Enclosure, find_cell_areas, find_enclosure
from .limits import check_scale, check_size
from .panels import Panels
from .rasterise import KEEP_OFF, STEEP, WALKABLE, Solids, rasterise
from .rays import RayCaster
from .repair import Patch
from .terrain import dig_out

_TALL_OBSTACLE = 2.15  # m
_SITE_MARGIN = 15.0  # m of open ground kept round walls, exits and groups
_PATCH_MARGIN = 4.0  # m round the model, for ground that is assumed


class Model:
    """A building's triangles in local metres, and the floor that has been added to them."""

    def __init__(self, building: Building, keep: np.ndarray) -> None:
        solid = building.roles != Role.DOOR
        triangles = building.triangles[solid].astype(np.float64)
        roles = building.roles[solid]
        if not len(triangles):
            raise InputError("The model has no floor: it has no faces at all. Open or import a building.")
        area = np.linalg.norm(compute_normals(triangles), axis=1) / 2
        flat = is_flat(triangles)
        is_wall = ~flat & (roles == Role.SOLID)
        check_scale(triangles[is_wall], area[is_wall])
        lows, highs = bound_triangles(triangles)
        margin = np.array([_PATCH_MARGIN, _PATCH_MARGIN, 0])
        low = lows.min(axis=0) - 2 * margin
        high = highs.max(axis=0) + 2 * margin
        standing = np.flatnonzero(is_wall & ((highs - lows)[:, 2] > 1.0))
        if len(standing):
            wanted = np.vstack([lows[standing, :2], highs[standing, :2], keep])
            low[:2] = np.maximum(low[:2], wanted.min(axis=0) - _SITE_MARGIN)
            high[:2] = np.minimum(high[:2], wanted.max(axis=0) + _SITE_MARGIN)
        kinds = np.where(roles != Role.OBSTACLE, np.where(flat, WALKABLE, STEEP), KEEP_OFF).astype(np.uint8)
        on_site = np.prod((np.clip(highs, low, high) - np.clip(lows, low, high))[:, :2], axis=1) / 2
        # A slab has two faces.
        check_size(high - low - 4 * margin, np.minimum(area, on_site)[kinds == WALKABLE].sum() / 2)
        self.origin = choose_origin(low)
        self.size = (high - self.origin)[:2] + CELL
        self._keep_faces(triangles - self.origin, kinds, roles == Role.TERRAIN)
        self.doors = building.triangles[~solid] - self.origin
        self.notes: list[str] = []
        self.spaces = [self._to_local(space) for space in building.labels.spaces]

    @cached_property
    def door_solids(self) -> Solids:
        steep = np.full(len(self.doors), STEEP, np.uint8)
        return rasterise(self.doors, steep, self.size, keep_solids=True)[1]

    def _to_local(self, space: SpaceLabel) -> SpaceLabel:
        outline = np.reshape(space.outline, (-1, 2)) - self.origin[:2]
        return replace(space, outline=tuple(map(tuple, outline)), z=space.z - self.origin[2])

    def _keep_faces(self, triangles: np.ndarray, kinds: np.ndarray, is_terrain: np.ndarray) -> None:
        self.triangles = triangles
        self.kinds = kinds
        self.is_terrain = is_terrain
        # The end of a shelf makes no doorway, but that of a glass wall does.
        low, high = bound_triangles(triangles[:, :, 2])
        is_tall = high - low > _TALL_OBSTACLE
        self.partitions = triangles[((kinds == STEEP) & ~is_terrain) | (is_tall & (kinds == KEEP_OFF))]

    @property
    def may_be_door(self) -> np.ndarray:
        return (self.kinds != KEEP_OFF) & ~self.is_terrain

    def open_doors(self, rays: RayCaster, doors: Panels) -> "Model":
        """A copy in which some rectangles are doors. `rays` are cast at this model's triangles."""
        opened = copy.copy(self)
        opened.notes = list(self.notes)
        if len(doors.width):
            cutouts = cut_out_doors(rays, doors, self.may_be_door)
            opened.doors = np.concatenate([self.doors, cutouts.doors])
            opened._keep_faces(cutouts.rest, self.kinds[cutouts.source], self.is_terrain[cutouts.source])
            opened._add_floor(make_thresholds(rays, doors))
        return opened

    def enclose(self, draft: Draft) -> Enclosure:
        return find_enclosure(draft, self.door_solids, self.partitions, self.spaces)

    def draft(self) -> Draft | None:
        return build_draft(self.triangles, self.kinds, self.origin, self.size)

    def dig(self) -> None:
        """Cut the terrain out of the rooms. To be called before anything is patched."""
        terrain = self.triangles[self.is_terrain]
        rest = self.triangles[~self.is_terrain]
        kinds = self.kinds[~self.is_terrain]
        floors = rest[kinds == WALKABLE, :, 2]
        if not len(terrain) or not len(floors) or terrain[:, :, 2].max() < floors.min() + STEP_HEIGHT:
            return
        if (bare := build_draft(rest, kinds, self.origin, self.size)) is None:
            return
        enclosure = self.enclose(bare)
        indoors = enclosure.is_room[find_cell_areas(enclosure, bare).area]
        if (dug := dig_out(terrain, bare, indoors)) is not None:
            self.triangles = np.concatenate([rest, dug])
            self.kinds = np.append(kinds, np.where(is_flat(dug), WALKABLE, STEEP).astype(np.uint8))
            self.notes.append("The terrain runs through the building, and is cut away indoors.")

    def _add_floor(self, triangles: np.ndarray) -> None:
        self.triangles = np.concatenate([self.triangles, triangles])
        self.kinds = np.append(self.kinds, np.full(len(triangles), WALKABLE, np.uint8))
        self.is_terrain = np.append(self.is_terrain, np.zeros(len(triangles), bool))

    def patch(self, patches: list[Patch], note: str) -> Draft | None:
        check_size(self.size * 0, sum(patch.area.area for patch in patches))
        self._add_floor(np.concatenate([triangulate(*patch) for patch in patches]))
        self.notes.append(Notice(note, "assumed-floor", map(self._locate, patches)))
        return self.draft()

    def patch_places(self, draft: Draft, patches: list[Patch], noun: str) -> Draft:
        """The draft with floor in some places of one kind, if there are any."""
        if not patches:
            return draft
        return self.patch(patches, f"Floor is assumed in {self.describe_places(patches, noun)}.") or draft

    def keep_within(self, points: np.ndarray) -> np.ndarray:
        return points[((points > 0) & (points < self.size)).all(axis=1)]

    def _locate(self, patch: Patch) -> np.ndarray:
        return np.append(patch.area.centroid.coords[0], patch.z) + self.origin

    def describe_places(self, patches: list[Patch], noun: str) -> str:
        first = format_place(self._locate(patches[0]))
        if len(patches) == 1:
            return f"a {noun} that has none, at {first}"
        return f"{len(patches)} {noun}s that have none, such as at {first}"


def choose_origin(low: np.ndarray) -> np.ndarray:
    # Half a cell's offset puts walls at round coordinates in the middle of a column, not on its edge.
    return np.floor(low) - [2.5 * CELL, 2.5 * CELL, 0]
