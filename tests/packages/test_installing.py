"""The last commit, installed by pip into a new environment outside the checkout."""

import json
import os
import shutil
import subprocess
import sys
import venv
from urllib.parse import quote

import pytest

from shapes import ROOT

pytestmark = pytest.mark.slow

SCENARIO = """
geometry.walkable = "POLYGON ((0 0, 8 0, 8 5, 0 5, 0 0))"
exits = [{ polygon = [[7, 2], [8, 2], [8, 3], [7, 3]] }]
groups = [{ polygon = [[1, 1], [4, 1], [4, 4], [1, 4]], count = 8 }]
"""


def run(*command, cwd):
    environment = {key: value for key, value in os.environ.items() if key != "PYTHONPATH"}
    done = subprocess.run(list(map(str, command)), cwd=cwd, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def source_url(kind, folder):
    if kind == "git":
        return f"git+file://localhost{quote(str(ROOT))}@{run('git', 'rev-parse', 'HEAD', cwd=ROOT).strip()}"
    run("git", "clone", ROOT, "clone", cwd=folder)
    run(sys.executable, "-m", "pip", "wheel", "--no-deps", "./clone", cwd=folder)
    shutil.rmtree(folder / "clone")
    return next(folder.glob("footfall-*.whl")).as_uri()


@pytest.mark.parametrize("kind", ["wheel", "git"])
def test_simcore_needs_no_blender_and_the_extra_renders_a_video(kind, tmp_path):
    url, programs = source_url(kind, tmp_path), tmp_path / "env" / "bin"
    venv.create(programs.parent, with_pip=True)
    run(programs / "pip", "install", f"footfall @ {url}", cwd=tmp_path)
    assert "bpy" not in run(programs / "pip", "list", cwd=tmp_path)
    (tmp_path / "room.toml").write_text(SCENARIO)
    for model in ("social-force", "neural"):  # the latter reads the weights that are packed
        command = programs / "simcore", "run", "room.toml", "-o", "run.npz", "--model", model, "--json"
        assert json.loads(run(*command, cwd=tmp_path))["evacuated"] == 8
    run(programs / "simcore", "report", "run.npz", "-o", "report.html", cwd=tmp_path)
    refusal = subprocess.run(
        [programs / "footfall", "import", "run.npz", "-o", "out"], cwd=tmp_path, capture_output=True
    )
    assert (refusal.returncode, b"`blender` extra" in refusal.stderr) == (2, True)

    run(programs / "pip", "install", f"footfall[blender] @ {url}", cwd=tmp_path)
    shutil.copy(ROOT / "blend_examples" / "obstacle.blend", tmp_path)
    small = "--width", 320, "--height", 180, "--speed-up", 100
    command = programs / "footfall", "evacuate", "obstacle.blend", "-o", "out", "--video", *small, "--json"
    assert json.loads(run(*command, cwd=tmp_path))["remaining"] == 0
    assert b"avc1" in (tmp_path / "out" / "video.mp4").read_bytes()
    shutil.rmtree(programs.parent)  # it is over a gigabyte
