"""The Windows zip in Blender's Windows build, under Wine. `make test-windows` sets that up."""

import os
import shutil
from pathlib import Path

import pytest

import installed
from shapes import ROOT

pytestmark = pytest.mark.slow

WINE = Path(os.environ.get("FOOTFALL_WINE", ROOT / "build" / "wine")).resolve()


@pytest.fixture(scope="module")
def package(tmp_path_factory):
    if not (WINE / "blender").is_dir():
        pytest.skip("`make test-windows` installs Blender under Wine")
    return installed.build_zip(tmp_path_factory.mktemp("dist"), "windows-x64", "3.11")


@pytest.fixture
def blender(package, tmp_path):
    environment = {"FOOTFALL_WINE": str(WINE), "PYTHONPATH": f"Z:{WINE / 'blender'}"}
    blender = installed.Blender(tmp_path, [ROOT / "tools" / "wine-python", "3.11"], environment, drive="Z:")
    yield blender
    shutil.rmtree(blender.home)


def test_the_main_job(blender, package, data, tmp_path):
    installed.check_life_cycle(blender, package)
    models = installed.list_models(data, tmp_path)
    for model, summary in zip(models, installed.open_and_simulate(blender, models), strict=True):
        # Another system rounds otherwise, so people may leave in another order.
        on_linux = installed.evacuate_by_command(*model, tmp_path / model[0].parent.name)
        assert summary.split()[:5] == on_linux.split()[:5]
        assert float(summary.split()[5]) == pytest.approx(float(on_linux.split()[5]), rel=0.1)
    installed.check_nothing_was_compiled(blender)
    longest = max((blender.name(path) for path in blender.home.rglob("*")), key=len)
    assert len(longest) <= 259, longest


def test_it_is_upgraded_and_removed_while_in_use(blender, package):
    blender.run('install(given["package"])', package=package)
    installed.check_upgrade_and_removal(blender, package)


@pytest.mark.parametrize("order", [1, -1])
def test_it_and_an_extension_with_other_libraries_both_work(blender, package, data, tmp_path, order):
    neighbour = installed.build_neighbour(tmp_path, "win_amd64")
    installed.check_beside_neighbour(blender, [package, neighbour][::order], data)
