"""The places that a plan's lines enclose: the porches among them, and the rooms' names. Lengths are in m."""

import re
from collections import Counter, defaultdict
from itertools import pairwise

import numpy as np
import shapely

from ...geometry import SpaceLabel
from .dxf_drawing import Caption
from .dxf_gaps import find_gaps
from .dxf_layers import classify_name
from .dxf_symbols import Opening

_TOUCH = 0.01  # half the distance within which two lines meet
_THICKEST = 0.6  # of a wall between its two lines
_WIDEST_BARE_GAP = 2.5  # that is taken for a way in, and not for open air
_BARE_DOORWAY = (1.3, 0.5)  # the greatest width and thickness of a gap that parts two named rooms
_STEP = 0.35  # from a door to a point in the place before it
_MAX_NAMES = 5  # in one place, as in an open plan
_MAX_WORDS = 4
_LINE_SPACING = 2.2  # times its height, within which a text goes on from the one above
_WORD = re.compile(r"[^\W\d_]\.?[^\W\d_]")
_MEASURE = re.compile(
    r"""(?i)[=±%"]|\d\s*(['x]|(m[2²]?|mm|cm|qm|sf|sq|ft|м)\b)|^\d{4} """
)  # such as 24 m², 12' x 14', or a door's size code


def find_porches(walls: np.ndarray, openings: list[Opening]) -> tuple[np.ndarray, shapely.Geometry]:
    """The porches of a plan whose (n, 2, 2) `walls` are double lines, and an area that holds their edges.

    A door in a thick wall opens into a porch. It has no opening of its own to the open air, and lines with
    no second line beside them part it from the air.
    """
    drawn = _draw(walls, openings)
    bodies = _grow(_grow(_close(drawn, _THICKEST), -1.5 * _TOUCH), 2.5 * _TOUCH)
    single = drawn - bodies
    places = _list_places(drawn)
    if single.is_empty or single.area > drawn.area / 2 or not len(places):
        return places[:0], shapely.Polygon()
    built = _fill(drawn)
    solid = shapely.union_all([bodies, *places])
    entered = []
    opened = []
    for gap, kind, _ in openings:
        sides = shapely.points(gap.find_sides(_STEP))
        if not shapely.contains(built, sides).all() or not shapely.contains(solid, sides).all():
            opened.extend(sides)
        elif kind == "door" and gap.thickness:
            entered.extend(sides)
    is_shut_in = shapely.intersects(places, shapely.MultiPoint(entered))
    is_shut_in &= ~shapely.intersects(places, shapely.MultiPoint(opened))
    # A porch in a recess lies within the building's outline, but the air still reaches its edge.
    air = _grow(drawn.envelope, 1) - shapely.union_all([drawn, *places])
    air = max(shapely.get_parts(air), key=lambda piece: piece.envelope.area)
    rim = single & _grow(air - _grow(built, -_WIDEST_BARE_GAP), 3 * _TOUCH)
    edges = shapely.intersection(_grow(places[is_shut_in], 3 * _TOUCH), rim)
    is_porch = shapely.area(edges) > 2 * _TOUCH * _THICKEST
    return places[is_shut_in][is_porch], shapely.union_all(edges[is_porch])


def find_separate_plans(walls: np.ndarray, openings: list[Opening]) -> np.ndarray:
    """The outline of each group of walls that stands apart from the others and has doors."""
    doors = shapely.MultiPoint([gap.middle for gap, kind, _ in openings if kind == "door"])
    pieces = shapely.get_parts(_fill(_draw(walls, openings)))
    return pieces[shapely.intersects(pieces, doors)]


