"""The floor fields of a Setup: by cells, by patches, and for each size of body."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace

import numpy as np

from ..memory import check_memory
from ..routing.costs import add_wall_cost
from ..routing.floor_field import FIELD, fill_field
from ..routing.patch_field import fill_patch_field
from ..routing.patches import NO_PATCH, PATCH, make_patches
from ..space.surface import CELL, Surface
from .journeys import Journeys, list_target_cells
from .site import Site

# Cells in all the fields to waypoints and goals, which take about a second to make. Those beyond it have
# patches alone, which are sixteen times as cheap.
_CELLS_FOR_STOPS = 8_000_000


@dataclass(frozen=True, eq=False)
class Fields:
    by_cell: np.ndarray  # (the first fields, cells) FIELD
    by_patch: np.ndarray  # (fields, patches) FIELD; empty if nothing needs patches
    patch_of: np.ndarray  # (sizes, cells)
    patches: np.ndarray  # (sizes, patches) PATCH; the last of each size stands for NO_PATCH

    def copy(self) -> "Fields":
        return replace(self, by_cell=self.by_cell.copy(), by_patch=self.by_patch.copy())


def fit_surface(site: Site, journeys: Journeys, size: int) -> Surface:
    """The surface as a body of that size finds it."""
    surface = site.space.surface
    if not size:
        return surface
    if size == journeys.wheeled_size:
        return surface._replace(clearance=site.wheelchair_clearance)
    return surface._replace(
        clearance=np.maximum(surface.clearance - np.float32(journeys.extra_radii[size]), 0)
    )


def make_fields(
    site: Site, journeys: Journeys, floor_cost: np.ndarray, *, needs_patches: bool, has_changes: bool
) -> Fields:
    """The fields with every door and exit open. With changes, timed doors fill those that see them."""
    cells = len(floor_cost)
    with_cells = len(journeys.fields)
    if not has_changes:  # patches are too coarse to say on which side of a shut door someone is
        to_exits = sum(target.stop is None for target in journeys.fields)
        with_cells = min(with_cells, to_exits + _CELLS_FOR_STOPS // cells)
    check_memory(
        FIELD.itemsize * cells * with_cells * (2 if has_changes else 1),  # a run changes a copy
        f"Routes to {with_cells} exits, waypoints and goals over {cells * CELL**2:,.0f} m² of floor",
        "Name fewer exits, use fewer waypoints or no timed doors, or leave out the parts where nobody walks.",
    )
    by_cell = np.zeros((with_cells, cells), FIELD)
    # The cells are marched on another core meanwhile, one field at a time since each needs working memory.
    with ThreadPoolExecutor(1) as aside:
        wanted = [
            (index, target, list_target_cells(site, journeys, target))
            for index, target in enumerate(journeys.fields)
            if target.sees == "remembered" or not has_changes
        ]
        surfaces = [fit_surface(site, journeys, size) for size in range(len(journeys.extra_radii))]
        links = site.belts.reverse_links(site.space.surface.links, 0.0) if site.belts.cells else None
        marches = [
            aside.submit(_fill_cells, by_cell[index], surfaces[target.size], floor_cost, targets, links)
            for index, target, targets in wanted
            if index < with_cells
        ]
        if needs_patches or with_cells < len(journeys.fields):
            patch_of, patches = _make_patches_of_sizes(surfaces, floor_cost)
        else:
            patch_of, patches = np.zeros((1, 0), np.int32), np.zeros((1, 0), PATCH)
        site.belts.bar_patches(patches, 0.0)
        by_patch = np.zeros((len(journeys.fields), patches.shape[1]), FIELD)
        for index, target, targets in wanted if patches.size else ():
            size = target.size
            fill_patch_field(by_patch[index], surfaces[size], patch_of[size], patches[size], targets)
        for march in marches:
            march.result()
    return Fields(by_cell, by_patch, patch_of, patches)


def _fill_cells(
    field: np.ndarray,
    surface: Surface,
    floor_cost: np.ndarray,
    targets: dict[int, np.ndarray],
    reversed_links: np.ndarray | None,
) -> None:
    fill_field(field, surface, add_wall_cost(surface, floor_cost), targets, reversed_links)


def _make_patches_of_sizes(surfaces: list[Surface], floor_cost: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    made = [make_patches(each, add_wall_cost(each, floor_cost)) for each in surfaces]
    patches = np.zeros((len(made), max(len(each) for _, each in made) + 1), PATCH)
    patches["beside"] = NO_PATCH
    for row, (_, each) in zip(patches, made, strict=True):
        row[: len(each)] = each
    return np.stack([patch_of for patch_of, _ in made]), patches


def fill_both(
    fields: Fields,
    index: int,
    size: int,
    surface: Surface,
    floor_cost: np.ndarray,
    targets: dict[int, np.ndarray],
    reversed_links: np.ndarray | None = None,
    shut: np.ndarray | None = None,
) -> None:
    """Fill one field, by cells and by patches as far as it has them. `shut` are the cells of shut doors."""
    if index < len(fields.by_cell):
        fill_field(
            fields.by_cell[index], surface, add_wall_cost(surface, floor_cost), targets, reversed_links
        )
    if fields.patches.size:
        fill_patch_field(
            fields.by_patch[index], surface, fields.patch_of[size], fields.patches[size], targets, shut
        )
