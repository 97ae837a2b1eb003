"""The zip as a user has it: in a Blender with a fresh profile, and nothing but numpy beside it.

These checks are the same on Linux and under Wine.
"""

import importlib.util
import json
import os
import subprocess
import sys
import sysconfig
import tomllib
import venv
import zipfile
from pathlib import Path

from shapes import ROOT

SCHOOL = ROOT / "blend_examples" / "school.blend"
# Three times as long as Windows lets a local account be.
USER = "Ångström-Østergaard Wiśniewska 山田花子 ".ljust(60, "x")
_BLENDERS_PACKAGES = (
    "bpy numpy numpy.libs requests urllib3 idna certifi charset_normalizer cattrs cattr attr attrs "
    "typing_extensions.py"
)
_SYSTEMS = {"linux": "linux-x64", "win32": "windows-x64", "darwin": "macos-arm64"}
_PYTHON = sysconfig.get_python_version()
NEIGHBOURS_VERSIONS = {"shapely": "2.0.7", "numba": "0.61.2", "ifcopenshell": "0.8.1"}

_PRELUDE = """
import json, os, sys, time
given = json.loads(open(sys.argv[1], encoding="utf-8").read())
os.environ.update(given.pop("environment"))
import bpy
FOOTFALL = "bl_ext.user_default.footfall"
# As a module, Blender starts with its factory settings, and 4.2 crashes if it reads the user's.
if bpy.app.version >= (4, 3):
    bpy.ops.wm.read_userpref()
else:
    extensions = os.path.join(os.environ["BLENDER_USER_RESOURCES"], "extensions", "user_default")
    for name in ("footfall", "neighbour"):
        if os.path.isdir(os.path.join(extensions, name)):
            bpy.ops.preferences.addon_enable(module=f"bl_ext.user_default.{name}")

def install(package):
    bpy.ops.extensions.package_install_files(filepath=package, repo="user_default", enable_on_install=True)
    bpy.ops.wm.save_userpref()

def simulate(example):
    bpy.ops.wm.open_mainfile(filepath=example)
    assert bpy.ops.footfall.simulate() == {"FINISHED"}
    return bpy.context.scene.footfall.summary

def say(**found):
    print("found", json.dumps(found), flush=True)
"""
# As a Python module, Blender 4.2 crashes while it shuts down with an extension on.
_LEAVE = "\nsys.stdout.flush(); os._exit(0)"

_NEIGHBOUR = """
def register():
    import ifcopenshell, numba, shapely


def unregister():
    pass


def work():
    import ifcopenshell.geom, numba, shapely.ops

    assert shapely.ops.unary_union([shapely.box(0, 0, 2, 1), shapely.box(1, 0, 3, 1)]).area == 3
    assert numba.njit(lambda x: x + 1)(1) == 2
    assert ifcopenshell.file().create_entity("IfcWall").is_a("IfcElement")
    return {"shapely": shapely.__version__, "numba": numba.__version__, "ifcopenshell": ifcopenshell.version}
"""


class Blender:
    """Each call of `run` starts it anew, on the same profile."""

    def __init__(self, folder, command, environment=None, drive=""):
        self.folder, self._command, self._environment, self._drive = folder, command, environment or {}, drive
        user = (
            folder / USER
            if not drive
            else Path(self._environment["FOOTFALL_WINE"], "prefix/drive_c/users", USER)
        )
        self.home = user
        self.profile = user / "AppData/Roaming/Blender Foundation/Blender/4.5"
        for made in (self.profile, user / "Temp"):
            made.mkdir(parents=True, exist_ok=True)

    def name(self, path):
        """A path as this Blender knows it."""
        if not self._drive:
            return str(path)
        _, is_on_c, rest = str(path).partition("/drive_c/")
        return (f"C:/{rest}" if is_on_c else f"{self._drive}{path}").replace("/", "\\")

    def run(self, script, **given):
        """Returns all that the script has passed to `say`."""
        temporary = self.home / "Temp"
        given["environment"] = {
            "BLENDER_USER_RESOURCES": self.profile,
            "TMPDIR": temporary,
            "TEMP": temporary,
        }
        (self.folder / "given.json").write_text(json.dumps(given, default=self.name))
        (self.folder / "script.py").write_text(_PRELUDE + script + _LEAVE, encoding="utf-8")
        inherited = {
            key: value for key, value in os.environ.items() if key not in ("PYTHONPATH", "SIMCORE_CACHE")
        }
        done = subprocess.run(
            [*self._command, *(self.name(self.folder / name) for name in ("script.py", "given.json"))],
            cwd=self.folder, capture_output=True, env=inherited | self._environment, text=True,
            errors="replace", timeout=900,
        )  # fmt: skip
        self.output = done.stdout + done.stderr
        assert done.returncode == 0, self.output
        assert given.get("may_fail") or "Traceback" not in self.output, self.output
        said = (line.removeprefix("found ") for line in done.stdout.splitlines() if line.startswith("found "))
        return {name: value for line in said for name, value in json.loads(line).items()}

    def list_kernels(self, folder):
        return sorted(path.name for path in (self.profile / "extensions" / folder).rglob("*.nbc"))


