"""Footfall and the programs whose files it reads and writes must see the same people in the same places."""

import shutil
from dataclasses import replace

import numpy as np
import pytest
import shapely

from shapes import SAMPLES
from simcore import ReadOptions, read_run, write_run

pedpy = pytest.importorskip("pedpy")
jupedsim = pytest.importorskip("jupedsim")

IN_CM = {"default_frame_rate": 16.0, "default_unit": pedpy.TrajectoryUnit.CENTIMETER}


def assert_same(run, theirs, *, whole=True):
    tracks = run.tracks()
    ids = np.repeat(run.ids, np.diff(tracks.first_row)).tolist()
    ours = dict(
        zip(
            zip(ids, (tracks.frame + round(run.start / run.dt)).tolist(), strict=True),
            tracks.position,
            strict=True,
        )
    )
    found = np.array([ours[key] for key in zip(theirs.data.id, theirs.data.frame, strict=True)])
    assert theirs.frame_rate == pytest.approx(1 / run.dt)
    assert len(found) == len(ours) or not whole
    assert np.abs(found[:, :2] - theirs.data[["x", "y"]].to_numpy()).max() < 1e-3


@pytest.mark.parametrize(
    ("name", "load", "given"),
    [
        ("measured/040_c_56_h-.txt", "txt", {}),
        ("measured/AO_300.txt", "txt", {}),
        ("measured/bi_corr_400_b_03.txt", "txt", {}),
        ("measured/traj_UNI_CORR_500_01.txt", "txt", {"default_unit": pedpy.TrajectoryUnit.METER}),
        ("measured/uo-050-180-180.txt", "txt", IN_CM),
        ("measured/uo-180-180-070.txt", "txt", IN_CM),
        ("measured/uo-180-180-180.txt", "txt", IN_CM),
        ("measured/00_01a.h5", "ped_data_archive_hdf5", {}),
        ("runs/other/jupedsim.sqlite", "jupedsim_sqlite", {}),
        ("runs/other/pathfinder.csv", "pathfinder_csv", {}),
        ("runs/other/vadere_postvis.traj", "vadere", {"frame_rate": 10.0}),
    ],
)
def test_positions_agree_with_pedpy_to_a_millimetre(data, tmp_path, name, load, given):
    copy = tmp_path / "run"
    shutil.copyfile(data / name, copy)
    theirs = getattr(pedpy, f"load_trajectory_from_{load}")(trajectory_file=copy, **given)
    assert_same(read_run(copy), theirs, whole=load != "vadere")  # PedPy leaves out each last footstep


@pytest.mark.parametrize("has_walkable", [True, False])
def test_pedpy_and_jupedsim_load_what_is_written(tmp_path, has_walkable):
    run = read_run(SAMPLES / "run_v1.npz")
    area = shapely.from_wkt(run.layout.walkable).area
    if not has_walkable:  # as on a building, which has only lines
        run = replace(run, layout=replace(run.layout, walkable=""))
    text, database = tmp_path / "run.juelich.txt", tmp_path / "run.sqlite"
    write_run(run, text)
    write_run(run, database)
    assert_same(run, pedpy.load_trajectory_from_txt(trajectory_file=text))
    trajectory = pedpy.load_trajectory_from_jupedsim_sqlite(trajectory_file=database)
    assert_same(run, trajectory)
    walkable = pedpy.load_walkable_area_from_jupedsim_sqlite(trajectory_file=database)
    assert pedpy.is_trajectory_valid(traj_data=trajectory, walkable_area=walkable)
    recording = jupedsim.Recording(str(database))
    assert (recording.num_frames, recording.fps) == (run.frames, 10)
    assert recording.geometry().area == pytest.approx(area, rel=0.01)
    assert recording.bounds().xmax == pytest.approx(8, abs=0.01)
    assert np.allclose([agent.position for agent in recording.frame(5).agents], run.at_frame(5)[1][:, :2])


@pytest.mark.parametrize(("name", "plan"), [("comma_40", "srp"), ("comma_floors_12", "srp_floors")])
def test_pedpy_loads_an_srp_run_with_its_floor(data, tmp_path, name, plan):
    run = read_run(data / "runs" / "srp" / f"{name}.txt", ReadOptions(geometry=data / "plans" / plan))
    write_run(run, tmp_path / "run.sqlite")
    trajectory = pedpy.load_trajectory_from_jupedsim_sqlite(trajectory_file=tmp_path / "run.sqlite")
    walkable = pedpy.load_walkable_area_from_jupedsim_sqlite(trajectory_file=tmp_path / "run.sqlite")
    assert_same(run, trajectory)
    assert pedpy.is_trajectory_valid(traj_data=trajectory, walkable_area=walkable)