def name_rooms(
    walls: np.ndarray, openings: list[Opening], captions: list[Caption], metres: float
) -> tuple[SpaceLabel, ...]:
    """Each enclosed place takes the largest words that are written in it."""
    names = [each for each in captions if _is_name(each)]
    if not names:
        return ()
    places = _list_places(_draw(walls, openings + _find_bare_doorways(walls)))
    points = shapely.points([each.point * metres for each in names])
    written = defaultdict(list)
    for caption, place in shapely.STRtree(places).query(points, "within").T:
        written[place].append(names[caption])
    reach = Counter(layer for found in written.values() for layer in {each.layer for each in found})
    titles = {place: title for place, found in written.items() if (title := _choose_title(found, reach))}
    outlines = shapely.polygons(shapely.get_exterior_ring(places))
    # An outline has no holes, so the rooms that a named corridor runs round need labels of their own.
    covered = shapely.STRtree(places).query(outlines[list(titles)], "covers")[1]
    labels = []
    for place in np.unique(covered):
        name = titles.get(place, "")
        use = " ".join(word for word in name.split() if not any(letter.isdigit() for letter in word))
        corners = shapely.get_coordinates(outlines[place].simplify(_TOUCH))[:-1].tolist()
        labels.append(SpaceLabel(name=name, use=use, outline=tuple(map(tuple, corners)), z=0.0))
    return tuple(labels)


def _grow(shape: shapely.Geometry, distance: float) -> shapely.Geometry:
    with np.errstate(invalid="ignore"):  # GEOS raises the flag at some mitres, though the shape is sound
        return shapely.buffer(shape, distance, cap_style="square", join_style="mitre")


def _close(shape: shapely.Geometry, width: float) -> shapely.Geometry:
    """Fill whatever is narrower than `width`."""
    return _grow(_grow(shape, width / 2), -width / 2) | shape


def _fill(drawn: shapely.Geometry) -> shapely.Geometry:
    """All that lies within the outer walls."""
    outlines = shapely.get_exterior_ring(shapely.get_parts(_close(drawn, _WIDEST_BARE_GAP)))
    return shapely.union_all(shapely.polygons(outlines))


def _draw(walls: np.ndarray, openings: list[Opening]) -> shapely.Geometry:
    """The walls and what fills their gaps, as with a thin pen."""
    filled = [shapely.MultiPoint(gap.outline(gap.thickness)).convex_hull for gap, *_ in openings]
    return shapely.union_all(_grow([*shapely.linestrings(walls), *filled], _TOUCH))


def _list_places(drawn: shapely.Geometry) -> np.ndarray:
    """The holes in the drawing that are wider than a wall."""
    holes = shapely.get_parts(_grow(drawn.envelope, 1) - drawn)
    is_enclosed = shapely.within(holes, drawn.envelope)
    return holes[is_enclosed & ~shapely.is_empty(_grow(holes, -_THICKEST / 2))]


def _find_bare_doorways(walls: np.ndarray) -> list[Opening]:
    """The narrow gaps between two ends of walls that face each other, each of which finds the gap."""
    gaps = [
        gap
        for gap in find_gaps(walls)
        if gap.width <= _BARE_DOORWAY[0] and 0 < gap.thickness <= _BARE_DOORWAY[1]
    ]
    tree = shapely.STRtree([shapely.Point(gap.middle) for gap in gaps])
    pairs = tree.query(tree.geometries, "dwithin", 2 * _TOUCH).T
    facing = {first for first, second in pairs if gaps[first].along @ gaps[second].along < -0.99}
    return [Opening(gaps[index], "unclear", False) for index in sorted(facing)]


def _is_name(caption: Caption) -> bool:
    return (
        bool(_WORD.search(caption.text))
        and not _MEASURE.search(caption.text)
        and len(caption.text.split()) <= _MAX_WORDS
        and classify_name(caption.layer) not in ("door", "window", "opening")
    )


def _choose_title(captions: list[Caption], reach: Counter[str]) -> str:
    """`reach` counts the places that each layer writes in. The rooms' names are in the most."""
    most = max(reach[each.layer] for each in captions)
    captions = [each for each in captions if reach[each.layer] == most]
    largest = max(each.height for each in captions)
    captions = [each for each in captions if each.height >= 0.9 * largest]
    captions.sort(key=lambda each: (-each.point[1], each.point[0]))
    texts = [captions[0].text]
    for above, caption in pairwise(captions):
        if caption.text == above.text:
            continue
        across, down = np.abs(caption.point - above.point) / (largest or 1)
        if down < _LINE_SPACING and across < len(above.text) / 2:
            texts[-1] += f" {caption.text}"
        else:
            texts.append(caption.text)
    return " / ".join(texts) if len(texts) <= _MAX_NAMES else ""
