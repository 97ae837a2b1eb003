"""A drawing's walls and openings in metres, and the unit that makes sense of them."""

from typing import NamedTuple

import numpy as np
import shapely

from ...errors import InputError
from ..options import METRES
from ..unit_words import name_unit, write_unit_flag
from .dxf_drawing import Stroke, find_arcs, list_edges
from .dxf_gaps import Gap
from .dxf_layers import classify_name, classify_stroke
from .dxf_leaves import aim_swings, find_flat_leaves, find_swung_leaves, outline_holes
from .dxf_symbols import Opening, find_openings, find_swings
from .dxf_wall_layers import measure_doubling
from .dxf_walls import Walls, trace_walls

_ACROSS = (2.0, 1000.0)  # m; beyond these, a unit is not believed
_THICKNESSES = (0.02, 1.5)  # m, likewise, of the usual wall
_USUAL_THICKNESS = 0.18  # m
_BROADEST_HATCH = 0.7  # m; one that is broader on average fills a room
_NEAR = 0.25  # m between a shut leaf and its opening


class Plan(NamedTuple):
    metres: float  # in the drawing's unit
    walls: Walls
    openings: list[Opening]
    pierced: list[Gap]  # the leaves for which a hole was cut in an unbroken wall
    stray: list[Gap]  # the swung leaves that are in no wall

    def count_swings(self) -> int:
        return sum(opening.has_usual_swing for opening in self.openings)


class Drawing:
    """Strokes, of which those on `layers` are walls."""

    def __init__(self, strokes: list[Stroke], layers: set[str]) -> None:
        self._layers = layers
        self._strokes = [
            each
            for each in strokes
            if each.layer in layers or not (each.fill or classify_stroke(each) == "overlay")
        ]
        self._arcs = find_arcs(self._strokes)
        self._edges = list_edges(stroke for stroke in strokes if stroke.layer in layers)
        self._across = float(np.ptp(self._edges.reshape(-1, 2), axis=0).max())

    def read_plan(self, metres: float) -> Plan:
        swings = find_swings(self._arcs, metres)
        leaves = find_swung_leaves(self._strokes, swings, metres)
        swings = aim_swings(swings, leaves)
        shut = list(leaves.shut.values())
        lines: list[Stroke] = []
        symbols: list[Stroke] = []
        for index, stroke in enumerate(self._strokes):
            # Its swing tells of an open leaf, which could else pass for a sliding one.
            if index in leaves.strokes or stroke.fill * metres > _BROADEST_HATCH:
                continue
            # A door is no wall even on the walls' layer. A window's lines are, as they fill its gap.
            is_door = any(classify_name(name) == "door" for name in stroke.blocks)
            (lines if stroke.layer in self._layers and not is_door else symbols).append(stroke)
        walls = trace_walls(lines, metres)
        if not lines or not (symbols or swings) or self._across * metres < _ACROSS[0]:
            return Plan(metres, walls, [], [], [])
        openings = find_openings(walls.edges, symbols, swings, metres)
        flat = outline_holes(_find_unplaced(find_flat_leaves(symbols, metres), openings), walls.edges)
        # A flat leaf that lies beside the wall has been slid open.
        holes = [(leaf, hole) for leaf, hole in flat if hole.contains(shapely.Point(leaf.middle))]
        holes += outline_holes(shut, walls.edges)
        if holes:
            # The two leaves of a double door need one hole.
            zone = shapely.union_all([hole.buffer(0.02, join_style="mitre") for _, hole in holes])
            walls = walls.split(zone.buffer(-0.02, join_style="mitre"))[0]
            openings = find_openings(walls.edges, symbols, swings, metres)
        pierced = [leaf for leaf, _ in holes]
        return Plan(metres, walls, openings, pierced, _find_unplaced(shut, openings))

    def judge_unit(self, declared: float | None) -> tuple[Plan, str | None]:
        """The plan in the unit that its doors show, or else in the declared one, and a note if need be."""
        possible = [size for size in METRES.values() if _ACROSS[0] <= self._across * size <= _ACROSS[1]]
        apart, lengths = measure_doubling(self._edges)
        # Where most walls are single lines, the distance between lines is that across a room.
        is_doubled = lengths.sum() > np.linalg.norm(self._edges[:, 1] - self._edges[:, 0], axis=1).sum() * 0.7
        thickness = float(np.median(apart)) if is_doubled else None
        as_declared = None
        if declared is not None and _ACROSS[0] <= self._across * declared <= _ACROSS[1]:
            as_declared = self.read_plan(declared)
            if as_declared.count_swings():
                return as_declared, None

        plans = [
            self.read_plan(size) for size in possible if size != declared and find_swings(self._arcs, size)
        ]
        plans.sort(key=Plan.count_swings, reverse=True)
        counts = [*(plan.count_swings() for plan in plans), 0, 0]
        if counts[0] > 2 * counts[1]:
            said = "does not say its unit" if declared is None else f"says that it is {name_unit(declared)}"
            return plans[0], (
                f"The drawing {said}, and was read {name_unit(plans[0].metres)}, since door swings then fit "
                f"{counts[0]} of its gaps and it is {self._across * plans[0].metres:.3g} m across. "
                "If that is wrong, open it with --unit."
            )
        if as_declared is None:
            raise InputError(self._describe_doubt(declared, possible, thickness))
        if thickness is not None and not _THICKNESSES[0] <= thickness * as_declared.metres <= _THICKNESSES[1]:
            return (
                as_declared,
                f"The drawing's unit may be wrong: {self._describe_doubt(declared, possible, thickness)}",
            )
        return as_declared, None

    def _describe_doubt(self, declared: float | None, possible: list[float], thickness: float | None) -> str:
        if declared is None:
            fault = "it does not say what its unit is, and no door shows it."
        else:
            fault = f"by its own unit the plan is {self._across * declared:,.4g} m across."
        sizes = sorted(METRES.items(), key=lambda item: item[1])
        choices = ", ".join(f"{name} ({self._across * size:,.5g} m)" for name, size in sizes)
        proposal = ""
        if thickness is not None and possible:
            likely = min(possible, key=lambda size: abs(np.log(thickness * size / _USUAL_THICKNESS)))
            proposal = f" With {write_unit_flag(likely)} its walls are {thickness * likely:.2f} m thick."
        return f"{fault}{proposal} Give --unit as one of {choices}."


def _find_unplaced(leaves: list[Gap], openings: list[Opening]) -> list[Gap]:
    """The leaves that lie in no opening."""
    zones = [shapely.Polygon(gap.outline(gap.thickness + 2 * _NEAR, _NEAR)) for gap, *_ in openings]
    tree = shapely.STRtree(zones)
    return [leaf for leaf in leaves if not len(tree.query(shapely.Point(leaf.middle), "within"))]
