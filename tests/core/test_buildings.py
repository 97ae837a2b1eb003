"""The kinds of thing that are awkward in real models, one at a time."""

import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

from generated import stair
from shapes import box, building, rectangle, room_with_door, turned
from simcore import Building, Exit, Group, InputError, Role, Scenario, Settings, simulate
from simcore.geometry.roles import IGNORED, guess_role
from simcore.prepare.inspection import inspect_building
from simcore.space.build.pipeline import build_space
from simcore.space.locate import find_nearest_cell, locate_plain_cells

GROUND, *WALLS, ROOF = room_with_door()
SLAB = box((0, 8), (0, 6), (-0.2, 0))


def read(solids, doors=(), exits=(), degrees=0):
    parts = ([turned(solid, degrees) for solid in group] for group in (solids, doors))
    return inspect_building(Scenario(geometry=building(*parts), exits=tuple(exits)))


def lifted(solids, x=0.0, y=0.0, z=0.0):
    return [solid + np.array([x, y, z]) for solid in solids]


def ring(west, south, east, north, z, gaps=""):
    """Thin walls round a rectangle, with a doorway 1 m wide in the middle of the sides named in `gaps`."""
    walls = []
    for name, at, (low, high) in (("s", south, (west, east)), ("n", north, (west, east)),
                                  ("w", west, (south, north)), ("e", east, (south, north))):  # fmt: skip
        middle = (low + high) / 2
        for span in [(low, middle - 0.5), (middle + 0.5, high)] if name in gaps else [(low, high)]:
            walls.append(box(span, (at, at), z) if name in "sn" else box((at, at), span, z))
    return walls


def frame(outer, inner, z):
    """A square slab with a square hole, both given as (low, high)."""
    sides = ((outer[0], inner[0]), (inner[1], outer[1]))
    return [box(side, outer, z) for side in sides] + [box(inner, side, z) for side in sides]


def two_storeys(slabs=True):
    treads, (x, y) = stair("straight")
    upper = [box((0, 8), (y[1], 6), (2.8, 3)), box((x[1], 8), (0, y[1]), (2.8, 3))]
    walls = ring(0, 0, 8, 6, (0, 3), "e") + ring(0, 0, 8, 6, (3, 6))
    return [*walls, *treads, *([GROUND, *upper] if slabs else [])]


@pytest.mark.parametrize(
    ("names", "role"),
    [
        (["IfcDoor/Tür-12.001"], Role.DOOR),
        (["IfcFurnishingElement/Cabinet-Double Door"], Role.OBSTACLE),
        (["IfcWallStandardCase/Door side"], Role.SOLID),
        (["Glass", "IfcDoor/Entrance"], Role.DOOR),
        (["IfcDoorType/Single"], IGNORED),
        (["IfcOpeningElement/Door"], IGNORED),
        (["Cube", "IfcSpace"], IGNORED),
        (["IfcBuildingElementProxy/Thing", "IfcSpace/Kitchen"], None),
        (["Cube", "IfcBuildingStorey/Door level"], None),
        (["IfcCovering/Compound Ceiling"], Role.OBSTACLE),
        *(
            ([name], Role.DOOR)
            for name in ("Haustuer", "SlidingDoor_02", "porte-fenêtre", "Puerta 3", "防火门")
        ),
        (["Leaf", "Glass doors"], Role.DOOR),
        (["Glass", "Front door"], Role.DOOR),
        (["IfcSite/Plot"], Role.TERRAIN),
        (["Cube", "IfcSite/Plot"], None),
        *(([name], None) for name in ("Outdoor", "Struktur", "Monitor", "Doors and Windows", "Cube.001")),
        *(([name], Role.SOLID) for name in ("Wall with door", "Bed room floor", "Glass stair")),
        *(([name], Role.OBSTACLE) for name in ("Schreibtisch", "Geländer", "Window.004", "Cabinet door")),
    ],
)
def test_roles_come_from_classes_and_then_from_words(names, role):
    assert guess_role(names) == role


@given(st.lists(st.text(), max_size=3))
def test_any_name_has_a_role_or_none(names):
    assert guess_role(names) in (None, IGNORED, *Role)


