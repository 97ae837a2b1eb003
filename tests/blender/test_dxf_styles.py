"""The same office gives the same rooms and exits, however it is drafted."""

import json
from dataclasses import replace

import bpy
import numpy as np
import pytest
from ezdxf.render.forms import cube

from drafting import EXITS, ROOMS, Style, draw_office
from footfall.importers.models import open_model
from footfall.scene.building import read_building
from footfall.scene.notes import read_notes
from shapes import turned
from simcore import InputError
from simcore.space.build.pipeline import build_space
from simcore.space.locate import find_nearest_cell
from simcore.space.space import NO_ROOM

WALL = {"layer": "A-WALL-EXT"}
STYLES = {
    "blocks": Style(),
    "exploded R12": Style("outlines", has_blocks=False, unit=0.001, declared=0, version="R12"),
    "hatches": Style("hatches", degrees=31, unit=0.0254, declared=1),
    "wide polylines": Style("wide", degrees=200, unit=0.01, declared=5),
    "single lines": Style("single", degrees=12),
    "single lines and nameless symbols": Style("single", ("Walls", "Walls", "L1", "L2"), has_blocks=False),
    "no gaps": Style(has_gaps=False, degrees=58),
    "single lines with no gaps": Style("single", has_gaps=False, unit=0.001, declared=0),
    "one layer": Style(layers=("0",) * 4),
    "Polish": Style(layers=("Ściany zewn", "Ściany wewn", "Drzwi", "Okna"), unit=0.01, declared=4),
}


def read_notes_as_text():
    return " ".join(read_notes(bpy.context.scene))


def find_rooms(space, points):
    cells = [find_nearest_cell(space, tuple(point), None, "", []) for point in points]
    return [NO_ROOM if cell is None else int(space.room[cell]) for cell in cells]


def check_office(degrees=0):
    """Both exits, and each room apart from the others, with a way out and its name."""
    building = read_building(bpy.context, [])
    space = build_space(building)
    exits = sorted((*turned(np.array(each.centre), -degrees)[:2], each.width) for each in space.openings)
    assert np.array(exits) == pytest.approx(np.array([(*at, width) for at, width in EXITS.items()]), abs=0.2)
    points = turned(np.array([(*point, 0.0) for point in ROOMS.values()]), degrees)
    assert len(set(find_rooms(space, points)) - {NO_ROOM}) == len(ROOMS)
    can_leave = space.in_regions(space.region[space.ground])
    assert all(can_leave[find_nearest_cell(space, tuple(point), None, "", [])] for point in points)
    assert sorted(label.name for label in building.labels.spaces) == sorted(ROOMS)


@pytest.mark.parametrize("name", STYLES)
def test_each_style_gives_the_same_rooms_and_exits(tmp_path, name):
    open_model(draw_office(tmp_path / "a.dxf", STYLES[name]))
    check_office(STYLES[name].degrees)


def add_porch(space):
    space.add_lwpolyline([(-0.15, 3), (-3.05, 3), (-3.05, 7), (-0.15, 7)], dxfattribs=WALL)


def add_steps(space):
    space.add_lwpolyline([(14.15, 3.8), (16.62, 3.8), (16.62, 6.2), (14.15, 6.2)], dxfattribs=WALL)
    for x in np.arange(15.5, 16.5, 0.28):
        space.add_line((x, 3.8), (x, 6.2), dxfattribs=WALL)


def add_dashed_wall(space):
    for x in (11, 11.1):
        space.add_line((x, 0), (x, 10), dxfattribs=WALL | {"linetype": "DASHED"})


def add_frozen_wall(space):
    space.doc.layers.add("Walls option B").freeze()
    space.add_line((0, 5), (14, 5), dxfattribs={"layer": "Walls option B"})


