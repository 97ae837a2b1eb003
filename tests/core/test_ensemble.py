"""Many runs: their statistics, comparing, resuming, failing, and Dask."""

import contextlib
import json
import math
import os
import signal
import sys
import time
from dataclasses import replace

import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.cluster import local_cluster, started
from crowds import three_rooms
from processes import UNDER_WINE
from shapes import SAMPLES, building, plan, rectangle, room_with_door
from simcore import (
    Distribution,
    Exit,
    Group,
    InputError,
    Scenario,
    read_run,
    run_ensemble,
    simulate,
    sweep,
    write_scenario,
)
from simcore.background.ensemble import BackgroundEnsemble
from simcore.cli import main
from simcore.ensemble.results import ensemble_from_json
from simcore.ensemble.statistics import describe, paired, t_limit
from simcore.formats.scenarios.design_archive import unpack_designs
from simcore.scenario.distributions import draw
from simcore.scenario.variants import parse_values, shut_exit
from simcore.schema import list_settings

NARROW = three_rooms(middle=0.7)
posix_only = pytest.mark.skipif(sys.platform == "win32", reason="uses signals")


@pytest.fixture(scope="module")
def local(tmp_path_factory):
    designs = {"narrow": NARROW, "wide": three_rooms()}
    return run_ensemble(designs, 8, processes=2, keep=tmp_path_factory.mktemp("kept"))


def children_of(pid):
    return pytest.importorskip("psutil").Process(pid).children(recursive=True)


def wait_until(condition, seconds=120):
    end = time.monotonic() + seconds
    while not (met := condition()):
        assert time.monotonic() < end
        time.sleep(0.01)
    return met


def have_ended(processes):
    def is_alive(process):
        with contextlib.suppress(sys.modules["psutil"].NoSuchProcess):
            return process.status() != "zombie"

    return not any(map(is_alive, processes))


def test_statistics_match_the_tables():
    limits = [t_limit(0.95, freedom) for freedom in (1, 2, 3, 4, 9, 30, 1000)]
    assert limits == pytest.approx([12.706, 4.303, 3.182, 2.776, 2.262, 2.042, 1.962], abs=0.001)
    figures = describe([1, 2, 3, 4, 5])
    assert (figures["mean"], figures["sd"], figures["p95"]) == pytest.approx((3, math.sqrt(2.5), 4.8))
    assert figures["ci_high"] == pytest.approx(3 + 2.776 * math.sqrt(0.5), abs=0.001)
    assert describe([7])["sd"] is None


def test_noise_is_taken_for_a_difference_one_time_in_twenty():
    draws = np.random.default_rng(1).normal(0, 3, (1500, 3, 6))
    alarms = [
        any((each := paired(row, 3))["ci_low"] > 0 or each["ci_high"] < 0 for row in study) for study in draws
    ]
    assert 0.035 < np.mean(alarms) < 0.065


def test_widening_the_narrow_door_helps(local):
    (comparison,) = local.summary()["comparisons"]
    assert (comparison["design"], comparison["verdict"]) == ("wide", "faster")
    assert comparison["ci_high"] < -3
    assert all(math.dist(trial.worst_jam["position"][:2], (10, 14)) < 1 for trial in local.designs[0].trials)


def test_the_median_and_the_worst_run_can_be_had_again(local):
    design = local.summary()["designs"][1]
    times = sorted(design["evacuation_times"])
    assert design["seeds"] == list(range(1, 9)) and len(set(times)) > 4
    again = [
        simulate(local.scenario_of(which, "wide")).summary()["evacuation_time"]
        for which in ("median", "worst")
    ]
    assert again == [times[4], times[-1]]


def test_what_cannot_be_compared_is_not_called_better(tmp_path):
    floor = shapely.box(0, 0, 10, 4) | shapely.box(0, 5, 40, 9)
    exits = [
        Exit(name="near", polygon=rectangle(9, 0, 10, 4)),
        Exit(name="far", polygon=rectangle(39, 5, 40, 9)),
    ]
    base = plan(floor, exits, [Group(positions=[(1, 1), (1, 2), (1, 6), (1, 7)])])
    designs = {
        "base": base,
        "renamed": replace(base, groups=(replace(base.groups[0], name="others"),)),
        "trapped": shut_exit(base, "far"),
        "cut short": sweep(base, "duration", [5])["duration = 5"],
        "impossible": replace(base, groups=(Group(positions=[(99, 99)]),)),
    }
    figures = run_ensemble(designs, 3, processes=1, keep=tmp_path).summary()
    assert [each["verdict"] for each in figures["comparisons"]] == ["noise", *["undecided"] * 3]
    assert "2 more people with no route" in figures["comparisons"][1]["text"]
    assert [(each["runs"], each["unfinished"], each["failed"]) for each in figures["designs"][3:]] == [
        (3, 3, 0),
        (0, 0, 3),
    ]
    assert [failure["design"] for failure in figures["failures"]] == ["impossible"] * 3


