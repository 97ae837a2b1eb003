from dataclasses import replace

import numpy as np
import pytest

from generated import BARRIERS, FRONTS, OUTSIDE, UPSTAIRS, WAYS, generate
from simcore import Group, Scenario, simulate
from simcore.geometry import UP_AXES, judge_posture, turn_upright
from simcore.space.build.pipeline import build_space
from simcore.space.locate import locate_cell
from simcore.space.space import NO_ROOM

THIN_DOOR_IN_A_ROOFLESS_ROOM = 437  # a seed


def seeds(quick, slow):
    return [*range(quick), *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(quick, slow))]


@pytest.mark.parametrize("seed", [*seeds(30, 300), THIN_DOOR_IN_A_ROOFLESS_ROOM])
def test_what_is_connected_by_construction_is_reachable_and_nothing_else_is(seed):
    made = generate(seed)
    space = build_space(made.building)
    cell = {room: locate_cell(space, tuple(point), None, "A room", []) for room, point in made.rooms.items()}
    outside = {
        space.region[locate_cell(space, tuple(way.centre), None, "An exit", [])] for way in space.openings
    }
    for room in made.rooms:
        joined = made.joined_to(room)
        assert space.indoors[cell[room]]
        assert (space.region[cell[room]] in outside) == (OUTSIDE in joined)
        if OUTSIDE not in joined:
            assert {
                other for other in cell if space.region[cell[other]] == space.region[cell[room]]
            } == joined
    assert len({space.room[each] for each in cell.values()} - {NO_ROOM}) == len(made.rooms)
    assert len(space.openings) == len(made.exits)
    for point, width in made.exits:
        found = min(space.openings, key=lambda way: np.linalg.norm(way.centre - point))
        assert np.linalg.norm(found.centre - point) < 0.7
        assert found.width == pytest.approx(width, abs=0.02)


def test_the_generator_makes_every_kind():
    kinds = set().union(*(generate(seed).kinds for seed in range(100)))
    assert kinds == {
        *FRONTS,
        *UPSTAIRS,
        *WAYS,
        *BARRIERS,
        "inner corner",
        "named",
        "nameless",
        "slabs",
        "no slabs",
    }


@pytest.mark.parametrize("seed", [seed for seed in range(12) if generate(seed).exits])
def test_everyone_with_a_way_out_takes_it(seed):
    made = generate(seed)
    run = simulate(Scenario(geometry=made.building, groups=(Group(positions=list(made.rooms.values())),)))
    assert np.isfinite(run.outcome.left_at).tolist() == [
        room in made.joined_to(OUTSIDE) for room in made.rooms
    ]


@pytest.mark.parametrize("seed", seeds(10, 300))
def test_a_wrong_axis_or_unit_is_never_missed_in_silence(seed):
    rng = np.random.default_rng(seed)
    up = UP_AXES[rng.choice(["z", "y", "-y", "x"])]
    unit = rng.choice([1, 0.3048, 0.0254, 0.01, 0.001])
    model = generate(seed).building
    posture = judge_posture(replace(model, triangles=model.triangles @ turn_upright(up) / unit))
    assert posture.up == up or not posture.is_up_sure
    assert posture.scale == unit or not (posture.is_up_sure and posture.is_scale_sure)
