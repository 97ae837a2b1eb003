"""The .smv file of a case, which lists its meshes, their obstacles and its files of results."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from ...errors import InputError
from ...files import decode, read_bytes

SOOT_EXTINCTION = 8700.0  # m²/kg, FDS's default

_MAX_BYTES = 300_000_000
_MAX_CELLS = 100_000_000  # of one mesh
_MAX_COORDINATE = 1e7  # m
_AXES = ("TRNX", "TRNY", "TRNZ")
_BOX = re.compile(r"&((?:\s+\d{1,9}){6})")
_SLICES = ("SLCF", "SLCC")
_SMOKE_3D = ("SMOKF3D", "SMOKG3D", "SMOKE3D")


@dataclass(eq=False)
class Mesh:
    cells: tuple[int, ...]  # along x, y and z
    nodes: dict[int, np.ndarray] = field(default_factory=dict)  # m, by axis
    obstacles: np.ndarray = field(default_factory=lambda: np.zeros((0, 3, 2), int))  # first and last nodes

    @property
    def bounds(self) -> np.ndarray:
        """(2, 3) the least and the most coordinates, in m."""
        return np.array([self.nodes[axis][[0, -1]] for axis in range(3)]).T


@dataclass(frozen=True)
class Listing:
    """One file of results."""

    mesh: int  # counting from 0
    file: str
    name: str  # of its quantity, as FDS writes it
    unit: str
    box: tuple[int, ...] | None = None  # the first and last index along each axis; None for 3D smoke
    is_centred: bool = False
    soot_extinction: float = SOOT_EXTINCTION


@dataclass
class Index:
    meshes: list[Mesh] = field(default_factory=list)
    listings: list[Listing] = field(default_factory=list)
    planned_end: float | None = None  # s
    has_free_shapes: bool = False  # obstacles that are no boxes


class _Lines:
    def __init__(self, text: str) -> None:
        self._lines = text.split("\n")
        self.number = 0  # of the last one taken, from 1

    def __iter__(self) -> Iterator[str]:
        while self.number < len(self._lines):
            self.number += 1
            yield self._lines[self.number - 1]

    def take(self) -> str:
        """The next line that is not blank."""
        for line in self:
            if line.strip():
                return line.strip()
        raise EOFError

    def take_count(self) -> int:
        count = int(self.take().split()[0])
        if count < 0:
            raise ValueError("a count is negative")
        return count


def read_index(path: Path) -> Index:
    if path.suffix.lower() != ".smv":
        beside = path.with_suffix(".smv").name if path.name else "case.smv"
        raise InputError(
            f"it is not the .smv file of an FDS case. Run FDS, and choose the {beside} it writes."
        )
    lines = _Lines(decode(read_bytes(path, limit=_MAX_BYTES), exact=False))
    index = Index()
    try:
        for line in lines:
            if line[:1].strip():  # keywords start in the first column, and data does not
                _read_section(index, line, lines)
    except EOFError:
        raise InputError(
            f"it stops short at line {lines.number}. Copy it again, or wait until FDS has written it."
        ) from None
    except (ValueError, IndexError, OverflowError) as error:
        raise InputError(
            f"line {lines.number} is damaged ({str(error)[:80]}). Copy the file again."
        ) from None
    if not index.meshes:
        raise InputError("it lists no mesh, so it is no FDS case or is cut short. Copy it again.")
    if any(len(mesh.nodes) < 3 for mesh in index.meshes):
        raise InputError("a mesh has no grid, so the file is cut short. Copy it again.")
    return index


def _read_section(index: Index, line: str, lines: _Lines) -> None:
    keyword, *words = line.upper().split()
    if keyword == "GRID":
        index.meshes.append(_read_grid(lines))
    elif keyword in _AXES:
        axis = _AXES.index(keyword)
        index.meshes[-1].nodes[axis] = _read_nodes(lines, index.meshes[-1].cells[axis])
    elif keyword == "OBST":
        index.meshes[-1].obstacles = _read_obstacles(lines, index.meshes[-1])
    elif keyword in ("TIMES", "VIEWTIMES") and index.planned_end is None:
        index.planned_end = float(lines.take().split()[1])
    elif keyword == "GEOM":
        index.has_free_shapes = True
    elif keyword in _SLICES or keyword in _SMOKE_3D:
        mesh = int(words[0]) - 1
        if not 0 <= mesh < len(index.meshes):
            raise ValueError(f"there is no mesh {mesh + 1}")
        file, name, _ = (lines.take() for _ in range(3))
        unit = next(iter(lines), "").strip()  # which may be blank
        if keyword in _SLICES:
            box = _read_box(line, index.meshes[mesh])
            index.listings.append(Listing(mesh, file, name, unit, box, is_centred=keyword == "SLCC"))
        else:
            extinction = float(words[1]) if len(words) > 1 else SOOT_EXTINCTION
            index.listings.append(Listing(mesh, file, name, unit, soot_extinction=extinction))


def _read_grid(lines: _Lines) -> Mesh:
    cells = tuple(int(word) for word in lines.take().split()[:3])
    if len(cells) < 3 or min(cells) < 1:
        raise ValueError("a mesh needs cells along x, y and z")
    if math.prod(count + 1 for count in cells) > _MAX_CELLS:
        raise InputError(f"a mesh has more than {_MAX_CELLS:,} cells, which is the limit. Split the mesh.")
    return Mesh(cells)


def _read_nodes(lines: _Lines, cells: int) -> np.ndarray:
    for _ in range(lines.take_count()):  # how the grid was stretched
        lines.take()
    nodes = np.array([float(lines.take().split()[1]) for _ in range(cells + 1)])
    if not ((np.abs(nodes) < _MAX_COORDINATE).all() and (np.diff(nodes) > 0).all()):
        raise ValueError("the grid's coordinates do not rise")
    return nodes


def _read_obstacles(lines: _Lines, mesh: Mesh) -> np.ndarray:
    count = lines.take_count()
    for _ in range(count):  # the boxes as they were asked for; the indices are what FDS used
        lines.take()
    indices = [[int(word) for word in lines.take().split()[:6]] for _ in range(count)]
    return np.clip(np.array(indices, int).reshape(count, 3, 2), 0, np.array(mesh.cells)[:, None])


def _read_box(line: str, mesh: Mesh) -> tuple[int, ...]:
    found = _BOX.search(line)
    if found is None:
        raise ValueError("a slice has no indices")
    box = tuple(int(word) for word in found[1].split())
    if not all(0 <= box[2 * axis] <= box[2 * axis + 1] <= mesh.cells[axis] for axis in range(3)):
        raise ValueError("a slice lies outside its mesh")
    return box
