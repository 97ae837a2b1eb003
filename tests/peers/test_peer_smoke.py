"""fdsreader must read the same values as Footfall, all over each slice."""

import shutil

import numpy as np
import pytest

from fires import BURNER, T_JUNCTION
from simcore import Smoke
from simcore.formats import Air

fdsreader = pytest.importorskip("fdsreader")


def open_both(data, case, folder):
    """fdsreader gets a copy, since it writes beside a case and unpickles what it finds there."""
    path = data / "smoke" / case
    for file in path.parent.iterdir():
        shutil.copyfile(file, folder / file.name)
    return Air(Smoke(file=path)), fdsreader.Simulation(str(folder))


def test_slices_on_nodes_in_four_meshes(data, tmp_path):
    air, theirs = open_both(data, T_JUNCTION, tmp_path)
    plane = theirs.slices[0]
    for part in plane.subslices:
        x, y = np.meshgrid(part.mesh.coordinates["x"][1:-1], part.mesh.coordinates["y"][40:], indexing="ij")
        probes = air.probe(np.column_stack([x.ravel(), y.ravel(), np.full(x.size, 2)]), 0.0)
        for frame in (20, 60, 300):
            expected = part.data[frame, 1:-1, 40:].ravel()
            assert probes.read(plane.times[frame])["extinction"] == pytest.approx(
                expected, rel=1e-5, abs=1e-9
            )


def test_a_slice_on_cell_centres(data, tmp_path):
    air, theirs = open_both(data, BURNER, tmp_path)
    plane = next(each for each in theirs.slices if each.quantity.name == "TEMPERATURE" and each.type == "2D")
    y, z = np.meshgrid(3.65 + 0.1 * np.arange(10), 1.35 + 0.1 * np.arange(11), indexing="ij")
    probes = air.probe(np.column_stack([np.full(y.size, 2.55), y.ravel(), z.ravel()]), 0.0)
    for frame in (60, 120):
        expected = plane.subslices[0].data[frame, :, 13:].ravel()
        assert probes.read(plane.times[frame])["temperature"] == pytest.approx(expected, rel=1e-5)


def test_3d_smoke(data, tmp_path):
    air, theirs = open_both(data, BURNER, tmp_path)
    soot = next(each for each in theirs.smoke_3d if each.quantity.name == "SOOT DENSITY")
    levels = soot.subsmokes[0].data[-1, :, :, 13:]
    points = np.indices(levels.shape).reshape(3, -1).T * 0.1 + (1.1, 3.6, 1.3)
    ours = air.probe(points, 0.0).read(120)["extinction"]
    # They give the byte of opacity, which FDS rounds, where Footfall reads the finer one of density.
    assert np.abs(254 * (1 - np.exp(-0.1 * ours)) - levels.ravel()).max() < 0.6
