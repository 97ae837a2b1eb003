"""A scenario becomes a scene, and the scene the same scenario."""

from dataclasses import replace

import bpy
import numpy as np
import pytest
import shapely

from footfall.importers.floor_projection import drop_to_floors
from footfall.importers.scenarios import add_scenario
from footfall.scene.digest import is_outdated
from footfall.scene.scenario import read_scene
from scenes import add_mesh, add_room
from shapes import box, rectangle, room_with_door
from simcore import (
    Building,
    Distribution,
    Door,
    Doorway,
    Escalator,
    Exit,
    Group,
    Lift,
    Refuge,
    Role,
    Room,
    Run,
    Scenario,
    Settings,
    Sign,
    Stage,
    Waypoint,
    Zone,
    write_scenario,
)
from simcore.scenario.scenario import PARTS
from simcore.schema import list_settings, to_table

AREA = rectangle(1, 1, 4, 3)
PIECES = {
    Role.SOLID: np.concatenate([*room_with_door()[:-1], box((0, 8), (0, 6), (2.8, 3))]),
    Role.OBSTACLE: box((5, 6), (4, 5), (0, 0.8)),
    Role.DOOR: box((8.05, 8.1), (2.5, 3.5), (0, 2.1)),
    Role.TERRAIN: box((12, 30), (-1, 7), (-0.2, 0)),
}
SPEED = Distribution(distribution="log-normal", mean=1.2, sd=0.2, min=0.5, max=2)
EVERY_KEY = Scenario(
    geometry=Building(
        np.concatenate(list(PIECES.values())),
        np.repeat(list(PIECES), [len(piece) for piece in PIECES.values()]),
    ),
    exits=(
        Exit(name="east", polygon=rectangle(10, 2, 11, 4), z=0, opens=5, closes=50),
        Exit(name="roof", polygon=AREA, z=3),
    ),
    doors=(Door(name="gate", polygon=rectangle(6, 0, 6.5, 6), z=3, opens=2, closes=9),),
    zones=(Zone(name="mud", polygon=rectangle(2, 4, 3, 5), z=3, speed_factor=0.5, cost=4),),
    signs=(Sign(name="arrow", position=(2, 2, 3), exit="east", range=7),),
    rooms=(Room(name="Hall", people=3), Room(position=(2, 2, 3), people=0), Room(name="Den", use="shop")),
    stages=(Stage(storey=2, wait=12),),
    lifts=(
        Lift(
            name="A",
            polygon=AREA,
            stops=(3, 0),
            capacity=8,
            speed=2,
            acceleration=0.8,
            door_time=5,
            transfer_time=2,
        ),
    ),
    escalators=(
        Escalator(name="E", start=(1, 2, 0), end=(7, 2, 3), width=0.8, speed=0.65, walkers=0.5, stops=40),
    ),
    refuges=(Refuge(name="R", polygon=AREA, z=3),),
    doorways=(
        Doorway(name="Exit 1", width=1.6),
        Doorway(position=(8, 3, 0), opens=3, closes=8),
        Doorway(position=(4, 0, 0), width=1, new=True),
    ),
    groups=(
        Group(
            name="a",
            polygon=AREA,
            z=3,
            count=4,
            profile="child",
            speed=SPEED,
            radius=0.2,
            mass={"min": 30, "max": 50},
            delay=3,
            exit="east",
        ),
        Group(
            name="b",
            polygon=AREA,
            storey=2,
            density=0.25,
            waypoints=(Waypoint(position=(5, 1), wait=2, radius=0.5), (5, 2, 0)),
            goal=(7, 5),
        ),
        Group(name="c", positions=((1, 5), (2, 5)), storey=2, known_exits=("east", "roof")),
        Group(name="d", positions=((1, 5, 0), (2, 5, 3)), timetable=(0, 4.5), goal=(7, 1, 0)),
        Group(name="e", storey=1, count=3),
        Group(name="f", z=3, count=3),
        Group(
            name="g",
            polygon=AREA,
            z=0,
            count=6,
            rate=2,
            start=10,
            waypoints=((5, 1, 0), (5, 3, 0)),
            loop=True,
        ),
        Group(name="h", polygon=AREA, z=0, timetable=(1, (60, 20))),
        Group(name="i", count=4, party_size=2, familiar=False, use_lifts=True, speed_down=0.5, speed_up=0.25),
        Group(name="j", count=1, helps=True, ready_time=30),
        Group(
            name="k",
            count=1,
            party="Visitors",
            delay={"distribution": "weibull", "scale": 9, "shape": 1.5, "min": 1, "max": 60},
        ),
    ),
    settings=Settings(
        duration=90,
        seed=4,
        model="srp",
        record_interval=0.2,
        time_step=0.04,
        deflection=True,
        priority=False,
        yielding=True,
        replanning=False,
        costly_rooms=True,
        exit_choice=False,
    ),
)


