"""Each behaviour of the srp model, with its switch on and off."""

import numpy as np
import pytest
import shapely

from shapes import plan, rectangle, steps_outside, track
from simcore import Exit, Group, simulate

ENDS = [Exit(name="west", polygon=rectangle(0, 0, 1, 4)), Exit(name="east", polygon=rectangle(39, 0, 40, 4))]
ONLY = {"model": "srp", **dict.fromkeys(("deflection", "priority", "yielding", "replanning"), False)}


def one_door(width):
    return shapely.box(0, 0, 40, 4) - (
        shapely.box(6, 0, 6.1, 4) - shapely.box(5, 2 - width / 2, 7, 2 + width / 2)
    )


@pytest.mark.parametrize("model", ["social-force", "helbing", "srp"])
def test_each_model_empties_a_room_round_an_obstacle(model):
    area = one_door(1.6) - shapely.box(3, 1.6, 3.8, 2.4)
    run = simulate(plan(area, ENDS[1:], [Group(polygon=rectangle(0, 0, 6, 4), count=40)], model=model))
    assert (run.summary()["evacuated"], steps_outside(run, area)) == (40, 0)


def test_srp_caps_speed():
    run = simulate(plan(one_door(4), ENDS[1:], [Group(positions=((10, 2),), speed=2)], model="srp"))
    assert np.diff(track(run)[1][:, 0]).max() / run.dt == pytest.approx(1.02, abs=0.01)


@pytest.mark.parametrize("switch", [True, False])
def test_deflection_lets_two_who_meet_exactly_head_on_pass(switch):
    groups = [Group(positions=((x, 2),), exit=exit, speed=1) for x, exit in ((15, "east"), (25, "west"))]
    run = simulate(plan(shapely.box(0, 0, 40, 4), ENDS, groups, duration=10, **ONLY | {"deflection": switch}))
    assert (track(run)[1][-1, 0] > 22) == switch


@pytest.mark.parametrize("switch", [True, False])
def test_priority_lets_the_one_far_from_their_goal_win(switch):
    """They meet in a passage too narrow for two; the one nearer their goal is a little faster."""
    groups = [
        Group(positions=((x, 2),), exit=exit, speed=v) for x, exit, v in ((5, "east", 0.9), (7, "west", 1))
    ]
    run = simulate(
        plan(shapely.box(0, 1.7, 40, 2.3), ENDS, groups, duration=12, **ONLY | {"priority": switch})
    )
    assert (track(run)[1][-1, 0] > 6.5) == switch


@pytest.mark.parametrize("switch", [True, False])
def test_yielding_breaks_a_stalemate(switch):
    """Two equal files push against each other in a passage too narrow for two."""
    groups = [
        Group(positions=[(20 + way * (0.5 + k), 2) for k in range(5)], exit=exit, speed=1)
        for way, exit in ((-1, "east"), (1, "west"))
    ]
    run = simulate(
        plan(shapely.box(0, 1.7, 40, 2.3), ENDS, groups, duration=60, **ONLY | {"yielding": switch})
    )
    assert (np.ptp(track(run)[1][150:, 0]) > 0.2) == switch


@pytest.mark.parametrize("model", ["srp", "social-force"])
def test_replanning_takes_some_of_a_jammed_crowd_to_the_other_door(model):
    wall = shapely.box(10, 0, 10.2, 14) - shapely.box(9, 2.7, 11, 3.3) - shapely.box(9, 8, 11, 9.5)
    area, crowd = shapely.box(0, 0, 16, 14) - wall, Group(polygon=rectangle(0.5, 0.5, 8, 4.5), count=80)

    def by_far_door(switch):
        # Those who yield to Helbing's forces are pushed toward the far door, which would hide the effect.
        settings = {"model": model, "replanning": switch, "yielding": model != "srp", "duration": 60}
        run = simulate(plan(area, [(14, 2, 15, 4)], [crowd], **settings))
        paths = [track(run, person)[1] for person in range(80)]
        return sum(path[:, 1].max() > 8 and path[:, 0].max() > 10.1 for path in paths)

    # Even without it, Helbing's forces push a few so far aside that the other door is their nearest.
    assert by_far_door(False) + 5 <= by_far_door(True) <= 50
