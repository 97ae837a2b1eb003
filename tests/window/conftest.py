"""Blender's own program, with a fresh profile, in a window on a virtual screen."""

import json
import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest
from PIL import Image

from installed import build_zip

HERE = Path(__file__).parent


class Blender:
    def __init__(self, folder, package, kernels):
        self.program, self.folder, self.package = os.environ.get("BLENDER", "blender"), folder, package
        for name in ("profile", "temporary"):
            (folder / name).mkdir()
        self.environment = {key: value for key, value in os.environ.items() if key != "PYTHONPATH"} | {
            "BLENDER_USER_RESOURCES": str(folder / "profile"), "HOME": str(folder),
            "TMPDIR": str(folder / "temporary"), "SIMCORE_CACHE": str(kernels),
        }  # fmt: skip

    def run(self, *arguments, through=()):
        done = subprocess.run(
            [*through, self.program, *map(str, arguments)], env=self.environment, capture_output=True,
            text=True, timeout=1500,
        )  # fmt: skip
        assert "Traceback" not in done.stdout + done.stderr, done.stdout[-3000:] + done.stderr
        return done

    def visit(self, name, size=(1600, 900), script="visits", **given):
        """Run a function of a script in the window. Its screenshots become PNG files in the folder."""
        for each in ("hand.py", "visits.py", "visits_inside.py", "visits_design.py"):
            shutil.copy(HERE / each, self.folder)
        (self.folder / "given.json").write_text(json.dumps({"zip": self.package, **given}, default=str))
        screen = "xvfb-run", "-a", "-s", f"-screen 0 {size[0]}x{size[1]}x24 -nocursor -fbdir {self.folder}"
        start = f"import sys; sys.path.append({str(self.folder)!r})\n"
        start += f"import hand, {script}; hand.visit({script}.{name}())"
        try:
            done = self.run(
                "--enable-event-simulate", "--python-expr", start, "--", self.folder, through=screen
            )
        finally:
            for dump in self.folder.glob("*.xwd"):
                pixels = dump.read_bytes()[-size[0] * size[1] * 4 :]
                Image.frombytes("RGB", size, pixels, "raw", "BGRX").save(dump.with_suffix(".png"))
                dump.unlink()
        assert "The visit ended well" in done.stdout, done.stdout[-3000:] + done.stderr


@pytest.fixture(scope="session")
def package(tmp_path_factory):
    if not shutil.which(os.environ.get("BLENDER", "blender")):
        pytest.fail("These tests need Blender 4.2 or later. Name its program: make test-window BLENDER=...")
    asking = "import sysconfig; print('Python is', sysconfig.get_python_version())"
    command = [os.environ.get("BLENDER", "blender"), "-b", "--factory-startup", "--python-expr", asking]
    python = re.search(r"Python is (\S+)", subprocess.run(command, capture_output=True, text=True).stdout)[1]
    return build_zip(tmp_path_factory.mktemp("dist"), python=python)


@pytest.fixture
def blender(package, tmp_path):
    yield Blender(tmp_path, package, os.environ.get("SIMCORE_CACHE", package.parent / "kernels"))
    shutil.rmtree(tmp_path / "profile")
