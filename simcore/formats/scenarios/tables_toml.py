"""A file of uses and pre-movement presets. Its rows are laid over Footfall's own."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import tomli_w

from ...errors import InputError, at_place
from ...files import write_atomically
from ...scenario.distributions import number_or_distribution
from ...scenario.groups import Group
from ...scenario.uses import Tables, Use, spell
from ...schema import abbreviate, check_keys, list_settings, to_table
from .scenario_toml import check_version, parse_toml

VERSION = 1

_MAX_ROWS = 1000


def _list_rows(document: dict[str, Any], key: str) -> dict[str, Any]:
    rows = document.get(key, {})
    if not isinstance(rows, Mapping):
        raise InputError(f"{key} is {abbreviate(rows)}. Head each row with its name, as in [{key}.office].")
    if len(rows) > _MAX_ROWS:
        raise InputError(f"{key} has {len(rows):,} rows, and the limit is {_MAX_ROWS:,}. Use fewer.")
    named = {spell(name): row for name, row in rows.items()}
    if len(named) < len(rows) or "" in named:
        raise InputError(f"two rows of {key} have the same name, or one has none. Rename them.")
    return named


def read_use_tables(path: str | Path) -> Tables:
    """With no path, these are Footfall's own."""
    own = Tables()
    if not path:
        return own
    with at_place(path):
        document = check_keys(parse_toml(Path(path)), ("uses", "pre_movement", "version"))
        check_version(document, VERSION)
        uses = {}
        for name, row in _list_rows(document, "uses").items():
            with at_place(f"[uses.{name}]"):
                given = check_keys(row, list_settings(Use))
                uses[name] = replace(own.uses[name], **given) if name in own.uses else Use(**given)
        presets = {}
        for name, row in _list_rows(document, "pre_movement").items():
            with at_place(f"[pre_movement.{name}]"):
                presets[name] = number_or_distribution(row, list_settings(Group)["delay"])
    return own.with_rows(uses, presets)


def write_use_tables(tables: Tables, path: str | Path) -> None:
    if Path(path).suffix.lower() != ".toml":
        raise InputError(f"{path}: the tables are a TOML file. Give it a name that ends in .toml.")
    document = {
        key: {name: to_table(row) for name, row in rows.items()} for key, rows in vars(tables).items()
    }
    legend = [
        f"# {name}: {each.help}" + (f" ({each.unit})" if each.unit else "")
        for name, each in list_settings(Use).items()
    ]
    with write_atomically(path) as draft:
        text = "\n".join(
            [*legend, "# Pre-movement times are in s.", "", tomli_w.dumps({"version": VERSION, **document})]
        )
        draft.write_text(text, encoding="utf-8")
