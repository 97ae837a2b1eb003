import json
import os
import shutil
import subprocess
import sys

import pytest

from shapes import ROOT, SAMPLES
from simcore.cli import main

SCENARIO = str(SAMPLES / "scenario_v1.toml")


def figures(capsys, *arguments):
    assert main([*map(str, arguments), "--json"]) == 0
    return json.loads(capsys.readouterr().out)


def test_run_convert_and_info(tmp_path, capsys):
    ran = figures(capsys, "run", SCENARIO, "-o", tmp_path / "run.npz", "--seed", 5, "--threads", 1)
    assert (ran["people"], ran["evacuated"], ran["remaining"], ran["no_route"], ran["seed"]) == (
        5,
        5,
        0,
        [],
        5,
    )
    assert 0 < ran["evacuation_time"] <= ran["simulated_seconds"] < ran["person_seconds"]
    figures(capsys, "convert", tmp_path / "run.npz", tmp_path / "run.csv")
    assert (tmp_path / "run.csv").read_text().startswith("id,t,x,y,z\n0,0.0,2.0000,2.0000,0.0000\n")
    info = figures(capsys, "info", tmp_path / "run.csv")
    assert info == {"format": "csv", "people": 5, "frames": ran["frames"], "dt": 0.1, "warnings": []}


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["run", "absent.toml"], "absent.toml: it cannot be read"),
        (["run", SCENARIO, "-o", "run.xyz"], "Use one of .npz"),
        (["run", SCENARIO, "-o", "absent/run.npz"], "does not exist"),
        (["run", SCENARIO, "--model", "magic"], "'magic' is unknown"),
        (["info", SCENARIO], "not a run"),
    ],
)
def test_bad_input_gives_one_message_and_status_2(arguments, message, capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert main(arguments) == 2
    out, err = capsys.readouterr()
    assert (out, err.count("\n"), list(tmp_path.iterdir())) == ("", 1, [])
    assert message in err


def test_reading_a_run_imports_neither_numba_nor_blender():
    code = "import sys, simcore.background, simcore.cli; simcore.read_run(sys.argv[1])\n"
    code += "print({'numba', 'bpy'} & set(sys.modules))"
    done = subprocess.run(
        [sys.executable, "-c", code, SAMPLES / "run_v1.npz"], capture_output=True, text=True
    )
    assert done.stdout == "set()\n"


def test_kernels_are_cached_outside_the_install_and_anew_after_an_upgrade(tmp_path):
    shutil.copytree(ROOT / "simcore", tmp_path / "simcore", ignore=shutil.ignore_patterns("__pycache__"))
    code = "from simcore.routing import floor_field; print(floor_field._march._cache.cache_path)"

    def cache_folder():
        environment = os.environ | {"SIMCORE_CACHE": str(tmp_path / "cache")}
        return subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path, env=environment, text=True)

    before = cache_folder()
    with (tmp_path / "simcore" / "space" / "surface.py").open("a") as callee:
        callee.write("CELL = 0.05\n")
    assert before.startswith(str(tmp_path / "cache"))
    assert cache_folder() != before


def test_a_file_with_no_kernel_of_its_own_renews_the_cache_too(tmp_path):
    """Kernels freeze the constants that they read, wherever those are written."""
    shutil.copytree(ROOT / "simcore", tmp_path / "simcore", ignore=shutil.ignore_patterns("__pycache__"))
    command = [sys.executable, "-c", "from simcore.kernel_cache import *; print(find_cache_folder('engine'))"]
    before = subprocess.check_output(command, cwd=tmp_path)
    (tmp_path / "simcore" / "models" / "constants.py").write_text("REACH = 0.2")
    assert subprocess.check_output(command, cwd=tmp_path) != before
