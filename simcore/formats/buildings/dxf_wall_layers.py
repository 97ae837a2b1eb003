"""Which of a DXF's layers are the walls, by the user's choice, their names, or the doors hung in them."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from fnmatch import fnmatchcase

import numpy as np
import shapely

from ...errors import InputError
from .dxf_drawing import Stroke, find_arcs, list_edges
from .dxf_layers import classify_name, classify_stroke, strip_xref

_LAYERS_LISTED = 30
_MAX_EDGES_PAIRED = 5000
# Shares of a swing's radius, since the unit is not known yet.
_PAST_JAMB = 0.4
_BESIDE = 0.3


def choose_layers(
    strokes: list[Stroke], patterns: Sequence[str], unseen: set[str]
) -> tuple[set[str], list[str]]:
    """The layers that `patterns` name, or with none those whose names say that they are walls; and notes.

    `unseen` are the layers that are frozen or switched off.
    """
    layers = Counter(stroke.layer for stroke in strokes)
    if not layers:
        raise InputError("it holds no lines. Export the plan from model space.")
    listed = ", ".join(f"{strip_xref(name)} ({n})" for name, n in layers.most_common(_LAYERS_LISTED))
    cure = f"Name the layers that are walls with --layers, or in DXF Layers. Those with lines are: {listed}."
    if patterns:
        return {name for pattern in patterns for name in _match_layers(set(layers), pattern, cure)}, []
    if any(classify_name(name) == "wall" for name in layers):
        return _choose_by_name(strokes, unseen)
    with_lines = {stroke.layer for stroke in strokes if not stroke.fill} or set(layers)
    if len(with_lines) == 1:
        return with_lines, [
            "The drawing has one layer, so all its lines but doors were read as walls. "
            "If it shows furniture, dimensions or a frame, move those to another layer."
        ]
    if likely := _find_door_holders(strokes, set()):
        proposal = f"By the doors that hang in their gaps, try {_write_flag(likely)}."
    else:
        proposal = f"By its long and parallel lines, try {_write_flag({_find_most_doubled(strokes)})}."
    raise InputError(f"it has {len(layers)} layers, and none is named as walls. {proposal} {cure}")


def measure_doubling(edges: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For the edges that have a parallel one close beside them, how far away it is and how long they are."""
    lengths = np.linalg.norm(edges[:, 1] - edges[:, 0], axis=1)
    longest = np.argsort(-lengths)[: min(_MAX_EDGES_PAIRED, np.count_nonzero(lengths))]
    edges = edges[longest]
    lengths = lengths[longest]
    along = (edges[:, 1] - edges[:, 0]) / lengths[:, None]
    middle = edges.mean(axis=1)
    reach = along[:, ::-1] * (-1, 1) * lengths[:, None] / 4
    probes = shapely.linestrings(np.stack([middle - reach, middle + reach], axis=1))
    own, other = shapely.STRtree(shapely.linestrings(edges)).query(probes, "intersects")
    apart = np.abs(np.sum((middle[other] - middle[own]) * along[other, ::-1] * (-1, 1), axis=1))
    is_beside = (np.abs(np.sum(along[own] * along[other], axis=1)) > 0.999) & (apart > 1e-4 * lengths[own])
    nearest = np.full(len(edges), np.inf)
    np.minimum.at(nearest, own[is_beside], apart[is_beside])
    return nearest[np.isfinite(nearest)], lengths[np.isfinite(nearest)]


def _match_layers(layers: set[str], pattern: str, cure: str) -> set[str]:
    literal = pattern.lower().replace("[", "[[]")
    matches = {
        name
        for name in layers
        if fnmatchcase(name.lower(), literal) or fnmatchcase(strip_xref(name).lower(), literal)
    }
    if not matches:
        raise InputError(f"no layer {pattern!r} has lines. {cure}")
    return matches


def _choose_by_name(strokes: list[Stroke], unseen: set[str]) -> tuple[set[str], list[str]]:
    layers = {stroke.layer for stroke in strokes}
    named = {name for name in layers if classify_name(name) in ("wall", "column")}
    is_any_seen = any(classify_name(name) == "wall" for name in named - unseen)
    chosen = named - unseen if is_any_seen else named
    notes = []
    if chosen != layers:
        notes.append(
            f"By their names, these layers were read as the walls: {_join(chosen)}. --layers chooses others."
        )
    if chosen != named:
        notes.append(
            f"These layers were left out, as they are frozen or switched off: {_join(named - chosen)}."
        )
    if missed := _find_door_holders([each for each in strokes if each.layer not in unseen - chosen], chosen):
        notes.append(
            f"Doors also hang in the lines of {_join(missed)}, which were not read as walls. "
            f"If they are walls, give {_write_flag(chosen | missed)}."
        )
    return chosen, notes


def _join(layers: set[str], between: str = ", ") -> str:
    return between.join(sorted({strip_xref(name) for name in layers}))


def _write_flag(layers: set[str]) -> str:
    return f"--layers {_join(layers, ',')!r}"


def _find_door_holders(strokes: list[Stroke], known: set[str]) -> set[str]:
    """The layers that run up to both jambs of a swing and stop there, where no `known` layer passes."""
    lines = [each for each in strokes if classify_stroke(each) not in ("door", "window", "opening")]
    edges = list_edges(lines)
    layers = np.repeat([each.layer for each in lines], [len(each.points) - 1 for each in lines])
    spans = edges[:, 1] - edges[:, 0]
    tree = shapely.STRtree(shapely.linestrings(edges))

    def find_layers_along(point: np.ndarray, leaf: np.ndarray) -> set[str]:
        side = leaf[::-1] * (-_BESIDE, _BESIDE)
        near = tree.query(shapely.linestrings([point - side, point + side]), "intersects")
        is_along = np.abs(spans[near] @ leaf) > 0.99 * np.linalg.norm(spans[near], axis=1) * np.hypot(*leaf)
        return set(layers[near[is_along]].tolist())

    holders = set()
    for arc in find_arcs([each for each in strokes if classify_stroke(each) != "overlay"]):
        for leaf in arc.ends - arc.centre if 80 <= arc.sweep <= 100 else ():
            before, within, beyond, beyond_pair = (
                find_layers_along(arc.centre + share * leaf, leaf)
                for share in (-_PAST_JAMB, 0.5, 1 + _PAST_JAMB, 2 + _PAST_JAMB)
            )
            if not known & before:
                holders |= (before & (beyond | beyond_pair)) - within
    holders -= known
    plain = {name for name in holders if classify_name(name) != "overlay"}
    return plain if plain or known else holders


def _find_most_doubled(strokes: list[Stroke]) -> str:
    by_layer = defaultdict(list)
    for stroke in strokes:
        by_layer[stroke.layer].append(stroke)

    def rate(name: str) -> tuple[bool, float, float]:
        edges = list_edges(by_layer[name])
        length = np.linalg.norm(edges[:, 1] - edges[:, 0], axis=1).sum()
        return classify_name(name) is None, measure_doubling(edges)[1].sum(), length

    return max(by_layer, key=rate)