@pytest.mark.parametrize("degrees", [0, 23, 45])
@pytest.mark.parametrize(
    ("solids", "note"),
    [
        ([GROUND, *WALLS, ROOF], None),
        ([GROUND, *WALLS], None),
        ([SLAB, *WALLS, ROOF], "Ground is assumed"),
        ([SLAB, *WALLS, ROOF, *lifted([GROUND], z=-0.8)], "Ground is assumed"),
        ([*WALLS, ROOF], "no floor under its walls at 0 m"),
        ([SLAB, box((8.4, 14), (-1, 7), (-0.2, 0)), *room_with_door(wall=0.4)[1:]], "in a doorway"),
    ],
)
def test_the_one_doorway_is_the_exit_and_what_was_assumed_is_said(solids, note, degrees):
    reading = read(solids, degrees=degrees)
    assert reading.widths == (pytest.approx(1.0, abs=0.02),)
    assert turned(np.mean(reading.exits[0].polygon, axis=0), -degrees) == pytest.approx((8.4, 3), abs=0.35)
    assert [note in warning for warning in reading.warnings] == [True] * (note is not None)
    assert [storey.size for storey in reading.storeys] == [pytest.approx(48, rel=0.04)]
    assert reading.longest.size == pytest.approx(np.hypot(8, 3), abs=0.6)


def test_an_exit_over_nothing_outside_the_door_is_given_ground():
    reading = read([SLAB, *WALLS, ROOF], exits=[Exit(polygon=rectangle(11, 2, 12, 4), z=0)])
    assert (reading.cut_off, reading.longest.size) == ((), pytest.approx(11.3, abs=0.6))


@pytest.mark.parametrize("degrees", [0, 30])
def test_storeys_with_no_slabs_get_floors_round_their_stair(degrees):
    reading = read(two_storeys(slabs=False), degrees=degrees)
    assert [storey.point[2] for storey in reading.storeys] == pytest.approx([0, 3], abs=0.02)
    assert (len(reading.exits), reading.cut_off, reading.longest.point[2]) == (1, (), pytest.approx(3))


def test_a_shaft_is_not_bridged_and_is_no_exit():
    near, far = box((0, 3), (0, 6), (-0.2, 0)), box((4.2, 12), (-1, 7), (-0.2, 0))
    reading = read([near, far, *WALLS, ROOF])
    assert (len(reading.exits), [round(area.size) for area in reading.cut_off]) == (1, [18])


@pytest.mark.parametrize("roofed", [True, False])
def test_a_closed_courtyard_is_no_exit(roofed):
    solids = [
        box((-5, 25), (-5, 25), (-0.2, 0)),
        *ring(0, 0, 20, 20, (0, 3), "s"),
        *ring(6, 6, 14, 14, (0, 3), "nw"),
    ]
    reading = read(solids + frame((0, 20), (6, 14), (3, 3.2)) * roofed)
    assert [np.mean(exit.polygon, axis=0).round().tolist() for exit in reading.exits] == [[10, 0]]


def test_a_door_onto_a_hillside_is_an_exit_and_one_onto_a_balcony_is_not():
    solids = two_storeys()
    solids[5:9] = ring(0, 0, 8, 6, (3, 6), "ne")
    hill = box((-10, 20), (6, 20), (0, 3))
    balcony = [box((8, 10), (1, 5), (2.8, 3)), *ring(8, 1, 10, 5, (3, 4), "w")]
    reading = read([*solids, hill, *balcony, box((0, 8), (0, 6), (6, 6.2))])
    assert [(round(exit.z), *np.mean(exit.polygon, axis=0).round()) for exit in reading.exits] == [
        (0, 8, 3),
        (3, 4, 6),
    ]
    assert reading.cut_off == ()


@pytest.mark.parametrize("degrees", [0, 31])
@pytest.mark.parametrize(
    ("solids", "width"),
    [
        pytest.param(room_with_door(4.9)[1:], 4.9, id="garage"),
        pytest.param(ring(0, 0, 8, 6, (0, 1.2), "e"), 1, id="low walls"),
        pytest.param(
            [*WALLS, box((0, 11), (0, 6), (2.6, 2.8)), *(box((8, 11), (y, y), (0, 2.6)) for y in (1.5, 4.5))],
            1,
            id="porch",
        ),
        pytest.param(
            [*WALLS, box((8, 22), (0, 0), (0, 2.6)), box((8, 22), (6, 6), (0, 2.6))],
            1,
            id="forecourt with no roof",
        ),
    ],
)
def test_the_exit_is_where_the_room_ends(solids, width, degrees):
    reading = read([box((-9, 30), (-9, 15), (-0.2, 0)), *solids], degrees=degrees)
    assert reading.widths == (pytest.approx(width, abs=0.02),)
    assert turned(np.mean(reading.exits[0].polygon, axis=0), -degrees) == pytest.approx((8.4, 3), abs=0.35)


