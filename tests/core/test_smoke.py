import csv
import json
from dataclasses import replace

import numpy as np
import pytest
import shapely

from fires import SCHROEDER, SMOKE, T_JUNCTION, make_case
from shapes import building, flight, plan, rectangle, track
from simcore import (
    Exit,
    Group,
    InputError,
    Measures,
    Scenario,
    Settings,
    Smoke,
    assess_smoke,
    read_run,
    read_scenario,
    run_ensemble,
    simulate,
    sweep,
    write_report,
    write_run,
    write_scenario,
    write_tables,
)
from simcore.cli import main

LONG = range(0, 201, 10)


def corridor(smoke, *groups, **settings):
    """30 m, with an exit at each end. By default one person starts 10 m from the west one."""
    groups = groups or [Group(positions=[(10, 1.5)], speed=1.0)]
    scenario = plan(shapely.box(0, 0, 30, 3), [(0, 0, 0.5, 3), (29.5, 0, 30, 3)], groups, **settings)
    return replace(scenario, smoke=smoke)


def smoke_of(folder, quantities, **more):
    return Smoke(file=make_case(folder, quantities, **{"size": (30, 3, 3), "times": LONG, **more}))


def in_the_west(time, x, y, z):
    return np.where(x < 8, 2.0, 0.0)


def count_turns(run, person):
    """How often someone goes back by a metre along the T's bar."""
    _, path = track(run, person)
    along = path[path[:, 1] > 10, 0]
    way, furthest, turns = 0, along[0], 0
    for x in along:
        if (x - furthest) * way > 0:
            furthest = x
        elif abs(x - furthest) > 1:
            way, furthest, turns = np.sign(x - furthest), x, turns + abs(way)
    return turns


def test_the_room_of_schroeder_and_others_has_their_margin(data):
    run = read_run(data / "smoke" / "schroeder_room" / "reference" / "corridor_traj.xml")
    smoke = Smoke(file=data / "smoke" / SCHROEDER, visibility_limit=3 / 0.23, temperature_limit=45)
    figures = assess_smoke(run, smoke).summary()["smoke"]
    assert figures["lowest_margin"] == pytest.approx(-29, abs=10)
    assert figures["area_below_zero"] == pytest.approx(52 * 0.36, rel=0.25)
    assert figures["verdict"] == "too late"


def t_junction(data, people, start, seed=1):
    exits = (Exit(name="far", polygon=rectangle(0, 10, 0.5, 13)), Exit(polygon=rectangle(29.5, 10, 30, 13)))
    return Scenario(
        geometry=(data / "smoke" / "t_junction" / "geometry.wkt").read_text(),
        exits=exits,
        groups=(Group(polygon=rectangle(17.5, 0.5, 22.5, 6 if people < 50 else 9), count=people),),
        smoke=None if start is None else Smoke(file=data / "smoke" / T_JUNCTION, start=start),
        settings=Settings(seed=seed),
    )


def test_in_the_t_junction_people_take_the_longer_arm_once_the_other_has_smoke(data):
    assert [(simulate(t_junction(data, 30, start)).outcome.exit == 0).sum() for start in (None, 20)] == [
        0,
        30,
    ]


@pytest.mark.parametrize("start", [0, 10, 20, 30, 45])
def test_nobody_dithers_in_the_t_junction(data, start):
    run = simulate(t_junction(data, 150, start, seed=5 + start))
    assert run.summary()["evacuated"] == 150
    assert max(count_turns(run, person) for person in range(150)) <= 2


@pytest.mark.parametrize("model", ["social-force", "helbing", "cautious"])
def test_smoke_turns_people_to_the_further_exit_unless_they_do_not_mind_it(tmp_path, model):
    smoke = smoke_of(tmp_path, in_the_west)
    runs = [simulate(corridor(each, model=model)) for each in (smoke, replace(smoke, avoidance=0))]
    assert [run.outcome.exit[0] for run in runs] == [1, 0]


