import json
import subprocess
import sys

import pytest

from shapes import SAMPLES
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
    code = "import sys, simcore.frontend; simcore.read_run(sys.argv[1])\n"
    code += "print({'numba', 'bpy'} & set(sys.modules))"
    done = subprocess.run(
        [sys.executable, "-c", code, SAMPLES / "run_v1.npz"], capture_output=True, text=True
    )
    assert done.stdout == "set()\n"
