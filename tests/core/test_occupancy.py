import math
from dataclasses import replace

import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks.tower import make_tower
from shapes import box, building, plan, rectangle
from simcore import (
    Distribution,
    Doorway,
    Group,
    InputError,
    Measures,
    Occupancy,
    Project,
    Room,
    Scenario,
    Stage,
    read_run,
    read_scenario,
    simulate,
    write_report,
    write_run,
    write_scenario,
)
from simcore.analysis.codes import count_capacity
from simcore.analysis.target import judge_times
from simcore.cli import main
from simcore.formats import read_use_tables
from simcore.geometry import Labels, SpaceLabel
from simcore.scenario.distributions import draw
from simcore.scenario.groups import Group as Declared
from simcore.scenario.uses import PRE_MOVEMENT, Tables
from simcore.schema import list_settings
from simcore.verification.hand_calculation import check_worked_example

NAMES = ("Office 1", "Seminar 2", "Room 3")


def row_of_rooms(people=(None, None, None), **parts):
    """Three rooms of 6 by 5 m on a corridor of 18.4 by 2 m, whose east end is open."""
    walls = [box((-0.2, 18.6), y, (0, 3)) for y in ((-0.2, 0), (7.2, 7.4))]
    walls += [
        box((-0.2, 0), (0, 7.2), (0, 3)),
        box((18.4, 18.6), (0, 5.5), (0, 3)),
        box((18.4, 18.6), (6.7, 7.2), (0, 3)),
    ]
    spaces = [SpaceLabel(name="Flur", use="Flur", outline=rectangle(0, 5.2, 18.4, 7.2), z=0)]
    for west, name, count in zip((0, 6.2, 12.4), NAMES, people, strict=True):
        walls += [box(x, (5, 5.2), (0, 3)) for x in ((west, west + 1), (west + 2, west + 6.2))]
        walls.append(box((west + 6, west + 6.2), (0, 5), (0, 3)))
        spaces.append(
            SpaceLabel(name=name, use=name[:-2], outline=rectangle(west, 0, west + 6, 5), z=0, people=count)
        )
    shell = building([box((-2, 24), (-2, 9), (-0.2, 0)), box((-0.2, 18.6), (-0.2, 7.4), (3, 3.2)), *walls])
    return Scenario(geometry=replace(shell, labels=Labels(spaces=tuple(spaces))), **parts)


def list_rooms(scenario):
    return {room["name"]: room for room in Measures(simulate(scenario)).summary()["rooms"]}


@pytest.mark.parametrize(("loads", "people"), [("ibc", [3, 17, 3, 3]), ("adb", [6, 17, 6, 0])])
def test_rooms_are_filled_by_their_use_and_a_guess_says_so(loads, people):
    """30 m² each. The IBC's figure for offices is gross, so it covers the corridor."""
    run = simulate(row_of_rooms(occupancy=Occupancy(loads=loads, default_use="Office")))
    rooms = {room["name"]: room for room in Measures(run).summary()["rooms"]}
    assert [rooms[name]["people"] for name in (*NAMES, "Flur")] == pytest.approx(people, abs=loads == "adb")
    assert [rooms[name]["use_known"] for name in NAMES] == ["from its name", "from its name", "guessed"]
    assert any("guessed to be office: Room 3" in each for each in run.warnings)
    assert any("no ADB figure for classroom" in each for each in run.warnings) == (loads == "adb")


def test_a_listed_room_has_its_own_use_or_number_and_groups_come_on_top():
    listed = (Room(name="Room 3", use="Standing"), Room(name="Seminar", people=2))
    run = simulate(
        row_of_rooms(occupancy=Occupancy(loads="ibc"), rooms=listed, groups=(Group(name="guests", count=4),))
    )
    sizes = dict(zip(run.outcome.group_names, np.bincount(run.outcome.group), strict=True))
    assert (sizes["guests"], sizes["Seminar 2"]) == (4, 2) and sizes["Room 3"] == pytest.approx(
        30 / 0.46, abs=2
    )


def test_the_models_own_numbers_are_used():
    rooms = list_rooms(row_of_rooms((4, 11, None), occupancy=Occupancy(loads="model")))
    assert [rooms[name]["people"] for name in NAMES] == [4, 11, 0]


@pytest.mark.parametrize(
    ("name", "use"),
    [
        ("BÜRO 2.14", "office"),
        ("Besprechungsraum", "meeting"),
        ("Lecture Hall B", "assembly"),
        ("Office Corridor", "corridor"),
        ("Schlafen-1", "bedroom"),
        ("WC2", "toilet"),
        ("Hall", None),
        ("Badminton", None),
        ("Forward deck", None),
    ],
)
def test_a_use_is_told_by_its_words(name, use):
    assert Tables().recognise(name) == use


@pytest.mark.parametrize(
    ("preset", "mean", "sd"), [("office", 131, 110), ("theatre", 54, 23), ("shop-m2", 125.4, 38.2)]
)
def test_a_preset_has_its_published_mean_and_deviation(preset, mean, sd):
    drawn = draw(PRE_MOVEMENT[preset], 200_000, list_settings(Declared)["delay"], np.random.default_rng(0))
    assert (drawn.mean(), drawn.std()) == pytest.approx((mean, sd), abs=1)


