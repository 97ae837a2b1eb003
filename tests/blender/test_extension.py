"""The zip for this system, installed as a user would."""

import json
import shutil
import sys
import zipfile

import pytest

import installed
from installed import SCHOOL, Blender

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="tests/windows builds and installs this zip")

PLAY = """
bpy.ops.wm.open_mainfile(filepath=given["saved"], use_scripts=False)
scene = bpy.context.scene
assert not hasattr(scene, "footfall")
def shown(frame):
    scene.frame_set(frame)
    instances = bpy.context.evaluated_depsgraph_get().object_instances
    return {i.object.name: i.matrix_world.translation.copy() for i in instances if "footfall_id" in i.object}
later, start, end = shown(120), shown(1), shown(scene.frame_end)
say(start=len(start), moved=sum((later[name] - start[name]).length > 0.3 for name in later), end=len(end))
"""

IN_BLENDERS_PROCESS = """
import simcore
room = simcore.Scenario(
    geometry="POLYGON ((0 0, 8 0, 8 5, 0 5, 0 0))",
    exits=(simcore.Exit(polygon=((7, 2), (8, 2), (8, 3), (7, 3))),),
    groups=(simcore.Group(polygon=((1, 1), (4, 1), (4, 4), (1, 4)), count=8),),
)
say(evacuated=simcore.simulate(room).summary()["evacuated"], has_shapely="shapely" in sys.modules)
"""


@pytest.fixture(scope="module")
def python(tmp_path_factory):
    return installed.make_bare_python(tmp_path_factory.mktemp("python"))


@pytest.fixture(scope="module")
def package(tmp_path_factory):
    return installed.build_zip(tmp_path_factory.mktemp("dist"))


@pytest.fixture(scope="module")
def blender(python, package, tmp_path_factory):
    """With the zip installed, used, unticked, ticked and used after a restart."""
    blender = Blender(tmp_path_factory.mktemp("blender"), [python])
    installed.check_life_cycle(blender, package)
    yield blender
    shutil.rmtree(blender.home)


@pytest.fixture
def fresh(python, tmp_path):
    blender = Blender(tmp_path, [python])
    yield blender
    shutil.rmtree(blender.home)


def test_the_saved_file_plays_without_the_add_on(blender, fresh):
    found = fresh.run(PLAY, saved=blender.folder / "saved.blend")
    assert found["start"] == 336 and found["moved"] > 200 and found["end"] < 5


def test_ifc_and_dxf_give_the_commands_results_and_nothing_is_compiled(blender, data, tmp_path):
    models = installed.list_models(data, tmp_path)
    expected = [installed.evacuate_by_command(*model, tmp_path / model[0].parent.name) for model in models]
    assert installed.open_and_simulate(blender, models) == expected
    installed.check_nothing_was_compiled(blender)


@pytest.mark.parametrize("key", ["python", "system"])
def test_the_wrong_zip_names_the_right_one(fresh, package, tmp_path, key):
    wrong = {"python": "3.13" if sys.version_info.minor == 11 else "3.11", "system": "macos-arm64"}[key]
    with zipfile.ZipFile(package) as source, zipfile.ZipFile(tmp_path / "wrong.zip", "w") as copy:
        for name in source.namelist():
            if not name.startswith("libraries/"):
                copy.writestr(name, source.read(name))
        target = json.loads(source.read("libraries/target.json"))
        copy.writestr("libraries/target.json", json.dumps(target | {key: wrong}))
    script = """
try:
    install(given["package"])
except RuntimeError as error:
    say(error=str(error))
assert not hasattr(bpy.types.Scene, "footfall")
"""
    found = fresh.run(script, package=tmp_path / "wrong.zip", may_fail=True)
    assert f"Install {package.name} in its place" in found["error"]


@pytest.mark.slow
def test_a_script_can_simulate_in_blenders_own_process(fresh, package):
    script = 'install(given["package"])\nos.environ["SIMCORE_CACHE"] = given["cache"]' + IN_BLENDERS_PROCESS
    found = fresh.run(script, package=package, cache=fresh.home / "cache")
    assert found == {"evacuated": 8, "has_shapely": False}


@pytest.mark.slow
def test_it_is_upgraded_and_removed_while_in_use(fresh, package):
    fresh.run('install(given["package"])', package=package)
    installed.check_upgrade_and_removal(fresh, package)


@pytest.mark.slow
@pytest.mark.skipif(sys.version_info.minor != 11, reason="the neighbour's wheels are for Python 3.11")
@pytest.mark.parametrize("order", [1, -1])
def test_it_and_an_extension_with_other_libraries_both_work(fresh, package, data, tmp_path, order):
    neighbour = installed.build_neighbour(
        tmp_path, "manylinux2014_x86_64", "manylinux_2_28_x86_64", "manylinux_2_31_x86_64"
    )
    installed.check_beside_neighbour(fresh, [package, neighbour][::order], data)


@pytest.mark.slow
def test_an_older_processor_compiles_its_own_kernels(fresh, package):
    """The child's LLVM is made to report no AVX2, as on a processor from 2012."""
    script = """
install(given["package"])
libraries = sys.modules[FOOTFALL].bundle.LIBRARIES
with open(libraries / "llvmlite/binding/__init__.py", "a") as file:
    file.write(given["older"])
say(summary=simulate(given["school"]))
"""
    older = """
_detect = get_host_cpu_features
def get_host_cpu_features():
    features = _detect()
    newer = ("avx2", "avx512", "avxvnni", "vaes", "evex")
    features.update({name: False for name in features if name.startswith(newer)})
    return features
"""
    assert fresh.run(script, package=package, school=SCHOOL, older=older)["summary"].startswith("336 of 336")
    folders = [
        {path.parent.name for path in (fresh.profile / "extensions" / each).rglob("*.nbc")}
        for each in (".user", "user_default")
    ]
    assert folders[0] and not folders[0] & folders[1]
