import sqlite3
import subprocess
import sys

import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

from saved_files import OBSTACLES, RUNS, TABLE_FORMS, VADERE_SCENARIO
from shapes import SAMPLES, track
from simcore import InputError, ReadOptions, read_run, write_run

WALK = 1.5 + 0.125 * np.arange(12)
ROOM = "POLYGON ((0 0, 8 0, 8 6, 0 6, 0 0))"


def read(folder, content, **options):
    path = folder / "läuft 人.dat"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_run(path, ReadOptions(**options))


def said(run):
    return " ".join(run.warnings)


@pytest.mark.parametrize(
    ("name", "format", "people", "duration", "width"),
    [
        ("measured/00_01a.h5", "juelich-hdf5", 46, 37.68, 4.9),
        ("measured/040_c_56_h-.txt", "juelich-text", 75, 66.24, 4.9),
        ("measured/AO_300.txt", "juelich-text", 348, 59.875, 6.0),
        ("measured/bi_corr_400_b_03.txt", "juelich-text", 480, 129.84, 10.2),
        ("measured/traj_UNI_CORR_500_01.txt", "juelich-text", 148, 75.52, 10.2),
        ("measured/uo-050-180-180.txt", "juelich-text", 61, 60.875, 2.1),
        ("measured/uo-180-180-070.txt", "juelich-text", 148, 99.9375, 3.2),
        ("measured/uo-180-180-180.txt", "juelich-text", 220, 89.875, 3.4),
        ("runs/other/jupedsim.sqlite", "jupedsim", 30, 19.6, 15),
        ("runs/other/pathfinder.csv", "pathfinder", 150, 139, 24),
        ("runs/other/ucy_zara01_obsmat.txt", "eth-ucy", 148, 360.4, 13.7),
        ("runs/other/vadere_postvis.traj", "vadere", 20, 24.3, 5.6),
    ],
)
def test_real_runs_open_with_their_people_duration_and_unit(data, name, format, people, duration, width):
    run = read_run(data / name)
    assert (run.format, run.people, run.duration) == (format, people, pytest.approx(duration))
    assert np.ptp(run.offset[:, 0]) == pytest.approx(width, rel=0.3)
    assert np.abs(run.offset[:, 2] + run.origin[2]).max() < 0.05
    assert bool(run.layout.walkable) == (format.startswith("ju"))
    assert "not human" not in said(run)


def test_real_srp_runs_lie_inside_their_walls(data):
    run = read_run(data / "runs/srp/comma_40.txt", ReadOptions(geometry=data / "plans/srp"))
    assert (
        shapely.intersects_xy(shapely.from_wkt(run.layout.walkable), *run.tracks().position[:, :2].T).mean()
        > 0.999
    )
    run = read_run(data / "runs/srp/space_floors_12.txt", ReadOptions(geometry=data / "plans/srp_floors"))
    assert np.unique(run.layout.lines[:, 4]).tolist() == run.layout.storeys.tolist() == [0, 3, 6]


@pytest.mark.parametrize("form", TABLE_FORMS)
@pytest.mark.parametrize("format", RUNS)
def test_every_format_reads_the_same_however_it_was_saved(tmp_path, format, form):
    clean, run = read(tmp_path, RUNS[format]), read(tmp_path, TABLE_FORMS[form](RUNS[format]))
    assert (run.format, run.ids.tolist(), run.dt, run.warnings) == (format, [3, 7], clean.dt, clean.warnings)
    assert np.allclose(track(run, 0)[1], np.column_stack([WALK, np.full(12, 2.25), np.zeros(12)]))
    assert np.allclose(track(run, 1)[1][:, 1], WALK)


@pytest.mark.parametrize("format", RUNS)
@given(
    share=st.floats(0, 1),
    junk=st.none() | st.binary(max_size=4) | st.sampled_from([b"9e99", b"nan", b'"', b"\n", b"-"]),
)
def test_text_cut_or_garbled_anywhere_is_read_or_refused_by_name(tmp_path, format, share, junk):
    content = RUNS[format].encode()
    at = int(share * len(content))
    try:
        run = read(tmp_path, content[:at] + (b"" if junk is None else junk + content[at + 1 :]))
        assert run.people >= 1 and np.isfinite(run.offset).all()
    except InputError as error:
        assert "läuft 人.dat" in str(error)