def make_bare_python(folder):
    """The program of a Python that has only what Blender's own has."""
    venv.create(folder, symlinks=True)
    packages = next(folder.glob("lib/*/site-packages"))
    installed = Path(importlib.util.find_spec("numpy").origin).parents[1]
    for name in _BLENDERS_PACKAGES.split():
        if (installed / name).exists():
            (packages / name).symlink_to(installed / name)
    return folder / "bin" / "python"


def build_zip(folder, system=None, python=_PYTHON):
    """By default for this Blender. FOOTFALL_ZIPS may name a folder of zips to test instead."""
    name = f"footfall-*-py{python.replace('.', '')}-{system or _SYSTEMS[sys.platform]}.zip"
    if "FOOTFALL_ZIPS" in os.environ:
        folder = Path(os.environ["FOOTFALL_ZIPS"]).resolve()
    else:
        options = [f"--python={python}", f"--system={system or _SYSTEMS[sys.platform]}"]
        command = [sys.executable, ROOT / "tools" / "build_extension.py", folder, *options]
        done = subprocess.run(command, capture_output=True, text=True)
        assert done.returncode == 0, done.stdout + done.stderr
    (package,) = folder.glob(name)
    return package


def build_neighbour(folder, *tags):
    """Another extension, which gives Blender its own versions of Footfall's libraries in the usual way."""
    wanted = [f"{name}=={version}" for name, version in NEIGHBOURS_VERSIONS.items()]
    options = ["--only-binary=:all:", "--python-version=3.11", *(f"--platform={tag}" for tag in tags)]
    download = [sys.executable, "-m", "pip", "download", "--quiet", "--dest", folder / "wheels"]
    subprocess.run([*download, *options, *wanted], check=True, capture_output=True)
    wheels = [path for path in (folder / "wheels").iterdir() if not path.name.startswith("numpy")]
    manifest = (ROOT / "addon" / "footfall" / "blender_manifest.toml").read_text().partition("#")[0]
    manifest = manifest.replace('"footfall"', '"neighbour"')
    manifest += f"wheels = {json.dumps([f'./wheels/{path.name}' for path in wheels])}\n"
    assert tomllib.loads(manifest)["id"] == "neighbour"
    with zipfile.ZipFile(folder / "neighbour.zip", "w") as archive:
        archive.writestr("blender_manifest.toml", manifest)
        archive.writestr("__init__.py", _NEIGHBOUR)
        for path in wheels:
            archive.write(path, f"wheels/{path.name}")
    return folder / "neighbour.zip"


_ON_TWO_THREADS = """
import simcore
hall = simcore.Scenario(
    geometry="POLYGON ((0 0, 60 0, 60 40, 0 40, 0 0))",
    exits=(simcore.Exit(polygon=((59, 0), (60, 0), (60, 40), (59, 40))),),
    groups=(simcore.Group(polygon=((0, 0), (50, 0), (50, 40), (0, 40)), count=3000),),
    settings=simcore.Settings(duration=3),
)
cache = bpy.utils.extension_path_user(FOOTFALL, path="kernels")
runs = []
for threads in "12":
    os.environ["NUMBA_NUM_THREADS"] = threads
    runs.append(simcore.BackgroundSimulation(hall, cache=cache).result().offset)
say(rows=len(runs[0]), threads_agree=bool((runs[0] == runs[1]).all()))
"""

_FIRST_SESSION = f"""
install(given["package"])
began = time.perf_counter()
first = simulate(given["school"])
say(first=first, first_seconds=time.perf_counter() - began)
{_ON_TWO_THREADS}
bpy.ops.preferences.addon_disable(module=FOOTFALL)
assert not hasattr(bpy.types.Scene, "footfall")
bpy.ops.preferences.addon_enable(module=FOOTFALL)
say(ticked_again=simulate(given["school"]))
bpy.ops.wm.save_as_mainfile(filepath=given["saved"])
bpy.ops.wm.save_userpref()
say(loaded=sorted({{"shapely", "numba", "llvmlite", "ifcopenshell", "ezdxf"}} & sys.modules.keys()))
"""


