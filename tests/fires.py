"""FDS cases for tests, and values that were read from real ones by other means."""

import struct

import numpy as np

from simcore.formats.fds.writer import write_case

SMOKE = "SOOT EXTINCTION COEFFICIENT"
T_JUNCTION = "t_junction/t_junction.smv"
SCHROEDER = "schroeder_room/ASET_animation.smv"
BURNER = "burner_fds610/case001.smv"
# A case, t, x, y, z, a quantity and its value.
PROBES = [
    (T_JUNCTION, 20.046, 20, 11.5, 2, "extinction", 0.252483),
    (T_JUNCTION, 60.008, 5, 11.5, 2, "extinction", 6.37508),
    (T_JUNCTION, 60.008, 15, 12, 2, "extinction", 10.1989),
    (T_JUNCTION, 120.012, 20, 2, 2, "extinction", 19.3869),
    (T_JUNCTION, 300, 28, 12.5, 2, "extinction", 28.6846),
    (SCHROEDER, 20.026, 1.6, 1.6, 2, "extinction", 1.58691),
    (SCHROEDER, 40.040, 10, 5, 2, "extinction", 0.0115914),
    (SCHROEDER, 80.049, 20, 2, 2, "extinction", 0.314047),
    (SCHROEDER, 120, 29, 8.4, 2, "extinction", 1.26074),
    (SCHROEDER, 120, 5, 5, 2, "temperature", 22.1526),
    (BURNER, 60.036, 2.55, 4.35, 1.05, "temperature", 160.686),
    (BURNER, 120, 2.55, 4.05, 2.15, "temperature", 29.1876),
    (BURNER, 60.036, 2.5, 4.4, 2.2, "extinction", 8700 * 8.94567e-6),
    (BURNER, 120, 1.6, 3.9, 2.3, "extinction", 8700 * 7.05546e-6),
    (BURNER, 120, 2.5, 4.4, 1.2, "extinction", 8700 * 1.24559e-5),
]


def make_case(folder, quantities, size=(10, 6, 3), cell=0.5, times=(0, 10, 20), **more):
    """`quantities` is a function for smoke alone, or functions by FDS's names."""
    nodes = [np.linspace(0, side, round(side / cell) + 1) for side in size]
    named = quantities if isinstance(quantities, dict) else {SMOKE: quantities}
    write_case(path := folder / "case.smv", nodes, times, named, **{"heights": [2], **more})
    return path


def centre_on_cells(path):
    """The same values, now standing for the cell before each node."""
    path.write_text(path.read_text().replace("SLCF", "SLCC"))
    return path


def _record(data):
    return struct.pack("<i", len(data)) + data + struct.pack("<i", len(data))


def add_smoke_3d(path, cells, times, level, version=0):
    """3D smoke whose every node has the byte `level`."""
    size = int(np.prod(np.add(cells, 1)))
    runs = [min(254, size - start) for start in range(0, size, 254)]
    packed = b"".join(bytes([255, level, run]) for run in runs)
    content = _record(struct.pack("<8i", 1, version, 0, cells[0], 0, cells[1], 0, cells[2]))
    for time in times:
        content += _record(struct.pack("<f", time)) + _record(struct.pack("<2i", size, len(packed)))
        content += _record(packed)
    path.with_suffix(".s3d").write_bytes(content)
    sizes = "".join(f" {time} {size} {len(packed)} 1e-4\n" for time in times)
    path.with_suffix(".s3d.sz").write_text(f" {version}\n{sizes}")
    path.write_text(f"{path.read_text()}SMOKF3D 1 8700.0\n {path.stem}.s3d\n SOOT DENSITY\n rho_C\n kg/m3\n")
    return path
