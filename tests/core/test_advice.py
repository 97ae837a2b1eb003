import json
import re
from dataclasses import replace

import numpy as np
import pytest
import shapely

from benchmarks.tower import make_tower
from planted import plant
from shapes import plan, rectangle
from simcore import (
    Costs,
    Doorway,
    Exit,
    Group,
    Occupancy,
    Project,
    Settings,
    read_scenario,
    simulate,
    suggest_fixes,
    write_report,
    write_scenario,
)
from simcore.cli import main


def time_seeds(scenario, seeds=range(900, 910)):
    runs = (simulate(replace(scenario, settings=Settings(seed=seed))) for seed in seeds)
    return np.array([run.summary()["evacuation_time"] for run in runs])


@pytest.fixture
def advise(tmp_path):
    return lambda scenario, **options: suggest_fixes(
        scenario, 4, keep=tmp_path / "kept", **{"worst_case": False, **options}
    )


def test_the_command_writes_a_scenario_for_each_fix_and_goes_on_from_kept_runs(tmp_path, capsys):
    scenario, narrow = plant(1)
    write_scenario(scenario, tmp_path / "halls.toml")
    arguments = [
        "improve",
        tmp_path / "halls.toml",
        "-o",
        tmp_path / "out",
        "--keep",
        tmp_path / "kept",
        "--json",
    ]
    assert main(list(map(str, arguments))) == 0
    first = json.loads(capsys.readouterr().out)
    best = first["fixes"][0]
    assert best["position"][:2] == pytest.approx(narrow, abs=0.3) and best["text"].startswith("Widen")
    saved = (time_seeds(scenario) - time_seeds(read_scenario(best["scenario"]))).mean()
    assert best["ci_low"] < saved < best["ci_high"]
    merits = [fix["seconds_saved"] / fix["cost"] for fix in first["fixes"]]
    assert merits == sorted(merits, reverse=True)
    kept = {path: path.stat().st_mtime_ns for path in (tmp_path / "kept").iterdir()}
    assert main(list(map(str, arguments))) == 0 and json.loads(capsys.readouterr().out) == first
    assert {path: path.stat().st_mtime_ns for path in (tmp_path / "kept").iterdir()} == kept
    page = (tmp_path / "out" / "report.html").read_text(encoding="utf-8").partition("</main>")[0]
    assert best["text"] in page and not re.search(
        r"\(-?\d+\.?\d*, -?\d", re.sub("<[^>]*>", "", page.partition("<main>")[2])
    )


@pytest.mark.slow
def test_the_planted_bottleneck_is_found_in_20_buildings(advise):
    found = within = 0
    for seed in range(100, 120):
        scenario, narrow = plant(seed)
        for fix in advise(scenario).fixes[:1]:
            found += np.hypot(*(fix.change.position[:2] - narrow)) < 1
            within += (
                fix.saving.low <= (time_seeds(scenario) - time_seeds(fix.scenario)).mean() <= fix.saving.high
            )
    print(f"Found in {found}, and within the interval in {within}")
    assert found >= 18 and within >= 16


def test_with_no_jam_nothing_is_proposed(advise):
    advice = advise(plant(3, has_bottleneck=False)[0])
    assert not advice.fixes and "no jam" in advice.text


def test_the_users_costs_decide_the_order_and_rule_kinds_out(advise):
    fixes = advise(replace(plant(1)[0], costs=Costs(widening=50, door=0, exit=2))).fixes
    assert fixes[0].change.text.startswith("Add an exit")
    assert not any(fix.change.text.startswith("Add a door") for fix in fixes)


def two_doors_in_a_row(**parts):
    rooms = [shapely.box(x, 0, x + 7.8, 8) for x in (0, 8, 16)]
    area = shapely.union_all([*rooms, *(shapely.box(x - 0.2, 3.6, x, 4.4) for x in (8, 16))])
    return replace(
        plan(area, [(22, 0, 23.8, 8)], [Group(polygon=rectangle(0, 0, 7.8, 8), count=100, speed=1.3)]),
        **parts,
    )


def test_doors_in_a_row_are_widened_together_to_meet_a_target(advise):
    scenario = two_doors_in_a_row(
        project=Project(target=60), costs=Costs(exit=0), doorways=(Doorway(position=(7.9, 4), opens=1),)
    )
    advice = advise(scenario)
    assert advice.summary()["verdict"] == "missed" and advice.plan.is_met
    assert [doorway.opens for doorway in advice.plan.fix.scenario.doorways] == [1, None]
    assert time_seeds(advice.plan.fix.scenario).max() < 60


