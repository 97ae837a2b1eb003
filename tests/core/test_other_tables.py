"""Tables that could be taken for something else: what their header states, and what a crowd can be."""

import numpy as np
import pytest

from exports import CASES
from shapes import track
from simcore import InputError, ReadOptions, read_run

WALK = 1 + 0.6 * np.arange(9)


def read(folder, content, **options):
    (folder / "run").write_text(content, encoding="utf-8")
    return read_run(folder / "run", ReadOptions(**options))


def said(run):
    return " ".join(run.warnings)


def write_rows(header, row, people=(1, 2)):
    """Two people walk along x, 3 m apart. `row` is given the id, the frame, x and y."""
    return header + "".join(row(id, k, x, 3 * id - 2) + "\n" for k, x in enumerate(WALK) for id in people)


@pytest.mark.parametrize(
    ("name", "dt", "low", "high"),
    [
        ("fps_in_project_name.txt", 0.04, (1, 1, 0), (1.4, 4, 0)),
        ("unit_of_another_column.txt", 0.5, (1, 1, 0), (5.8, 4, 0)),
        ("minutes_seconds.csv", 0.5, (1, 1, 0), (5.8, 4, 0)),
        ("row_number_as_id.csv", 0.5, (1, 1, 0), (5.8, 4, 0)),
        ("r_row_names.txt", 0.5, (1, 1, 0), (5.8, 4, 0)),
        ("y_is_up.csv", 0.5, (1, 1, 0), (4, 5.8, 0)),
        ("named_floors.csv", 0.5, (1, 1, 0), (5.8, 1, 3)),
        ("z_in_own_unit.csv", 0.5, (1, 1, 0), (5.8, 1, 3.5)),
        ("frame_first.txt", 0.4, (1, 1, 0), (5.8, 4, 0)),
        ("jupedsim_trajectory.xml", 0.5, (1, 1, 0), (5.8, 4, 0)),
        ("viswalk.pp", 0.5, (1, 1, 0), (5.8, 4, 0)),
        ("pathfinder_people.json", 0.5, (1, 1, 0), (5.8, 4, 0)),
        ("packed.csv.gz", 0.5, (1, 1, 0), (5.8, 4, 0)),
        ("nanoseconds.csv", 0.5, (1, 1, 0), (5.8, 4, 0)),
    ],
)
def test_two_people_walk_for_nine_frames(name, dt, low, high):
    run = read_run(CASES / name)
    position = run.tracks().position
    assert (run.people, run.frames, run.dt) == (2, 9, dt)
    assert np.allclose([position.min(axis=0), position.max(axis=0)], [low, high], atol=1e-5)


@pytest.mark.parametrize(
    ("comments", "rate", "doubt"),
    [
        ("# framerate: 2\n# raw file: D:\\60 fps\\a.trc", 2, None),
        ("# description: foyer at 50 fps\n# Frame Rate (Hz): 2,5", 2.5, None),
        ("# camera frame rate: 50\n# fps=2", 2, None),
        ("# project: fps_50\n# framerate: 3000/1001", 3000 / 1001, None),
        ("# time step: 500 ms", 2, "from the comment"),
        ("# filmed at 2 fps in May", 2, "from the comment"),
        ("# framerate: 2\n# framerate: 4", 2, "state 2 and 4"),
        ("# project: foyer_50fps", 25, "does not state its frame rate"),
    ],
)
def test_the_headers_own_frame_rate_wins(tmp_path, comments, rate, doubt):
    run = read(tmp_path, write_rows(f"{comments}\n# unit: m\n", lambda *row: "{} {} {} {}".format(*row)))
    assert run.dt == pytest.approx(1 / rate)
    assert doubt in said(run) if doubt else not run.warnings


@pytest.mark.parametrize(
    ("comments", "is_stated"),
    [
        ("# positions in cm, speeds in m/s", True),
        ("# X,Y: coordinates (cm)\n# z: body height in m", True),
        ("# all values in centimetres\n# accuracy in mm", True),
        ("# id frame x/cm y/cm z/m", True),
        ("# id frame x y height(m)", False),
        ("# the room's width is given in feet", False),
    ],
)
def test_a_unit_counts_only_for_what_it_names(tmp_path, comments, is_stated):
    rows = write_rows(
        f"# framerate: 2\n{comments}\n", lambda id, k, x, y: f"{id} {k} {100 * x} {100 * y} 1.8"
    )
    run = read(tmp_path, rows)
    assert np.allclose(track(run, 1)[1], np.column_stack([WALK, np.full(9, 4), np.zeros(9)]))
    assert ("does not state its unit" not in said(run)) == is_stated


