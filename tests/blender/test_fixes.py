import math

import bpy
import numpy as np
import pytest

from footfall.actions.fixes import get_advice
from footfall.importers.models import open_model
from footfall.importers.scenarios import add_scenario
from footfall.playback.bake import load_baked_run
from footfall.scene.building import read_building
from footfall.scene.digest import is_outdated
from footfall.scene.markers import list_markers, markers
from footfall.storage import get_look, get_table, stored
from footfall.video.scene import build_video_scene
from planted import plant
from scenes import data_names, figures
from simcore import Measures

SCENARIO, NARROW_DOOR = plant(4)


@pytest.fixture
def advised(scene):
    add_scenario(SCENARIO, "Halls", bpy.context)
    scene.footfall_study.fix_runs = 3
    bpy.ops.footfall.simulate()
    bpy.ops.footfall.suggest_fixes()
    return get_advice(scene)


def simulate_time():
    bpy.ops.footfall.simulate()
    return load_baked_run(bpy.context.scene).summary()["evacuation_time"]


@pytest.mark.parametrize("kind", ["Widen", "Add an exit", "Add a door"])
def test_a_fix_becomes_markers_that_save_what_it_said_and_undo_takes_it_back(advised, kind):
    rank, fix = next(each for each in enumerate(advised["fixes"], 1) if each[1]["text"].startswith(kind))
    names = sorted(obj.name for obj in list_markers(bpy.context))
    triangles = read_building(bpy.context, []).triangles
    bpy.ops.ed.undo_push()
    bpy.ops.footfall.apply_fix(rank=rank)
    bpy.ops.ed.undo_push()
    with pytest.raises(RuntimeError, match="applied already"):
        bpy.ops.footfall.apply_fix(rank=rank)
    assert is_outdated(bpy.context) and np.array_equal(read_building(bpy.context, []).triangles, triangles)
    assert simulate_time() == pytest.approx(fix["time"], abs=fix["seconds_saved"] / 2)
    bpy.ops.ed.undo()
    assert sorted(obj.name for obj in list_markers(bpy.context)) == names
    assert not get_advice(bpy.context.scene)["applied"]


def test_a_doorway_that_has_a_marker_gets_no_second(scene):
    add_scenario(SCENARIO, "Halls", bpy.context)
    scene.cursor.location = (*NARROW_DOOR, 0)
    bpy.ops.footfall.add_place(kind="DOORWAY")
    stored(bpy.context.active_object).width = 0.7
    scene.footfall_study.fix_runs = 3
    bpy.ops.footfall.suggest_fixes(worst_case=False)
    bpy.ops.footfall.apply_fix()
    (marker,) = markers(bpy.context, "DOORWAY")
    assert stored(marker).width > 1


def test_the_report_has_the_fixes_and_a_target_that_was_set_later(advised, scene, tmp_path):
    project = get_table(scene, "project")
    project.is_used = project.use_target = True
    project.target = 500
    project.name = "<Halls>"
    bpy.ops.footfall.write_report(filepath=str(tmp_path / "report.html"))
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert all(
        text in page for text in ("&lt;Halls&gt;", "within the target of 500 s", advised["fixes"][0]["text"])
    )
    assert not is_outdated(bpy.context)


def test_before_and_after_are_filmed_side_by_side_and_the_scene_stays_as_it_was(advised, scene, tmp_path):
    look = get_look(scene)
    look.width, look.height = 320, 180
    stored(scene).speed_up = 200
    build_video_scene(bpy.context)
    before = data_names()
    bpy.ops.footfall.render_fix(filepath=str(tmp_path / "fix.mp4"))
    assert data_names() == before and look.width == 320
    assert [path.name for path in tmp_path.iterdir()] == ["fix.mp4"]
    clip = bpy.data.movieclips.load(str(tmp_path / "fix.mp4"))
    assert tuple(clip.size) == (480, 198) and clip.frame_duration > 20


def test_the_video_shows_a_doorway_at_its_new_width(advised, scene):
    def count_wall_near_door():
        video = build_video_scene(bpy.context)
        (storey,) = [obj for obj in video.objects if obj.name.startswith("Footfall Storey")]
        corners = np.array([storey.matrix_basis @ vertex.co for vertex in storey.data.vertices])
        return int(((np.hypot(*(corners[:, :2] - NARROW_DOOR).T) < 0.6) & (corners[:, 2] > 0.5)).sum())

    assert count_wall_near_door()
    bpy.ops.footfall.apply_fix()
    simulate_time()
    assert not count_wall_near_door()