@pytest.mark.parametrize(
    ("add_more", "note"),
    [
        (add_porch, "a porch, a deck or steps, at (-1.6, 5)"),
        (add_steps, "the treads of a stair, at (16.06, 5)"),
        (add_dashed_wall, "dashed"),
        (add_frozen_wall, "frozen or switched off: Walls option B"),
    ],
)
def test_what_is_no_wall_is_left_out_with_a_note(tmp_path, add_more, note):
    open_model(draw_office(tmp_path / "a.dxf", Style(), add_more))
    check_office()
    assert note in read_notes_as_text()


def test_a_room_of_single_lines_with_a_door_of_its_own_is_no_porch(tmp_path):
    def add_lobby(space):
        space.add_lwpolyline([(-0.15, 3), (-3, 3), (-3, 4.5)], dxfattribs=WALL)
        space.add_lwpolyline([(-3, 5.5), (-3, 7), (-0.15, 7)], dxfattribs=WALL)
        space.add_blockref("B0", (-3, 4.5), dxfattribs={"layer": "A-DOOR", "rotation": 90})

    open_model(draw_office(tmp_path / "a.dxf", Style(), add_lobby))
    space = build_space(read_building(bpy.context, []))
    assert sorted(each.centre[0] for each in space.openings) == pytest.approx([-3, 14], abs=0.2)


@pytest.mark.parametrize("walls", ["lines", "single", "hatches"])
def test_layers_with_no_names_are_proposed_by_the_doors_that_hang_in_them(tmp_path, walls):
    def add_clutter(space):
        for y in np.arange(0.5, 10, 0.6):
            space.add_line((-2, y), (16, y), dxfattribs={"layer": "Layer9"})

    style = Style(walls, layers=("0", "Layer1", "Layer2", "Layer3"), unit=0.001, declared=4)
    with pytest.raises(InputError, match="try --layers '0,Layer1'"):
        open_model(draw_office(tmp_path / "a.dxf", style, add_clutter))


def test_walls_on_a_layer_that_was_not_chosen_are_pointed_out(tmp_path):
    style = replace(Style(), layers=("Walls", "Gypsum", "Doors", "Windows"))
    open_model(draw_office(tmp_path / "a.dxf", style))
    assert "--layers 'Gypsum,Walls'" in read_notes_as_text()


def test_storeys_that_are_drawn_side_by_side_are_pointed_out(tmp_path):
    def add_copy(space):
        for entity in list(space):
            space.add_entity(entity.copy().translate(20, 0, 0))

    open_model(draw_office(tmp_path / "a.dxf", Style(), add_copy))
    assert "2 separate plans" in read_notes_as_text()
    open_model(draw_office(tmp_path / "a.dxf", Style()))
    assert "separate plans" not in read_notes_as_text()


def test_walls_that_are_not_drawn_as_lines_or_are_in_another_file_are_reported(tmp_path):
    def add_unreadable(space):
        cube().render_mesh(space, dxfattribs=WALL)
        space.doc.add_xref_def("core.dwg", "Core")
        space.add_blockref("Core", (0, 0))

    path = draw_office(tmp_path / "a.dxf", Style(), add_unreadable)
    open_model(path)
    assert "missing: 1 MESH on A-WALL-EXT" in read_notes_as_text()
    assert "missing: Core" in read_notes_as_text()
    path.write_bytes(path.read_bytes().replace(b"\nMESH", b"\nAEC_WALL"))
    open_model(path)
    assert "missing: 1 AEC_WALL on A-WALL-EXT" in read_notes_as_text()


def test_a_real_house_has_its_four_exits_and_its_rooms(data):
    folder = data / "buildings" / "dxf_house"
    facts = json.loads((folder / "facts.json").read_text(encoding="utf-8"))
    open_model(folder / "model.dxf")
    building = read_building(bpy.context, [])
    space = build_space(building)
    found = np.array(sorted(tuple(each.centre) for each in space.openings))
    assert found == pytest.approx(np.array(sorted(each["centre"] for each in facts["exits"])), abs=0.2)
    points = [room["point"] for room in facts["rooms"]]
    assert len(set(find_rooms(space, points)) - {NO_ROOM}) == len(points)
    assert {"MASTER BEDROOM", "2 CAR GARAGE", "W.I.C."} <= {label.name for label in building.labels.spaces}