@settings(derandomize=True, max_examples=40, deadline=None)
@given(st.floats(1, 900), st.floats(0.2, 20), st.floats(0, 500), st.floats(1, 500))
def test_a_weibull_stays_within_its_limits(scale, shape, least, span):
    value = Distribution(distribution="weibull", scale=scale, shape=shape, min=least, max=least + span)
    drawn = draw(value, 50, list_settings(Declared)["delay"], np.random.default_rng(0))
    assert ((drawn >= least) & (drawn <= least + span)).all()


def test_the_time_limit_grows_to_suit_a_preset_which_spares_a_groups_own_delay():
    groups = (Group(count=5), Group(count=3, delay=0))
    run = simulate(row_of_rooms(occupancy=Occupancy(pre_movement="Hotel M1"), groups=groups))
    assert run.summary()["remaining"] == 0
    assert run.outcome.left_at[:5].min() > 700 and run.outcome.left_at[5:].max() < 60


def test_a_stage_holds_back_its_storey_alone():
    run = simulate(replace(make_tower(3), groups=(Group(count=30),), stages=(Stage(storey=2, wait=40),)))
    people = Measures(run).people
    is_held = np.abs(people.start[:, 2] - 4.2) < 1.7
    assert people.delay[is_held].min() >= 39.9 and people.delay[~is_held].max() < 1


@pytest.mark.parametrize(
    ("parts", "message"),
    [
        ({"rooms": (Room(name="Kitchen", use="office"),)}, "No room is named 'Kitchen'"),
        (
            {"rooms": (Room(name="Room 3", use="ofice"),)},
            "'Room 3'.*no use is named 'ofice'. Did you mean 'office'",
        ),
        ({"occupancy": Occupancy(default_use="zoo")}, "default_use: no use is named 'zoo'"),
        ({"occupancy": Occupancy(pre_movement="theater")}, "Did you mean 'theatre'"),
        ({"occupancy": Occupancy(loads="model")}, "gives no room a number of people"),
        ({"stages": (Stage(storey=3),)}, "there is no storey 3"),
        ({"doorways": (Doorway(position=(3, 2.5), width=1, new=True),)}, "no wall is within 0.5 m"),
    ],
)
def test_what_is_unknown_is_refused_by_name(parts, message):
    with pytest.raises(InputError, match=message):
        simulate(row_of_rooms(**parts))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[uses.office\n", "not valid TOML"),
        ("uses = 3", r"Head each row with its name"),
        ("[uses]\noffice = 6", r"\[uses.office\]: expected a table"),
        ("[uses.office]\nadb = 'six'", r"\[uses.office\]: adb: 'six' is not a number"),
        ("[uses.office]\nadb = 0.1", "not a density"),
        ("[uses.zoo]\ngross = true", r"\[uses.zoo\]: it needs the m²"),
        ("[uses.office]\nadb_travel = [45, 18]", "the shorter first"),
        (
            "[pre_movement.own]\ndistribution = 'weibull'\nscale = 9",
            r"\[pre_movement.own\].*needs scale and shape",
        ),
        ("version = 2", "Upgrade"),
    ],
)
def test_a_malformed_table_names_its_row(tmp_path, text, message):
    (tmp_path / "own.toml").write_text(text, encoding="utf-8")
    with pytest.raises(InputError, match=f"own.toml.*{message}"):
        read_use_tables(tmp_path / "own.toml")


@pytest.mark.parametrize(
    ("encoding", "newline"), [("utf-8", "\n"), ("utf-8-sig", "\r\n"), ("utf-16", "\r\n")]
)
def test_tables_are_saved_edited_and_used(tmp_path, encoding, newline):
    path = tmp_path / "own.toml"
    assert main(["tables", "-o", str(path)]) == 0
    assert read_use_tables(path) == Tables() and main(["tables", "-o", str(path)]) == 2
    text = '[USES.Office]\nIBC = 10\n[USES."Räume"]\nibc = 5\nwords = "room"\n[pre_movement]\nquick = 7\n'
    path.write_text(text, encoding=encoding, newline=newline)
    write_scenario(
        row_of_rooms(occupancy=Occupancy(loads="ibc", pre_movement="quick", tables=path)), tmp_path / "a.toml"
    )
    measures = Measures(simulate(read_scenario(tmp_path / "a.toml")))
    assert [room["area_each"] for room in measures.summary()["rooms"] if room["name"] in NAMES].count(10) == 1
    assert {room["use"] for room in measures.summary()["rooms"]} == {
        "office",
        "classroom",
        "raume",
        "corridor",
    }
    assert measures.people.delay.min() >= 6.9


def test_the_worked_example_gives_200_s():
    assert all(check.passed for check in check_worked_example())


