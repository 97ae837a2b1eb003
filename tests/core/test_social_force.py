"""The default model against the formulas of docs/models.md, worked out here in plain Python."""

import math

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from forces import MASS, RADIUS, acceleration_of
from simcore import Settings
from simcore.models import social_force

CROWDS = st.sampled_from(["measured", "design"]).map(
    lambda crowd: social_force.parameters(Settings(crowd=crowd))
)
EAST = np.array([1.0, 0.0])
NORTH = np.array([0.0, 1.0])


def clamp(value, low, high):
    return min(max(value, low), high)


def expected_acceleration(p, v0, velocity, offsets):
    """Far from walls, among others who head the same way and touch nobody."""
    push, crowding, limit, aside = np.zeros(2), 0.0, math.inf, 0.0
    for offset in offsets:
        d = np.hypot(*offset)
        gap, n = d - 2 * RADIUS, -offset / d
        cosine, to_the_right = offset[0] / d, -offset[1] / d
        push += p.strength * math.exp(-gap / p.reach) * n
        in_view = max(1 - d / p.crowding_reach, 0) * max(cosine, 0)
        crowding += p.crowding * in_view * clamp(p.merging * cosine, 0, 1)
        aside += p.spreading * in_view * (to_the_right - 0.01)
        off_line = d * to_the_right / (2 * RADIUS)
        if cosine > 0 and abs(off_line) < 1:
            limit = min(limit, (gap - p.standing_gap) / p.time_gap + p.lane_edge * off_line**2)
    speed = clamp(min(v0 / math.sqrt(1 + (v0 * crowding**3) ** 2), limit), 0.08, v0)
    return (speed * (EAST + clamp(aside, -1, 1) * NORTH) - velocity) / p.relaxation + push / MASS


@given(
    CROWDS,
    st.floats(0.8, 1.8),
    st.tuples(st.floats(-0.5, 0.5), st.floats(-0.5, 0.5)),
    st.lists(st.tuples(st.floats(0.51, 1.7), st.floats(0, 2 * math.pi)), max_size=6),
)
def test_drive_repulsion_crowding_gap_and_step_aside(params, speed, velocity, others):
    offsets = [distance * np.array([math.cos(angle), math.sin(angle)]) for distance, angle in others]
    assume(all(abs(abs(y) - 2 * RADIUS) > 1e-3 and abs(x) > 1e-3 for x, y in offsets))
    rows = [(5, 5, *velocity, 1, 0), *((5 + x, 5 + y, 0, 0, 1, 0) for x, y in offsets)]
    expected = expected_acceleration(params, speed, np.array(velocity), offsets)
    assert acceleration_of(params, rows, speed=speed) == pytest.approx(expected, rel=2e-3, abs=0.01)


@given(CROWDS, st.floats(0.16, 0.8))
def test_a_wall_pushes_sideways_and_never_brakes(params, distance):
    push = params.wall_strength * max((0.5 - distance) / 0.35, 0) ** 3 / MASS
    beside = acceleration_of(params, [(5, distance, 1, 0, 1, 0)])
    ahead = acceleration_of(params, [(10 - distance, 5, 1, 0, 1, 0)])
    assert beside == pytest.approx((0, push), rel=2e-3, abs=0.01)
    assert ahead == pytest.approx((0, 0), abs=0.01)


@given(CROWDS, st.floats(0.001, 0.02), st.floats(-0.3, 0.3))
def test_bodies_that_touch_press_and_rub_as_helbings_do(params, overlap, sliding):
    rows = [(5, 5, 0, 0, 1, 0), (5 - 2 * RADIUS + overlap, 5, 0, sliding, 1, 0)]
    force = (params.strength + 1.2e5 * overlap) * EAST + 2.4e5 * overlap * sliding * NORTH
    assert acceleration_of(params, rows) == pytest.approx(
        EAST / params.relaxation + force / MASS, rel=5e-3, abs=0.02
    )


@given(CROWDS, st.floats(1.4, 1.6), st.floats(-0.1, 0.1))
def test_strangers_who_meet_head_on_keep_right(params, ahead, aside):
    rows = [(5, 5, 1, 0, 1, 0), (5 + ahead, 5 + aside, -1, 0, -1, 0)]
    as_strangers = acceleration_of(params, rows, routes=(0, 1))
    assert as_strangers[1] < acceleration_of(params, rows)[1] - 0.1


@given(CROWDS)
def test_of_two_who_meet_the_one_with_the_longer_queue_ahead_holds_back(params):
    rows = [(5, 5, 0, 0, 1, 0), (6.2, 5, 0, 0, -1, 0)]
    delays = [(0.1, 1.0), (0.0, 1.0), (0.0, 1.1)]  # the fraction of a route's number is its delay
    longer, equal, shorter = (acceleration_of(params, rows, routes=routes)[0] for routes in delays)
    assert longer < equal - 0.1 and shorter == pytest.approx(equal, abs=0.01)