def test_clear_air_changes_no_run(tmp_path):
    crowd = Group(polygon=rectangle(5, 0, 25, 3), count=80)
    with_air, without = (simulate(corridor(each, crowd)) for each in (smoke_of(tmp_path, lambda *_: 0), None))
    assert np.array_equal(with_air.offset, without.offset)
    assert with_air.summary()["smoke"]["verdict"] == "in time"


def test_smoke_ends_the_wait_when_it_arrives(tmp_path):
    late = Group(positions=[(10, 1.5)], delay=150)
    run = simulate(corridor(smoke_of(tmp_path, lambda time, *_: 0.005 * time), late))
    assert Measures(run).people.delay[0] == pytest.approx(20, abs=1)


def test_the_incapacitated_are_counted_apart_and_end_the_run(tmp_path):
    gases = {
        "CARBON MONOXIDE VOLUME FRACTION": lambda time, x, y, z: np.where(x > 15, 0.05, 0),
        SMOKE: lambda *_: 0,
    }
    groups = [Group(positions=[(3, 1.5)]), Group(positions=[(20, 1.5)], delay=100)]
    run = simulate(corridor(smoke_of(tmp_path, gases), *groups))
    figures = Measures(run).summary()
    assert [figures[key] for key in ("evacuated", "incapacitated", "remaining")] == [1, 1, 1]
    assert run.outcome.incapacitated_at[1] == pytest.approx(60 / (2.764e-5 * 50_000**1.036), abs=0.5)
    assert run.duration < 31 and run.exposure.gas_dose[1] >= 1 and run.exposure.gas_dose[0] == 0
    assert any("1 of 2 people were incapacitated" in warning for warning in run.warnings)


def test_the_margin_is_aset_less_rset(tmp_path):
    run = simulate(corridor(None))
    assessed = assess_smoke(run, smoke_of(tmp_path, lambda time, *_: 0.3 * time / 65))
    assert assessed.exposure.margin[0] == pytest.approx(65 - run.duration, abs=0.6)
    assert assessed.exposure.visibility[0] == 30
    assert "nobody in it is slowed" in assessed.warnings[0]
    stricter = assess_smoke(assessed, replace(assessed.exposure.smoke, visibility_limit=30))
    assert stricter.exposure.margin[0] == pytest.approx(65 / 3 - run.duration, abs=0.6)
    assert len(stricter.warnings) == len(assessed.warnings)


def test_smoke_behind_a_thin_wall_is_not_charged_to_the_next_room(tmp_path):
    rooms = shapely.box(0, 0, 30, 3) - shapely.box(0, 1.42, 29, 1.58)
    walker = Group(positions=[(20, 1.25)], goal=(2, 1.25))
    smoke = smoke_of(
        tmp_path, lambda time, x, y, z: 5.0 * (y > 1.5), cell=0.25, obstacles=[(0, 29, 1.5, 1.5, 0, 3)]
    )
    assert assess_smoke(simulate(plan(rooms, [], [walker])), smoke).summary()["smoke"]["verdict"] == "in time"


@pytest.mark.parametrize(
    ("case", "warning"),
    [({"size": (6, 3, 3)}, "lies outside the case"), ({"times": (0, 2, 4)}, "ends at 4 s of the run")],
)
def test_floor_or_time_with_no_data_never_counts_as_safe(tmp_path, case, warning):
    run = simulate(corridor(smoke_of(tmp_path, lambda *_: 0, **case)))
    figures = run.summary()["smoke"]
    assert (figures["verdict"], figures["people_unknown"]) == ("in doubt", 1) and figures["area_unknown"] > 1
    assert any(warning in each for each in run.warnings)


