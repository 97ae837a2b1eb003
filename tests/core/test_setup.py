"""A Setup is free of the seed, is changed by no run, and is reused. Controllers change the World."""

import hashlib
from dataclasses import replace

import numpy as np
import pytest
import shapely

from shapes import box, building, flight, plan, rectangle, room_with_door, track
from simcore import Door, Exit, Group, Measures, Scenario, Settings, simulate
from simcore.prepare import site
from simcore.prepare.inspection import inspect_building
from simcore.prepare.population import draw_population
from simcore.prepare.setup import prepare_setup
from simcore.scenario.variants import set_seed
from simcore.simulation.driver import Driver
from simcore.space.store import SpaceStore


def corridor_with_door(duration, **times):
    scenario = plan(
        shapely.box(0, 0, 12, 2),
        [(11, 0, 12, 2)],
        [Group(polygon=rectangle(0, 0, 4, 2), count=8)],
        duration=duration,
    )
    return replace(scenario, doors=(Door(name="gate", polygon=rectangle(6, 0, 6.3, 2), **times),))


def digest(setup):
    arrays = [*setup.site.space.surface, setup.cost, setup.journeys.legs, setup.starts[0].cells]
    arrays += vars(setup.fields).values()
    return hashlib.sha256(b"".join(array.tobytes() for array in arrays)).digest()


@pytest.mark.parametrize("times", [{"opens": 5}, {"closes": 3}, None])
def test_one_setup_gives_the_run_of_any_seed_and_stays_as_it_was(times):
    scenario = (
        corridor_with_door(30, **times) if times else replace(corridor_with_door(30, opens=1), doors=())
    )
    setup = prepare_setup(scenario)
    before = digest(setup)
    for seed in (7, 3, 7):
        run = Driver(setup, draw_population(setup, seed)).run_to_end()
        assert np.array_equal(run.offset, simulate(set_seed(scenario, seed)).offset)
        assert run.summary()["seed"] == seed
    assert digest(setup) == before


@pytest.mark.parametrize("opens", [20, 500])
def test_a_door_that_opens_at_or_after_the_time_limit_stays_shut(opens):
    run = simulate(corridor_with_door(20, opens=opens))
    assert run.summary()["evacuated"] == 0
    assert (run.offset + run.origin)[:, 0].max() < 6
    assert f"Door 'gate' opens at {opens} s, and the run ends by 20 s" in run.warnings[0]


def test_a_stored_building_is_read_once_until_its_geometry_changes(tmp_path, monkeypatch):
    monkeypatch.setattr("simcore.space.store.cache_root", lambda: tmp_path)
    builds = []
    build_space = site.build_space
    monkeypatch.setattr(site, "build_space", lambda *given: builds.append(1) or build_space(*given))

    def run(scenario):
        setup = prepare_setup(scenario, SpaceStore())
        return Driver(setup, draw_population(setup, 1)).run_to_end()

    scenario = Scenario(geometry=building(room_with_door()), groups=(Group(count=20),))
    first = run(scenario)
    again = run(replace(scenario, exits=first.layout.exits))
    assert np.array_equal(first.offset, again.offset) and first.warnings == again.warnings
    run(replace(scenario, groups=(Group(polygon=rectangle(1, 1, 4, 4), count=5),)))
    assert len(builds) == 1
    next((tmp_path / "spaces").iterdir()).write_bytes(b"PK damaged")
    assert np.array_equal(run(scenario).offset, first.offset)
    run(replace(scenario, geometry=building(room_with_door(width=1.2))))
    assert len(builds) == 3


def test_a_groups_flat_goal_and_waypoints_lie_on_its_storey():
    storeys = [
        *room_with_door(),
        *(part + np.array([0, 0, 3]) for part in room_with_door()[1:]),
        box((0, 8), (0, 6), (2.8, 3)),
    ]
    group = Group(positions=((1, 1),), storey=2, waypoints=((6, 1),), goal=(6, 5))
    run = simulate(Scenario(geometry=building(storeys), groups=(group,)))
    assert run.summary()["evacuated"] == 1
    assert track(run)[1][:, 2] == pytest.approx(3)


def test_groups_read_building_and_measures_number_storeys_alike():
    """A sealed cellar and an outdoor deck each count, though one is unused and the other has no roof."""
    cellar = [part + np.array([0, 0, -3]) for part in room_with_door(width=0)[1:]] + [
        box((0, 8), (0, 6), (-3.2, -3))
    ]
    stair = [part + np.array([12, 0, 0]) for part in flight()[1:]]
    deck = box((17.6, 27.6), (2, 9), (3.2, 3.4))
    scenario = Scenario(
        geometry=building([*room_with_door(), *cellar, *stair, deck]),
        exits=(Exit(polygon=rectangle(10, 4, 11, 6), z=0),),
        groups=(Group(count=3, storey=2), Group(polygon=rectangle(19, 3, 25, 8), count=5, storey=3)),
        settings=Settings(duration=100),
    )
    assert [storey.point[2] for storey in inspect_building(scenario).storeys] == pytest.approx(
        [-3, 0, 3.4], abs=0.02
    )
    storeys = Measures(simulate(scenario)).summary()["storeys"]
    assert [(storey["storey"], storey["people"]) for storey in storeys] == [(1, 0), (2, 3), (3, 5)]