def test_saved_tables_are_used(scene, tmp_path):
    add_scenario(plant(4)[0], "Halls", bpy.context)
    bpy.data.batch_remove(markers(bpy.context, "GROUP"))
    occupancy = get_table(scene, "occupancy")
    occupancy.is_used = True
    occupancy.loads = "adb"
    bpy.ops.footfall.save_tables(filepath=str(path := tmp_path / "own.toml"))
    path.write_text(path.read_text(encoding="utf-8").replace("adb = 6.0", "adb = 1000"), encoding="utf-8")
    simulate_time()
    run = load_baked_run(scene)
    assert run.people == sum(room.use == "office" and bool(room.travel) for room in run.layout.rooms)


# The m² for each person, by the first word of a space's name. Corridors and bathrooms hold nobody.
ADB = {
    "Living": 18.58,
    "Wohnen": 18.58,
    "Kitchen": 7,
    "Küche": 7,
    "Bedroom": 8,
    "Schlafzimmer": 8,
    "Buero": 6,
    "Utility": 30,
}


@pytest.mark.parametrize(("name", "guessed"), [("duplex", {"Room"}), ("fzk_haus", {"Galerie"})])
def test_loads_equal_a_count_from_the_ifc_spaces(scene, data, name, guessed):
    import ifcopenshell
    import ifcopenshell.geom
    import ifcopenshell.util.shape

    path = data / "buildings" / name / "model.ifc"
    open_model(path)
    occupancy = get_table(bpy.context.scene, "occupancy")
    occupancy.is_used = True
    occupancy.loads = "adb"
    simulate_time()
    rooms = {room["name"]: room for room in Measures(load_baked_run(bpy.context.scene)).summary()["rooms"]}
    assert {room.split()[0] for room in rooms if rooms[room]["use_known"] == "guessed"} == guessed
    model = ifcopenshell.open(path)
    for space in model.by_type("IfcSpace"):
        word = space.LongName.split()[0]
        if word not in {*guessed, "Roof"}:
            shape = ifcopenshell.geom.create_shape(ifcopenshell.geom.settings(), space)
            area = ifcopenshell.util.shape.get_footprint_area(shape.geometry)
            room = rooms[f"{space.LongName} {space.Name}"]
            assert room["people"] == (math.ceil(area / ADB[word]) if word in ADB else 0), room


def test_the_command_fills_rooms_and_looks_for_fixes(scene, tmp_path):
    add_scenario(SCENARIO, "Halls", bpy.context)
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "halls.blend"), copy=True)
    flags = ("--target", 45, "--author", "A. Architect", "--suggest-fixes")
    result = figures("evacuate", tmp_path / "halls.blend", "-o", tmp_path / "out", *flags)
    page = (tmp_path / "out" / "report.html").read_text(encoding="utf-8")
    assert (
        "target of 45 s" in result["result"] and result["fixes"][0]["text"] in page and "A. Architect" in page
    )


def test_with_a_target_the_command_gives_the_spread_over_seeds(scene, tmp_path):
    add_scenario(SCENARIO, "Halls", bpy.context)
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "halls.blend"), copy=True)
    result = figures("evacuate", tmp_path / "halls.blend", "-o", tmp_path / "out", "--target", 500)
    assert "over 15 runs" in result["result"] and "fixes" not in result
    assert result["result"] in (tmp_path / "out" / "report.html").read_text(encoding="utf-8")


def test_an_ifc_files_own_occupant_numbers_fill_its_rooms(data, tmp_path):
    import ifcopenshell.api.pset

    model = ifcopenshell.open(data / "buildings" / "fzk_haus" / "model.ifc")
    wanted = {"Buero": 7, "Wohnen": 12}
    for space in model.by_type("IfcSpace"):
        if space.LongName in wanted:
            pset = ifcopenshell.api.pset.add_pset(model, space, "Pset_SpaceOccupancyRequirements")
            ifcopenshell.api.pset.edit_pset(
                model, pset, properties={"OccupancyNumber": wanted[space.LongName]}
            )
    model.write(tmp_path / "house.ifc")
    result = figures("evacuate", tmp_path / "house.ifc", "-o", tmp_path / "out", "--loads", "model")
    assert result["people"] == result["evacuated"] == 19