def test_a_case_with_no_smoke_in_it_is_in_doubt(tmp_path):
    run = simulate(corridor(smoke_of(tmp_path, {"TEMPERATURE": lambda *_: 20})))
    assert run.summary()["smoke"]["verdict"] == "in doubt" and "has no smoke" in run.warnings[0]


def test_a_storey_with_no_slice_is_named_with_the_line_to_add(tmp_path):
    scenario = Scenario(
        geometry=building(flight()),
        exits=(Exit(polygon=rectangle(-4, 0, -3, 2), z=0),),
        groups=(Group(positions=[(9, 1, 3.4)]),),
        smoke=replace(smoke_of(tmp_path, lambda *_: 0, size=(14, 2, 7)), offset=(-4, 0)),
    )
    run = simulate(scenario)
    assert any("has no slice of smoke" in each and "PBZ=5.40" in each for each in run.warnings)
    assert run.summary()["smoke"]["verdict"] == "in doubt"


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"offset": (100, 0)}, "misses the building"),
        ({"height": 0.5}, "no slice 0.5 m over any free floor; its own are at z = 2 m"),
        ({"start": 500}, "ends at 200 s, before the run's start"),
    ],
)
def test_a_case_that_does_not_meet_the_run_is_refused(tmp_path, change, message):
    with pytest.raises(InputError, match=message):
        simulate(corridor(replace(smoke_of(tmp_path, in_the_west), **change)))


def test_the_result_depends_on_neither_threads_nor_frames(tmp_path):
    smoke = smoke_of(tmp_path, lambda time, x, y, z: 0.02 * time * (30 - x))
    crowd = Group(polygon=rectangle(5, 0, 25, 3), count=30, delay={"min": 0, "max": 20})
    one = simulate(corridor(smoke, crowd), threads=1)
    other = simulate(corridor(smoke, crowd, record_interval=5.0), threads=2)
    assert one.outcome.left_at.max() == pytest.approx(other.outcome.left_at.max(), rel=0.05)
    assert np.array_equal(one.offset, simulate(corridor(smoke, crowd), threads=2).offset)


def test_smoke_is_kept_in_files_reports_and_tables(tmp_path, capsys):
    scenario = corridor(replace(smoke_of(tmp_path, in_the_west), avoidance=0))
    write_scenario(scenario, tmp_path / "plan.toml")
    assert 'file = "case.smv"' in (tmp_path / "plan.toml").read_text()
    assert read_scenario(tmp_path / "plan.toml") == scenario
    write_run(run := simulate(scenario), tmp_path / "run.npz")
    again = read_run(tmp_path / "run.npz")
    assert again.summary() == run.summary()
    write_report(again, tmp_path / "report.html")
    assert run.summary()["smoke"]["text"] in (tmp_path / "report.html").read_text(encoding="utf-8")
    write_tables(again, tmp_path / "tables")
    with (tmp_path / "tables" / "people.csv").open(encoding="utf-8-sig") as file:
        assert float(next(csv.DictReader(file))["worst_visibility_m"]) == 1.5
    assert main(["report", str(tmp_path / "run.npz"), "--visibility-limit", "1", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["smoke"]["verdict"] == "in time"
    assert main(["slices", str(tmp_path / "plan.toml")]) == 0
    assert capsys.readouterr().out.count("&SLCF PBZ=2.00") == 5


def test_an_ensemble_sweeps_the_smoke_and_runs_again_when_the_case_changes(tmp_path):
    scenario = corridor(smoke_of(tmp_path, lambda time, *_: 0.003 * time))
    designs = sweep(scenario, "smoke.start", [0, 150])
    ensemble = run_ensemble(designs, 2, keep=tmp_path / "kept", processes=1)
    assert [design["smoke"]["too_late"] for design in ensemble.summary()["designs"]] == [0, 2]
    write_report(ensemble, tmp_path / "report.html")
    smoke_of(tmp_path, lambda *_: 1)
    assert run_ensemble(designs, 2, keep=tmp_path / "kept", processes=1).reused == 0
