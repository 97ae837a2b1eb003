"""PEDSIM's scenes: obstacle lines, waypoints, and boxes of people who loop through them."""

import re
from pathlib import Path

import numpy as np
import shapely

from ...errors import InputError, at_place
from ...files import decode
from ...geometry.polygons import extract_polygons
from ...scenario.groups import MAX_PEOPLE, Group
from ...scenario.places import Waypoint
from ...scenario.scenario import Scenario
from ...scenario.settings import Settings
from ...schema import suggest
from ..layout.solids import line_walls, list_corners
from ..markup import MAX_PLAN_BYTES, Element, find_root_name, parse_xml
from ..tables.text import read_text

# Other programs also have an <agent> with an x, so it takes an attribute that is PEDSIM's own.
_OWN_ATTRIBUTES = {"agent": "n|dx", "waypoint": "r", "obstacle": "x1", "addwaypoint": "id"}
_OWN_TAG = re.compile(
    "|".join(rf"<{tag}\s([^<>]{{0,300}}\s)?({keys})\s*=" for tag, keys in _OWN_ATTRIBUTES.items()),
    re.IGNORECASE,
)
_LONE_AGENT = re.compile(r"<scenario\b[^<>]{0,300}>\s*<agent\s+[xy]\s*=", re.IGNORECASE)
_MAX_COUNT = 1e18
_MARGIN = 5.0  # m of floor round everything, since PEDSIM's space has no bounds
_AREA_A_PERSON = 0.8  # m²; a box with less is widened, since PEDSIM lets people start on top of each other
_STANDING = 0.2  # m


def recognises(head: bytes) -> bool:
    root = find_root_name(head)
    if root is None:
        return False
    text = decode(head, exact=False)
    return root == "welcome" or any(pattern.search(text) for pattern in (_OWN_TAG, _LONE_AGENT))


def read(path: Path, settings: Settings, warnings: list[str]) -> Scenario:
    root = parse_xml(read_text(path, MAX_PLAN_BYTES))
    elements = [root, *root.find_all()]
    named = {
        name: [e for e in elements if e.name == name]
        for name in ("obstacle", "waypoint", "agent", "addwaypoint")
    }
    if unknown := sorted({element.name for element in elements[1:]} - set(named)):
        warnings.append(f"These elements have no counterpart and are not used: {', '.join(unknown)[:200]}.")
    waypoints = {element.attributes.get("id", ""): _waypoint(element) for element in named["waypoint"]}
    agents = [agent for agent in named["agent"] if agent.number("n", 1, _MAX_COUNT)]
    if not agents:
        raise InputError(
            'it has no <agent>, so it is not a PEDSIM scene with people. Add <agent x="0" y="0" n="10">.'
        )
    for agent in agents:
        if agent.number("n", 1, _MAX_COUNT) < 0:
            raise InputError(f"line {agent.line}: n is negative. Give the number of people.")
    if sum(agent.number("n", 1, _MAX_COUNT) for agent in agents) > MAX_PEOPLE:
        raise InputError(f"its agents number more than the limit of {MAX_PEOPLE:,}. Lower n.")
    groups = tuple(_group(agent, number, waypoints, warnings) for number, agent in enumerate(agents, 1))
    lines = np.array(
        [[e.number(key) for key in ("x1", "y1", "x2", "y2")] for e in named["obstacle"]]
    ).reshape(-1, 4)
    marked = Scenario(groups=groups).marked_points()
    everything = np.vstack([marked, lines.reshape(-1, 2)])
    ground = shapely.box(*everything.min(axis=0) - _MARGIN, *everything.max(axis=0) + _MARGIN)
    parts = extract_polygons(ground - line_walls(lines))
    used = shapely.union_all(
        [shapely.multipoints(marked), *(shapely.Polygon(group.polygon) for group in groups)]
    )
    if any(group.loop for group in groups):
        warnings.append(f"PEDSIM's people never leave; the run lasts {settings.duration:g} s.")
    floor = shapely.multipolygons(parts[shapely.intersects(parts, used)])
    return Scenario(geometry=shapely.to_wkt(floor, rounding_precision=-1), groups=groups, settings=settings)


def _waypoint(element: Element) -> Waypoint:
    position = (element.number("x"), element.number("y"))
    radius = element.number("r", 1.0)
    return Waypoint(position=position, radius=min(max(radius, _STANDING), 100))


def _group(agent: Element, number: int, waypoints: dict[str, Waypoint], warnings: list[str]) -> Group:
    middle = np.array([agent.number("x"), agent.number("y")])
    count = agent.number("n", 1, _MAX_COUNT)
    size = np.abs([agent.number("dx", 0.0), agent.number("dy", 0.0)])
    needed = max(count, 1) * _AREA_A_PERSON
    if size.prod() < needed or size.min() < _AREA_A_PERSON:
        size += max((np.sqrt(np.ptp(size) ** 2 + 4 * needed) - size.sum()) / 2, _AREA_A_PERSON - size.min())
        if count > 1:
            warnings.append(
                f"The box of line {agent.line} is widened to {size[0]:.1f} x {size[1]:.1f} m, to hold its "
                "people."
            )
    route = []
    for child in (child for child in agent.children if child.name == "addwaypoint"):
        name = child.attributes.get("id", "")
        if name not in waypoints:
            cure = suggest(name, list(waypoints)[:30]) if waypoints else "Add that <waypoint>."
            raise InputError(f"line {child.line} names the unknown waypoint {name[:30]!r}. {cure}")
        route.append(waypoints[name])
    with at_place(f"line {agent.line}"):
        stay = route[0] if route else Waypoint(position=tuple(middle), radius=min(float(size.max()), 100))
        box = shapely.box(*middle - size / 2, *middle + size / 2)
        return Group(
            name=f"agents {number:03}",
            polygon=list_corners(box),
            count=count,  # type: ignore[arg-type]
            waypoints=tuple(route) if len(route) > 1 else (stay, stay),
            loop=True,
        )
