"""The order in which packages may import each other. docs/architecture.md draws it."""

import ast
import graphlib
import importlib
from collections import defaultdict

import pytest

from shapes import ROOT
from simcore import kernel_cache

# Each line may import only from the lines above it.
ORDER = {
    "simcore": [
        "errors progress lanes linking", "files memory", "kernel_cache", "jit", "schema geometry jobs",
        "scenario space", "exposure mobility rooms", "run routing", "engine formats analysis", "models",
        "prepare", "simulation", "ensemble training verification", "advice", "report", "background", "cli",
    ],
    "footfall": [
        "bundle compat", "blender", "options storage", "scene", "importers playback", "video export",
        "inside", "actions", "cli", "ui",
    ],
}  # fmt: skip
# The table of models imports nothing, and the settings offer its names.
EXCEPTIONS = {("simcore.scenario.settings", "simcore.models")}
LOAD_NUMBA = {
    "space",
    "routing",
    "engine",
    "models",
    "prepare",
    "jit",
    "kernel_cache",
    "lanes",
    "training",
    "verification",
}


def list_imports():
    """Each importer, the module that it imports from, and the name that it takes."""
    paths = {}
    for folder in (ROOT / "simcore", ROOT / "addon" / "footfall"):
        for path in folder.rglob("*.py"):
            paths[".".join(path.relative_to(folder.parent).with_suffix("").parts)] = path
    for name, path in paths.items():
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                assert not any(alias.name.split(".")[0] in ORDER for alias in node.names), name
            elif isinstance(node, ast.ImportFrom):
                base = name.split(".")[: -node.level] if node.level else []
                source = ".".join([*base, *filter(None, [node.module])])
                for alias in node.names if source.split(".")[0] in ORDER else ():
                    is_module = {f"{source}.{alias.name}", f"{source}.{alias.name}.__init__"} & paths.keys()
                    yield name, f"{source}.{alias.name}" if is_module else source, alias.name


IMPORTS = list(list_imports())


def package_of(module):
    """The folder that holds a module, or the module itself if it is one."""
    folder = ROOT.joinpath("addon" if module.startswith("footfall") else "", *module.split("."))
    return module if folder.is_dir() else module.rpartition(".")[0]


@pytest.mark.parametrize("root", ORDER)
def test_a_package_imports_only_from_those_above_it(root):
    rank = {name: index for index, line in enumerate(ORDER[root]) for name in line.split()}
    upward = set()
    for importer, source, _ in IMPORTS:
        (own_root, own, *_), (source_root, *rest) = importer.split("."), source.split(".")
        if {own_root, source_root} != {root} or own.startswith("__") or (importer, source) in EXCEPTIONS:
            continue
        if not rest:  # the command switches the add-on on, as any script would
            assert importer == "footfall.cli.commands"
        elif rest[0] != own and rank[rest[0]] >= rank[own]:
            upward.add((importer, source))
    assert not upward


def test_no_modules_and_no_sibling_packages_import_each_other():
    modules, packages = defaultdict(set), defaultdict(set)
    for importer, source, _ in IMPORTS:
        if (importer, source) in EXCEPTIONS or source == "footfall":
            continue
        modules[importer.removesuffix(".__init__")].add(source)
        own, other = package_of(importer), package_of(source)
        if not (f"{own}.".startswith(f"{other}.") or other.startswith(f"{own}.")):
            packages[own].add(other)
    assert len(list(graphlib.TopologicalSorter(modules).static_order())) > 100
    assert len(list(graphlib.TopologicalSorter(packages).static_order())) > 20


def test_the_add_on_takes_only_what_the_packages_without_numba_export():
    taken = {(source, name) for importer, source, name in IMPORTS if importer.startswith("footfall")}
    for source, name in (pair for pair in taken if pair[0].startswith("simcore")):
        assert source.count(".") <= 1 and source.removeprefix("simcore.") not in LOAD_NUMBA, source
        module = importlib.import_module(source)
        assert name in getattr(module, "__all__", vars(module)), (source, name)
    assert not any(importer.startswith("simcore") and "footfall" in source for importer, source, _ in IMPORTS)


def test_a_kernels_cache_is_keyed_by_every_package_of_kernels_that_it_imports():
    compiled = {
        package_of(importer)
        for importer, source, name in IMPORTS
        if source == "simcore.jit" and name in ("kernel", "hot", "inlined")
    }
    assert compiled == {f"simcore.{package}" for package in kernel_cache.CALLS_INTO}
    for importer, source, _ in IMPORTS:
        if package_of(importer) in compiled and package_of(source) in compiled:
            called = kernel_cache.CALLS_INTO[package_of(importer).removeprefix("simcore.")]
            assert package_of(source).removeprefix("simcore.") in called, (importer, source)
