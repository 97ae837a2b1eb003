"""IFC files and DXF plans, read in a child process. tests/blender checks what is read."""

import shutil

import numpy as np
import pytest

from simcore import InputError
from simcore.background import BackgroundBuildingFile
from simcore.formats import read_building_file


@pytest.mark.parametrize("name", ["duplex/model.ifc", "dxf_iso_office/model.dxf"])
def test_a_child_gives_just_what_this_process_reads(data, name):
    reports = []
    here = read_building_file(data / "buildings" / name, report=reports.append)
    there = BackgroundBuildingFile(data / "buildings" / name, (), None).result()
    fractions = [report.fraction for report in reports]
    assert len(fractions) > 2 and fractions == sorted(fractions) and fractions[-1] > 0.8
    for field in ("notes", "rooms", "storeys", "is_plan"):
        assert getattr(there, field) == getattr(here, field)
    for one, other in zip(here.elements, there.elements, strict=True):
        assert (one.name, one.role, one.space) == (other.name, other.role, other.space)
        assert all(map(np.array_equal, (one.matrix, *one.shape), (other.matrix, *other.shape)))
    assert len({id(each.shape) for each in here.elements}) == len({id(each.shape) for each in there.elements})


def test_a_refusal_names_the_place_that_the_user_knows(data, tmp_path):
    unpacked = tmp_path / "a.ifc"
    shutil.copy(data / "buildings" / "dxf_house" / "model.dxf", unpacked)
    job = BackgroundBuildingFile(unpacked, (), None, place="site.zip: a.ifc", is_temporary=True)
    with pytest.raises(InputError, match=r"^site\.zip: a\.ifc: it is not an IFC file"):
        job.result()
