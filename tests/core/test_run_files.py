import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from shapes import SAMPLES
from simcore import InputError, Run, read_run, read_scenario, simulate, write_run
from simcore.formats import read_use_tables
from simcore.geometry.simplify import thin


def test_the_frozen_run_opens_whole():
    run = read_run(SAMPLES / "run_v1.npz")
    assert (run.people, run.dt, run.summary()["evacuated"]) == (5, 0.1, 5)
    assert np.allclose(run.at_frame(0)[1][:2], [[2, 2, 0], [3, 2, 0]])
    assert run.outcome.group_names == ("staff", "Gäste")
    assert (run.layout.exits[0].name, run.layout.lines[:, 0].max()) == ("east", pytest.approx(8))


def test_the_frozen_design_and_its_run_keep_their_lifts_rooms_and_smoke():
    scenario = read_scenario(SAMPLES / "design_v1.toml")
    assert (scenario.project.target, scenario.costs.door, scenario.stages[0].wait) == (60, 900, 2)
    assert (scenario.doorways[0].new, scenario.groups[0].delay.shape, scenario.smoke.extinction) == (
        True,
        2,
        0.2,
    )
    assert read_use_tables(scenario.occupancy.tables).uses["studio"].words == ("atelier",)
    run = read_run(SAMPLES / "design_v1.npz")
    assert (run.project, run.occupancy.loads, run.layout.escalators) == (
        scenario.project,
        "ibc",
        scenario.escalators,
    )
    assert (run.outcome.mobility.is_wheeled.sum(), run.exposure.smoke) == (1, scenario.smoke)
    assert "studio" in [room.use for room in run.layout.rooms] and simulate(scenario).people == run.people


@given(
    st.integers(0, 999),
    st.sampled_from([0.03, 0.1, 1 / 16]),
    st.sampled_from([".npz", ".csv", ".sqlite", ".juelich.txt"]),
)
def test_a_run_survives_writing_and_reading(tmp_path, seed, dt, extension):
    rng = np.random.default_rng(seed)
    ids, frame = np.nonzero((rng.random((6, 20)) < 0.7) | (np.arange(6) == 0)[:, None])
    run = Run.from_rows(ids * 7, frame, rng.uniform(-30, 30, (len(ids), 3)) + 1e6, dt=dt, start=20 * dt)
    write_run(run, tmp_path / f"run{extension}")
    again = read_run((tmp_path / f"run{extension}").replace(tmp_path / "no ending"))
    assert (again.ids.tolist(), again.dt, again.start) == (
        run.ids.tolist(),
        pytest.approx(dt),
        pytest.approx(20 * dt),
    )
    assert np.array_equal(again.tracks().frame, run.tracks().frame)
    assert np.abs(again.tracks().position - run.tracks().position).max() < 1e-4


@given(st.floats(0, 0.999))
def test_a_cut_archive_is_refused(tmp_path, share):
    content = (SAMPLES / "run_v1.npz").read_bytes()
    (tmp_path / "cut.npz").write_bytes(content[: int(share * len(content))])
    with pytest.raises(InputError, match=r"cut\.npz"):
        read_run(tmp_path / "cut.npz")


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"version": 99}, "newer Footfall"),
        ({"ids": np.array([{}])}, "damaged"),
        ({"ids": np.arange(2)}, "damaged"),
    ],
)
def test_a_newer_pickled_or_inconsistent_archive_is_refused(tmp_path, change, message):
    np.savez(tmp_path / "run.npz", **{**np.load(SAMPLES / "run_v1.npz"), **change})
    with pytest.raises(InputError, match=message):
        read_run(tmp_path / "run.npz")


def test_a_failed_write_leaves_the_old_file(tmp_path, monkeypatch):
    def full_disk(run):
        yield 0.0, *run.at_frame(0)
        raise OSError(28, "No space left on device")

    (tmp_path / "run.csv").write_text("old")
    monkeypatch.setattr(Run, "each_frame", full_disk)
    with pytest.raises(InputError, match="No space"):
        write_run(read_run(SAMPLES / "run_v1.npz"), tmp_path / "run.csv")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


@given(st.integers(0, 999), st.floats(0.005, 0.2))
def test_thinned_tracks_stay_within_the_tolerance(seed, tolerance):
    values = np.cumsum(np.random.default_rng(seed).normal(0.05, 0.01, (300, 2)), axis=0)
    time, ends = np.arange(300.0) % 100, np.isin(np.arange(300) % 100, (0, 99))
    keep = thin(time, values, ends, tolerance)
    rebuilt = np.column_stack([np.interp(np.arange(300), np.flatnonzero(keep), v[keep]) for v in values.T])
    assert np.linalg.norm(rebuilt - values, axis=1).max() <= tolerance
    assert keep.sum() < 260