def test_a_target_that_cannot_be_met_says_how_near_one_gets(advise):
    plan = advise(two_doors_in_a_row(project=Project(target=12), costs=Costs(exit=0, door=0))).plan
    assert not plan.is_met and "12 s cannot be met" in plan.text and "The nearest found takes" in plan.text


def test_when_people_set_off_too_late_no_door_is_blamed(advise):
    advice = advise(
        two_doors_in_a_row(project=Project(target=100), occupancy=Occupancy(pre_movement="office"))
    )
    assert not advice.fixes and "people must react sooner" in advice.plan.text


@pytest.mark.parametrize(
    ("length", "first"), [(1, "Widen the way to exit 1 from 0.80"), (0, "Widen exit 1 from 0.60")]
)
def test_a_jam_at_an_exit_that_has_no_doorway_gets_a_fix(advise, length, first):
    area = shapely.box(0, 0, 10, 8) | shapely.box(9, 3.6, 10 + length, 4.4)
    people = Group(polygon=rectangle(0, 0, 9, 8), count=90)
    best = advise(plan(area, [(9.8 + length, 3.7, 10 + length, 4.3)], [people])).fixes[0]
    assert best.change.text.startswith(first) and best.saving.low > 5


def test_an_exit_in_a_corner_is_widened_along_its_wall(advise):
    people = Group(polygon=rectangle(0, 0, 9, 8), count=120)
    fix = advise(plan(shapely.box(0, 0, 10, 8), [(9.8, 0, 10, 0.9)], [people])).fixes[0]
    (exit,) = fix.scenario.exits
    assert shapely.Polygon(exit.polygon).bounds == pytest.approx((9.8, 0, 10, 2.3), abs=0.11)


def test_a_fix_says_whom_it_frees_and_the_command_names_files_of_an_earlier_search(tmp_path, capsys):
    area = shapely.box(0, 0, 16, 8) - shapely.box(10, 0, 10.2, 3.6) - shapely.box(10, 4.35, 10.2, 8)
    room = rectangle(1, 1, 9, 7)
    groups = [Group(polygon=room, count=70), Group(polygon=room, count=2, profile="wheelchair")]
    write_scenario(plan(area, [(15, 0, 16, 8)], groups), tmp_path / "hall.toml")
    (tmp_path / "fix-9.toml").write_text("mine")
    flags = ["-o", tmp_path, "--keep", tmp_path / "kept", "--runs", 3, "--no-worst-case", "--json"]
    assert main(["improve", *map(str, [tmp_path / "hall.toml", *flags])]) == 0
    figures = json.loads(capsys.readouterr().out)
    assert figures["fixes"][0]["people_freed"] == 2 and "fix-9.toml" in figures["warnings"][-1]
    assert (tmp_path / "fix-9.toml").read_text() == "mine"


def test_a_sign_is_offered_to_people_who_know_one_exit(advise):
    area = shapely.union_all(
        [shapely.box(0, 0, 12, 8), shapely.box(-2, 3.6, 0, 4.4), shapely.box(12, 2, 14, 6)]
    )
    exits = [
        Exit(name="Front", polygon=rectangle(-2, 3.6, -1.5, 4.4)),
        Exit(name="Back", polygon=rectangle(13.5, 2, 14, 6)),
    ]
    people = Group(polygon=rectangle(0, 0, 6, 8), count=70, known_exits=["Front"])
    assert advise(plan(area, exits, [people])).fixes[0].change.text.startswith("Put a sign to Back")


def test_the_worst_case_ranks_stairs_over_spare_exits_and_a_governing_stair_is_named(advise, tmp_path):
    advice = advise(
        replace(
            make_tower(4),
            groups=(Group(storey=4, count=200, speed=1.3), Group(storey=3, count=200, speed=1.3)),
        ),
        worst_case=True,
    )
    assert [loss["kind"] for loss in advice.losses] == ["stair", "stair", "exit", "exit", "exit"]
    assert all(loss["ci_low"] > 30 and not loss["stranded"] for loss in advice.losses[:2])
    assert advice.fixes or "A stair governs" in advice.text
    write_report(advice, tmp_path / "report.html")
    assert advice.losses[0]["text"] in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_a_target_is_not_met_while_someone_has_no_way_out(advise):
    area = shapely.MultiPolygon([shapely.box(0, 0, 6, 4), shapely.box(8, 0, 10, 2)])
    scenario = plan(area, [(0, 0, 1, 4)], [Group(positions=[(4, 2), (9, 1)])])
    advice = advise(replace(scenario, project=Project(target=100)))
    assert advice.summary()["verdict"] == "missed" and not advice.plan.is_met


def test_shutting_the_only_exit_strands_everyone(advise):
    (loss,) = advise(two_doors_in_a_row(), fixes=False, worst_case=True).losses
    assert loss["stranded"] == 100 and loss["seconds_lost"] is None
