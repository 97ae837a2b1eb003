"""A DXF plan in metres at z = 0: an edge-only mesh for each layer of walls, and its doors and windows."""

import logging
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

import numpy as np
import shapely

from ...errors import InputError, format_place, list_some
from ...geometry import extrude_walls, triangulate
from ...progress import Progress
from .contents import BuildingContents, Element, Shape
from .dxf_drawing import Contents, Stroke, find_arcs, list_edges, open_document, read_contents
from .dxf_gaps import Gap
from .dxf_layers import classify_name, strip_xref
from .dxf_places import find_porches, find_separate_plans, name_rooms
from .dxf_plan import Drawing, Plan
from .dxf_wall_layers import choose_layers
from .dxf_walls import Walls, find_treads

_DOOR_HEIGHT = 2.1  # m
_WINDOW_HEIGHT = 2.5  # m, as the walls
_LEAF = 0.04  # m thick
_PLACES_LISTED = 5
_ONE_PLACE = 0.5  # m, within which lines are listed as one


def read_dxf(
    path: Path, patterns: Sequence[str], unit: float | None, report: Callable[[Progress], object]
) -> BuildingContents:
    report(Progress(stage="Reading the drawing"))
    contents, declared = _read_file(path, unit)
    if not contents.strokes and (
        missing := _describe_unread(contents, {each for each, _ in contents.unread})
    ):
        raise InputError(f"it holds no lines. {' '.join(missing)}")
    report(Progress(stage="Finding walls, doors and windows", fraction=0.5))
    layers, notes = choose_layers(contents.strokes, patterns, contents.unseen)
    notes += _describe_unread(contents, layers)
    if damaged := contents.damaged & layers:
        raise InputError(f"a line on layer {min(damaged)!r} is out of all range, or not a number. Delete it.")
    strokes, dashed = _part_dashed(contents.strokes, layers)
    drawing = Drawing(strokes, layers)
    plan, unit_note = drawing.judge_unit(declared) if unit is None else (drawing.read_plan(unit), None)
    if not len(plan.walls.edges):
        raise InputError("those layers hold no line but doors. Choose others.")
    notes += [unit_note] if unit_note else []
    notes += _describe_openings(plan)
    walls, elements = _set_aside(plan, list_edges(dashed) * plan.metres, notes)
    if len(plans := find_separate_plans(walls.edges, plan.openings)) > 1:
        notes.append(
            f"The drawing holds {len(plans)} separate plans, at {_list_centres(plans)}. They were read as "
            "buildings on one level. If they are storeys, no stair joins them, and the time is too short."
        )
    report(Progress(stage="Naming the rooms", fraction=0.9))
    for layer in sorted(layers):
        elements += _make_lines(layer, walls.edges[walls.layers == layer])
    rooms = name_rooms(walls.edges, plan.openings, contents.captions, plan.metres)
    return BuildingContents([*elements, *_make_openings(plan)], notes, rooms=tuple(rooms), is_plan=True)


def _read_file(path: Path, unit: float | None) -> tuple[Contents, float | None]:
    """What it draws, and the m in the unit that it declares, unless `unit` is known."""
    try:
        import ezdxf
        import ezdxf.units
    except ImportError:
        raise InputError("reading DXF needs ezdxf. Install Footfall with its `dxf` extra.") from None
    logging.getLogger("ezdxf").setLevel(logging.CRITICAL)
    try:
        document = open_document(path)
        contents = read_contents(document)
        declared = None
        if unit is None and document.units:
            declared = float(f"{ezdxf.units.conversion_factor(document.units, ezdxf.units.M):.6g}")
    # ezdxf lets Python's own errors through when a file is damaged.
    except (ezdxf.DXFError, ArithmeticError, LookupError, StopIteration, TypeError, ValueError) as error:
        raise InputError(
            f"it is not a DXF file that can be read ({str(error)[:100]}). Export it again."
        ) from None
    return contents, declared


def _part_dashed(strokes: list[Stroke], layers: set[str]) -> tuple[list[Stroke], list[Stroke]]:
    """Among solid walls, a straight dashed line shows what is overhead or is to go. Returns those second."""
    if all(stroke.is_dashed for stroke in strokes if stroke.layer in layers):
        return strokes, []
    swings = {arc.stroke for arc in find_arcs(strokes)}
    kept: list[Stroke] = []
    dashed: list[Stroke] = []
    for index, stroke in enumerate(strokes):
        (dashed if stroke.is_dashed and stroke.layer in layers and index not in swings else kept).append(
            stroke
        )
    return kept, dashed