def test_a_room_with_one_door_gives_the_three_answers_of_the_books():
    """100 people and a door of 1 m: 110 s by hand, and 196 people by the IBC."""
    area = shapely.union_all([shapely.box(0, 0, 8, 5), shapely.box(8, 2, 8.2, 3), shapely.box(8.2, 0, 11, 5)])
    figures = Measures(
        simulate(plan(area, [(9, 0, 11, 5)], [Group(polygon=rectangle(0, 0, 8, 5), count=100)]))
    ).summary()
    door = figures["passages"][-1]
    assert (door["code_capacity"], door["hand_people"], door["people"]) == (196, 100, 100)
    assert door["hand_last"] == pytest.approx(110, abs=1.5) and "cautious" in door["reason"]


@pytest.mark.parametrize(
    ("notch", "exit", "is_open"),
    [
        (0, (7.8, 2, 8, 3), True),
        (0, (7.7, 2, 8.6, 3), True),
        (0.3, (8, 2, 8.3, 3), False),
        (1.4, (8.1, 2, 9.4, 3), False),
    ],
)
def test_an_exit_with_no_doorway_limits_the_hand_calculation_too(notch, exit, is_open):
    area = shapely.box(0, 0, 8, 5) | shapely.box(7, 2, 8 + notch, 3)
    figures = Measures(
        simulate(plan(area, [exit], [Group(polygon=rectangle(0, 0, 7.5, 5), count=100)]))
    ).summary()
    assert figures["exits"][0]["width"] == 1 and figures["hand_time"] == pytest.approx(110, abs=1.5)
    assert any("several sides" in warning for warning in figures["warnings"]) == is_open


def test_an_exit_does_not_take_the_width_of_a_door_that_is_merely_near():
    rooms = [shapely.box(0, 0, 5, 5), shapely.box(5.2, 0, 10, 5), shapely.box(0, 5.2, 10, 8)]
    area = shapely.union_all([*rooms, shapely.box(1, 5, 1.8, 5.2), shapely.box(7, 5, 7.8, 5.2)])
    run = simulate(plan(area, [(0, 5.6, 0.3, 7.6)], [Group(count=10)]))
    assert Measures(run).exits[0].width == 2


def test_by_hand_a_tower_takes_what_its_stairs_and_their_doors_allow():
    figures = Measures(
        simulate(replace(make_tower(4), groups=tuple(Group(storey=n, count=120) for n in (2, 3, 4))))
    ).summary()
    stairs = [row for row in figures["passages"] if row["kind"] == "stair"]
    assert sum(row["hand_people"] for row in stairs) == sum(row["people"] for row in stairs) == 360
    least = max(row["hand_people"] / row["hand_flow"] for row in stairs)
    assert least < figures["hand_time"] < least + 45 and figures["hand_left_out"] == 0


@pytest.mark.parametrize(
    ("width", "people"), [(0.7, 0), (0.75, 60), (0.9, 110), (1.05, 220), (1.09, 220), (1.8, 360)]
)
def test_approved_document_b_sizes_an_exit_by_its_table(width, people):
    assert count_capacity(width, "adb", is_stair=False, has_sprinklers=False) == people


def test_travel_is_measured_round_walls_to_a_storey_exit():
    rooms = list_rooms(row_of_rooms(project=Project(code="adb")))
    by_hand = math.hypot(4, 5) + math.hypot(16.6, 0.5)  # from the far corner, past the door's jamb
    assert rooms["Office 1"]["travel"] == pytest.approx(by_hand, abs=0.6)
    assert [rooms[name]["travel_verdict"] for name in ("Office 1", "Room 3")] == [
        "needs two directions",
        "under",
    ]
    assert list_rooms(row_of_rooms(project=Project(travel_limit=20)))["Office 1"]["travel_verdict"] == "over"
    top = max(
        list_rooms(replace(make_tower(6), groups=(Group(count=5),))).values(),
        key=lambda room: (room["z"], room["area"]),
    )
    assert top["travel"] < 20  # to the stair's door, and not down the stair


def test_the_report_opens_with_the_project_and_never_says_complies(tmp_path):
    project = Project(name="Row & Co", author="A. Architect", date="2027-01-02", target=5)
    write_run(simulate(row_of_rooms(occupancy=Occupancy(loads="ibc"), project=project)), tmp_path / "run.npz")
    write_report(read_run(tmp_path / "run.npz"), tmp_path / "report.html")
    page = (tmp_path / "report.html").read_text(encoding="utf-8").partition("</main>")[0]
    first = page.partition("<h2>Assumptions")[0]
    assert all(
        text in first for text in ("Row &amp; Co", "by A. Architect, 2027-01-02", "misses the target of 5 s")
    )
    assert "Three answers" in page and "compli" not in page.lower()


@pytest.mark.parametrize(("times_as_long", "verdict"), [(0.9, "missed"), (1.05, "in doubt"), (1.3, "met")])
def test_one_run_that_is_near_its_target_is_in_doubt(times_as_long, verdict):
    run = simulate(row_of_rooms(groups=(Group(count=20),)))
    time = run.summary()["evacuation_time"]
    run = replace(run, project=Project(target=times_as_long * time))
    assert judge_times(run, [time], is_finished=True)[0] == verdict