@pytest.mark.parametrize("format", ["sqlite", "hdf5"])
@given(share=st.floats(0, 0.999), junk=st.none() | st.binary(min_size=1, max_size=4))
def test_a_database_cut_or_garbled_anywhere_is_read_or_refused_by_name(tmp_path, format, share, junk):
    (write_hdf5 if format == "hdf5" else write_run)(read(tmp_path, RUNS["csv"]), tmp_path / "whole.sqlite")
    content = (tmp_path / "whole.sqlite").read_bytes()
    at = int(share * len(content))
    try:
        assert read(
            tmp_path, content[:at] + (b"" if junk is None else junk + content[at + len(junk) :])
        ).people
    except InputError as error:
        assert "läuft 人.dat" in str(error)


def write_hdf5(run, path, rows=None):
    import h5py

    kinds = [("id", int), ("frame", int), ("x", float), ("y", float), ("z", float)]
    tracks = run.tracks()
    ids = np.repeat(run.ids, np.diff(tracks.first_row))
    with h5py.File(path, "w") as file:
        table = np.array(list(zip(ids, tracks.frame, *tracks.position.T, strict=True)), kinds)
        stored = file.create_dataset(
            "trajectory", **({"shape": (rows,), "dtype": kinds, "chunks": True} if rows else {"data": table})
        )
        stored.attrs["fps"], file.attrs["wkt_geometry"] = 1 / run.dt, ROOM


def test_hdf5_brings_its_geometry_and_names_what_is_missing(tmp_path, monkeypatch):
    write_hdf5(read(tmp_path, RUNS["csv"]), tmp_path / "run.h5")
    run = read_run(tmp_path / "run.h5")
    assert (run.dt, len(run.layout.lines), run.warnings) == (0.1, 4, ())
    write_hdf5(run, tmp_path / "vast.h5", rows=10**10)
    with pytest.raises(InputError, match="promises 10,000,000,000 rows"):
        read_run(tmp_path / "vast.h5")
    monkeypatch.setitem(sys.modules, "h5py", None)
    with pytest.raises(InputError, match="pip install h5py"):
        read_run(tmp_path / "run.h5")


@pytest.mark.parametrize(
    ("format", "old", "new", "message"),
    [
        ("csv", "3,0.2,1.75", "3,0.2,1.7x", "line 4 has '1.7x'"),
        ("csv", "3,0.0,1.5", "3,0.0,1.x", "line 2 has '1.x'"),
        ("csv", "3,0.2,1.75,2.25,0", "3,0.2,1.75", "line 4 has 3 values where 5"),
        ("csv", "3,0.2,", "3,0.1,", "line 4 repeats id 3"),
        ("csv", "3,0.2,", "3,2e9,", "limit of 10,000,000 frames. Check line 4"),
        ("csv", "3,0.2,", "1e17,0.2,", "line 4: the id"),
        ("csv", "3,0.0,1.5,2.25,0", "lost", "line 2 has 1 values"),
        ("csv", "3,0.2,", "#REF!,0.2,", "line 4 has '#REF!'"),
        ("csv", RUNS["csv"][11:], "", "a header and no rows"),
        ("csv", "id,t,", "id,when,", "no column for t among id, when"),
        ("juelich-text", "3 2 175.0 225.0", "3 2 225.0", "line 5 has 4 values where 5"),
        ("eth-ucy", "20 3 1.75", "20 3 ?", "line 3 has '\\?'"),
        ("vadere", "0.4 1.1", "0.4 0.1", "line 4 has no time, or ends before"),
        ("output.txt", "100\n2\n", "100\n9000000000\n", "line 2 announces 9000000000 people"),
    ],
)
def test_damage_is_named_by_its_line(tmp_path, format, old, new, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, RUNS[format].replace(old, new))