def test_an_interrupted_study_resumes_and_a_changed_one_does_not(local, tmp_path):
    def interrupt(progress):
        if progress.fraction >= 0.5:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        run_ensemble(NARROW, 8, processes=1, keep=tmp_path, on_progress=interrupt)
    next(tmp_path.iterdir()).write_text('{"seed": 1, "peo')
    resumed = run_ensemble({"narrow": NARROW}, 8, processes=1, keep=tmp_path)
    assert (resumed.reused, resumed.designs[0]) == (3, local.designs[0])
    assert run_ensemble(three_rooms(middle=0.71), 1, keep=tmp_path).reused == 0


@posix_only
def test_a_run_that_crashes_is_reported_and_loses_no_other(local, tmp_path):
    before, killed = set(children_of(os.getpid())), []

    def kill_the_runner(progress):
        if progress.fraction == 0.25 and not killed:
            killed.extend(set(children_of(os.getpid())) - before)
            killed[0].kill()

    ensemble = run_ensemble(NARROW, 8, processes=1, keep=tmp_path, on_progress=kill_the_runner)
    (design,) = ensemble.designs
    assert [seed for seed, _ in design.failures] == [3]
    assert design.trials == tuple(trial for trial in local.designs[0].trials if trial.seed != 3)
    assert "1 of 8 runs failed" in ensemble.warnings()[0]
    assert set(children_of(os.getpid())) <= before


def test_cancelling_leaves_no_process(tmp_path):
    before = set(children_of(os.getpid()))
    job = BackgroundEnsemble({"narrow": NARROW}, cache=None, runs=5000, processes=2, keep=str(tmp_path))
    wait_until(lambda: job.progress.fraction)
    family = set(children_of(os.getpid())) - before
    assert len(family) == (6 if sys.platform == "win32" else 3)  # there, each has a host for its console
    job.cancel()
    wait_until(lambda: have_ended(family), 20)


@posix_only
@pytest.mark.parametrize("name", ["SIGINT", "SIGKILL"])
def test_ending_the_command_leaves_no_process_and_keeps_its_runs(name, tmp_path):
    write_scenario(NARROW, tmp_path / "plan.toml")
    flags = ("--runs", 5000, "--processes", 2, "--keep", tmp_path)
    default = lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)  # noqa: E731 (a shell may have it ignored)
    with started("simcore", "ensemble", tmp_path / "plan.toml", *flags, preexec_fn=default) as command:
        wait_until(lambda: list(tmp_path.glob("[!.]*.json")))
        family = children_of(command.pid)
        command.send_signal(getattr(signal, name))
        assert command.wait(20) == {"SIGINT": 130, "SIGKILL": -9}[name]
    assert len(family) == 2
    wait_until(lambda: have_ended(family), 20)
    assert run_ensemble(NARROW, 1, keep=tmp_path).reused == 1


@pytest.fixture
def cluster(tmp_path):
    """The address of a real scheduler on loopback, its process, and those of its two workers."""
    pytest.importorskip("distributed")
    with local_cluster(tmp_path) as started_cluster:
        yield started_cluster


@pytest.mark.skipif(UNDER_WINE, reason="Dask's scheduler does not start under Wine")
def test_dask_gives_the_local_results_even_when_a_worker_is_stopped(local, cluster, tmp_path):
    address, scheduler, workers = cluster
    options = {"scheduler": address, "keep": tmp_path / "kept", "fresh": True}
    assert run_ensemble(local.scenarios, 8, **options) == local
    stopped = []

    def stop_a_worker(progress):
        if 0.25 <= progress.fraction < 1 and not stopped:
            stopped.extend(children_of(workers[0].pid))
            workers[0].kill()

    assert run_ensemble(local.scenarios, 8, on_progress=stop_a_worker, **options) == local
    assert len(stopped) == 1
    wait_until(lambda: have_ended(stopped) and not children_of(workers[1].pid), 20)
    with pytest.raises(InputError, match=r"was lost.*Finished runs are kept"):
        run_ensemble(NARROW, 500, on_progress=lambda now: now.fraction and scheduler.kill(), **options)


