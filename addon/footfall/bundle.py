"""The libraries that the zip carries for itself, out of sight of every other extension.

Blender shares one folder of wheels among all extensions, and Windows cannot replace a library that is loaded.
So the zip gives Blender no compiled wheel. Child processes take theirs from LIBRARIES. Blender's own process
needs only shapely, and loads a copy that answers to `import shapely` in Footfall's modules alone.

This module must not import simcore, which needs shapely.
"""

import builtins
import contextlib
import importlib
import json
import os
import pkgutil
import shutil
import sys
import sysconfig
from collections.abc import Iterator, Sequence
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from pathlib import Path
from types import ModuleType
from typing import Any

LIBRARIES = Path(__file__).parent / "libraries"
IS_BUNDLED = LIBRARIES.is_dir()  # it is not after `pip install`
_UNUSED_MODULES = ("shapely.conftest", "shapely.testing", "shapely.plotting")
_COMPILER = ("numba", "llvmlite")


class _Loader(SourceFileLoader):
    builtins: dict[str, Any]

    def exec_module(self, module: ModuleType) -> None:
        vars(module)["__builtins__"] = self.builtins
        super().exec_module(module)


class _Finder:
    """Gives the modules of some packages builtins of their own, and so their own `import` statement."""

    def __init__(self, packages: Sequence[str], own_builtins: dict[str, Any], folder: Path | None) -> None:
        """The packages are in `folder`, or else wherever Python finds them."""
        self._prefixes = tuple(f"{package}." for package in packages)
        self._builtins = own_builtins
        self._path = None if folder is None else [str(folder)]

    def find_spec(self, name: str, path: Sequence[str] | None, target: object = None) -> ModuleSpec | None:
        if not f"{name}.".startswith(self._prefixes):
            return None
        spec = PathFinder.find_spec(name, path or self._path)
        if spec is not None and isinstance(spec.loader, SourceFileLoader):
            spec.loader = loader = _Loader(name, spec.loader.path)
            loader.builtins = self._builtins
        return spec


_finders: list[_Finder] = []


def open_bundle(user_folder: Path) -> None:
    """Let the add-on and simcore import the zip's libraries. A copy of shapely is kept in `user_folder`."""
    _check_target()
    shapely = _load_shapely(user_folder)
    own_builtins = {**vars(builtins), "__import__": _lending_the_compiler(shapely.own_import)}
    _finders.append(_Finder(("simcore", __package__), own_builtins, None))
    sys.meta_path.insert(0, _finders[-1])


def close_bundle() -> None:
    while _finders:
        sys.meta_path.remove(_finders.pop())


def _check_target() -> None:
    target = json.loads((LIBRARIES / "target.json").read_bytes())
    python = sysconfig.get_python_version()
    system = target["systems"].get(f"{sys.platform} {_name_processor()}")
    if (python, system) == (target["python"], target["system"]):
        return
    if system is None or python not in target["pythons"]:
        raise RuntimeError(
            f"Footfall has no zip for this Blender, which has Python {python} on {sysconfig.get_platform()}. "
            f"There are zips for Python {' and '.join(target['pythons'])} on "
            f"{', '.join(target['systems'].values())}."
        )
    right_zip = target["zip"].format(python=python.replace(".", ""), system=system)
    raise RuntimeError(
        f"This zip of Footfall is for Python {target['python']} on {target['system']}, and this Blender has "
        f"Python {python} on {system}. Install {right_zip} in its place."
    )


def _name_processor() -> str:
    """That of this Python, which under emulation is not the machine's."""
    return sysconfig.get_platform().removeprefix("win-") if sys.platform == "win32" else os.uname().machine


def _load_shapely(user_folder: Path) -> Any:
    """A compiled module cannot be loaded twice, so it stays for the next time that the add-on is enabled."""
    version = next(LIBRARIES.glob("shapely-*.dist-info")).stem
    folder = f"{version}-py{sys.version_info.minor}".replace(".", "-")  # short, as Windows needs
    key = f"footfall-{folder}"
    if key not in sys.modules:
        holder: Any = ModuleType(key)
        holder.own_import = _import_shapely(_copy_shapely(user_folder / folder))
        sys.modules[key] = holder
    return sys.modules[key]


def _copy_shapely(folder: Path) -> Path:
    """If Windows held a file in the add-on's own folder, Blender could not upgrade or remove the add-on.

    Each file is looked for every time, since Blender deletes at its next start what it could not before.
    """
    sources = (path for name in ("shapely", "shapely.libs") for path in (LIBRARIES / name).rglob("*"))
    try:
        for source in filter(Path.is_file, sources):
            copy = folder / source.relative_to(LIBRARIES)
            if not copy.exists():
                copy.parent.mkdir(parents=True, exist_ok=True)
                draft = copy.parent / f"{os.getpid()}.part"
                shutil.copyfile(source, draft)
                draft.replace(copy)
    except OSError:
        return LIBRARIES
    return folder


def _import_shapely(folder: Path) -> Any:
    """Returns an `__import__` that knows this shapely, and no other."""
    modules: dict[str, ModuleType] = {}

    def own_import(
        name: str, globals: Any = None, locals: Any = None, fromlist: Any = (), level: int = 0
    ) -> ModuleType:
        if level == 0 and name in modules:
            return modules[name if fromlist else "shapely"]
        return builtins.__import__(name, globals, locals, fromlist, level)

    own_builtins = {**vars(builtins), "__import__": own_import}
    importlib.invalidate_caches()
    # Its compiled modules find each other by their usual names, so they have those while they load.
    with _setting_aside("shapely") as loaded, _finding(_Finder(["shapely"], own_builtins, folder)):
        for module in pkgutil.iter_modules(importlib.import_module("shapely").__path__, "shapely."):
            if module.name not in _UNUSED_MODULES:
                importlib.import_module(module.name)
    modules.update(loaded)
    return own_import


@contextlib.contextmanager
def _setting_aside(package: str) -> Iterator[dict[str, ModuleType]]:
    """Hide a package's modules for the block. Those that the block imports end up in the dictionary."""

    def take_out() -> dict[str, ModuleType]:
        return {name: sys.modules.pop(name) for name in list(sys.modules) if name.split(".")[0] == package}

    others = take_out()
    loaded: dict[str, ModuleType] = {}
    try:
        yield loaded
    finally:
        loaded.update(take_out())
        sys.modules.update(others)


@contextlib.contextmanager
def _finding(finder: _Finder) -> Iterator[None]:
    sys.meta_path.insert(0, finder)
    try:
        yield
    finally:
        sys.meta_path.remove(finder)


def _lending_the_compiler(own_import: Any) -> Any:
    """The add-on never loads numba, but a script that calls `simcore.simulate` in Blender does."""

    def lending_import(
        name: str, globals: Any = None, locals: Any = None, fromlist: Any = (), level: int = 0
    ) -> ModuleType:
        if level == 0 and name.split(".")[0] in _COMPILER:
            _load_compiler()
        return own_import(name, globals, locals, fromlist, level)

    return lending_import


def _load_compiler() -> None:
    """numba imports its parts by name as it works, so it cannot be kept private."""
    for name in _COMPILER:
        if name in sys.modules and not Path(sys.modules[name].__file__).is_relative_to(LIBRARIES):
            raise ImportError(
                f"Another add-on has loaded its own {name}, so Footfall cannot simulate in this process. "
                "Use simcore.BackgroundSimulation."
            )
    with _finding(_Finder(_COMPILER, vars(builtins), LIBRARIES)):
        importlib.import_module("numba")