def test_rows_that_are_left_out_are_counted(tmp_path):
    run = read(tmp_path, RUNS["csv"].replace("1.75,2.25", "nan,2.25") + "3,0.0,1.5,2.25,0\n7,1.2,2")
    assert len(run.person) == 23
    assert all(words in said(run) for words in ("middle of line 27", "first line 4", "first line 26"))


@pytest.mark.parametrize(
    ("header", "row", "options"),
    [
        ("Time (ms),Track ID,note,Pos X [mm],Pos Y [mm]", '{k}00,{id},"a, b\nc",{x}e3,{y}e3', {}),
        (",agent_id,timestamp,x_m,y_m", "0,{id},2024-05-31 14:05:0{t},{x},{y}", {}),
        ("name frame x y", "p{id} {k} {x} {y}", {"frame_rate": 10}),
        ("wer;wann;ost;nord", "{id};{t};{x};{y}", {"columns": "id=Wer, t=wann, x=ost, y=4"}),
        ("人,秒,东,北", "{id},{t},{x},{y}", {"columns": "id=人,t=秒,x=东,y=北"}),
        ("", "{y} {x} {k} {id}", {"columns": "id=4,frame=3,x=2,y=1", "dt": 0.1}),
        ("", "{k}0\t{id}\t{x}\t{y}", {"dt": 0.1}),
    ],
)
def test_any_table_opens_by_its_own_or_the_users_names(tmp_path, header, row, options):
    rows = [row.format(id=id, k=k, t=k / 10, x=x, y=id) for id in (3, 7) for k, x in enumerate(WALK)]
    run = read(tmp_path, "\n".join([header, *rows]).encode("gbk"), **options)
    assert (run.people, run.frames, run.dt) == (2, 12, pytest.approx(0.1))
    assert np.allclose(track(run, 1)[1][:, :2], np.column_stack([WALK, np.full(12, 7)]))


def test_unknown_columns_are_asked_for_and_not_guessed(tmp_path):
    for header in ("a,b,c,d,e\n", ""):
        with pytest.raises(InputError, match="Name its columns"):
            read(tmp_path, RUNS["csv"].replace("id,t,x,y,z\n", header))


def test_assumptions_come_with_their_reason_and_can_be_replaced(tmp_path):
    bare = RUNS["juelich-text"].split("\n", 2)[2]
    run = read(tmp_path, bare)
    assert "16 a second is assumed, as in" in said(
        run
    ) and "cm is assumed, since people then walk at 2 m/s" in said(run)
    run = read(tmp_path, bare, unit="mm", frame_rate=50)
    assert (run.warnings, run.dt, track(run, 0)[1][0, 0]) == ((), 0.02, pytest.approx(0.15))
    assert "120 m/s, which is not human" in said(read(tmp_path, bare, unit="m", dt=0.1))
    assert "not human" in said(read(tmp_path, RUNS["csv"], unit="cm"))


def test_uneven_times_are_interpolated_and_feet_are_converted(tmp_path):
    times = [0, 0.1, 0.2, 0.33, 0.4, 0.47, 0.6, 0.7]
    run = read(tmp_path, "t,id,x,y\ns,,ft,ft\n" + "".join(f"{t},1,{4 * t},0\n" for t in times))
    assert np.allclose(track(run, 0)[1][:, 0], np.arange(8) * 0.4 * 0.3048)
    assert "Line 6 is off the usual step" in said(run)


def test_a_run_is_placed_with_its_walls(tmp_path):
    (tmp_path / "läuft 人.WKT").write_bytes(ROOM.encode("utf-16"))
    run = read(tmp_path, RUNS["csv"], flip_y=True, rotation=90, offset="100, 200, 5")
    assert np.allclose(run.at_frame(0)[1][0], (100 - (6 - 2.25), 201.5, 5))
    assert shapely.from_wkt(run.layout.walkable).bounds == pytest.approx((94, 200, 100, 208))
    assert np.allclose(run.layout.lines[:, 4:], 5) and np.allclose(run.layout.lines[:, 0].min(), 94)
    assert not len(read(tmp_path, RUNS["csv"], geometry="none").layout.lines)


