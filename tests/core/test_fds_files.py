import json
import shutil

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fires import PROBES, SCHROEDER, SMOKE, add_smoke_3d, centre_on_cells, make_case
from simcore import InputError, Smoke
from simcore.cli import main
from simcore.formats import Air
from simcore.formats.fds.writer import write_case


def read(path, time, *points, quantity="extinction", reach=1.0, **placing):
    values = Air(Smoke(file=path, **placing)).probe(np.array(points, float), reach).read(time)
    return values.get(quantity, np.full(len(points), np.nan))


def slope(time, x, y, z):
    return 0.1 * time + x + 2 * y + 0 * z


@pytest.mark.parametrize(("case", "time", "x", "y", "z", "quantity", "value"), PROBES)
def test_real_cases_are_read_exactly(data, capsys, case, time, x, y, z, quantity, value):
    assert main(["smoke", str(data / "smoke" / case), "--at", f"{time},{x},{y},{z}", "--json"]) == 0
    figures = json.loads(capsys.readouterr().out)
    assert figures["at"][0][quantity] == pytest.approx(value, rel=5e-6)
    assert figures["warnings"] == []


def test_old_3d_smoke_is_read_where_there_is_no_slice(data, tmp_path):
    folder = shutil.copytree(
        (data / "smoke" / SCHROEDER).parent, tmp_path / "case", copy_function=shutil.copyfile
    )
    folder.chmod(0o755)
    (folder / "ASET_animation_01.sf").unlink()
    assert read(folder / "ASET_animation.smv", 120, (29, 8.4, 2)) == pytest.approx(1.2453, rel=1e-4)


@pytest.mark.parametrize(("version", "expected"), [(0, -np.log(0.5) / 0.5), (1, 0.5 * 8700e-4)])
def test_3d_smoke_of_both_versions(tmp_path, version, expected):
    path = add_smoke_3d(make_case(tmp_path, {"TEMPERATURE": slope}), (20, 12, 6), (0, 10), 127, version)
    assert read(path, 5, (3, 3, 1)) == pytest.approx(expected, rel=1e-5)


@pytest.fixture(scope="module")
def stretched(tmp_path_factory):
    nodes = [10 * np.linspace(0, 1, 12) ** 2, np.linspace(0, 6, 7), np.linspace(0, 3, 7)]
    path = tmp_path_factory.mktemp("case") / "case.smv"
    write_case(path, nodes, (0, 7, 20), {SMOKE: lambda time, x, y, z: slope(time, x, y, z) + z})
    return path


@given(
    time=st.floats(0, 20), x=st.floats(0, 10), y=st.floats(0, 6), z=st.floats(0, 3), turn=st.floats(-180, 180)
)
def test_a_linear_field_is_exact_between_nodes_and_frames_however_it_is_placed(
    stretched, time, x, y, z, turn
):
    cos, sin = np.cos(np.radians(turn)), np.sin(np.radians(turn))
    point = (500_000 + x * cos - y * sin, -30 + x * sin + y * cos, z + 4)
    found = read(stretched, time - 5, point, offset=(500_000, -30, 4), turn=turn, start=5)
    assert found == pytest.approx(slope(time, x, y, z) + z, abs=2e-3)


def test_cell_centres_lie_half_a_cell_before_their_nodes(tmp_path):
    path = centre_on_cells(make_case(tmp_path, slope))
    assert read(path, 0, (3, 2, 1.75), (3.25, 2.25, 1.75)) == pytest.approx([3.25 + 4.5, 3.5 + 5])


@pytest.mark.parametrize("is_centred", [False, True])
@pytest.mark.parametrize("wall", [(5, 5), (5, 5.5), (4.5, 6)])
def test_nothing_is_interpolated_through_a_wall(tmp_path, wall, is_centred):
    def one_side(time, x, y, z):
        on_face = 4.0 if wall[0] == wall[1] and not is_centred else 8.0  # FDS gives such nodes the mean
        return np.select([x < wall[0], x == wall[0]], [8.0, on_face], 0.0)

    path = make_case(tmp_path, one_side, obstacles=[(*wall, 0, 6, 0, 3)])
    path = centre_on_cells(path) if is_centred else path
    ways = (-0.4, -0.1, -0.01, 0.2 * (wall[1] - wall[0]) - 1e-3)  # the last lies in a thick wall's near side
    assert read(path, 0, *((wall[0] + way, 2.2, 2) for way in ways)) == pytest.approx([8] * 4)
    assert read(path, 0, *((wall[1] - way, 2.2, 2) for way in ways)) == pytest.approx([0] * 4)


