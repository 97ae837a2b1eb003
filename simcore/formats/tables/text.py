"""Tables of numbers in text files, however they were saved."""

import re
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

import numpy as np

from ...errors import InputError
from ...files import decode, read_bytes
from ...schema import MAX_COORDINATE

MAX_TEXT_BYTES = 2_000_000_000
MAX_ID = 2**53 - 1  # ids pass through floating point

_CHUNK_BYTES = 1 << 19  # fits the processor's cache
_WINDOWS_NAN = re.compile(r"-?nan\(\w*\)|-?1\.#\w+", re.IGNORECASE)
_NUMBER = re.compile(r"[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?|[-+]?(nan|inf)", re.IGNORECASE | re.ASCII)
_NUMERIC_LINE = re.compile(rb'^[ \t"]*-?\d[-+\deE.,;|" \t]*$', re.MULTILINE)
_LOOKALIKES = {
    "\xa0": " ",
    "\u202f": " ",
    "\u3000": " ",
    "\u2212": "-",
    "\uff0c": ",",
    "\uff08": "(",
    "\uff09": ")",
    "\ufeff": "",
    "\u200b": "",
}


def is_number(word: str) -> bool:
    return _NUMBER.fullmatch(word) is not None


def decode_plainly(data: bytes) -> str:
    text = decode(data, exact=False)
    for lookalike, plain in () if text.isascii() else _LOOKALIKES.items():
        text = text.replace(lookalike, plain)
    if any(mark in text for mark in ("nan(", "NAN(", ".#")):
        text = _WINDOWS_NAN.sub("nan", text)
    return text


def read_text(path: Path, limit: int = MAX_TEXT_BYTES) -> str:
    """A file's text with \\n line ends, plain spaces and signs, and one spelling of NaN."""
    return decode_plainly(read_bytes(path, limit=limit))


def _with_spacing(data: bytes) -> tuple[bytes, bytes]:
    """UTF-8, and the translation that gives it spaces between fields, decimal points and no quotes."""
    is_plain = data.isascii() and not any(mark in data for mark in (b"\0", b"(", b"#", b"\x1a"))
    has_returns = is_plain and b"\r" in data
    if not is_plain or (has_returns and data.count(b"\r") != data.count(b"\r\n")):
        data = decode_plainly(data).encode()
    sample = b"\n".join(_NUMERIC_LINE.findall(data[:200_000].replace(b"\r", b"")))
    # Where something else parts the fields, a comma is a decimal mark.
    parted_otherwise = re.search(rb'\d"?([;|\t]| +)"?-?\d', sample) is not None
    decimal_comma = parted_otherwise and re.search(rb"\d,\d", sample) is not None and b"." not in sample
    if not parted_otherwise and b"." not in sample and re.search(rb'"-?\d+,\d+"', sample):
        data = re.sub(rb'"(-?\d+),(\d+(?:[eE][-+]?\d+)?)"', rb"\1.\2", data)
    return data, bytes.maketrans(b';|\t"\r,', b"     ." if decimal_comma else b"      ")