def check_life_cycle(blender, package):
    """Install, simulate, untick, tick, restart and simulate again. Leaves saved.blend in Blender's folder."""
    found = blender.run(_FIRST_SESSION, package=package, school=SCHOOL, saved=blender.folder / "saved.blend")
    found |= blender.run('say(restarted=simulate(given["school"]))', school=SCHOOL)
    assert found["first"].startswith("336 of 336 out")
    assert found["first"] == found["ticked_again"] == found["restarted"]
    assert found["rows"] > 90_000 and found["threads_agree"]
    assert found["loaded"] == []
    shared = (blender.profile / "extensions" / ".local").rglob("*")
    assert not [path for path in shared if path.suffix in (".so", ".pyd", ".dll")]
    return found


def check_nothing_was_compiled(blender):
    shipped = blender.list_kernels("user_default/footfall")
    assert len(shipped) > 30
    used = blender.list_kernels(".user")
    assert used == shipped, set(used) ^ set(shipped)


_BOTH_WORK = """
import bl_ext.user_default.neighbour as neighbour
say(summary=simulate(given["school"]), versions=neighbour.work())
"""


def check_beside_neighbour(blender, packages, data):
    """Both work when installed in this order, and after Footfall is ticked again and Blender restarts."""
    model = data / "buildings" / "duplex" / "model.ifc"
    installing = """
for package in given["packages"]:
    install(package)
    if "footfall-" in os.path.basename(package):
        simulate(given["school"])
"""
    ticking = """
bpy.ops.preferences.addon_disable(module=FOOTFALL)
bpy.ops.preferences.addon_enable(module=FOOTFALL)
bpy.ops.wm.save_userpref()
"""
    opening = """
assert bpy.ops.footfall.open_building(filepath=given["model"]) == {"FINISHED"}
"""
    for script in (installing + _BOTH_WORK + ticking, opening):
        found = blender.run(script + _BOTH_WORK, packages=packages, school=SCHOOL, model=model)
        assert found["summary"].startswith("336 of 336 out")
        assert {
            name: version.lstrip("v")[:6].rstrip("-") for name, version in found["versions"].items()
        } == NEIGHBOURS_VERSIONS


def check_upgrade_and_removal(blender, package):
    """While its libraries are in use, which on Windows keeps their files from being replaced."""
    script = """
simulate(given["school"])
install(given["package"])
say(upgraded=simulate(given["school"]))
repository = next(each for each in bpy.context.preferences.extensions.repos if each.module == "user_default")
bpy.ops.extensions.package_uninstall(repo_directory=repository.directory, pkg_id="footfall")
say(is_gone=not os.path.exists(os.path.join(repository.directory, "footfall")))
install(given["package"])
say(installed_again=simulate(given["school"]))
"""
    found = blender.run(script, package=package, school=SCHOOL)
    found |= blender.run('say(restarted=simulate(given["school"]))', school=SCHOOL)
    assert found["is_gone"] and found["upgraded"].startswith("336 of 336 out")
    assert found["upgraded"] == found["installed_again"] == found["restarted"]


def open_and_simulate(blender, models):
    script = """
summaries = []
for model, layers, exits in given["models"]:
    assert bpy.ops.footfall.open_building(filepath=model, layers=layers) == {"FINISHED"}
    assert exits is None or bpy.ops.footfall.open_building(filepath=exits) == {"FINISHED"}
    assert bpy.ops.footfall.simulate() == {"FINISHED"}
    summaries.append(bpy.context.scene.footfall.summary)
say(summaries=summaries)
"""
    return blender.run(script, models=models)["summaries"]


def list_models(data, folder):
    """Each file, its layers of walls and its exits. The office is a closed outline with no door."""
    exits = folder / "exits.toml"
    exits.write_text("exits = [{ polygon = [[-3.1, 9.3], [-2.2, 9.3], [-2.2, 10.1], [-3.1, 10.1]] }]")
    return [
        (data / "buildings" / "duplex" / "model.ifc", "", None),
        (data / "buildings" / "dxf_house" / "model.dxf", "", None),
        (data / "buildings" / "dxf_iso_office" / "model.dxf", "walkablearea,*obstacles", exits),
    ]


def evacuate_by_command(model, layers, exits, out):
    """The command's result, in the panel's words."""
    command = [sys.executable, "-m", "footfall", "evacuate", model, "-o", out, "--json"]
    command += ["--layers", layers, "--scenario", exits] if exits else []
    figures = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
    return "{evacuated} of {people} out in {evacuation_time:.1f} s (measured crowd)".format(**figures)