def test_a_fence_round_the_site_does_not_make_it_a_courtyard():
    site = [box((-20, 30), (-20, 30), (-0.2, 0)), *ring(-8, -8, 18, 16, (0, 2))]
    assert read([*site, *WALLS, ROOF]).widths == (pytest.approx(1, abs=0.02),)


@pytest.mark.parametrize("degrees", [0, 30])
def test_terrain_that_was_not_dug_out_leaves_the_basement_stair_open(degrees):
    treads, (x, y) = stair("straight")
    floors = [SLAB, box((0, 8), (y[1], 6), (2.8, 3)), box((x[1], 8), (0, y[1]), (2.8, 3))]
    walls = ring(0, 0, 8, 6, (0, 3)) + ring(0, 0, 8, 6, (3, 6), "e")
    terrain = box((-9, 19), (-9, 19), (2.9, 2.9))
    model = building([turned(solid, degrees) for solid in (*floors, *walls, *treads, terrain)])
    assert len(inspect_building(Scenario(geometry=model)).cut_off) == 1
    model.roles[-len(terrain) :] = Role.TERRAIN
    reading = inspect_building(Scenario(geometry=model))
    assert (len(reading.exits), reading.cut_off, reading.longest.point[2]) == (1, (), pytest.approx(0))
    assert reading.warnings == ("The terrain runs through the building, and is cut away indoors.",)


def test_a_ramp_joins_split_levels():
    ramp = box((2, 6), (0, 1.5), (0, 0))
    ramp[..., 2] = (6 - ramp[..., 0]) / 4
    solids = [GROUND, *ring(0, 0, 8, 6, (0, 4), "e"), box((0, 2), (0, 6), (0, 1))]
    assert [round(area.size) for area in read(solids).cut_off] == [12]
    assert read([*solids, ramp]).cut_off == ()


def test_low_furniture_is_walked_round_and_nobody_starts_on_a_table_or_a_roof():
    bed, table = box((5, 6), (1, 5), (0, 0.3)), box((1, 3), (1, 3), (0.7, 0.75))
    model = building([GROUND, *WALLS, ROOF, table, bed])
    model.roles[-len(bed) :] = Role.OBSTACLE
    tracks = simulate(Scenario(geometry=model, groups=(Group(count=30),))).tracks()
    x, y, z = tracks.position.T
    assert not shapely.intersects_xy(shapely.box(5, 1, 6, 5) | shapely.box(1, 1, 3, 3), x, y).any()
    assert z.max() < 0.01
    assert inspect_building(Scenario(geometry=model)).cut_off == ()


def test_a_person_under_a_low_roof_is_reported():
    low = box((0, 3), (0, 6), (1.4, 1.5))
    people = Group(positions=[(1, 3, 0), (6, 3, 0)])
    run = simulate(Scenario(geometry=building([GROUND, *WALLS, ROOF, low]), groups=(people,)))
    assert (run.summary()["no_route"], run.summary()["evacuated"]) == ([0], 1)
    assert "headroom" in run.warnings[0]


def test_points_looked_up_together_get_the_cells_that_they_get_alone():
    space = build_space(building(two_storeys()))
    points = [tuple(point) for point in np.random.default_rng(1).uniform(-3, (14, 9, 4), (3000, 3))]
    points += [(*point[:2], z) for point in points[:300] for z in (0, 3)]
    together = locate_plain_cells(space, points, None)
    flat = [n for n in np.flatnonzero(together >= 0) if not space.surface.slope[together[n]].any()]
    assert len(flat) > 150
    assert together[flat].tolist() == [find_nearest_cell(space, points[n], None, "", []) for n in flat]


