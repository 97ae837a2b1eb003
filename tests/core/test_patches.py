"""The coarse fields, and the queue by which all fields are marched."""

import numba
import numpy as np
import pytest
import shapely
from hypothesis import example, given
from hypothesis import strategies as st

from shapes import turned
from simcore.routing.buckets import clear, is_empty, make_buckets, pop, push
from simcore.routing.floor_field import FIELD
from simcore.routing.patch_field import fill_patch_field
from simcore.routing.patches import NO_PATCH, PATCH, PATCH_SIDE, make_patches
from simcore.space.build.pipeline import build_flat_space
from simcore.space.locate import locate_cell

WIDTH = 0.05  # m, of a bucket


@numba.njit
def pop_order(queue, field):
    clear(queue)
    for place in range(len(field)):
        push(queue, field, place, WIDTH)
    order = [pop(queue, field, WIDTH) for _ in field]
    return order, is_empty(queue)


@given(st.lists(st.floats(0, 1e12) | st.floats(0, 1000) | st.floats(0, 1), min_size=1, max_size=50))
@example([204.75, 204.8, 0.0, 409.6, 204.85])
def test_distances_of_any_size_come_out_in_order_to_within_a_bucket(distances):
    field = np.zeros(len(distances), FIELD)
    field["distance"] = distances
    order, is_emptied = pop_order(make_buckets(len(field)), field)
    assert is_emptied and sorted(order) == list(range(len(field)))
    assert (np.diff(field["distance"][order].astype(float)) >= -1.001 * WIDTH).all()


def measure_by_patches(area, start, end):
    space = build_flat_space(area)
    patch_of, patches = make_patches(space.surface, np.ones(len(space.region), np.float32))
    patches = np.append(patches, np.array((NO_PATCH, 0, 0, 0), PATCH))
    first, last = (locate_cell(space, tuple(point), None, "A point", []) for point in (start, end))
    field = np.zeros(len(patches), FIELD)
    fill_patch_field(field, space.surface, patch_of, patches, {0: np.array([last])})
    return field["distance"][patch_of[first]]


@pytest.mark.parametrize("degrees", [0, 10, 22.5, 45, 160])
def test_the_way_by_patches_is_about_the_straight_one_in_every_direction(degrees):
    end = turned(np.array([(14.0, 0.0)]), degrees)[0]
    distance = measure_by_patches(shapely.box(-15, -15, 15, 15), (0, 0), end)
    assert distance == pytest.approx(14, abs=2 * PATCH_SIDE)


@pytest.mark.parametrize("degrees", [0, 17, 45])
@pytest.mark.parametrize("x", [5.0, 5.13, 5.27])
def test_no_patch_reaches_through_a_thin_wall(x, degrees):
    area = shapely.box(0, 0, 10, 10) - shapely.box(x, 0, x + 0.02, 9)
    start, end = turned(np.array([(x - 0.25, 1), (x + 0.27, 1)]), degrees)
    assert (
        measure_by_patches(shapely.transform(area, lambda points: turned(points, degrees)), start, end) > 15
    )
