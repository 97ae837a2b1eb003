"""Tables of numbers in text files, however they were saved."""

import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from ..errors import InputError
from ..files import decode, read_bytes
from ..settings import MAX_COORDINATE

MAX_TEXT_BYTES = 2_000_000_000
MAX_ID = 2**53  # ids pass through floating point

_WINDOWS_NAN = re.compile(r"-?nan\(\w*\)|-?1\.#\w+", re.IGNORECASE)
_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?|[-+]?(nan|inf)", re.IGNORECASE)
_NUMERIC_LINE = re.compile(r'^[ \t"]*-?\d[-+\deE.,;|" \t]*$', re.MULTILINE)


def is_number(word: str) -> bool:
    return _NUMBER.fullmatch(word) is not None


def spaced_lines(data: bytes) -> list[str]:
    """The lines of a table with spaces between fields, a point for decimals, and no quotes."""
    text = decode(data, exact=False)
    if "(" in text or "#" in text:
        text = _WINDOWS_NAN.sub("nan", text)
    sample = "\n".join(_NUMERIC_LINE.findall(text[:200_000]))
    # Where something else parts the fields, a comma is a decimal mark.
    parted_otherwise = re.search(r'\d"?([;|\t]| +)"?-?\d', sample) is not None
    decimal_comma = parted_otherwise and re.search(r"\d,\d", sample) is not None and "." not in sample
    for mark in ',;|\t"\xa0':
        if mark in text:
            text = text.replace(mark, "." if mark == "," and decimal_comma else " ")
    return text.split("\n")


def read_spaced_lines(path: Path) -> list[str]:
    return spaced_lines(read_bytes(path, limit=MAX_TEXT_BYTES))


def parse_rows(lines: list[str], rows: Sequence[int], width: int) -> np.ndarray:
    """The lines with these indices as a (rows, width) array. A damaged one is named by its line number."""
    if not len(rows):
        return np.zeros((0, width))
    try:
        table = np.loadtxt([lines[row] for row in rows], ndmin=2, comments=None)
        if table.shape == (len(rows), width):
            return table
    except ValueError:
        pass
    for row in rows:
        words = lines[row].split()
        if len(words) != width:
            raise InputError(f"line {row + 1} has {len(words)} values where {width} are due. Repair it.")
        for word in words:
            if not (word.isascii() and is_number(word)):
                raise InputError(f"line {row + 1} has {word[:20]!r} where a number is due. Repair it.")
    raise InputError("it holds characters that no table of numbers has. Export it again as plain text.")


def whole_numbers(values: np.ndarray, rows: Sequence[int], what: str, most: int) -> np.ndarray:
    bad = np.flatnonzero(~(np.abs(values) <= most) | (values != np.floor(values)))
    if len(bad):
        raise InputError(
            f"line {rows[bad[0]] + 1}: the {what} {values[bad[0]]:g} is not a whole number "
            f"of at most {most:,}. Repair it."
        )
    return values.astype(np.int64)


def usable_positions(position: np.ndarray, rows: Sequence[int], warnings: list[str]) -> np.ndarray:
    """Which rows hold a place. A simulator that blows up writes NaN or huge numbers."""
    usable = (np.abs(position) <= MAX_COORDINATE).all(axis=1)
    if not usable.all():
        bad = np.flatnonzero(~usable)
        warnings.append(
            f"{len(bad)} rows have no usable position and are left out, first line {rows[bad[0]] + 1}."
        )
    return usable
