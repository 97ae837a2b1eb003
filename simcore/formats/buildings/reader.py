"""Choosing a building's reader by the file's ending."""

from collections.abc import Callable, Sequence
from pathlib import Path

from ...progress import Progress
from .contents import BuildingContents
from .dxf import read_dxf
from .ifc import read_ifc

BUILDING_EXTENSIONS = (".ifc", ".dxf")


def read_building_file(
    path: Path,
    layers: Sequence[str] = (),
    unit: float | None = None,
    report: Callable[[Progress], object] = lambda progress: None,
) -> BuildingContents:
    """`layers` are the walls of a DXF, and `unit` is its unit in m. Each is judged if it is not given."""
    if path.suffix.lower() == ".dxf":
        return read_dxf(path, layers, unit, report)
    return read_ifc(path, report)