class NumberLines:
    """The lines of a file that holds only numbers below its title.

    It is worked through in pieces that fit the cache, since fresh memory costs as much as parsing.
    """

    def __init__(self, data: bytes) -> None:
        self._data, self._spacing = _with_spacing(data)
        size = len(self._data)
        count = self._data.count(b"\n") + 1
        self._ends = np.full(count + 1, -1, np.int32 if size < 2**31 else np.int64)
        self.widths = np.empty(
            count, np.int32
        )  # words in each line; the last is what follows the last newline
        line = 0
        while line < count:
            start = int(self._ends[line]) + 1
            stop = self._data.find(b"\n", start + _CHUNK_BYTES)
            chunk = np.frombuffer(self._spaced(start, size if stop < 0 else stop) + b"\n", np.uint8)
            is_break = chunk == ord("\n")
            in_word = (chunk != ord(" ")) & ~is_break
            is_mark = is_break.copy()  # a line's end or a word's last letter
            is_mark[:-1] |= in_word[:-1] > in_word[1:]
            marks = np.flatnonzero(is_mark)
            breaks = np.flatnonzero(is_break[marks])
            self._ends[line + 1 : line + 1 + len(breaks)] = marks[breaks] + start
            self.widths[line : line + len(breaks)] = np.diff(breaks, prepend=-1) - 1
            line += len(breaks)

    def _spaced(self, start: int, stop: int) -> bytes:
        return self._data[start:stop].translate(self._spacing)

    def __len__(self) -> int:
        return len(self.widths)

    def words(self, line: int) -> list[str]:
        content = self._spaced(self._ends[line] + 1, self._ends[line + 1]).decode(errors="replace")
        return [word for word in content.split(" ") if word]

    def rows_below_title(self) -> np.ndarray:
        """The lines that are not blank, from the first that starts with a number, without comments."""
        rows = np.flatnonzero(self.widths)
        first = next((at for at, row in enumerate(rows[:1000]) if self._is_row(row)), len(rows))
        return np.array([row for row in rows[first:] if not self.words(row)[0].startswith("#")], int)

    def _is_row(self, line: int) -> bool:
        words = self.words(line)
        return 2 * sum(map(is_number, words)) > len(words) and not words[0].startswith("#")

    def parse(self, rows: np.ndarray, width: int) -> np.ndarray:
        """(rows, width) the numbers in these lines. A damaged line is named."""
        return np.concatenate(
            [np.zeros((0, width)), *(table for _, table in self.pieces(rows, width, width))]
        )

    def pieces(self, rows: np.ndarray, width: int, used: int) -> Iterator[tuple[slice, np.ndarray]]:
        """One slice of `rows` after another, with the first `used` of the `width` numbers in each line."""
        at_once = max(_CHUNK_BYTES // (8 * width), 1)
        for start in range(0, len(rows), at_once):
            piece = slice(start, start + at_once)
            wrong = rows[piece][self.widths[rows[piece]] != width]
            if len(wrong):
                raise InputError(
                    f"line {wrong[0] + 1} has {self.widths[wrong[0]]} values where {width} are due. "
                    "Repair it."
                )
            yield piece, self._parse_some(rows[piece], used)

    def _parse_some(self, rows: np.ndarray, used: int) -> np.ndarray:
        first = rows[0]
        last = rows[-1]
        lines = self._spaced(self._ends[first] + 1, self._ends[last + 1]).decode("latin-1").split("\n")
        is_wanted = np.zeros(len(lines), bool)
        is_wanted[rows - first] = True
        if 8 * len(rows) < 7 * len(lines):
            lines = [lines[line] for line in (rows - first).tolist()]
        else:
            for line in np.flatnonzero(~is_wanted).tolist():
                lines[line] = ""
        try:
            table = np.loadtxt(lines, ndmin=2, comments=None, usecols=range(used))
            if len(table) == len(rows):
                return table
        except ValueError:
            pass
        for row in rows:
            for word in self.words(row):
                if not is_number(word):
                    raise InputError(f"line {row + 1} has {word[:20]!r} where a number is due. Repair it.")
        raise InputError("it holds characters that no table of numbers has. Export it again as plain text.")


def read_number_lines(path: Path, limit: int = MAX_TEXT_BYTES) -> NumberLines:
    return NumberLines(read_bytes(path, limit=limit))


def whole_numbers(
    values: np.ndarray, rows: Sequence[int] | np.ndarray, what: str, most: int = MAX_ID
) -> np.ndarray:
    bad = np.flatnonzero(~(np.abs(values) <= most) | (values != np.floor(values)))
    if len(bad) and np.isnan(values[bad[0]]):
        raise InputError(f"line {rows[bad[0]] + 1} has no {what}. Repair it.")
    if len(bad):
        raise InputError(
            f"line {rows[bad[0]] + 1}: the {what} {values[bad[0]]:g} is not a whole number "
            f"of at most {most:,}. Repair it."
        )
    return values.astype(np.int64)


def convert_row_ids(values: np.ndarray) -> np.ndarray:
    """Whole ids, for a file that has rows and no lines."""
    bad = np.flatnonzero(~(np.abs(values) <= MAX_ID) | (values != np.floor(values)))
    if len(bad):
        raise InputError(f"row {bad[0] + 1} has no id of at most {MAX_ID:,} that is whole. Repair it.")
    return values.astype(np.int64)


def usable_positions(position: np.ndarray, place: Callable[[int], str], warnings: list[str]) -> np.ndarray:
    """Which rows hold a place. A simulator that blows up writes NaN or huge numbers."""
    usable = np.logical_and.reduce([np.abs(values) <= MAX_COORDINATE for values in position.T])
    if not usable.all():
        bad = np.flatnonzero(~usable)
        warnings.append(
            f"{len(bad)} rows have no usable position and are left out, first {place(int(bad[0]))}."
        )
    return usable
