"""Open takes models, plans and runs alike, and the window's messages name buttons."""

import ast
import re
import zipfile

import bpy
import pytest

from footfall.inside.interior import get_shown_interior
from footfall.playback.bake import load_baked_run
from footfall.scene.marker_reader import read_markers
from footfall.scene.markers import markers
from footfall.ui.wording import reword
from scenes import SCHOOL, add_mesh, add_room, data_names
from shapes import ROOT, SAMPLES, box
from simcore import read_run

OUTPUT = ROOT / "blend_examples" / "crossing" / "output.txt"
OF_THE_COMMANDS = re.compile(
    r"\bpip\b|(?<![\w-])--(?!fcd-)[a-z]|\[\[(exits|rooms|doorways)]]|`footfall |` extra"
)


@pytest.mark.parametrize("is_zipped", [False, True])
def test_a_run_opens_as_a_new_scene_that_can_be_shown_from_inside(scene, tmp_path, is_zipped):
    add_room()
    with zipfile.ZipFile(tmp_path / "output.zip", "w") as archive:
        archive.write(OUTPUT, OUTPUT.name)
    bpy.ops.footfall.open_building(filepath=str(tmp_path / "output.zip" if is_zipped else OUTPUT))
    opened = bpy.context.scene
    assert (opened.name, len(scene.objects)) == ("output", 2)
    assert load_baked_run(opened).people == read_run(OUTPUT).people
    bpy.ops.footfall.show_storey()
    assert len(get_shown_interior(opened).crowd.at(5, "clothing").position) > 0


def test_a_plan_opens_as_a_new_scene_and_bare_markers_go_into_the_present_one(scene, tmp_path):
    bpy.ops.footfall.open_building(filepath=str(SAMPLES / "scenario_v1.toml"))
    opened = bpy.context.scene
    exits = len(markers(bpy.context, "EXIT"))
    assert (opened.name, len(scene.objects)) == ("scenario_v1", 0) and exits
    (tmp_path / "more.toml").write_text('[[exits]]\nname = "More"\npolygon = [[0, 0], [1, 0], [1, 1]]')
    bpy.ops.footfall.open_building(filepath=str(tmp_path / "more.toml"))
    assert (bpy.context.scene, len(markers(bpy.context, "EXIT"))) == (opened, exits + 1)


def test_a_file_that_is_refused_changes_nothing(scene, tmp_path):
    (tmp_path / "letter.txt").write_text("Dear reader")
    (tmp_path / "long.csv").write_text("id,t (s),x (m),y (m)\n1,0,0,0\n1,30000,1,0\n1,60000,2,0\n")
    before = data_names()
    for name, message in (("letter.txt", "it is not a run"), ("long.csv", "past Blender's frame")):
        with pytest.raises(RuntimeError, match=message):
            bpy.ops.footfall.open_building(filepath=str(tmp_path / name))
        assert (bpy.context.scene, data_names()) == (scene, before)


def list_messages():
    """Each text in the code that the window can reach, with "1" for whatever is put into it."""
    for path in (*(ROOT / "simcore").rglob("*.py"), *(ROOT / "addon").rglob("*.py")):
        if {"cli", "report", "verification", "training", "wording.py", "command_line.py"} & set(path.parts):
            continue
        nodes = list(ast.walk(ast.parse(path.read_bytes())))
        unsaid = {node.value for node in nodes if isinstance(node, ast.Expr)}
        unsaid |= {part for node in nodes if isinstance(node, ast.JoinedStr) for part in node.values}
        for node in set(nodes) - unsaid:
            if isinstance(node, ast.JoinedStr):
                yield "".join(part.value if isinstance(part, ast.Constant) else "1" for part in node.values)
            elif isinstance(node, ast.Constant) and isinstance(node.value, str):
                yield node.value


def test_no_message_reaches_the_window_with_a_flag_a_table_or_pip():
    sentences = [text for text in list_messages() if OF_THE_COMMANDS.search(text) and text.endswith(".")]
    assert len(sentences) > 20
    assert [reword(text) for text in sentences if OF_THE_COMMANDS.search(reword(text))] == []


@pytest.mark.parametrize(
    ("message", "shown"),
    [
        ("Give --up=-y to stand it up.", "Give Up Axis -Y to stand it up."),
        (
            "If that is wrong, open it with --unit mm.",
            "If that is wrong, open it with Unit set to Millimetres.",
        ),
        ("If they are walls, give --layers 'A,B'.", "If they are walls, give DXF Layers 'A,B'."),
    ],
)
def test_a_flag_becomes_its_field(message, shown):
    assert reword(message) == shown


def test_a_button_reports_in_the_windows_words(scene):
    add_mesh("Floor", box((0, 9), (0, 9), (-0.2, 0)))
    with pytest.raises(RuntimeError, match="There is no exit") as error:
        bpy.ops.footfall.simulate()
    assert "Add > Footfall > Exit" in str(error.value) and not OF_THE_COMMANDS.search(str(error.value))


@pytest.mark.parametrize("is_example", [False, True])
def test_the_markers_of_an_opened_blend_are_where_they_were_saved(scene, is_example):
    if is_example:
        bpy.ops.footfall.open_example(name="station")
    else:
        bpy.ops.footfall.open_building(filepath=str(SCHOOL.with_stem("station")))
    assert [each.start for each in read_markers(bpy.context)["escalators"]] == [(35, 6.9, 0), (9, 6.9, 0)]
