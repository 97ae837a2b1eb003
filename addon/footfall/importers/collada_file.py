"""The meshes of a COLLADA (.dae) file and where they stand. Blender 5 has no importer for it."""

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple
from urllib.parse import unquote
from xml.etree import ElementTree

import numpy as np
from mathutils import Vector
from mathutils.geometry import tessellate_polygon

from simcore import InputError
from simcore.files import decode, read_bytes
from simcore.geometry import check_triangle_count

_MAX_BYTES = 500_000_000
_MAX_NODES = 200_000  # with instances expanded
_MAX_DEPTH = 100
_MAX_NUMBER = 1e12  # of a vertex or a transform, so that their product fits Blender's float32
_PRIMITIVES = ("triangles", "polylist", "polygons", "trifans", "tristrips")

Element = ElementTree.Element


class Mesh(NamedTuple):
    vertices: np.ndarray  # (n, 3) in the file's unit
    faces: np.ndarray  # (n, 3)
    symbols: list[tuple[str, int]]  # the material symbol of each run of faces, and its length


class Instance(NamedTuple):
    names: tuple[str, ...]  # of its node and those above it, nearest first
    mesh: Mesh
    matrix: np.ndarray  # (4, 4)
    materials: dict[str, str]  # the name for each symbol


class Collada:
    def __init__(self, path: Path) -> None:
        self._root = _parse(path)
        self._by_id = {each.get("id"): each for each in self._root.iter() if "id" in each.attrib}
        self._meshes: dict[Element, Mesh] = {}
        self._sizes: dict[Element, tuple[int, int]] = {}
        unit = self._root.find("asset/unit")
        self.unit = 1.0 if unit is None else float(unit.get("meter", "1").replace(",", "."))  # m
        self.up = (self._root.findtext("asset/up_axis") or "Y").strip()[:1].lower()
        if not 1e-6 <= self.unit <= 1e6 or self.up not in ("x", "y", "z"):
            raise InputError("its <unit> or its <up_axis> makes no sense. Export it again.")

    def list_instances(self) -> list[Instance]:
        chosen = self._root.find("scene/instance_visual_scene")
        scene = self._root.find(".//visual_scene") if chosen is None else self._follow(chosen.get("url"))
        if scene is None:
            return []
        self._measure(scene, 0)
        with np.errstate(all="ignore"):  # a transform that overflows is refused
            return list(self._walk(scene, np.eye(4), ()))

    def _follow(self, url: str | None) -> Element:
        found = self._by_id.get(unquote(url or "").removeprefix("#"), self._by_id.get((url or "")[1:]))
        if found is None:
            raise InputError(
                f"it refers to {(url or '')[:100]!r}, which is not in it. Export it as one file."
            )
        return found

    def _children(self, node: Element) -> list[Element]:
        return [
            *node.findall("node"),
            *(self._follow(each.get("url")) for each in node.findall("instance_node")),
        ]

    def _uses(self, node: Element) -> Iterator[tuple[Element, Mesh]]:
        for use in (*node.findall("instance_geometry"), *node.findall("instance_controller")):
            geometry = self._follow(use.get("url"))
            if geometry.tag == "controller":  # a skin or a morph is read in its rest pose
                body = geometry.find("*[@source]")
                geometry = self._follow(None if body is None else body.get("source"))
            if geometry not in self._meshes:
                self._meshes[geometry] = self._read_mesh(geometry)
            if len(self._meshes[geometry].faces):
                yield use, self._meshes[geometry]

    def _measure(self, node: Element, depth: int) -> tuple[int, int]:
        """Count nodes and triangles without expanding instances, which can nest into billions."""
        if depth > _MAX_DEPTH:
            raise InputError(f"its nodes are nested more than {_MAX_DEPTH} deep. Explode its groups.")
        if node not in self._sizes:
            below = [self._measure(child, depth + 1) for child in self._children(node)]
            own = [len(mesh.faces) for _, mesh in self._uses(node)]
            nodes = 1 + len(own) + sum(count for count, _ in below)
            triangles = sum(own) + sum(count for _, count in below)
            if nodes > _MAX_NODES:
                raise InputError(f"it has more than {_MAX_NODES:,} nodes. Export the building alone.")
            check_triangle_count(triangles)
            self._sizes[node] = (nodes, triangles)
        return self._sizes[node]

    def _walk(self, node: Element, above: np.ndarray, names: tuple[str, ...]) -> Iterator[Instance]:
        matrix = above @ _read_transform(node)
        if not _is_in_range(matrix):
            raise InputError(
                f"the transform of its node {node.get('name')!r} is not a number, or too large. "
                "Export it again."
            )
        if node.tag == "node" and (name := node.get("name") or node.get("id")):
            names = (name, *names)
        for use, mesh in self._uses(node):
            materials = {}
            for bound in use.iter("instance_material"):
                material = self._by_id.get(bound.get("target", "")[1:], bound)
                materials[bound.get("symbol", "")] = material.get("name") or material.get("id") or ""
            yield Instance(names, mesh, matrix, materials)
        for child in self._children(node):
            yield from self._walk(child, matrix, names)

    def _read_mesh(self, geometry: Element) -> Mesh:
        position = geometry.find("mesh/vertices/input[@semantic='POSITION']")
        if position is None:
            return Mesh(np.zeros((0, 3)), np.zeros((0, 3), np.int64), [])
        source = self._follow(position.get("source"))
        accessor = source.find("technique_common/accessor")
        layout = {} if accessor is None else accessor.attrib
        values = _read_numbers(source.find("float_array"), float)[int(layout.get("offset", 0)) :]
        vertices = values.reshape(-1, int(layout.get("stride", 3)))[:, [0, 1, 2]]
        bad_vertex = InputError(f"its geometry {geometry.get('id')!r} has a bad vertex. Export it again.")
        if not _is_in_range(vertices):
            raise bad_vertex
        runs = [each for each in geometry.iterfind("mesh/*") if each.tag in _PRIMITIVES]
        parts = [_read_faces(run, vertices) for run in runs]
        faces = np.concatenate([np.zeros((0, 3), np.int64), *parts])
        if ((faces < 0) | (faces >= len(vertices))).any():
            raise bad_vertex
        symbols = [(run.get("material", ""), len(part)) for run, part in zip(runs, parts, strict=True)]
        return Mesh(vertices, faces, symbols)


