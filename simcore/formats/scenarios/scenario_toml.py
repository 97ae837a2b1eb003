"""Scenario TOML, and the geometry files that it names."""

import json
import tomllib
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import tomli_w

from ...errors import InputError, at_place
from ...files import check_writable, decode, read_bytes, write_atomically
from ...geometry.building import Building, Role
from ...geometry.labels import Labels
from ...geometry.polygons import parse_walkable
from ...scenario.scenario import PARTS, TABLES, Scenario
from ...scenario.settings import Settings
from ...schema import check_keys, from_table, list_settings, to_table
from ..archive import open_archive, write_archive

VERSION = 1
_BUILDING_VERSION = 1
_MAX_BYTES = 100_000_000


def read_scenario(path: str | Path, *, defaults: Settings | None = None) -> Scenario:
    """Read a scenario. Settings that the file leaves out come from `defaults`."""
    path = Path(path)
    with at_place(path), np.errstate(all="ignore"):  # damaged numbers overflow on their way to being refused
        document = check_keys(parse_toml(path), ("simulation", "geometry", *PARTS, *TABLES, "version"))
        check_version(document, VERSION)
        with at_place("[simulation]"):
            given = check_keys(document.get("simulation", {}), list_settings(Settings))
            settings = replace(defaults or Settings(), **given)
            if given.get("weights"):
                settings = _locate_files(settings, path.parent)
        with at_place("[geometry]"):
            geometry = _geometry(document["geometry"], path.parent) if "geometry" in document else None
        parts: dict[str, Any] = {key: _tables(document, key, owner) for key, owner in PARTS.items()}
        tables: dict[str, Any] = {}
        for key in TABLES.keys() & document:
            with at_place(f"[{key}]"):
                tables[key] = _locate_files(from_table(TABLES[key], document[key]), path.parent)
        return Scenario(geometry=geometry, settings=settings, **parts, **tables)


def _list_files(table: Any) -> dict[str, str]:
    """The paths that a table gives, by key."""
    keys = [key for key, declared in list_settings(type(table)).items() if declared.is_file]
    return {key: getattr(table, key) for key in keys if getattr(table, key)}


def _locate_files(table: Any, folder: Path) -> Any:
    paths = {key: folder / file.replace("\\", "/") for key, file in _list_files(table).items()}
    return replace(table, **{key: str(path.absolute()) for key, path in paths.items()})


def _name_files(table: Any, folder: Path) -> Any:
    """Files are named from the scenario's folder if they are in it, so that the folder can move."""
    paths = {key: Path(file).absolute() for key, file in _list_files(table).items()}
    named = {
        key: path.relative_to(folder) if path.is_relative_to(folder) else path for key, path in paths.items()
    }
    return replace(table, **{key: path.as_posix() for key, path in named.items()})


def write_scenario(scenario: Scenario, path: str | Path) -> None:
    """Write a scenario as TOML, in metres and seconds.

    Args:
        scenario: The scenario.
        path: The file. A building's triangles go beside it, in NAME.building.npz.
    """
    path = Path(path)
    check_writable(path)  # before the building beside it is replaced
    folder = path.absolute().parent
    document = {"version": VERSION, "simulation": to_table(_name_files(scenario.settings, folder))}
    if isinstance(scenario.geometry, Building):
        beside = path.with_suffix(".building.npz")
        _write_building(scenario.geometry, beside)
        document["geometry"] = {"file": beside.name}
    elif scenario.geometry is not None:
        document["geometry"] = {"walkable": scenario.geometry}
    document |= {key: to_table(getattr(scenario, key)) for key in PARTS if getattr(scenario, key)}
    document |= {
        key: to_table(_name_files(table, folder)) for key in TABLES if (table := getattr(scenario, key))
    }
    with write_atomically(path) as draft:
        draft.write_text(tomli_w.dumps(document), encoding="utf-8")


def check_version(document: dict[str, Any], version: int) -> None:
    if document.get("version", version) != version:
        raise InputError(f"it has version {document['version']!r}; this Footfall reads {version}. Upgrade.")


def parse_toml(path: Path) -> dict[str, Any]:
    try:
        return tomllib.loads(decode(read_bytes(path, limit=_MAX_BYTES), exact=True))
    except ValueError as error:
        raise InputError(f"it is not valid TOML: {error}. Correct that line.") from None
    except RecursionError:
        raise InputError(
            "its brackets are nested hundreds deep; a scenario needs three. Flatten them."
        ) from None


def _tables(document: dict[str, Any], key: str, owner: type) -> tuple[Any, ...]:
    tables = document.get(key, [])
    if not isinstance(tables, list):
        raise InputError(f"{key} is not a list of tables. Head each one with [[{key}]], in double brackets.")
    things: list[Any] = []
    for place, table in enumerate(tables, 1):
        name = table.get("name") if isinstance(table, dict) else None
        with at_place(f"[[{key}]] {name!r}" if name else f"[[{key}]] number {place}"):
            things.append(from_table(owner, table))
    return tuple(things)


def _geometry(table: object, folder: Path) -> Building | str:
    given = check_keys(table, ("walkable", "file"))
    if len(given) != 1 or not all(isinstance(value, str) for value in given.values()):
        raise InputError('give either walkable = "POLYGON ((...))" or file = "plan.wkt".')
    if "walkable" in given:
        parse_walkable(given["walkable"])
        return given["walkable"]
    path = folder / given["file"].replace("\\", "/")
    with at_place(path):
        if read_bytes(path, first=2) == b"PK":
            return _read_building(path)
        walkable = decode(read_bytes(path, limit=_MAX_BYTES), exact=False).strip()
        parse_walkable(walkable)
        return walkable


def _write_building(building: Building, path: Path) -> None:
    labels = np.frombuffer(json.dumps(building.labels.to_table()).encode(), np.uint8)
    write_archive(
        path, _BUILDING_VERSION, {"triangles": building.triangles, "roles": building.roles, "labels": labels}
    )


def _read_building(path: Path) -> Building:
    with open_archive(path, "building", _BUILDING_VERSION) as arrays:
        labels = Labels.from_table(json.loads(arrays["labels"].tobytes())) if "labels" in arrays else Labels()
        roles = arrays["roles"]
        if not np.isin(roles, list(Role)).all():
            raise ValueError("a triangle has no known role")
        return Building(arrays["triangles"].astype(np.float64), roles.astype(np.uint8), labels)
