"""What is drawn on the floor: trails, and a heat map."""

from typing import Any

import numpy as np

from simcore.analysis import DiffusionGrid
from simcore.geometry import Storeys

from ..blender.datablocks import DataOwner
from ..blender.meshes import set_attribute
from ..blender.nodes import Graph, add_modifier
from ..playback.colours import Legend, by_group, linear
from ..playback.motion import Motion
from ..playback.timeline import Timeline
from ..storage import MOVES_KEY
from .sections import cut, halve_quads, strips_along
from .storey_layout import StoreyLayout

_TRAIL_SECONDS = 12.0
_PLAIN_TRAIL = linear("76839a")  # for a single group, so as not to be taken for a colour in the legend
_MAX_TRAIL_PIECES = 400_000  # beyond which only some people leave a trail
_HEAT_COLOURS = linear("ddf0cd", "b3e0b9", "84cdb1", "55b5ad", "3097a3", "17748c")
_HEAT_CELL = 0.15  # m
_HEAT_BLUR = 0.25  # m
_MAX_HEAT_CELLS = 450  # along the plan's longer side
_ROUND_FIGURES = np.outer(10.0 ** np.arange(-3, 8), (1, 2, 5)).ravel()


def add_trails(
    owner: DataOwner,
    scene: Any,
    motion: Motion,
    spread: StoreyLayout,
    timeline: Timeline,
    width: float,
    scale: float,
) -> Legend:
    legend, colours = by_group(motion.run)
    person = motion.of_states(motion.person)
    places = motion.state_offset + motion.run.origin
    storey = spread.extent.storey_of(places[:, 2])
    drawn = (np.abs(motion.moves) > 0.02) & spread.shown[storey]
    drawn &= (storey == np.roll(storey, 1)) | spread.overlaps
    ends = np.flatnonzero(drawn & (person % (drawn.sum() // _MAX_TRAIL_PIECES + 1) == 0))
    slots = colours[person[ends]]
    places = spread.moved(places)
    quads = strips_along(places[ends - 1], places[ends], width)
    lift = np.where(np.abs(places[ends, 2] - places[ends - 1, 2]) > 0.02, 0.14, 0.035)  # clear of steps
    quads[:, :, 2] += (lift + 0.002 * slots + person[ends] * 0.618 % 1 * 0.002)[:, None]
    materials = [
        owner.material("Trail", colour)
        for colour in (legend.colours if len(legend.labels) > 1 else _PLAIN_TRAIL)
    ]
    faces = np.arange(4 * len(quads)).reshape(-1, 4)
    mesh = owner.faces("Footfall Trails", quads.reshape(-1, 3) / scale, faces, slots, materials)
    set_attribute(mesh, "frame", timeline.frames(motion.state_frame[ends] * motion.run.dt), "FACE")
    graph = Graph(owner, "Trails")
    age = graph.math("DIVIDE", graph.math("SUBTRACT", graph.frame(), graph.attribute("frame")), timeline.fps)
    half = graph.math("DIVIDE", graph.input("Seconds", "Float", _TRAIL_SECONDS), 2)
    recent = graph("SeparateGeometry", graph.geometry, graph.math("COMPARE", age, half, half), domain="FACE")
    obj = owner.object("Footfall Trails", mesh, scene.collection)
    obj.visible_shadow = False
    obj.visible_diffuse = False
    obj[MOVES_KEY] = "people"
    add_modifier(obj, graph.finish(recent))
    return legend._replace(title="Trails by group")


def time_spent(
    places: np.ndarray, walls: np.ndarray, dt: float, shape: tuple[int, int], cell: float
) -> np.ndarray:
    """Person-seconds to the m² on a grid, from (n, 2) places and (n, 4) walls in m from its first node."""
    column, row = np.rint(places / cell).astype(np.int64).T
    inside = (column >= 0) & (column < shape[0]) & (row >= 0) & (row < shape[1])
    grid = DiffusionGrid(walls / cell + 0.5, shape[1], shape[0], cell, max(_HEAT_BLUR, cell * 0.7))
    return grid.density((row * shape[0] + column)[inside]).T * dt


def _bands(grid: np.ndarray, cell: float, limits: np.ndarray) -> list[np.ndarray]:
    """The triangles between each limit and the next, with smooth borders."""
    nodes = np.dstack([*(np.indices(grid.shape) * cell), grid])
    quads = np.stack([nodes[:-1, :-1], nodes[1:, :-1], nodes[1:, 1:], nodes[:-1, 1:]], axis=2).reshape(
        -1, 4, 3
    )
    rest = cut(halve_quads(quads[quads[:, :, 2].max(axis=1) > limits[0]]), 2, limits[0], 1)[0]
    bands = []
    for limit in limits[1:]:
        bands.append(cut(rest, 2, limit, -1)[0])
        rest = cut(rest, 2, limit, 1)[0]
    return [*bands, rest]


def add_heat_map(owner: DataOwner, scene: Any, motion: Motion, spread: StoreyLayout, scale: float) -> Legend:
    run = motion.run
    extent = spread.extent
    low = extent.corners.min(axis=0)
    size = np.ptp(extent.corners, axis=0)
    cell = max(_HEAT_CELL, size.max() / _MAX_HEAT_CELLS)
    shape = (int(size[0] / cell) + 8, int(size[1] / cell) + 8)
    grids = []
    storeys = Storeys(extent.storeys, extent.splits)
    for storey, height in enumerate(extent.storeys - run.origin[2]):
        places = run.offset[np.abs(run.offset[:, 2] - height) < 0.15, :2] + (run.origin - low)[:2]
        walls = storeys.lines_on(storey, run.layout.lines) - np.tile(low[:2], 2)
        grids.append(time_spent(places, walls, run.dt, shape, cell))
    trodden = np.concatenate([grid[grid > 0] for grid in grids])
    hottest = np.searchsorted(_ROUND_FIGURES, np.percentile(trodden, 99.5) if len(trodden) else 1, "right")
    limits = _ROUND_FIGURES[max(hottest - len(_HEAT_COLOURS), 0) :][: len(_HEAT_COLOURS)]
    materials = [owner.material("Heat", colour) for colour in _HEAT_COLOURS]
    coloured = []
    for storey in np.flatnonzero(spread.shown).tolist():
        corner = low + spread.shifts[storey] + [0, 0, extent.storeys[storey] + 0.02]
        for band, material in zip(_bands(grids[storey], cell, limits), materials, strict=True):
            coloured.append(((band * [1, 1, 0] + corner) / scale, material))
    obj = owner.object("Footfall Heat Map", owner.mesh("Footfall Heat Map", coloured), scene.collection)
    obj.visible_shadow = False
    return Legend("Time spent, s per m²", _HEAT_COLOURS, [f"{limit:g}" for limit in limits[1:]])