def comparable(thing):
    table = to_table(thing)
    if "polygon" in table:
        table["polygon"] = shapely.Polygon(table["polygon"]).normalize().wkt
    return table


def test_the_sample_uses_every_key_and_role():
    assert set(PIECES) == set(Role)
    for key, owner in PARTS.items():
        defaults = {name: declared.default for name, declared in list_settings(owner).items()}
        used = {
            name
            for thing in getattr(EVERY_KEY, key)
            for name in defaults
            if getattr(thing, name) != defaults[name]
        }
        assert used == set(defaults), key


@pytest.mark.parametrize("scale", [1, 0.01])
def test_every_key_and_role_comes_back_from_the_scene(scene, tmp_path, scale):
    scene.unit_settings.scale_length = scale
    write_scenario(EVERY_KEY, tmp_path / "all.toml")
    bpy.ops.footfall.import_run(filepath=str(tmp_path / "all.toml"))
    back = read_scene(bpy.context, [])
    for key in PARTS:
        assert list(map(comparable, getattr(back, key))) == list(map(comparable, getattr(EVERY_KEY, key)))
    assert back.settings == EVERY_KEY.settings
    for role, piece in PIECES.items():
        corners = back.geometry.triangles[back.geometry.roles == role]
        assert np.sort(corners.reshape(-1, 3), axis=0) == pytest.approx(
            np.sort(piece.reshape(-1, 3), axis=0), abs=1e-4
        )
    assert scene.objects["b"].location.z * scale == pytest.approx(3)


def test_each_models_own_settings_come_back(scene):
    changed = {
        name: (declared.default + declared.high) / 2
        for name, declared in list_settings(Settings).items()
        if declared.model and not declared.is_file
    }
    for settings in (
        Settings(**changed),
        Settings(crowd="design"),
        Settings(model="neural", weights="/tmp/own.npz"),
    ):
        add_scenario(
            replace(EVERY_KEY, exits=(), doors=(), zones=(), signs=(), groups=(), settings=settings),
            "",
            bpy.context,
        )
        assert to_table(read_scene(bpy.context, []).settings) == pytest.approx(to_table(settings))


def test_a_run_is_dropped_onto_terrain(scene):
    add_mesh("Terrain", box((0, 20), (0, 20), (1, 1.5)))
    add_mesh("Wall", box((0, 1), (0, 1), (1.5, 4)))
    run = Run.from_rows(np.zeros(3, int), np.arange(3), np.array([[5, 5, 1.0], [6, 5, 1], [7, 5, 1]]), dt=1)
    dropped = drop_to_floors(run, bpy.context)
    assert (dropped.offset + dropped.origin)[:, 2] == pytest.approx(1.5)


def test_an_edit_inside_a_curves_bounds_outdates_the_run(scene):
    add_room()
    curve = bpy.data.curves.new("Screen", "CURVE")
    points = curve.splines.new("POLY").points
    points.add(3)
    points.foreach_set("co", [1, 1, 0, 1, 2, 3, 0, 1, 3, 3, 0, 1, 4, 4, 0, 1])
    scene.collection.objects.link(bpy.data.objects.new("Screen", curve))
    bpy.ops.footfall.simulate()
    assert not is_outdated(bpy.context)
    points[1].co.y = 1.5
    assert is_outdated(bpy.context)
