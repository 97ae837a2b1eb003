"""The geometry that is kept with a run."""

from dataclasses import replace

import numpy as np
import shapely

from ..run import Layout
from ..space.surface import ROUTE_CLEARANCE
from .access import sample_cut_off
from .setup import Setup
from .site import place_exits

_OFF_STOREY = 0.2  # m


def make_layout(setup: Setup, occupied: np.ndarray) -> Layout:
    """The geometry to keep with a run whose people start in the `occupied` cells."""
    site = setup.site
    access = setup.access
    space = site.space
    exits = site.exit_cells
    in_use = space.in_regions(space.region[np.concatenate([occupied, *exits.values()])])
    floor = np.flatnonzero(in_use & space.indoors if (in_use & space.indoors).any() else in_use)
    height = space.surface.height[floor] + space.origin[2]
    storeys = space.storeys.heights
    between = np.ones(len(floor), bool)
    for storey in storeys:
        between &= np.abs(height - storey) > _OFF_STOREY
    between &= (space.surface.column[floor] % 2 == 0).all(axis=1)
    rim = floor[space.surface.clearance[floor] < 2 * ROUTE_CLEARANCE]
    return Layout(
        lines=space.lines_of(in_use),
        storeys=storeys.round(3),
        stairs=space.centres(floor[between]),
        outline=shapely.get_coordinates(shapely.multipoints(space.centres(rim)[:, :2]).convex_hull),
        exits=place_exits(site),
        walkable=site.walkable,
        graph=space.graph,
        rooms=setup.rooms.result(),
        doors=site.doors,
        reveals=site.reveals,
        lifts=site.lifts.lifts,
        escalators=site.belts.escalators,
        refuges=tuple(
            replace(refuge, z=round(float(np.median(space.centres(cells)[:, 2])), 3))
            for refuge, cells in zip(site.refuges, site.refuge_cells, strict=True)
        ),
        barriers=access.barriers if access else (),
        no_wheelchair=sample_cut_off(site.space, access) if access else np.zeros((0, 3)),
    )
