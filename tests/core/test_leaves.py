"""Shut doors that have no name, and what only looks like one."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from joinery import DOORS, WINDOWS, make_door, make_window, sash
from shapes import box, building, turned
from simcore import Scenario
from simcore.geometry import compute_normals
from simcore.geometry.boxes import Box, split_by_box
from simcore.prepare.inspection import inspect_building

HALF = 0.1  # m to each side of a wall's middle
CEILING = 2.8  # m


def wall(y, width, sill=0.0, head=2.1):
    """Along x from -4 to 4, with a hole round x = 0."""
    across = (y - HALF, y + HALF)
    hole = (-width / 2, width / 2)
    spans = [
        ((-4, hole[0]), (0, CEILING)),
        ((hole[1], 4), (0, CEILING)),
        (hole, (0, sill)),
        (hole, (head, CEILING)),
    ]
    return [box(x, across, z) for x, z in spans if x[0] < x[1] and z[0] < z[1]]


def read(front, middle, back, degrees=0):
    """Two rooms behind each other, whose three walls are at y = 0, 5 and 10."""
    shell = [box((-12, 12), (-8, 18), (-0.2, 0)), box((-4, 4), (0, 10), (CEILING, CEILING + 0.2))]
    shell += [box((x, x + 0.2), (0, 10), (0, CEILING)) for x in (-4.1, 3.9)]
    solids = [turned(solid, degrees) for solid in (*shell, *front, *middle, *back)]
    return inspect_building(Scenario(geometry=building(solids)))


def kinds(summary):
    return [getattr(warning, "kind", "") for warning in summary.warnings]


def moved(solids, y):
    return [solid + np.array([0, y, 0]) for solid in solids]


@pytest.mark.parametrize("degrees", [0, 37])
@pytest.mark.parametrize("kind", DOORS)
def test_a_door_of_any_make_is_an_exit_as_wide_as_its_hole(kind, degrees):
    width, _, head, solids = make_door(kind, np.random.default_rng(degrees), HALF)
    found = read([*wall(0, width, head=head), *solids], wall(5, 1), wall(10, 0), degrees)
    assert found.widths == (pytest.approx(width, abs=0.02),)
    assert kinds(found) == ["leaves"]
    assert found.warnings[0].startswith("1 shut door is")


@pytest.mark.parametrize("degrees", [0, 37])
@pytest.mark.parametrize("kind", WINDOWS)
def test_a_window_is_no_exit_and_one_that_reaches_the_floor_is_named(kind, degrees):
    width, sill, head, solids = make_window(kind, np.random.default_rng(degrees), HALF)
    found = read([*wall(0, width, sill, head), *solids], wall(5, 1), wall(10, 1.2), degrees)
    assert found.widths == (pytest.approx(1.2, abs=0.02),)
    assert kinds(found) == ["shut-pane"] * (sill == 0)


def test_a_door_beside_a_fixed_pane_is_only_as_wide_as_its_leaf():
    leaf = box((-0.8, 0.15), (-0.02, 0.02), (0, 2.1))
    post = box((0.15, 0.2), (-0.04, 0.04), (0, 2.1))
    pane = box((0.2, 0.8), (-0.005, 0.005), (0, 2.1))
    found = read([*wall(0, 1.6), leaf, post, pane], wall(5, 1), wall(10, 0))
    assert found.widths == (pytest.approx(0.95, abs=0.02),)


def tall_pane(y):
    pane = sash((-0.5, 0.5), 0, (0, CEILING), np.random.default_rng(1))
    return [*wall(y, 1, head=CEILING), *moved(pane, y)]


def block(y):
    return [*wall(y, 0), box((-0.45, 0.45), (y + HALF, y + HALF + 0.08), (0, 2.05))]


@pytest.mark.parametrize("doubtful", [tall_pane, block])
def test_a_doubtful_shape_is_a_door_only_where_a_room_has_no_other(doubtful):
    needed = read(wall(0, 1), doubtful(5), wall(10, 0))
    assert (needed.cut_off, kinds(needed)) == ((), ["doubtful-leaves"])
    assert [doorway.rooms for doorway in needed.graph.doorways if not doorway.is_exit] == [
        ("Room 1", "Room 2")
    ]
    spare = read(wall(0, 1), wall(5, 1), doubtful(10))
    assert (len(spare.exits), kinds(spare)) == (1, ["shut-pane"])


def test_a_doubtful_shape_is_the_only_exit_if_it_lets_most_of_the_building_out():
    assert len(read(tall_pane(0), tall_pane(5), wall(10, 0)).exits) == 1
    assert len(read(tall_pane(0), wall(3, 0), wall(10, 0)).exits) == 0


def test_bare_glass_from_floor_to_ceiling_stays_shut_and_is_named():
    glass = box((-0.5, 0.5), (4.995, 5.005), (0, CEILING))
    found = read(wall(0, 1), [*wall(5, 1, head=CEILING), glass], wall(10, 0))
    assert kinds(found) == ["shut-pane", "cut-off"]


def test_a_wardrobe_against_a_wall_is_no_door():
    wardrobe = box((-0.5, 0.5), (5 + HALF, 5.7), (0, 2.1))
    found = read(wall(0, 1), [*wall(5, 0), wardrobe], wall(10, 0))
    assert kinds(found) == ["cut-off"]


@given(st.integers(0, 2**32))
def test_a_box_parts_triangles_into_what_is_inside_it_and_what_is_not(seed):
    rng = np.random.default_rng(seed)
    triangles = rng.uniform(-2, 2, (20, 3, 3))
    region = Box(rng.uniform(-1, 1, 3), turned(np.eye(3), rng.uniform(0, 90)), -rng.random(3), rng.random(3))
    inside, outside, source = split_by_box(triangles, region)

    def areas(pieces):
        return np.linalg.norm(compute_normals(pieces), axis=1)

    assert areas(inside).sum() + areas(outside).sum() == pytest.approx(areas(triangles).sum())
    assert (np.bincount(source, areas(outside), len(triangles)) <= areas(triangles) + 1e-9).all()
    corners = region.to_own_axes(inside)
    assert ((corners > region.low - 1e-9) & (corners < region.high + 1e-9)).all()
    middles = region.to_own_axes(outside.mean(axis=1))
    assert not ((middles > region.low + 1e-9) & (middles < region.high - 1e-9)).all(axis=1).any()