def test_sweeps_change_what_they_name():
    def swept(parameter, value, scenario=NARROW):
        return next(iter(sweep(scenario, parameter, [value]).values()))

    assert [group.count for group in swept("groups.middle.count", 5).groups] == [30, 5, 30]
    assert {(group.count, group.density) for group in swept("Groups.density", 0.5).groups} == {(None, 0.5)}
    assert swept("groups.speed.mean", 0.67).groups[0].speed == Distribution(
        mean=0.67, sd=0.13, min=0.28, max=1.06
    )
    assert swept("groups.delay.mean", 4).groups[0].delay == 4
    assert swept("simulation.crowd", "design").settings.crowd == "design"
    dotted = Scenario(exits=(Exit(name="Exit.001", polygon=rectangle(0, 0, 1, 1)),))
    assert swept("exits.Exit.001.closes", 30, dotted).exits[0].closes == 30
    assert swept("groups.count", 7, dotted).groups[0].count == 7
    assert parse_values('1, 2.5, true, social-force, "a b"') == [1, 2.5, True, "social-force", "a b"]


_WORDS = [
    "groups",
    "exits",
    "simulation",
    "middle",
    "speed",
    "mean",
    "sd",
    "count",
    "polygon",
    "crowd",
    "",
    "é",
]


@given(st.lists(st.sampled_from(_WORDS), max_size=4), st.text('0123.,-[]{}="\n abé', max_size=12))
def test_any_sweep_gives_designs_or_a_message(words, values):
    with contextlib.suppress(InputError):
        assert all(
            isinstance(each, Scenario)
            for each in sweep(NARROW, ".".join(words), parse_values(values)).values()
        )


def test_the_command_sweeps_a_building_and_writes_everything(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    write_scenario(
        Scenario(geometry=building(room_with_door()), exits=(Exit(polygon=rectangle(10, 2, 11, 4)),)),
        "room.toml",
    )
    flags = "--runs 3 --seed 5 --sweep groups.count=10,40 --keep kept -o r.html --csv tables --json"
    assert (
        main(["ensemble", "room.toml", *flags.split(), "--worst", "worst.npz", "--of", "groups.count = 40"])
        == 0
    )
    figures = json.loads(capsys.readouterr().out)
    assert [(each["people"], each["seeds"]) for each in figures["designs"]] == [
        (10, [5, 6, 7]),
        (40, [5, 6, 7]),
    ]
    assert (figures["crowd"], figures["comparisons"][0]["verdict"]) == ("measured", "slower")
    assert (
        read_run("worst.npz").summary()["evacuation_time"] == figures["designs"][1]["evacuation_time"]["max"]
    )
    assert figures["comparisons"][0]["text"] in (tmp_path / "r.html").read_text(encoding="utf-8")
    assert len((tmp_path / "tables" / "runs.csv").read_text(encoding="utf-8").splitlines()) == 7


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--runs 0", "runs: 0 is out of range"),
        ("--processes 0", "processes: 0 is out of range"),
        ("--shut esat", "Did you mean 'east'"),
        ("--sweep groups.sped=1,2", "Did you mean 'speed'"),
        ("--sweep groups.speed=1,99", "99 is out of range"),
        ("--sweep groups.speed", "has no values"),
        ("--sweep seed=1,2", "no parameter to sweep"),
        ("--of other", "no design is named"),
        ("-o plan.toml", "ends in .html"),
        ("--keep plan.toml", "cannot be kept"),
        ("--scheduler nonsense://127.0.0.1:1", "Dask"),
        ("--runs 1 --sweep groups.count=9000", "plan.toml"),
    ],
)
def test_bad_flags_are_refused(flags, message, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    write_scenario(NARROW, "plan.toml")
    assert main(["ensemble", "plan.toml", "--keep", "kept", *flags.split()]) == 2
    assert message in capsys.readouterr().err


def test_stored_studies_still_open():
    scenarios = unpack_designs((SAMPLES / "designs_v1.zip").read_bytes())
    ensemble = ensemble_from_json((SAMPLES / "ensemble_v1.json").read_text(encoding="utf-8"), scenarios)
    assert ensemble.summary()["comparisons"][0]["verdict"] == "slower"
    assert ensemble.scenario_of("worst", "groups.count = 20").groups[0].count == 20
    for damaged in (lambda: unpack_designs(b"PK"), lambda: ensemble_from_json('{"version": 1}')):
        with pytest.raises(InputError, match="damaged"):
            damaged()


@pytest.mark.parametrize("mean", [0.3, 0.6, 2.5])
@pytest.mark.parametrize(
    "speed", [None, Distribution(mean=1.2, sd=0.2, min=0.8, max=1.6), {"min": 1, "max": 1.4}]
)
def test_a_swept_mean_is_the_mean_of_the_people(mean, speed):
    (swept,) = sweep(Scenario(groups=(Group(count=5, speed=speed),)), "groups.speed.mean", [mean]).values()
    speeds = draw(swept.groups[0].speed, 20_000, list_settings(Group)["speed"], np.random.default_rng(1))
    assert speeds.mean() == pytest.approx(mean, rel=0.01)
