import bpy
import numpy as np
import pytest

from processes import needs_opengl
from scenes import SCHOOL, add_room, check_run, command, figures, people_shown
from shapes import SAMPLES
from simcore import read_run, write_run

EXPORTERS = {
    ".blend": lambda path: bpy.ops.wm.save_as_mainfile(filepath=path),
    ".glb": lambda path: bpy.ops.export_scene.gltf(filepath=path),
    ".obj": lambda path: bpy.ops.wm.obj_export(filepath=path),
    ".fbx": lambda path: bpy.ops.export_scene.fbx(filepath=path),
}


@pytest.mark.parametrize("extension", EXPORTERS)
def test_each_kind_of_model_evacuates_and_its_scene_simulates_again(scene, tmp_path, extension):
    bpy.data.objects.remove(add_room())
    EXPORTERS[extension](str(tmp_path / f"room{extension}"))
    (tmp_path / "exit.toml").write_text("[[exits]]\npolygon = [[10, 2], [11, 2], [11, 4], [10, 4]]\nz = 0")
    out = tmp_path / "new" / "out"
    result = figures(
        "evacuate",
        tmp_path / f"room{extension}",
        "-o",
        out,
        "--people",
        12,
        "--scenario",
        tmp_path / "exit.toml",
    )
    assert (result["evacuated"], result["warnings"]) == (12, [])
    bpy.ops.wm.open_mainfile(filepath=str(out / "scene.blend"))
    start = read_run(out / "run.npz").at_frame(0)[1]
    assert ((start > (0, 0, -0.1)) & (start < (8, 6, 0.1))).all()
    bpy.ops.footfall.simulate()
    assert np.allclose([matrix[:3, 3] for _, matrix in sorted(people_shown(1).items())], start, atol=1e-3)


@needs_opengl
def test_import_writes_a_scene_a_run_and_a_video(tmp_path):
    result = figures("import", SAMPLES / "run_v1.npz", "-o", tmp_path, "--video", "--speed-up", 40)
    assert (result["format"], result["people"], result["dt"]) == ("footfall", 5, 0.1)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["run.npz", "scene.blend", "video.mp4"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["evacuate", SCHOOL, "--people", 90_000], "90,000 people, and only"),
        (["evacuate", SAMPLES / "run_v1.npz"], "Export it as one of"),
        (["import", SCHOOL], "not a run"),
    ],
)
def test_bad_input_gives_one_message_and_writes_nothing(tmp_path, arguments, message):
    done = command(*arguments, "-o", tmp_path / "out")
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (2, "", 1)
    assert message in done.stderr
    assert not (tmp_path / "out").exists()


def test_the_institute_empties_from_all_five_storeys_without_a_fault(data, tmp_path):
    folder = data / "buildings" / "kit_institute"
    result = figures(
        "evacuate",
        folder / "model.glb",
        "--scenario",
        folder / "evacuate.toml",
        "--people",
        400,
        "-o",
        tmp_path,
    )
    run = read_run(tmp_path / "run.npz")
    x, y, z = run.at_frame(0)[1].T
    assert result["evacuated"] == 400
    assert set(z.round(1)) >= {-3, 0, 3, 6, 9}
    assert ((x > 0) & (x < 42) & (np.abs(y - 8) < np.where(np.abs(x - 21) < 3, 8, 6))).all()
    write_run(run, tmp_path / "run.csv")
    check_run(data, folder / "model.glb", tmp_path / "run.csv")


def test_inspect_lists_the_school_and_takes_a_scenario(tmp_path):
    found = figures("inspect", SCHOOL)
    assert [storey["name"] for storey in found["storeys"]] == ["Ground floor", "Floor 1", "Floor 2"]
    assert [stair["name"] for stair in found["stairs"]] == ["West stair", "East stair"]
    assert sorted(exit["width"] for exit in found["exits"]) == pytest.approx([1.6, 1.6, 2], abs=0.02)
    assert all(room["way_out"] for room in found["rooms"])
    assert (found["cut_off"], found["warnings"]) == ([], [])
    name = found["doorways"][-1]["name"]
    (tmp_path / "wider.toml").write_text(f'[[doorways]]\nname = "{name}"\nwidth = 1.45')
    wider = figures("inspect", SCHOOL, "--scenario", tmp_path / "wider.toml")
    assert {each["name"]: each["width"] for each in wider["doorways"]}[name] == pytest.approx(1.45, abs=0.02)
