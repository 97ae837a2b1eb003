"""Files of runs and scenarios, one format a module. They are read by content and written by ending."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from types import ModuleType

import numpy as np

from ..errors import InputError, at_place
from ..files import check_writable, decode, is_folder, note_input, read_bytes
from ..run import Run
from ..scenario.scenario import Scenario
from ..scenario.settings import Settings
from . import packing, png
from .buildings.contents import BuildingContents
from .buildings.reader import BUILDING_EXTENSIONS, read_building_file
from .fds.air import Air
from .fds.slice_lines import write_slice_lines
from .layout.placement import inhuman_speed, place_run
from .layout.solids import as_building
from .options import METRES, ReadOptions
from .other_files import advise_on
from .runs import (
    csv_table,
    eth_ucy,
    juelich_hdf5,
    juelich_text,
    jupedsim_sqlite,
    jupedsim_xml,
    npz,
    pathfinder,
    sumo,
    vadere,
    viswalk,
)
from .runs.side_geometry import attach_geometry
from .scenarios import colour_conf as conf
from .scenarios import colour_plan, pedsim, scenario_toml
from .scenarios.design_archive import pack_designs, unpack_designs
from .scenarios.tables_toml import read_use_tables, write_use_tables
from .srp import plan as srp_plan
from .srp import reader as srp_reader
from .srp import writer as srp_writer
from .srp.grids import is_surely_a_plan
from .tables.columns import NAME_THEM, find_columns, has_whole_run_header, unit_named
from .tables.table import Table
from .tables.text import decode_plainly, read_text
from .unit_words import name_unit, write_unit_flag

__all__ = [
    "BUILDING_EXTENSIONS",
    "METRES",
    "RUN_EXTENSIONS",
    "Air",
    "BuildingContents",
    "as_building",
    "is_scenario",
    "name_unit",
    "pack_designs",
    "read_building_file",
    "read_use_tables",
    "unit_named",
    "unpack_designs",
    "write_slice_lines",
    "write_unit_flag",
    "write_use_tables",
]

_READERS = (npz, jupedsim_sqlite, juelich_hdf5, jupedsim_xml, sumo, pathfinder, viswalk, srp_reader)
_WRITERS = {  # the first ending that fits
    ".npz": npz.write,
    ".csv": csv_table.write,
    ".juelich.txt": juelich_text.write,
    ".txt": srp_writer.write,
    ".sqlite": jupedsim_sqlite.write,
}
RUN_EXTENSIONS = tuple(_WRITERS)
_RUN = "run"
_SCENARIO = "scenario"
# One of a scenario's own tables: as a heading, by dotted keys, or inline.
_TABLES = "(simulation|geometry|exits|groups|smoke|occupancy)"
_TOML_TABLE = re.compile(
    rf"^[ \t]*(\[+ *{_TABLES} *\]|{_TABLES}[ \t]*(\.\w+[ \t]*=|=[ \t]*[\[{{]))", re.MULTILINE | re.IGNORECASE
)
_HEAD_BYTES = 65_536
_RUNS = (
    "a table of id, t, x, y, or the output of Footfall, SRP, JuPedSim, Vadere, Pathfinder, Viswalk or SUMO"
)


def read_run(path: str | Path, options: ReadOptions | None = None) -> Run:
    """Read a run in any known format, which is recognised by its content.

    Args:
        path: The file.
        options: What the file does not say itself, such as its unit or its frame rate.

    Returns:
        The Run in metres and seconds, with its geometry. Its `warnings` say what was assumed.
    """
    path = Path(path)
    options = options or ReadOptions()
    # Damaged numbers overflow on their way to being refused, which is no news to the user.
    with at_place(path), np.errstate(all="ignore"), _open(path, _RUN) as file:
        run = _read_any_run(file, options)
        if run.outcome is None:
            doubts = [doubt for doubt in inhuman_speed(run) if doubt not in run.warnings]
            run = replace(run, warnings=(*run.warnings, *doubts))
        return place_run(attach_geometry(run, file, options, None if file == path else path), options)


def _read_any_run(path: Path, options: ReadOptions) -> Run:
    head = _read_head(path)
    if not head.strip():
        raise InputError(f"it is empty. Choose {_RUNS}.")
    if reader := _find_run_reader(head):
        return reader.read(path, options)
    if not options.columns and _opens_scenario(head):
        cure = "Choose the .conf that names it" if png.recognises(head) else "Simulate it"
        if is_surely_a_plan(head):
            cure += ", or set it as a run's geometry"
        raise InputError(f"it is a plan or a scenario, not a run. {cure}.")
    if advice := advise_on(head):
        raise InputError(advice)
    return _read_table(Table(read_text(path)), options)


def _read_table(table: Table, options: ReadOptions) -> Run:
    if not options.columns and (names := vadere.header(table)):
        return vadere.read(table, names, options)
    if not options.columns and (names := sumo.find_header(table)):
        return sumo.read_table(table, names, options)
    columns = find_columns(table, options.columns)
    for reader in () if options.columns else (eth_ucy, juelich_text):
        if reader.recognises(table, columns):
            return reader.read(table, columns, options)
    if columns is not None:
        return csv_table.read(table, columns, options)
    raise InputError(
        f"it is a table of unknown columns. {NAME_THEM}"
        if table.width >= 4
        else f"it is not a run. Choose {_RUNS}."
    )


def _read_head(path: Path) -> bytes:
    return read_bytes(path, first=_HEAD_BYTES)


def _find_run_reader(head: bytes) -> ModuleType | None:
    reader = next((reader for reader in _READERS if reader.recognises(head)), None)
    # A lone number is all that an output.txt is known by, and a DXF opens with one too.
    return None if reader is srp_reader and advise_on(head) else reader


def _is_toml(head: bytes) -> bool:
    return _TOML_TABLE.search(decode(head, exact=False)) is not None


def _opens_scenario(head: bytes) -> bool:
    if any(test(head) for test in (_is_toml, png.recognises, pedsim.recognises, conf.recognises)):
        return True
    return advise_on(head) is None and is_surely_a_plan(head)


def _classify(head: bytes) -> str | None:
    """What a file is to be read as. A picture is None, as it is only part of a plan."""
    if packing.recognises(head) or png.recognises(head):
        return None
    if _find_run_reader(head):
        return _RUN
    if _opens_scenario(head):
        return _SCENARIO
    is_table = advise_on(head) is None and b"=" not in head[-200:] and Table(decode_plainly(head)).width >= 4
    return _RUN if is_table else None


def _choose_file(files: dict[str, Path], wanted: str) -> str:
    """The name of the one file in an archive that is a run or a scenario, by preference as `wanted`."""
    if len(files) == 1:
        return next(iter(files))
    kind_of = {name: _classify(_read_head(file)) for name, file in files.items()}
    first = [name for name, kind in kind_of.items() if kind == wanted]
    found = first or [name for name, kind in kind_of.items() if kind]
    if len(found) > 1 and len({files[name].parent for name in found}) == 1:
        with suppress(InputError):  # an SRP plan is several files
            plan = srp_plan.file_in(files[found[0]].parent)
            if all(is_surely_a_plan(_read_head(files[name])) for name in found):
                found = [name for name in found if files[name] == plan] or found
    if not found:
        raise InputError(f"none of its {len(files)} files is a run or a scenario. Unpack it, and choose one.")
    if len(found) > 1:
        raise InputError(
            f"it holds several to choose from: {', '.join(found)[:200]}. Unpack it, and choose one."
        )
    return found[0]


@contextmanager
def _open(path: Path, wanted: str) -> Iterator[Path]:
    """Yield the file itself, or the one that is packed in it."""
    if not packing.recognises(_read_head(path)):
        yield path
        return
    with packing.unpack(path) as files:
        name = _choose_file(files, wanted)
        with at_place(name):
            if packing.recognises(_read_head(files[name])):
                raise InputError("it is an archive inside an archive. Unpack the outer one.")
            yield files[name]


def is_scenario(path: str | Path) -> bool:
    """Whether a file or folder is for `read_scenario`, and not for `read_run`."""
    if is_folder(path):
        return True
    with at_place(path), _open(Path(path), _RUN) as file:
        head = _read_head(file)
        return not _find_run_reader(head) and _opens_scenario(head)


def read_scenario(
    path: str | Path, *, defaults: Settings | None = None, warnings: list[str] | None = None
) -> Scenario:
    """Read a scenario in any known format, which is recognised by its content.

    Args:
        path: A TOML file, or the plan of another program.
        defaults: The settings to use where the file gives none.
        warnings: A list to which whatever had to be assumed is added.

    Returns:
        The Scenario, in metres and seconds.
    """
    path = Path(path)
    with at_place(path):
        given = srp_plan.file_in(path) if is_folder(path) else path
        with _open(given, _SCENARIO) as file:
            if read := _find_plan_reader(_read_head(file)):
                return read(file, defaults or Settings(), [] if warnings is None else warnings)
            if file != given:
                return _read_unpacked_toml(file, defaults)
    scenario = scenario_toml.read_scenario(path, defaults=defaults)
    if scenario.settings.weights:
        note_input(scenario.settings.weights)
    return scenario


def _find_plan_reader(head: bytes) -> Callable[[Path, Settings, list[str]], Scenario] | None:
    """The reader of another program's plan, or None for what must be TOML."""
    if _is_toml(head):
        return None
    if _find_run_reader(head):
        raise InputError("it is a run, not a scenario. Import it, or give it to `simcore info`.")
    if png.recognises(head):
        raise InputError("a picture has no scale or people. Choose the .conf that names it.")
    if pedsim.recognises(head):
        return pedsim.read
    if advice := advise_on(head):
        raise InputError(advice)
    if conf.recognises(head):
        return colour_plan.read
    if srp_plan.recognises(head) and not has_whole_run_header(Table(decode_plainly(head))):
        return srp_plan.read
    if _classify(head) == _RUN:
        raise InputError(
            "it is a table, not a scenario. If it is a run, import it or give it to `simcore info`."
        )
    return None


def _read_unpacked_toml(file: Path, defaults: Settings | None) -> Scenario:
    try:
        scenario = scenario_toml.read_scenario(file, defaults=defaults)
    except InputError as error:  # the temporary folder means nothing to the user
        raise InputError(str(error).removeprefix(f"{file}: ")) from None
    if scenario.settings.weights != (defaults or Settings()).weights:
        raise InputError("it names weights, which are read only as it runs. Unpack it first.")
    return scenario


def _ending(path: str | Path) -> str:
    extension = next(
        (extension for extension in _WRITERS if Path(path).name.lower().endswith(extension)), None
    )
    if extension is None:
        raise InputError(f"{path}: a run is written by its ending. Use one of {', '.join(_WRITERS)}.")
    return extension


def check_run_path(path: str | Path) -> None:
    """Refuse a path that a run cannot be written to."""
    _ending(path)
    check_writable(path)


def write_run(run: Run, path: str | Path) -> None:
    """Write a run. An older file is replaced only when the new one is whole.

    Args:
        run: The run.
        path: The file. Its extension names the format: .npz, .csv, .txt, .juelich.txt or .sqlite.
    """
    check_run_path(path)
    _WRITERS[_ending(path)](run, Path(path))
