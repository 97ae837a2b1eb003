import math

import numpy as np
import pytest

from simcore.models.forces import Load, deflected, in_contact, repulsion, velocity_change

NONE = Load(0.0, 0.0, 0.0, 0.0, 0.0)


def test_repulsion_is_helbings():
    assert repulsion(0.1, 2000.0, 0.08) == pytest.approx(2000 * math.exp(-1.25))


def test_contact_tends_to_helbings_as_the_step_shrinks():
    load = in_contact(NONE, 0.02, 1.0, 0.0, 0.0, 0.5, 2.0, 1e-9)
    assert (load.x, load.y) == pytest.approx((1.2e5 * 0.02, 2.4e5 * 0.02 * 0.5))


@pytest.mark.parametrize("dt", [0.02, 0.1])
def test_friction_at_deep_overlap_slows_sliding_and_never_reverses_it(dt):
    load = in_contact(NONE, 0.05, 1.0, 0.0, 0.0, -2.0, 2.0, dt)  # each slides at 1 m/s past the other
    assert 0 <= 1 + velocity_change(load, 80.0, dt)[1] < 0.2


@pytest.mark.parametrize("side", [-1, 1])
def test_deflection_pushes_away_from_the_side_the_other_is_on(side):
    normal = np.array([-1, -0.1 * side]) / math.hypot(1, 0.1)
    turned = deflected(*normal, 1.0, 0.0)
    assert np.dot(turned, normal) == pytest.approx(math.cos(math.pi / 4))
    assert turned[1] * side < -0.7