def test_levels_are_set_on_the_users_floors(tmp_path):
    for content in ("2\n0 1 1 0 0 0\n1 1 1 2 0 0\n", "id,t,x,y,floor\n0,0,1,1,0\n1,0,1,1,2\n"):
        assert read(tmp_path, content, floor_heights=(1, 5.2, 8.4)).at_frame(0)[1][:, 2] == pytest.approx(
            [1, 8.4]
        )
        with pytest.raises(InputError, match="3 storeys, and 2 floor heights"):
            read(tmp_path, content, floor_heights=(0, 3))


def test_geometry_beside_a_run_is_used_only_if_it_fits(tmp_path):
    (tmp_path / "Obstacles.TXT").write_text(OBSTACLES)
    assert read(tmp_path, RUNS["output.txt"]).layout.lines[-1].tolist() == [4, 0, 4, 3, 0, 0]
    (tmp_path / "Obstacles.TXT").write_text("0 0 5 5\n")
    run = read(tmp_path, RUNS["output.txt"])
    assert not len(run.layout.lines) and "off the floor of Obstacles.TXT" in said(run)
    (tmp_path / "Obstacles.TXT").write_text("0 0 5 5\n0 0 x 5\n")
    assert "line 2 has 'x'" in said(read(tmp_path, RUNS["output.txt"]))


def test_a_vadere_run_takes_the_walls_of_its_scenario(tmp_path):
    (tmp_path / "hall.scenario").write_text(VADERE_SCENARIO)
    assert shapely.from_wkt(read(tmp_path, RUNS["vadere"]).layout.walkable).area == pytest.approx(
        9 * 7 - 2 - 1
    )
    (tmp_path / "hall.scenario").write_text(VADERE_SCENARIO[:-20])
    assert "hall.scenario: it is not a Vadere scenario, or is damaged" in said(read(tmp_path, RUNS["vadere"]))


@pytest.mark.parametrize("name", ["run.sqlite", "run.juelich.txt"])
def test_geometry_is_written_with_a_run(tmp_path, name):
    run = read_run(SAMPLES / "run_v1.npz")
    write_run(run, tmp_path / name)
    assert shapely.from_wkt(read_run(tmp_path / name).layout.walkable).equals(
        shapely.from_wkt(run.layout.walkable)
    )


def test_sqlite_is_read_by_its_columns_whatever_its_version(tmp_path):
    path = tmp_path / ("what% #1.db" if sys.platform == "win32" else "what? #1.db")
    with sqlite3.connect(path) as database:
        database.executescript(
            "CREATE TABLE trajectory_data (pos_y, pos_x, id, frame); CREATE TABLE geometry (wkt);"
            f"INSERT INTO geometry VALUES ('{ROOM}');"
            "INSERT INTO trajectory_data VALUES (2, 1, 5, 0), (2, 1.05, 5, 1);"
        )
    database.close()
    run = read_run(path)
    assert (run.dt, run.at_frame(0)[1].tolist(), len(run.layout.lines)) == (0.04, [[1, 2, 0]], 4)
    assert "25 a second is assumed" in said(run)


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
def test_writing_a_mapped_run_does_not_keep_it_in_memory(tmp_path):
    script = """
import re, numpy as np, simcore
def peak(): return int(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1]) / 1000
rows = 8_000_000
for name, size in (("person", 4), ("offset", 12)):
    open(name, "wb").truncate(rows * size)
run = simcore.Run(
    dt=0.1, ids=np.arange(1), first_row=np.array([0, rows]), origin=np.zeros(3),
    person=np.asarray(np.memmap("person", np.int32, "r")),
    offset=np.asarray(np.memmap("offset", np.float32, "r")).reshape(-1, 3),
)
before = peak()
simcore.write_run(run, "run.npz")
print(peak() - before)
"""
    grown = subprocess.run(
        [sys.executable, "-c", script], cwd=tmp_path, capture_output=True, check=True
    ).stdout
    assert (tmp_path / "run.npz").stat().st_size > 128e6 and float(grown) < 25  # MB