def _set_aside(plan: Plan, dashed: np.ndarray, notes: list[str]) -> tuple[Walls, list[Element]]:
    """The walls, and the lines that only share their layer, as elements that are ignored."""
    is_tread = find_treads(plan.walls.edges)
    treads = plan.walls.edges[is_tread]
    walls = plan.walls.choose(~is_tread)
    porches, zone = find_porches(walls.edges, plan.openings)
    walls, rims = walls.split(zone)
    ignored = []
    for name, edges, shapes, reading in (
        ("Dashed Lines", dashed, _group(dashed), "dashed lines were read as overhead or removed"),
        ("Treads", treads, _group(treads), "rows of equal lines were read as the treads of a stair"),
        (
            "Porch Edges",
            rims.edges,
            porches,
            "single lines were read as the edge of a porch, a deck or steps",
        ),
    ):
        if len(edges):
            ignored += _make_lines(name, edges, "IGNORE")
            notes.append(
                f"On the walls' layers, {reading}, at {_list_centres(shapes)}. "
                f"If they are walls, set Read As to Floor or Wall for the object {name!r}."
            )
    return walls, ignored


def _group(edges: np.ndarray) -> np.ndarray:
    return shapely.get_parts(shapely.union_all(shapely.buffer(shapely.linestrings(edges), _ONE_PLACE / 2)))


def _list_centres(shapes: np.ndarray) -> str:
    return _list_places(shapely.get_coordinates(shapely.centroid(shapes)))


def _list_places(points: Iterable[np.ndarray]) -> str:
    return list_some([format_place(point) for point in points], _PLACES_LISTED)


def _make_lines(name: str, edges: np.ndarray, role: str = "SOLID") -> list[Element]:
    """One element, or none if there are no edges."""
    points = np.pad(edges.reshape(-1, 2), ((0, 0), (0, 1)))
    shape = Shape(points, edges=np.arange(len(points)).reshape(-1, 2))
    return [Element(name, shape, role=role)] if len(edges) else []


def _list_gaps(plan: Plan, kind: str) -> list[Gap]:
    return [opening.gap for opening in plan.openings if opening.kind == kind]


def _make_openings(plan: Plan) -> list[Element]:
    doors = [
        _make_block(f"Door {number}", gap.outline(_LEAF), _DOOR_HEIGHT, "DOOR")
        for number, gap in enumerate(_list_gaps(plan, "door"), 1)
    ]
    windows = [
        _make_block(f"Window {number}", gap.outline(max(gap.thickness, _LEAF)), _WINDOW_HEIGHT, "OBSTACLE")
        for number, gap in enumerate(_list_gaps(plan, "window"), 1)
    ]
    # Jambs are often drawn with the symbol, which leaves the wall's end open.
    outlines = [each.gap.outline(each.gap.thickness) for each in plan.openings if each.gap.thickness]
    jambs = np.reshape([outline[[1, 2, 3, 0]] for outline in outlines], (-1, 2, 2))
    return [*doors, *windows, *_make_lines("Jambs", jambs)]


def _make_block(name: str, outline: np.ndarray, height: float, role: str) -> Element:
    sides = extrude_walls(np.hstack([outline, np.roll(outline, -1, axis=0)]), 0, height)
    corners = np.concatenate([sides, triangulate(shapely.Polygon(outline), height)]).reshape(-1, 3)
    vertices, faces = np.unique(corners, axis=0, return_inverse=True)
    return Element(name, Shape(vertices, faces.reshape(-1, 3)), role=role)


def _describe_unread(contents: Contents, layers: set[str]) -> list[str]:
    """What the building lacks, since it is not drawn as lines or is in another file."""
    notes = []
    lost = [
        f"{count} {kind} on {strip_xref(layer)}"
        for (layer, kind), count in contents.unread.most_common()
        if layer in layers or classify_name(layer) not in (None, "overlay")
    ]
    if lost:
        notes.append(
            f"Some of the drawing's objects cannot be read, and are missing: {list_some(lost)}. "
            "Explode them into lines, and export the drawing again."
        )
    if contents.xrefs:
        notes.append(
            f"The drawing refers to other files, whose lines are missing: {list_some(contents.xrefs)}. "
            "If they hold walls, bind them and export the drawing again."
        )
    return notes


def _describe_openings(plan: Plan) -> list[str]:
    doors, windows, unclear = (_list_gaps(plan, kind) for kind in ("door", "window", "unclear"))
    notes = []
    if doors or windows:
        notes.append(
            f"The drawing's symbols put a door in {len(doors)} of its gaps, and a window in {len(windows)}. "
            "Nobody passes a window. If one is wrong, change its Read As."
        )
    if unclear:
        places = _list_places(gap.middle for gap in unclear)
        notes.append(
            f"Lines that show neither a door nor a window cross {len(unclear)} of the gaps, as at {places}. "
            "They were left open. If they are windows, put those lines on a layer named Windows."
        )
    if plan.pierced:
        notes.append(
            "Doors are drawn over unbroken walls, so holes were cut for them, "
            f"at {_list_places(leaf.middle for leaf in plan.pierced)}."
        )
    if plan.stray:
        notes.append(
            f"Door swings fit no gap in a wall, at {_list_places(leaf.middle for leaf in plan.stray)}. "
            "If their walls are missing, add those layers with --layers."
        )
    return notes