def test_a_slice_does_not_speak_for_the_storey_beyond_a_slab(tmp_path):
    path = make_case(tmp_path, slope, size=(10, 6, 6), heights=[3], obstacles=[(0, 5, 0, 6, 2.5, 3)])
    under, in_well, over = read(path, 0, (2, 2, 2.1), (8, 2, 2.1), (2, 2, 3.5))
    assert np.isnan(under) and (in_well, over) == (12, 6)


@pytest.mark.parametrize(
    ("name", "stored"),
    [("SOOT VISIBILITY", 1.5), ("SOOT OPTICAL DENSITY", 0.8686), ("SOOT DENSITY", 2 / 8700)],
)
def test_other_measures_of_smoke_become_extinction(tmp_path, name, stored):
    assert read(make_case(tmp_path, {name: lambda *_: stored}), 0, (1, 1, 2)) == pytest.approx(2, rel=1e-4)


def test_a_file_that_is_cut_short_is_read_as_far_as_it_goes_and_says_so(tmp_path):
    path = make_case(tmp_path, slope)
    file = tmp_path / "case_1_1.sf"
    file.write_bytes(file.read_bytes()[:-10])
    air = Air(Smoke(file=path))
    assert air.case.duration == 10
    assert "cut short or still being written: case_1_1.sf (to 10.0 s)" in air.warnings[0]
    assert "10.0 s of the 20 s" in air.warnings[1]


def test_after_a_restart_the_later_frames_count(tmp_path):
    calls = iter(range(9))
    path = make_case(tmp_path, lambda *_: next(calls), times=(0, 10, 20, 10, 20, 30))
    assert [read(path, time, (1, 1, 2))[0] for time in (0, 10, 30)] == [0, 3, 5]


def test_a_copy_may_change_line_ends_and_letter_case(tmp_path):
    path = make_case(tmp_path, slope)
    path.write_bytes(path.read_bytes().replace(b"\n", b"\r\n"))
    (tmp_path / "case_1_1.sf").rename(tmp_path / "CASE_1_1.SF")
    assert read(path, 0, (1, 1, 2)) == 3


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda path: path.unlink(), "cannot be read"),
        (lambda path: path.write_text(path.read_text()[:150]), "stops short|damaged"),
        (lambda path: path.write_text("&HEAD CHID='a' /"), "lists no mesh"),
        (lambda path: path.write_text(path.read_text().replace(" 20 12 6", " 20000 12000 6000")), "limit"),
        (lambda path: path.write_text(path.read_text().replace(SMOKE, "PRESSURE")), "only PRESSURE"),
        (lambda path: path.write_text(path.read_text().replace("& 0 20", "& 0 19")), "does not fit its mesh"),
        (lambda path: path.with_name("case_1_1.sf").unlink(), "missing: case_1_1.sf"),
        (lambda path: path.with_name("case_1_1.sf").write_bytes(b""), "still being written"),
    ],
)
def test_a_bad_case_is_refused_with_its_name_and_the_cause(tmp_path, spoil, message):
    spoil(path := make_case(tmp_path, slope))
    with pytest.raises(InputError, match=f"case.smv: .*({message})"):
        Air(Smoke(file=path))


def test_the_command_gives_null_where_and_when_there_is_no_data(tmp_path, capsys):
    points = ["5,1,1,2", "5,40,1,2", "25,1,1,2"]
    assert (
        main(["smoke", str(make_case(tmp_path, slope)), *(f"--at={each}" for each in points), "--json"]) == 0
    )
    figures = json.loads(capsys.readouterr().out)
    assert [(each["extinction"], each["temperature"]) for each in figures["at"]] == [
        (3.5, None),
        *[(None, None)] * 2,
    ]
    assert (figures["duration"], figures["quantities"], len(figures["warnings"])) == (20, ["extinction"], 2)
