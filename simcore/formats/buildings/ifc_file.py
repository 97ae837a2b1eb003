"""Parsing an IFC file, and mending what exporters get wrong in it."""

import contextlib
import re
import sys
import tempfile
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from ...errors import InputError, make_no_room_error
from ...files import decode, read_bytes

_MAX_BYTES = 1_000_000_000
_HEADER_BYTES = 100_000
_SCHEMA = re.compile(rb"FILE_SCHEMA\s*\(\s*\(\s*'([^']*)'", re.IGNORECASE)
# Editions that IfcOpenShell lacks, by how their names start, and the nearest that it has.
_NEAREST_SCHEMAS = {"IFC2X": "IFC2X3", "IFC4X3": "IFC4X3_ADD2", "IFC4": "IFC4"}
_KNOWN_SCHEMAS = ("IFC2X3", "IFC4", "IFC4X1", "IFC4X2", "IFC4X3", "IFC4X3_ADD2")


@contextlib.contextmanager
def finding_plug_ins() -> Iterator[None]:
    """On Windows, IfcOpenShell 0.9 crashes if its own folder has a letter outside the code page.

    It is therefore given a relative path, and other paths must be absolute in the block.
    """
    import ifcopenshell

    folder = Path(ifcopenshell.__file__).parent
    if (
        sys.platform != "win32"
        or str(folder).isascii()
        or not hasattr(ifcopenshell, "set_plugin_search_paths")
    ):
        yield
        return
    with contextlib.chdir(folder):
        ifcopenshell.set_plugin_search_paths(["."])
        yield


def open_ifc(path: Path) -> Any:
    import ifcopenshell

    header = read_bytes(path, first=_HEADER_BYTES, limit=_MAX_BYTES)
    schema = _SCHEMA.search(header)
    try:
        if header.startswith(b"ISO-") and schema and schema[1].decode("latin-1") in _KNOWN_SCHEMAS:
            model = ifcopenshell.open(str(path), format=".ifc")
        else:
            model = _open_mended(path)
        for named in (*model.by_type("IfcProduct"), *model.by_type("IfcProject")):
            _mend_names(named)
    except (ifcopenshell.Error, OSError, RuntimeError, ValueError) as error:
        raise InputError(f"it is not an IFC file that can be read ({error}). Export it again.") from None
    return model


def is_cut_short(path: Path) -> bool:
    with path.open("rb") as file:
        file.seek(max(0, path.stat().st_size - _HEADER_BYTES))
        return b"ENDSEC" not in file.read().replace(b"\0", b"").upper().rpartition(b"#")[2]


def get_text(entity: Any, attribute: str) -> str:
    """An attribute that should be text, or "" if it is absent or malformed."""
    value = get_attribute(entity, attribute)
    return " ".join(value.split()) if isinstance(value, str) else ""


def get_attribute(entity: Any, attribute: str) -> Any:
    """None if the schema, or a line with too few values, lacks it."""
    try:
        return getattr(entity, attribute, None)
    except (RuntimeError, IndexError):
        return None


def get_property(product: Any, name: str) -> Any:
    """Its value in the first of the product's property sets that has it, or None."""
    for relation in get_attribute(product, "IsDefinedBy") or ():
        properties = get_attribute(relation, "RelatingPropertyDefinition")
        for each in get_attribute(properties, "HasProperties") or ():
            if get_text(each, "Name") == name:
                return get_attribute(get_attribute(each, "NominalValue"), "wrappedValue")
    return None


def mend_attributes(model: Any, products: Iterable[Any]) -> None:
    """Unset each attribute of the products and their shapes that is written as `*` but is not derived."""
    entities = {entity.id(): entity for product in products for entity in model.traverse(product)}
    for number, entity in entities.items():
        if not number or "*" not in str(entity):
            continue
        for index in range(len(entity)):
            try:
                if entity[index] is None:
                    entity[index] = None
            except (RuntimeError, TypeError, ValueError, IndexError):
                continue  # it is derived or required, and the element is reported if it still fails


def _open_mended(path: Path) -> Any:
    """Parse a copy that has plain text and a schema that IfcOpenShell knows."""
    import ifcopenshell

    data = decode(read_bytes(path), exact=False).lstrip().encode()
    schema = _SCHEMA.search(data[:_HEADER_BYTES])
    if schema is None:
        raise InputError("it is not an IFC file: its header names no schema. Export it again, as .ifc text.")
    name = schema[1].decode().strip().upper()
    nearest = next((known for start, known in _NEAREST_SCHEMAS.items() if name.startswith(start)), None)
    if nearest is None:
        raise InputError(f"its schema {name[:40]!r} cannot be read. Export it as IFC2X3 or IFC4.")
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder) / "model.ifc"
        chosen = name if name in _KNOWN_SCHEMAS else nearest
        try:
            copy.write_bytes(data[: schema.start(1)] + chosen.encode() + data[schema.end(1) :])
        except OSError as error:
            raise make_no_room_error(error) from None
        return ifcopenshell.open(str(copy))


def _mend_names(entity: Any) -> None:
    """IfcOpenShell drops an element if its name or its id, or that of its storey, is not text."""
    import ifcopenshell.guid

    if not isinstance(get_attribute(entity, "Name"), str):
        entity.Name = ""
    if not isinstance(get_attribute(entity, "GlobalId"), str):
        entity.GlobalId = ifcopenshell.guid.compress(f"{entity.id():032x}")
