"""The up axis and the unit, judged from bare triangles."""

import numpy as np
import pytest

from shapes import box, flight, room_with_door, turned
from simcore import Building
from simcore.geometry import UP_AXES, Posture, coarsen, extrude_walls, judge_posture, turn_upright

FOOT = 0.3048


def block(width, depth, height, storeys=1, door=2.1, has_slabs=True):
    """Storeys that are `height` m clear, with a doorway in the south wall and another in a partition."""
    parts = []
    for storey in range(storeys):
        z = storey * (height + 0.25)
        top = z + height
        for y in (0, depth / 2):
            parts += [box(x, (y, y + 0.2), (z, top)) for x in ((0, 1.5), (2.45, width))]
            parts += [box((1.5, 2.45), (y, y + 0.2), (z + door, top))] if door < height else []
        parts += [box(x, (0, depth), (z, top)) for x in ((-0.2, 0), (width, width + 0.2))]
        parts.append(box((0, width), (depth, depth + 0.2), (z, top)))
        parts += [
            box((0, width), (0, depth), heights)
            for heights in ((z - 0.25, z), (top, top + 0.25))
            if has_slabs
        ]
    return np.concatenate(parts)


def judge(triangles, **known):
    return judge_posture(Building(triangles, np.zeros(len(triangles), np.uint8)), **known)


GATE = [box(x, (30, 30.3), (0, 9)) for x in ((0, 5), (9, 20))] + [box((5, 9), (30, 30.3), (7, 9))]
RIGHT = {
    "room": np.concatenate(room_with_door()),
    "tower": block(12, 12, 3, storeys=30),
    "shaft": block(5, 6, 40),
    "hall": block(40, 25, 9.5),
    "nave": block(9, 50, 18),
    "corridor": block(3, 60, 4),
    "low walls": block(20, 12, 0.8, has_slabs=False),
    "kerbs": block(20, 12, 0.1, has_slabs=False),
    "no slabs": block(30, 4, 2.7, has_slabs=False),
    "lines": extrude_walls(
        np.array([(x, y, x + 4, y) for x in range(0, 50, 5) for y in (0, 2.5, 5)], float), 0, 2.5
    ),
    "storeys with no slabs": block(8.2, 11, 2.4, storeys=6, door=9, has_slabs=False),
    "flight": np.concatenate(flight()),
}


@pytest.mark.parametrize("degrees", [0, 33, 90])
@pytest.mark.parametrize("name", RIGHT)
def test_a_right_model_is_left_alone(name, degrees):
    posture = judge(turned(RIGHT[name], degrees))
    assert (posture.up, posture.scale) == (Posture().up, 1)


@pytest.mark.parametrize("fittings", [GATE, [box((x, x + 1), (3, 6), (0, 7)) for x in range(3, 19, 2)]])
def test_a_hall_with_a_great_gate_or_racks_is_not_taken_for_feet(fittings):
    posture = judge(np.concatenate([block(20, 28, 9), *fittings]))
    assert posture.scale == 1 or not posture.is_scale_sure


@pytest.mark.parametrize("unit", [1, FOOT, 0.0254, 0.01, 0.001, 100])
@pytest.mark.parametrize("up", ["z", "y", "-y", "x"])
@pytest.mark.parametrize("model", [block(14, 9, 2.6), turned(block(25, 11, 3.3, storeys=4), 40)])
def test_the_axis_and_the_unit_are_found_together(model, up, unit):
    posture = judge(model @ turn_upright(UP_AXES[up]) / unit)
    assert (posture.up, posture.scale, posture.is_up_sure, posture.is_scale_sure) == (
        UP_AXES[up],
        unit,
        True,
        True,
    )


@pytest.mark.parametrize("degrees", [20, 40, 65])
def test_a_turned_house_on_its_side_is_not_taken_for_walls_with_no_slabs(degrees):
    cells = [block(4, 4, 3, storeys=2) + np.array([x, y, 0]) for x in (0, 4.4, 8.8) for y in (0, 4.2)]
    posture = judge(turned(np.concatenate(cells), degrees) @ turn_upright(UP_AXES["y"]))
    assert (posture.up, posture.scale) == (UP_AXES["y"], 1)


@pytest.mark.parametrize(("riser", "scale"), [(0.17, 1), (0.17 / FOOT, FOOT)])
def test_stairs_tell_a_hall_from_a_room_in_feet_whose_fittings_look_like_doors(riser, scale):
    steps = [box((10 + n, 11 + n), (3, 7), (0, riser * (n + 1))) for n in range(10)]
    assert judge(np.concatenate([block(40, 25, 9.5), *steps])).scale == scale


def test_high_walls_with_no_door_raise_only_a_doubt():
    posture = judge(block(14, 9, 2.8, door=9) / FOOT)
    assert (posture.scale, posture.is_scale_sure) == (FOOT, False)


@pytest.mark.parametrize("up", UP_AXES.values())
def test_a_model_is_stood_up_and_never_mirrored(up):
    assert (turn_upright(up) @ up).tolist() == [0, 0, 1]
    assert np.linalg.det(turn_upright(up)) == pytest.approx(1)


def test_a_stand_in_keeps_its_extent_its_thin_leg_and_the_bay_of_an_l():
    tiles = [(x, y) for x in np.arange(0, 2, 0.02) for y in np.arange(0, 2, 0.02) if min(x, y) < 0.5]
    top = [box((x, x + 0.02), (y, y + 0.02), (0.7, 0.75)) for x, y in tiles]
    corners = np.concatenate([*top, box((0.2, 0.21), (0.2, 0.21), (0, 0.7))]).reshape(-1, 3)
    vertices, faces = coarsen(corners, np.arange(len(corners)).reshape(-1, 3), 0.1)
    assert len(faces) < len(corners) / 3 / 20
    assert np.allclose([vertices.min(axis=0), vertices.max(axis=0)], [(0, 0, 0), (2, 2, 0.75)])
    assert vertices[:, :2].min(axis=1).max() < 0.56
