"""A binary glTF file that can be added to."""

import json
import struct
from pathlib import Path
from typing import Any

import numpy as np

_COMPONENTS = {"uint8": 5121, "int16": 5122, "float32": 5126}
_SHAPES = {(): "SCALAR", (3,): "VEC3", (4,): "VEC4", (4, 4): "MAT4"}
_HEADER = struct.Struct("<4sII")
_CHUNK = struct.Struct("<I4s")


class GlbFile:
    def __init__(self, data: bytes) -> None:
        length, _ = _CHUNK.unpack_from(data, _HEADER.size)
        start = _HEADER.size + _CHUNK.size
        self.document: dict[str, Any] = json.loads(data[start : start + length])
        self._binary = bytearray(data[start + length + _CHUNK.size :])

    def add(self, kind: str, entry: dict[str, Any]) -> int:
        """Returns the entry's index among those of its kind."""
        entries = self.document.setdefault(kind, [])
        entries.append(entry)
        return len(entries) - 1

    def add_array(self, values: np.ndarray, *, is_share: bool = False, has_bounds: bool = False) -> int:
        """An accessor. Whole numbers that are shares count up to the largest of their type."""
        values = values.astype(np.float32) if values.dtype.kind == "f" else values
        view = {"buffer": 0, "byteOffset": len(self._binary), "byteLength": values.nbytes}
        self._binary += values.tobytes() + bytes(-values.nbytes % 4)
        accessor = {
            "bufferView": self.add("bufferViews", view),
            "componentType": _COMPONENTS[values.dtype.name],
            "type": _SHAPES[values.shape[1:]],
            "count": len(values),
        }
        if is_share:
            accessor["normalized"] = True
        if has_bounds:
            rows = values.reshape(len(values), -1)
            accessor |= {"min": rows.min(axis=0).tolist(), "max": rows.max(axis=0).tolist()}
        return self.add("accessors", accessor)

    def read_numbers(self, index: int) -> np.ndarray:
        """The values of an accessor of single floats."""
        accessor = self.document["accessors"][index]
        start = self.document["bufferViews"][accessor["bufferView"]].get("byteOffset", 0)
        return np.frombuffer(
            self._binary, np.float32, accessor["count"], start + accessor.get("byteOffset", 0)
        ).copy()

    def write(self, path: Path) -> None:
        self.document["buffers"] = [{"byteLength": len(self._binary)}]
        text = json.dumps(self.document, separators=(",", ":")).encode()
        text += b" " * (-len(text) % 4)
        with path.open("wb") as file:
            file.write(
                _HEADER.pack(b"glTF", 2, _HEADER.size + 2 * _CHUNK.size + len(text) + len(self._binary))
            )
            file.write(_CHUNK.pack(len(text), b"JSON") + text)
            file.write(_CHUNK.pack(len(self._binary), b"BIN\0"))
            file.write(self._binary)