@pytest.mark.parametrize(
    ("header", "row", "doubt"),
    [
        ("id,track_id,t,x,y", lambda id, k, x, y: f"{id},{id + 10 * (k > 4)},{k / 2},{x},{y}", "'track_id'"),
        ("id,time,frame,x,y", lambda id, k, x, y: f"{id},{k // 2},{k},{x},{y}", "taken from 'frame'"),
        ("id,t,px,py,world_x,world_y", lambda id, k, x, y: f"{id},{k / 2},7,7,{x},{y}", "also has 'px'"),
        ("id,t,x,y", lambda id, k, x, y: f"{id},{k / 2},{x},{y},9", "4 names for 5 values"),
        ("id,t,x,y,z", lambda id, k, x, y: f"{id},{k / 2},{x},{y},{1.5 + id / 10}", "as heads do"),
        ("id,t,x,y,z", lambda id, k, x, y: f"{id},{k / 2},{x},0,{y}", "y seems to be up"),
        ("id,t,x,y,z", lambda id, k, x, y: f"{id},{k / 2},{x / 0.3048},{y},0", "metres are assumed"),
        ("id,t,x,y,floor", lambda id, k, x, y: f"{id},{k / 2},{x},{y},{'AZ'[id - 1]}x", "by the alphabet"),
        ("id,t,x,y,level", lambda id, k, x, y: f"{id},{k / 2},{x},{y},{'ABC'[k % 3]}", "'level' is not used"),
        (
            "id,t,x,y,floor",
            lambda id, k, x, y: f"{id},{k / 2},{x},{y},{'L1' if k else ''}",
            "line 2 has no floor",
        ),
    ],
)
def test_what_could_be_read_otherwise_is_said(tmp_path, header, row, doubt):
    run = read(tmp_path, write_rows(header + "\n", row))
    assert (run.people, run.frames, run.dt) == (2, 9, 0.5)
    assert doubt in said(run)


def test_whole_minutes_and_seconds_and_exchanged_names_are_doubted(tmp_path):
    run = read(tmp_path, write_rows("id,t,x,y\n", lambda id, k, x, y: f"{id},14:0{k},{x},{y}"))
    assert run.dt == 1 and "hours and minutes" in said(run)
    run = read(tmp_path, write_rows("frame,id,x,y\n", lambda *row: "{},{},{},{}".format(*row)))
    assert "id and frame were exchanged" in said(run)


@pytest.mark.parametrize("order", [1, -1])
def test_people_side_by_side_are_not_taken_for_one_who_steps_aside(tmp_path, order):
    rows = write_rows("", lambda id, k, x, y: "{} {} ".format(*(id, k)[::order]) + f"{2 * x} {y / 6} 0")
    assert read(tmp_path, rows, dt=1).people == 2


def test_stairs_lifts_and_named_axes_are_not_turned(tmp_path):
    stair = write_rows("id,t,x,y,z\n", lambda id, k, x, y: f"{id},{k / 2},{x},{y / 4},{0.6 * x}")
    assert np.ptp(read(tmp_path, stair).offset[:, 2]) == pytest.approx(2.88)
    lift = write_rows(
        "id,t,x,y,z\n", lambda id, k, x, y: f"{id},{k / 2},{min(x, 2.8)},{y / 9},{max(x - 2.8, 0)}"
    )
    assert np.ptp(read(tmp_path, lift).offset[:, 2]) == pytest.approx(3)
    run = read_run(CASES / "y_is_up.csv", ReadOptions(columns="y=y,z=z"))
    assert np.ptp(run.offset[:, 2]) == pytest.approx(4.8)
    assert not read_run(CASES / "y_is_up.csv", ReadOptions(columns="y=z,z=y")).warnings


@pytest.mark.parametrize(
    ("names", "heights"),
    [(("B1", "G", "1"), (-3, 0, 3)), (("2.UG", "EG", "2.OG"), (-6, 0, 6)), (("9F", "10F", "11F"), (0, 3, 6))],
)
def test_floors_are_stacked_by_their_names(tmp_path, names, heights):
    rows = write_rows(
        "id,t,x,y,z,floor\n", lambda id, k, x, y: f"{id},{k / 2},{x},1,0,{names[id]}", (2, 0, 1)
    )
    assert read(tmp_path, rows).at_frame(0)[1][:, 2].tolist() == list(heights)


@pytest.mark.parametrize(
    ("header", "row", "message"),
    [
        ("id,t,x,y", lambda id, k, x, y: f"{2 * k + id},{k / 2},{x},{y}", "'id' comes twice"),
        ("id,t,x,y", lambda id, k, x, y: f"{id},{k // 3},{x},{y}", "times may be rounded"),
        (
            "id,t,x,y",
            lambda id, k, x, y: f"{id},{k + 1}e20,{x},{y}",
            "line 2 has the time 1e.20, which is too",
        ),
        ("id,step,x,y", lambda id, k, x, y: f"{id},{k / 2},{x},{y}", "holds no frame numbers"),
    ],
)
def test_a_refusal_gives_the_true_reason(tmp_path, header, row, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, write_rows(header + "\n", row))


@pytest.mark.parametrize("name", ["measured/uo-050-180-180.txt", "runs/other/pathfinder.csv"])
def test_real_crowds_are_known_with_y_up_and_with_the_frame_first(data, tmp_path, name):
    run = read_run(data / name)
    tracks = run.tracks()
    ids = np.repeat(run.ids, np.diff(tracks.first_row))
    x, y, z = tracks.position.T
    for header, columns in (
        ("id,frame,x,y,z", (ids, tracks.frame, x, z, y)),
        ("", (tracks.frame, ids, x, y)),
    ):
        np.savetxt(tmp_path / "run", np.column_stack(columns), "%.7g", ",", header=header, comments="")
        again = read_run(tmp_path / "run", ReadOptions(dt=run.dt))
        assert np.allclose(again.tracks().position, tracks.position, atol=0.05)


def test_a_page_break_among_rows_is_a_blank_line(tmp_path):
    rows = ["id frame x y", "a 1 0 1.0 1", "\f", "b 1 1 1.1 1", "c 1 2 1.2 1"]
    (tmp_path / "run.txt").write_text("\n".join(rows))
    assert read_run(tmp_path / "run.txt", ReadOptions(dt=0.1)).frames == 3
