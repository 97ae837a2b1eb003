import bpy
import numpy as np
import pytest

from footfall.playback.bake import load_baked_run
from footfall.video.extent import Extent
from scenes import SCHOOL
from simcore import read_run


@pytest.mark.parametrize(
    ("name", "people", "storeys"),
    [
        ("station", 188, 2),
        ("obstacle", 100, 1),
        ("tower", 204, 6),
        pytest.param("arena", 10_000, 1, marks=pytest.mark.slow),
    ],
)
def test_everyone_leaves_an_example(name, people, storeys):
    bpy.ops.wm.open_mainfile(filepath=str(SCHOOL.with_stem(name)))
    bpy.ops.footfall.simulate()
    run = load_baked_run(bpy.context.scene)
    assert (run.summary()["evacuated"], len(Extent.of(run).storeys)) == (people, storeys)


def test_the_run_to_import_lies_within_its_walls():
    run = read_run(SCHOOL.parent / "crossing" / "output.txt")
    assert (run.people, len(run.layout.lines)) == (28, 12)
    assert np.all((run.offset + run.origin)[:, :2] <= (20, 12))