def test_people_are_placed_by_storey():
    model = building(two_storeys())
    groups = (Group(storey=2, density=0.5), Group(storey=1, count=7, polygon=rectangle(1, 3, 7, 6)))
    z = simulate(Scenario(geometry=model, groups=groups, settings=Settings(duration=0.1))).at_frame(0)[1][
        :, 2
    ]
    assert (np.count_nonzero(z > 2.8), np.count_nonzero(z < 0.1)) == (pytest.approx(19, abs=1), 7)
    with pytest.raises(InputError, match="from 1 to 2"):
        simulate(Scenario(geometry=model, groups=(Group(storey=3, count=1),)))


def test_a_building_with_no_way_out_is_shown_and_not_simulated():
    solids = [GROUND, *ring(0, 0, 8, 6, (0, 3))]
    assert [round(area.size) for area in read(solids).cut_off] == [48]
    with pytest.raises(InputError, match="no exit"):
        simulate(Scenario(geometry=building(solids)))


@pytest.mark.parametrize(
    ("scale", "message"),
    [(100, "100 times too large.*0.01"), (1000, "1,000 times too large"), (0.01, "100 times too small"),
     (0.001, "1,000 times too small.*--unit 1000")],
)  # fmt: skip
def test_a_model_in_the_wrong_unit_is_refused_with_the_fix(scale, message):
    with pytest.raises(InputError, match=message):
        read([solid * scale for solid in room_with_door()])


def test_a_model_past_the_limits_is_refused():
    with pytest.raises(InputError, match="m² of floor, and the limit"):
        read([box((0, 1000), (0, 1000), (-0.2, 0)), *ring(0, 0, 1000, 1000, (0, 3))])
    with pytest.raises(InputError, match="across, and the limit"):
        read([*room_with_door(), *lifted(WALLS, x=5000)])
    with pytest.raises(InputError, match="triangles, which is the limit"):
        Building(np.broadcast_to(0.0, (10_000_001, 3, 3)), np.zeros(10_000_001, np.uint8))


@pytest.mark.slow
@pytest.mark.xfail(strict=True, reason="a door along the grid is 10 % quicker, as docs/validation.md says")
def test_a_crowd_leaves_by_a_door_in_the_same_time_at_any_rotation():
    def seconds(degrees, seed):
        model = building([turned(solid, degrees) for solid in room_with_door(0.9)])
        scenario = Scenario(geometry=model, groups=(Group(count=100),), settings=Settings(seed=seed))
        return simulate(scenario).summary()["evacuation_time"]

    means = [np.mean([seconds(degrees, seed) for seed in range(1, 11)]) for degrees in (0, 23, 45)]
    assert max(means) / min(means) < 1.07, means


@pytest.mark.parametrize("degrees", [0, 30])
@pytest.mark.parametrize("has_terrain", [True, False])
def test_a_building_with_no_facade_empties_from_all_its_floors_by_its_open_sides(has_terrain, degrees):
    treads, (x, y) = stair("straight")
    upper = [box((-8, x[0]), (-6, 10), (2.8, 3)), box((x[1], 16), (-6, 10), (2.8, 3))]
    upper += [box(x, side, (2.8, 3)) for side in ((-6, y[0]), (y[1], 10))]
    cores = [*ring(8, 3, 12, 7, (0, 2.8), "w"), *ring(8, 3, 12, 7, (3, 6), "w")]
    ground = box((-20, 30), (-20, 25), (-0.2, 0)) if has_terrain else box((-8, 16), (-6, 10), (-0.2, 0))
    solids = [ground, *treads, *upper, *cores, box((-8, 16), (-6, 10), (6, 6.2))]
    model = building([turned(solid, degrees) for solid in solids])
    run = simulate(Scenario(geometry=model, groups=(Group(count=60),)))
    assert run.summary()["remaining"] == 0
    assert any("has no outer wall" in warning for warning in run.warnings)
    assert all(abs(exit.z) < 0.1 for exit in run.layout.exits)
    x, y, z = turned(run.at_frame(0)[1], -degrees).T
    assert shapely.intersects_xy(shapely.box(-8.2, -6.2, 16.2, 10.2), x, y).all()
    assert np.ptp(x) > 18
    assert 15 < np.count_nonzero(z > 2.9) < 45
