"""A plan's wall lines in m, and those among them that are a stair's treads."""

from typing import NamedTuple

import numpy as np
import shapely

from .dxf_drawing import Stroke, list_edges

_THINNEST = 0.05  # m; a polyline that is narrower only has a broad pen
_TREAD_DEPTHS = (0.22, 0.4)  # m
_TREAD_LENGTHS = (0.7, 12.0)  # m
_SAME = 0.01  # m


class Walls(NamedTuple):
    edges: np.ndarray  # (n, 2 ends, xy)
    layers: np.ndarray  # (n,) names

    def choose(self, is_chosen: np.ndarray) -> "Walls":
        return Walls(self.edges[is_chosen], self.layers[is_chosen])

    def split(self, zone: shapely.Geometry) -> tuple["Walls", "Walls"]:
        """The parts of the lines outside an area, and those inside it."""
        lines = shapely.linestrings(self.edges)
        shapely.prepare(zone)
        is_hit = shapely.intersects(zone, lines)
        outside = lines.copy()
        outside[is_hit] = shapely.difference(lines[is_hit], zone)
        inside = shapely.intersection(lines[is_hit], zone)
        return _gather(outside, self.layers), _gather(inside, self.layers[is_hit])


def trace_walls(strokes: list[Stroke], metres: float) -> Walls:
    """A polyline that has a width is the wall's axis, and gives both its faces."""
    outlines = []
    for stroke in strokes:
        if stroke.width * metres < _THINNEST:
            outlines.append(stroke)
            continue
        body = shapely.LineString(stroke.points).buffer(
            stroke.width / 2, cap_style="flat", join_style="mitre"
        )
        rings = shapely.get_rings(shapely.get_parts(body))
        outlines += [stroke._replace(points=shapely.get_coordinates(ring)) for ring in rings]
    counts = [len(stroke.points) - 1 for stroke in outlines]
    return Walls(list_edges(outlines) * metres, np.repeat([stroke.layer for stroke in outlines], counts))


def find_treads(edges: np.ndarray) -> np.ndarray:
    """Whether each edge is one of four or more equal lines that follow each other a tread apart."""
    spans = edges[:, 1] - edges[:, 0]
    lengths = np.linalg.norm(spans, axis=1)
    middles = edges.mean(axis=1)
    fitting = np.flatnonzero((lengths >= _TREAD_LENGTHS[0]) & (lengths <= _TREAD_LENGTHS[1]))
    tree = shapely.STRtree(shapely.points(middles[fitting]))

    def are_equal(first: np.ndarray, second: np.ndarray) -> np.ndarray:
        differences = [np.linalg.norm(spans[first] - sign * spans[second], axis=1) for sign in (1, -1)]
        return np.minimum(*differences) < 2 * _SAME

    first, second = fitting[tree.query(tree.geometries, "dwithin", _TREAD_DEPTHS[1])]
    steps = middles[second] - middles[first]
    is_run = are_equal(first, second) & (np.linalg.norm(steps, axis=1) >= _TREAD_DEPTHS[0])
    run = [first[is_run], second[is_run]]
    steps = steps[is_run]
    for _ in range(2):
        row, found = tree.query(shapely.points(middles[run[-1]] + steps), "dwithin", _SAME)
        goes_on = are_equal(run[0][row], fitting[found])
        run = [*(each[row[goes_on]] for each in run), fitting[found[goes_on]]]
        steps = steps[row[goes_on]]
    return np.isin(np.arange(len(edges)), run)


def _gather(shapes: np.ndarray, layers: np.ndarray) -> Walls:
    pieces, source = shapely.get_parts(shapes, return_index=True)
    is_line = shapely.length(pieces) > 0
    ends = [shapely.get_coordinates(shapely.get_point(pieces[is_line], end)) for end in (0, -1)]
    return Walls(np.stack(ends, axis=1), layers[source[is_line]])
