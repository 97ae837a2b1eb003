"""Each named building is the truth for its own copies: nameless, turned, or with its slabs deleted."""

import json

import bpy
import numpy as np
import pytest

from footfall.importers.models import open_model
from footfall.scene.building import read_building
from shapes import turned
from simcore import Building, Group, Scenario, simulate
from simcore.prepare.inspection import inspect_building
from simcore.space.build.pipeline import build_space
from simcore.space.locate import find_nearest_cell
from simcore.space.space import NO_ROOM

LARGE = [pytest.param(name, marks=pytest.mark.slow) for name in ("kit_institute", "digital_hub")]
OTHERS = ("creative", "edc", "hhs", "ifcjs01", "mad", "niedri", "smiley", "xhouse")
IFC_DERIVED = [
    *("fzk_haus/model.glb", "duplex/model.glb", "more/tall.ifc", "more/vogel.ifc"),
    *(
        pytest.param(file, marks=pytest.mark.slow)
        for file in (
            *(f"{name}/model.glb" for name in ("duplex_georef", "kit_institute", "digital_hub")),
            *(f"more/{name}.ifc" for name in OTHERS),
            "more/restaurant.zip",
        )
    ),
]


def list_room_points(space):
    """The most open place in each room."""
    rooms = [
        np.flatnonzero((space.room == room) & (space.region >= 0)) for room in range(len(space.graph.rooms))
    ]
    return space.centres(
        np.array([cells[np.argmax(space.surface.clearance[cells])] for cells in rooms if len(cells)])
    )


def open_with_facts(data, name):
    folder = data / "buildings" / name
    open_model(folder / "model.glb")
    return json.loads((folder / "facts.json").read_text())


def look_up(space, points):
    """The room of each point, and whether it has a way out."""
    cells = [find_nearest_cell(space, tuple(point), None, "", []) for point in points]
    can_leave = space.find_joined_to_ground()
    rooms = [NO_ROOM if cell is None else int(space.room[cell]) for cell in cells]
    return rooms, np.array([cell is not None and can_leave[cell] for cell in cells])


@pytest.mark.parametrize("file", IFC_DERIVED)
def test_a_nameless_and_turned_copy_has_the_same_exits_and_reachable_rooms(data, file):
    open_model(data / "buildings" / file)
    model = read_building(bpy.context, [])
    named = build_space(model)
    points = list_room_points(named)
    copy = build_space(Building(turned(model.triangles, 27), np.zeros_like(model.roles)))
    exits = turned(np.reshape([exit.centre for exit in named.openings], (-1, 3)), 27)
    assert len(copy.openings) == len(exits)
    for exit in copy.openings:  # a wide one may end at a chair that stands by its jamb
        assert np.linalg.norm(exits - exit.centre, axis=1).min() < max(0.5, exit.width / 5)
    assert (look_up(named, points)[1] == look_up(copy, turned(points, 27))[1]).mean() >= 0.95


@pytest.mark.parametrize(
    ("file", "exits", "cut_off"),
    [
        ("tall.ifc", 3, 177),
        *(
            pytest.param(*case, marks=pytest.mark.slow)
            for case in (
                ("xhouse.ifc", 5, 0),
                ("smiley.ifc", 15, 0),
                ("mad.ifc", 2, 125),
                ("niedri.ifc", 4, 9),
            )
        ),
    ],
)
def test_a_real_model_has_its_outer_doors_as_exits_and_no_floor_is_made_up(data, file, exits, cut_off):
    open_model(data / "buildings" / "more" / file)
    found = inspect_building(Scenario(geometry=read_building(bpy.context, [])))
    assert len(found.exits) == exits
    assert sum(place.size for place in found.cut_off) == pytest.approx(cut_off, abs=3)
    assert not any("no floor under" in warning for warning in found.warnings)


@pytest.mark.parametrize("name", LARGE)
def test_most_room_points_lie_in_a_room_of_their_own(data, name):
    points = [room["point"] for room in open_with_facts(data, name)["rooms"]]
    rooms = look_up(build_space(read_building(bpy.context, [])), points)[0]
    assert np.mean([room != NO_ROOM and rooms.count(room) == 1 for room in rooms]) >= 0.85


@pytest.mark.parametrize("name", LARGE)
def test_a_building_empties_with_its_slabs_deleted(data, name):
    open_with_facts(data, name)
    bpy.data.batch_remove([obj for obj in bpy.data.objects if obj.name.startswith("IfcSlab")])
    bpy.context.view_layer.update()
    run = simulate(Scenario(geometry=read_building(bpy.context, []), groups=(Group(count=200),)))
    assert run.summary()["remaining"] == 0
    starts = run.at_frame(0)[1][:, 2]
    assert all((np.abs(starts - z) < 0.5).any() for z in run.layout.storeys)
