"""The Results panel's operators."""

import math

import bpy
import numpy as np
import pytest

from footfall.actions.ensemble import get_ensemble_summary
from footfall.actions.measure import get_measures
from footfall.playback.bake import load_baked_run
from footfall.scene.digest import is_outdated
from footfall.scene.markers import add_exit, add_group
from footfall.storage import get_study
from scenes import add_mesh, add_room, figures
from shapes import rectangle, room_with_door
from simcore import Exit, Group


@pytest.fixture
def room(scene):
    add_room()
    add_group(scene, Group(name="Staff", polygon=rectangle(1, 1, 7, 5), count=40), {})
    get_study(scene).runs, get_study(scene).processes = 3, 1
    return scene


def add_gauge(kind, place, turn=0):
    bpy.context.scene.cursor.location = place
    bpy.ops.footfall.add_place(kind=kind)
    bpy.context.active_object.rotation_euler.z = math.radians(turn)
    bpy.context.view_layer.update()


def test_a_run_is_measured_reported_and_its_jam_shown(room, tmp_path):
    assert not bpy.ops.footfall.measure.poll()
    bpy.ops.footfall.simulate()
    add_gauge("LINE", (8.1, 3, 0), turn=90)
    add_gauge("AREA", (7, 3, 0))
    assert not is_outdated(bpy.context)
    bpy.ops.footfall.write_report(filepath=str(tmp_path / "Räumung.html"))
    bpy.ops.footfall.write_tables(directory=str(tmp_path / "tables"))
    measured = get_measures(room)
    assert measured["evacuation_time"] == load_baked_run(room).summary()["evacuation_time"]
    assert (measured["lines"][0]["forward"], measured["lines"][0]["length"]) == (40, 2)
    assert measured["areas"][0]["size"] == 4 and measured["areas"][0]["peak_density"] > 2
    assert "Limits of the method" in (tmp_path / "Räumung.html").read_text(encoding="utf-8")
    assert len((tmp_path / "tables" / "people.csv").read_text(encoding="utf-8").splitlines()) == 41

    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "room.blend"))
    bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "room.blend"))
    scene = bpy.context.scene
    bpy.ops.footfall.show_jam(rank=1)
    assert math.dist(scene.cursor.location, (8, 3, 0)) < 1
    assert scene.frame_current == round(1 + scene.render.fps * measured["jams"][0]["worst_at"])
    with pytest.raises(RuntimeError, match="no jam of rank 30"):
        bpy.ops.footfall.show_jam(rank=30)
    with pytest.raises(RuntimeError, match=r"ends in \.html"):
        bpy.ops.footfall.write_report(filepath=str(tmp_path / "room.blend"))
    bpy.ops.footfall.clear()
    assert get_measures(scene) is None


def test_a_wider_door_is_compared_and_a_run_baked_after_reopening(room, tmp_path):
    get_study(room).vary = "DESIGNS"
    bpy.ops.footfall.keep_design()
    with pytest.raises(RuntimeError, match="only one design"):
        bpy.ops.footfall.run_ensemble()
    bpy.data.objects.remove(bpy.data.objects["Room"])
    add_mesh("Room", np.concatenate(room_with_door(width=2)))
    bpy.ops.footfall.run_ensemble()
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "room.blend"))
    bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "room.blend"))
    scene = bpy.context.scene
    (comparison,), (before, now) = (
        get_ensemble_summary(scene)["comparisons"],
        get_ensemble_summary(scene)["designs"],
    )
    assert (comparison["against"], comparison["verdict"]) == ("Design 1", "faster")
    for design, which, key in ((now, "MEDIAN", "median"), (before, "WORST", "max")):
        bpy.ops.footfall.bake_ensemble_run(which=which, design=design["name"])
        assert load_baked_run(scene).summary()["evacuation_time"] == design["evacuation_time"][key]
        assert is_outdated(bpy.context) == (design is before)
    bpy.ops.footfall.write_ensemble_report(filepath=str(tmp_path / "runs.html"))
    bpy.ops.footfall.write_ensemble_tables(directory=str(tmp_path))
    assert comparison["text"] in (tmp_path / "runs.html").read_text(encoding="utf-8")
    assert "faster" in (tmp_path / "comparisons.csv").read_text(encoding="utf-8")
    bpy.ops.footfall.forget_ensemble()
    bpy.ops.footfall.remove_design(index=0)
    assert not (bpy.ops.footfall.bake_ensemble_run.poll() or get_study(scene).designs)


def test_a_sweep_and_a_shut_exit(room):
    study = get_study(room)
    study.vary, study.values_text = "PARAMETER", "10, 30"
    bpy.ops.footfall.run_ensemble()
    assert [(each["name"], each["people"]) for each in get_ensemble_summary(room)["designs"]] == [
        ("People = 10", 10),
        ("People = 30", 30),
    ]
    study.vary = "EXIT"
    with pytest.raises(RuntimeError, match="Which exit"):
        bpy.ops.footfall.run_ensemble()
    study.exit = add_exit(room, Exit(name="Hatch", polygon=rectangle(0, 0, 1, 6), z=0))
    bpy.ops.footfall.run_ensemble()
    assert [(each["design"], each["verdict"]) for each in get_ensemble_summary(room)["comparisons"]] == [
        ("Hatch shut", "slower")
    ]


def test_evacuate_writes_the_report_with_the_scenes_lines_and_those_of_the_flags(room, tmp_path):
    add_gauge("LINE", (8.1, 3, 0), turn=90)
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "room.blend"))
    result = figures(
        "evacuate", tmp_path / "room.blend", "-o", tmp_path / "out", "--csv", "--line", "Yard=9,0 9,6"
    )
    page = (tmp_path / "out" / "report.html").read_text(encoding="utf-8")
    assert "<h1>room.blend</h1>" in page and f"{result['evacuation_time']:.1f}" in page
    lines = (tmp_path / "out" / "tables" / "lines.csv").read_text(encoding="utf-8").splitlines()
    assert [line.split(",")[:3] for line in lines[1:]] == [['"Line"', "2.0", "40"], ['"Yard"', "6.0", "40"]]