def _parse(path: Path) -> Element:
    text = decode(read_bytes(path, limit=_MAX_BYTES), exact=False).lstrip()
    if "<!ENTITY" in text:  # entities can expand without bound
        raise InputError("it declares XML entities, which COLLADA does not use. Export it again.")
    root = ElementTree.fromstring(text)
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    if root.tag != "COLLADA":
        raise InputError("it is XML, but not COLLADA. Export it again.")
    return root


def _read_numbers(element: Element | None, kind: type) -> np.ndarray:
    """Some exporters write the decimal comma of their locale."""
    text = "" if element is None else element.text or ""
    return np.array(text.replace(",", ".").split(), np.float64 if kind is float else np.int64)


def _read_transform(node: Element) -> np.ndarray:
    matrix = np.eye(4)
    for element in node:
        if element.tag not in ("matrix", "translate", "scale", "rotate"):
            continue
        values = _read_numbers(element, float)
        step = np.eye(4)
        if element.tag == "matrix":
            step = values.reshape(4, 4)
        elif element.tag == "translate":
            step[:3, 3] = values.reshape(3)
        elif element.tag == "scale":
            step[:3, :3] = np.diag(values.reshape(3))
        elif length := np.linalg.norm(values[:3]):
            cross = np.cross(np.eye(3), values[:3] / length)
            angle = np.radians(values[3])
            step[:3, :3] += np.sin(angle) * cross + (1 - np.cos(angle)) * cross @ cross
        matrix = matrix @ step
    return matrix


def _is_in_range(values: np.ndarray) -> bool:
    return bool((np.abs(values) <= _MAX_NUMBER).all())


def _read_faces(run: Element, vertices: np.ndarray) -> np.ndarray:
    """(n, 3) triangles of one primitive element."""
    inputs = run.findall("input")
    stride = 1 + max(int(each.get("offset", 0)) for each in inputs)
    offsets = [int(each.get("offset", 0)) for each in inputs if each.get("semantic") == "VERTEX"]
    if not offsets or offsets[0] < 0:
        raise ValueError(f"a <{run.tag}> has no input of vertices")

    def read_corners(element: Element) -> np.ndarray:
        return _read_numbers(element, int)[offsets[0] :: stride]

    lists = [read_corners(each) for each in run.findall("p")]
    if run.tag == "polylist" and lists:
        sizes = _read_numbers(run.find("vcount"), int)
        if sizes.sum() != len(lists[0]):
            raise ValueError("a <vcount> does not match its <p>")
        if (sizes == 3).all():
            return lists[0].reshape(-1, 3)
        lists = np.split(lists[0], np.cumsum(sizes)[:-1])
    if run.tag == "triangles":
        parts = [corners.reshape(-1, 3) for corners in lists]
    elif run.tag == "tristrips":
        parts = [np.column_stack([corners[:-2], corners[1:-1], corners[2:]]) for corners in lists]
    elif run.tag == "trifans":
        parts = [_make_fan(corners) for corners in lists if len(corners) > 2]
    else:
        polygons = [[corners] for corners in lists]
        polygons += [[read_corners(ring) for ring in pierced] for pierced in run.findall("ph")]
        parts = [_triangulate(rings, vertices) for rings in polygons if len(rings[0]) > 2]
    return np.concatenate([np.zeros((0, 3), np.int64), *parts])


def _make_fan(corners: np.ndarray) -> np.ndarray:
    return np.column_stack([np.full(len(corners) - 2, corners[0]), corners[1:-1], corners[2:]])


def _triangulate(rings: list[np.ndarray], vertices: np.ndarray) -> np.ndarray:
    """A polygon may be concave or have holes, as a wall with a doorway does."""
    if len(rings) == 1 and len(rings[0]) == 3:
        return rings[0][None]
    loops = [[Vector(point) for point in vertices[ring] - vertices[rings[0][0]]] for ring in rings]
    return np.concatenate(rings)[np.array(tessellate_polygon(loops), np.int64).reshape(-1, 3)]
