"""Viswalk's pedestrian record (.pp): comments behind `*`, a `$PEDESTRIAN:` heading, and a row a sample."""

import re
from pathlib import Path

import numpy as np

from ...errors import InputError
from ...files import decode
from ...run import Run
from ..options import METRES, ReadOptions
from ..tables.levels import MAX_LEVEL, stack_levels
from ..tables.samples import Samples
from ..tables.text import is_number, read_text, whole_numbers

_HEADING = re.compile(r'^[ \t"]*\$([^\W\d]+):(?=\w)', re.MULTILINE)
_OPENING = re.compile(r'^[ \t"]*\$(VISION\b|PEDESTRIAN:)', re.MULTILINE | re.IGNORECASE)
_UNIT = re.compile(r"^\W*COORD\w*:.*\[(\w+)\]\W*$", re.IGNORECASE)
_RECORD_THEM = "Record the attributes No, SimSec and CoordCent, with English as the language."


def recognises(head: bytes) -> bool:
    return _OPENING.search(decode(head, exact=False)) is not None


class _Record:
    def __init__(self, text: str) -> None:
        heading = _HEADING.search(text)
        if heading is None or heading[1].upper() != "PEDESTRIAN":
            found = f"a table of {heading[1][:30]}" if heading else "no table"
            raise InputError(
                f"it is a Vissim file with {found}, and no pedestrian record (.pp). {_RECORD_THEM}"
            )
        self.comments = text[: heading.start()].split("\n")
        self.warnings: list[str] = []
        names, *lines = text[heading.end() :].replace('"', "").split("\n")
        separator = max(";\t,|", key=names.count)
        self.names = [name.strip().upper() for name in names.rstrip(separator + " ").split(separator)]
        self.lines = []  # the index of each row's line
        self._rows = []
        for index, line in enumerate(lines, len(self.comments)):
            if line.strip(separator + " \t")[:1] not in ("", "*"):
                self.lines.append(index)
                self._rows.append(line.split(separator))
        # Viswalk ends every row, so the last number of a row with no end may be a shortened one.
        if len(self._rows) > 1 and lines[-1].strip() and self._is_last_cut():
            self.warnings.append(
                f"The file ends in the middle of line {self.lines.pop() + 1}, which is left out."
            )
            self._rows.pop()
        if not self._rows:
            raise InputError("it has a header and no rows. Export the run again.")
        for index, row in zip(self.lines, self._rows, strict=True):
            if len(row) < len(self.names) or any(map(str.strip, row[len(self.names) :])):
                raise InputError(
                    f"line {index + 1} has {len(row)} values where {len(self.names)} are due. Repair it."
                )

    def _is_last_cut(self) -> bool:
        before, last = self._rows[-2:]
        return len(last) < len(before) or len(last[-1].split()) < len(before[-1].split())

    def read_numbers(self, name: str, count: int = 1) -> np.ndarray:
        """(rows, count) the numbers in a column. A point's are in one cell, with spaces between them."""
        if name not in self.names:
            raise InputError(f"it has no column {name}. {_RECORD_THEM}")
        column = self.names.index(name)
        values = np.full((len(self._rows), count), np.nan)
        for at, row in enumerate(self._rows):
            if words := row[column].replace(",", ".").split():
                if len(words) != count or not all(map(is_number, words)):
                    due = "a number is" if count == 1 else "x, y and z are"
                    raise InputError(
                        f"line {self.lines[at] + 1} has {row[column][:30]!r} where {due} due. Repair it."
                    )
                values[at] = [float(word) for word in words]
        return values

    def read_point(self, name: str) -> np.ndarray | None:
        """(rows, 3) from one column, or from a column for each axis."""
        if name in self.names:
            return self.read_numbers(name, 3)
        if name + "X" not in self.names:
            return None
        z = self.read_numbers(name + "Z") if name + "Z" in self.names else np.zeros((len(self._rows), 1))
        return np.hstack([self.read_numbers(name + "X"), self.read_numbers(name + "Y"), z])


def read(path: Path, options: ReadOptions) -> Run:
    record = _Record(read_text(path))
    if "SIMRUN" in record.names and np.ptp(record.read_numbers("SIMRUN")) > 0:
        raise InputError("it holds several simulation runs. Keep the rows of one SIMRUN.")
    stated = (found[1].lower() for line in record.comments if (found := _UNIT.match(line[:500])))
    samples = Samples(
        format="viswalk",
        ids=whole_numbers(record.read_numbers("NO")[:, 0], record.lines, "id"),
        clock=record.read_numbers("SIMSEC")[:, 0],
        counts_frames=False,
        tick=1.0,
        position=_read_centres(record),
        unit=next((unit for unit in stated if unit in METRES), None),
        lines=record.lines,
        warnings=record.warnings,
    )
    if "LEVEL" in record.names and not samples.position[:, 2].any():
        level = whole_numbers(record.read_numbers("LEVEL")[:, 0], record.lines, "level", MAX_LEVEL)
        stack_levels(samples, (level - level.min())[samples.source], options)
    return samples.to_run(options)


def _read_centres(record: _Record) -> np.ndarray:
    if (centre := record.read_point("COORDCENT")) is not None:
        return centre
    ends = [end for name in ("COORDFRONT", "COORDREAR") if (end := record.read_point(name)) is not None]
    if not ends:
        raise InputError(f"it has no column of coordinates. {_RECORD_THEM}")
    if len(ends) == 1:
        record.warnings.append("It has no CoordCent, so a body's front or rear is taken for its centre.")
    return sum(ends[1:], ends[0]) / len(ends)
