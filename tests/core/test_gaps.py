"""Measures of tracks from which rows are missing."""

from dataclasses import replace

import numpy as np
import pytest

from exports import CASES
from shapes import rectangle
from simcore import Area, Line, Measures, Run, read_run
from simcore.analysis.flow import find_crossings
from simcore.run import Layout

LINE = Line(start=(5.05, -1), end=(5.05, 3))


def drop_rows(run, share, seed):
    """The run without a share of its rows, singly and in bursts of five. Each track keeps its ends."""
    tracks = run.tracks()
    rng = np.random.default_rng(seed)
    rows = len(tracks.frame)
    kept = (rng.random(rows) > share / 2) & np.repeat(rng.random(rows // 5 + 1) > share / 2, 5)[:rows]
    kept[tracks.first_row[:-1]] = True
    kept[tracks.first_row[1:] - 1] = True
    ids = np.repeat(run.ids, np.diff(tracks.first_row))
    return Run.from_rows(ids[kept], tracks.frame[kept], tracks.position[kept], dt=run.dt, layout=run.layout)


def make_queue():
    """30 people walk along x in three files, and creep between x = 4 and 6."""
    x = np.concatenate([np.arange(0, 4, 0.125), np.arange(4, 6, 0.02), np.arange(6, 10, 0.125)])
    ids, step = np.mgrid[:30, : len(x)].reshape(2, -1)
    position = np.column_stack([x[step], ids % 3 * 0.6 + 0.1, np.zeros(len(ids))])
    return Run.from_rows(ids, step + 7 * ids, position, dt=0.1)


def make_track(frames, x, z=0.0):
    position = np.column_stack(np.broadcast_arrays(x, 1.0, z))
    return Run.from_rows(np.zeros(len(frames), int), np.array(frames), position, dt=0.5)


def compare_measures(run, line, area, seed):
    whole, holed = (Measures(each, lines=[line], areas=[area]) for each in (run, drop_rows(run, 0.3, seed)))
    assert "gaps in the tracks" in " ".join(holed.warnings) and "gaps" not in " ".join(whole.warnings)
    assert sorted(holed.lines[0].ids) == sorted(whole.lines[0].ids) != []
    assert holed.lines[0].time == pytest.approx(whole.lines[0].time, abs=0.3)
    assert (holed.on_storey == whole.on_storey).all() and (holed.out == whole.out).all()
    for key in ("mean_density", "mean_speed"):
        assert holed.areas[0].summary()[key] == pytest.approx(whole.areas[0].summary()[key], rel=0.02)
    assert holed.people.distance == pytest.approx(whole.people.distance, rel=0.05)  # less sway
    assert holed.people.delay == pytest.approx(whole.people.delay, abs=0.5, nan_ok=True)
    for key in ("evacuation_time", "mean_queued", "time_lost", "peak_density"):
        assert holed.summary()[key] == pytest.approx(whole.summary()[key], rel=0.03)
    assert holed.maps[0].use.sum() == pytest.approx(whole.maps[0].use.sum(), rel=0.01)
    assert holed.jams[0].lost == pytest.approx(whole.jams[0].lost, rel=0.05)


def test_a_frame_missed_at_the_line_loses_no_crossing():
    crossings = find_crossings(read_run(CASES / "missed_sample.csv"), Line(start=(3.5, 0), end=(3.5, 5)))
    assert crossings.time.tolist() == [2.5, 2.5]


@pytest.mark.parametrize("seed", range(3))
def test_every_measure_survives_gaps(seed):
    compare_measures(make_queue(), LINE, Area(polygon=rectangle(3, -1, 7, 2)), seed)


def test_every_measure_of_a_real_crowd_survives_gaps(data):
    run = read_run(data / "measured/uo-180-180-070.txt")
    compare_measures(run, Line(start=(0, 0), end=(1.8, 0)), Area(polygon=rectangle(0, -2, 1.8, 0)), 0)


def test_a_gap_whose_way_is_not_known_is_left_and_reported():
    wall = Layout(lines=np.array([[4.5, 0, 4.5, 2, 0, 0]]))
    assert len(find_crossings(make_track([0, 1, 8, 9], [3, 4, 6, 7]), LINE).ids) == 1
    for run in (
        make_track([0, 1, 30, 31], [3, 4, 6, 7]),
        make_track([0, 1, 3, 4], [3, 4, 60, 61]),
        replace(make_track([0, 1, 8, 9], [3, 4, 6, 7]), layout=wall),
    ):
        measures = Measures(run, lines=[LINE])
        assert not len(measures.lines[0].ids) and "first that of id 0 at 0.5 s" in measures.warnings[0]


def test_nobody_hangs_between_numbered_levels():
    run = Measures(make_track([0, 1, 4, 5], [1, 1.2, 1.4, 1.6], [3, 3, 0, 0])).run
    assert run.tracks().position[:, 2].tolist() == [3, 3, 3, 3, 0, 0]


def keep_rows(run, choose):
    tracks = run.tracks()
    ids = np.repeat(run.ids, np.diff(tracks.first_row))
    kept = choose(ids, tracks.frame)
    return Run.from_rows(ids[kept], tracks.frame[kept], tracks.position[kept], dt=run.dt)


@pytest.mark.parametrize(("lacking", "gap"), [(1, 0), (5, 0), (20, 25)])
def test_a_track_that_lacks_only_its_last_frames_has_not_left(lacking, gap):
    stopped = keep_rows(make_queue(), lambda ids, frame: frame < 220)

    def is_seen(ids, frame):
        is_at_end = np.isin(ids, (20, 21)) & (frame >= 220 - lacking)
        return ~is_at_end & ~((ids == 3) & (frame >= 70) & (frame < 70 + gap))

    whole, holed = Measures(stopped), Measures(keep_rows(stopped, is_seen))
    assert holed.evacuated == whole.evacuated == 9 and len(holed.exits) == 1
    assert (holed.out == whole.out).all()
    assert "(2 in all), count as people who are still there" in " ".join(holed.warnings)
    assert "still there" not in " ".join(whole.warnings)


def test_a_storey_whose_last_person_is_missed_at_the_end_is_not_clear():
    ids, frame = np.array([(id, k) for id in range(3) for k in range(20 - (id == 2))]).T
    run = Run.from_rows(ids, frame, np.column_stack([ids, 0 * ids, 3.0 * (ids == 2)]), dt=0.1)
    assert [storey["clear_at"] for storey in Measures(run).storey_summaries()] == [None, None]


def test_the_last_two_of_a_whole_run_leave_by_ways_of_their_own():
    ids, frame = np.array([(0, k) for k in range(20)] + [(1, k) for k in range(22)]).T
    position = np.column_stack([0.12 * frame, 10 * ids, 0 * ids])
    assert Measures(Run.from_rows(ids, frame, position, dt=0.1)).evacuation_time == 2.1
