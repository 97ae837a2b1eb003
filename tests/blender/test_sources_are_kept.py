"""Neither the command nor an export writes over the file that a run or a plan came from."""

import shutil

import bpy
import pytest

from exports import CASES
from footfall.storage import stored
from scenes import command
from shapes import SAMPLES


def test_exports_spare_the_imported_file(scene, tmp_path):
    source = shutil.copy(CASES / "people.csv", tmp_path)
    bpy.ops.footfall.import_run(filepath=source)
    with pytest.raises(RuntimeError, match="is an input"):
        bpy.ops.footfall.export_run(filepath=source)
    with pytest.raises(RuntimeError, match="is an input"):
        bpy.ops.footfall.write_tables(directory=str(tmp_path))
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [(CASES / "people.csv").read_bytes()]
    assert bpy.ops.footfall.export_run(filepath=str(tmp_path / "other.csv")) == {"FINISHED"}


def test_exports_spare_an_imported_scenario_and_the_runs_before_this_one(scene, tmp_path):
    plan = shutil.copy(SAMPLES / "scenario_v1.toml", tmp_path)
    earlier = shutil.copy(CASES / "people.csv", tmp_path)
    weights = shutil.copy(SAMPLES / "weights_v1.npz", tmp_path)
    before = {path.name: path.read_bytes() for path in tmp_path.iterdir()}
    for path in (plan, earlier, str(SAMPLES / "run_v1.npz")):
        bpy.ops.footfall.import_run(filepath=path)
    with pytest.raises(RuntimeError, match="is an input"):
        bpy.ops.footfall.export_scenario(filepath=plan)
    stored(scene).weights = weights
    for path in (earlier, weights):
        with pytest.raises(RuntimeError, match="is an input"):
            bpy.ops.footfall.export_run(filepath=path)
    assert {path.name: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_the_command_spares_a_run_in_its_output_folder(tmp_path):
    source = shutil.copy(SAMPLES / "run_v1.npz", tmp_path / "run.npz")
    done = command("import", source, "-o", tmp_path, "--rotation", 90)
    assert done.returncode == 2 and "is an input" in done.stderr
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [(SAMPLES / "run_v1.npz").read_bytes()]
