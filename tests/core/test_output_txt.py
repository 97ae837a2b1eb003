import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from shapes import building, flight, rectangle, track
from simcore import Exit, Group, InputError, ReadOptions, Run, Scenario, read_run, simulate, write_run

COMMA = "2,10,100,100\n2\n7,1.5,2.25,0,0\n3,4e0,5,0,0\n2\n3,4.5,5,0,0\n7,1.75,2.25,-nan(ind),0\n0\n"


def read_text(folder, content, **options):
    path = folder / "any name.dat"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_run(path, ReadOptions(**options))


@pytest.mark.parametrize(
    ("name", "people", "frames", "dt"),
    [
        ("documented_example", 3, 2, 0.03),
        ("comma_40", 40, 2001, 0.03),
        ("space_40", 40, 2001, 0.03),
        ("original_500_cut_short", 500, 10, 0.03),
        ("comma_floors_12", 12, 12001, 0.05),
        ("space_floors_12", 12, 12001, 0.05),
    ],
)
def test_real_runs_import_with_nobody_flickering_and_export_unchanged(
    data, tmp_path, name, people, frames, dt
):
    run = read_run(data / "runs" / "srp" / f"{name}.txt")
    assert (run.people, run.frames, run.dt) == (people, frames, dt)
    for person in range(people):
        assert np.allclose(np.diff(track(run, person)[0]), dt)
    write_run(run, tmp_path / "output.txt")
    again = read_run(tmp_path / "output.txt")
    assert np.array_equal(again.tracks().frame, run.tracks().frame)
    assert np.abs(again.tracks().position - run.tracks().position).max() < 1e-4


@pytest.mark.parametrize(
    "content",
    [
        COMMA,
        COMMA.rstrip(),
        COMMA.replace("\n", "\r\n\r\n"),
        COMMA.encode("utf-8-sig"),
        COMMA.encode("utf-16"),
        COMMA.encode("utf-16-le"),
        ("Übung im Büro\n\n" + COMMA).encode("cp1252"),
        COMMA.replace(",", "\t"),
        COMMA.replace(",", ", ").upper(),
        COMMA.replace(",", ";").replace(".", ",").replace("\n", ";;\n"),
        COMMA.split("\n", 1)[1].replace(",", " "),
    ],
)
def test_a_file_reads_the_same_however_it_was_saved(tmp_path, content):
    run = read_text(tmp_path, content)
    assert (run.ids.tolist(), run.frames) == ([3, 7], 3)
    assert run.at_frame(1)[1].tolist() == [[4.5, 5, 0], [1.75, 2.25, 0]]


@given(st.integers(36, len(COMMA)))
def test_a_file_cut_anywhere_keeps_only_true_frames(tmp_path, length):
    whole = read_text(tmp_path, COMMA)
    if length < COMMA.index("\n2\n3"):
        with pytest.raises(InputError, match="no whole frame"):
            read_text(tmp_path, COMMA[:length])
        return
    run = read_text(tmp_path, COMMA[:length])
    for frame in range(run.frames):
        assert np.array_equal(run.at_frame(frame)[1], whole.at_frame(frame)[1])


@given(st.integers(0, len(COMMA)), st.binary(max_size=4))
def test_a_garbled_file_is_read_or_refused_by_name(tmp_path, at, junk):
    try:
        assert read_text(tmp_path, COMMA[:at].encode() + junk + COMMA[at + 1 :].encode()).frames <= 4
    except InputError as error:
        assert "any name.dat" in str(error)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (COMMA.replace("4.5", "4.x"), "line 6 has '4.x'"),
        (COMMA.replace("3,4e0,5,0,0\n", ""), "line 2 announces 2 people, and 1 rows"),
        ("Dear reader,\nthis is a letter.\n", "not a run"),
        ("", "empty"),
    ],
)
def test_damage_is_named(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        read_text(tmp_path, content)


def test_an_extra_row_and_a_missing_person_cause_no_flicker(tmp_path):
    run = read_text(tmp_path, "2\n0 1 1 0 0 0\n1 5 5 1 0 0\n1\n0 1 1 0 0 0\n0 2 1 0 0 0\n1\n1 7 5 1 0 0\n")
    assert track(run, 0)[1].tolist() == [[1, 1, 0], [2, 1, 0]]
    assert track(run, 1)[1].tolist() == [[5, 5, 3], [6, 5, 3], [7, 5, 3]]


def test_assumptions_are_stated_and_can_be_replaced(tmp_path):
    assert "0.03 s a frame is assumed" in read_text(tmp_path, COMMA).warnings[0]
    run = read_text(tmp_path, COMMA, dt=0.5, flip_y=True)
    assert (run.dt, run.warnings, run.at_frame(0)[1][1, 1]) == (0.5, (), 7.75)
    assert read_text(tmp_path, "1\n0 1 1 2 0 0\n", storey_height=4).at_frame(0)[1][0, 2] == 8


def test_a_run_on_stairs_comes_back_in_the_same_places(tmp_path):
    shift = np.array([-50, 70_000, 10])
    exit = Exit(polygon=np.add(rectangle(-4, 0, -3, 2), shift[:2]), z=10)
    group = Group(positions=np.add([(8, 1, 3.4), (7, 0.5, 3.4)], shift))
    run = simulate(Scenario(geometry=building([s + shift for s in flight()]), exits=(exit,), groups=(group,)))
    write_run(run, tmp_path / "output.txt")
    again = read_run(tmp_path / "output.txt")
    assert (again.dt, again.warnings) == (0.05, ())
    for person in range(2):
        assert np.abs(track(again, person)[1][::2] - track(run, person)[1]).max() < 1e-3


def test_an_export_follows_the_documented_dialect_and_a_stale_side_file_is_noticed(tmp_path):
    path = np.column_stack([np.linspace(-5, -2, 31), np.full(31, 4), np.zeros(31)])
    write_run(Run.from_rows(np.full(31, 9), np.arange(31), path, dt=0.1), tmp_path / "output.txt")
    header, *lines = (tmp_path / "output.txt").read_text().splitlines()
    frames, factor, width, height = map(int, header.split(","))
    rows = np.loadtxt(lines[1::2], delimiter=",")
    assert (frames, len(rows), set(lines[::2])) == (100, 101, {"1"})
    assert ((rows[:, 1:3] >= 0) & (rows[:, 1:3] * factor < (width, height))).all()
    assert np.allclose(np.diff(rows[:, 1]), 0.03, atol=2e-4)
    (tmp_path / "output.txt").write_text(COMMA)
    assert "belongs to another run" in read_run(tmp_path / "output.txt").warnings[0]


def test_a_side_file_may_count_frames_beyond_any_integer(tmp_path):
    (tmp_path / "any name.dat.json").write_text(
        '{"version":1,"people":2,"frames":3,"dt":0.1,"start":0,"origin":[0,0],"levels":[0],'
        f'"heights":{{"3":[[0,0.5],[{10**30},2.5]]}}}}'
    )
    run = read_text(tmp_path, COMMA)
    assert run.tracks().position[:, 2].max() == pytest.approx(0.5)
