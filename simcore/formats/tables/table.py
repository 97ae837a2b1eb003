"""A table of rows in a text file, with whatever separator, title and header it was saved with."""

import csv
import re
from collections import Counter

import numpy as np

from ...errors import InputError
from .text import is_number, whole_numbers

MAX_TITLE_LINES = 1000
NEAR_LINES = 5  # above the rows, among which a header is looked for
_MAX_LINE = 100_000  # characters
_SAMPLE_ROWS = 200
_MIN_NUMBERS = 2  # in a row: x and y
_SEPARATORS = ("\t", ";", ",", "|", " ")
_DECIMAL_COMMA = re.compile(r"[-+]?\d*,\d+(e[-+]?\d+)?", re.IGNORECASE)
_QUOTED_DECIMAL = re.compile(r'"([-+]?\d*),(\d+(?:e[-+]?\d+)?)"', re.IGNORECASE)
_SPREADSHEET_ERROR = re.compile(r'"?#(N/A|NAME\?|[A-Z/0]+!)')
_OPEN_CELL = re.compile(r'(^|[,;\t])"[^"]*$')
_CLOSED_CELL = re.compile(r'[^"]*[^",;\t]"([,;\t]|$)')
_MAX_LINES_A_CELL = 20
_PADDING = ' \t;,|"'


def _fields(line: str, separator: str) -> list[str]:
    if separator == " ":
        line = line.replace("\t", " ").strip()
    if '"' not in line or len(line) > _MAX_LINE:
        return line.split() if separator == " " else line.split(separator)
    return next(csv.reader([line], delimiter=separator, skipinitialspace=True))


def _without_trailing(fields: list[str]) -> list[str]:
    end = len(fields)
    while end and not fields[end - 1].strip():
        end -= 1
    return fields[:end]


def _count_numbers(line: str, separator: str) -> int:
    words = (word.strip() for word in _fields(line[:_MAX_LINE], separator))
    return sum(is_number(word) or _DECIMAL_COMMA.fullmatch(word) is not None for word in words)


def _parts_phrases(lines: list[str], separator: str) -> bool:
    """Whether the separator gives rows of like width whose cells have spaces only in text."""
    rows = [_fields(line[:_MAX_LINE], separator) for line in lines]
    rows = rows[len(rows) // 2 :]  # past any title
    phrases = [words for row in rows for cell in row if len(words := cell.split()) > 1]
    return (
        len({len(row) for row in rows}) == 1
        and _count_numbers(lines[-1], separator) >= _MIN_NUMBERS
        and not any(all(is_number(word.replace(",", ".")) for word in words[:2]) for words in phrases)
    )


def _are_tabs_spaces(lines: list[str], sample: list[str]) -> bool:
    """Whether tabs only stand in for spaces, so that the two may be mixed, and mark no empty cell."""
    if not sample or any(_without_trailing(line.split("\t")) != line.split() for line in sample):
        return False
    tabs = sample[-1].count("\t")
    words = len(sample[-1].split())
    return not any(line.count("\t") == tabs and 1 < len(line.split()) < words for line in lines)


def _is_content(line: str) -> bool:
    if line.lstrip(_PADDING)[:1] in ("", "#", "%"):
        return _SPREADSHEET_ERROR.match(line) is not None
    return not line.isspace()  # such as a page break


def _join_quoted(lines: list[str]) -> None:
    """Put a row whose quoted text runs over several lines on the first of them."""
    odd = [index for index, line in enumerate(lines) if line.count('"') % 2]
    for first, last in zip(odd[::2], odd[1::2], strict=False):
        if (
            last - first <= _MAX_LINES_A_CELL
            and _OPEN_CELL.search(lines[first])
            and _CLOSED_CELL.match(lines[last])
        ):
            lines[first : last + 1] = [" ".join(lines[first : last + 1])] + [""] * (last - first)


class Table:
    """Rows are split only when their columns are asked for, so that text in other columns does no harm."""

    def __init__(self, text: str) -> None:
        self._lines = text.split("\n")
        _join_quoted(self._lines)
        self.warnings: list[str] = []
        content = [index for index, line in enumerate(self._lines) if _is_content(line)]
        opening = [self._lines[index] for index in content[: MAX_TITLE_LINES + _SAMPLE_ROWS]]
        self._separator = self._best_separator(opening[-_SAMPLE_ROWS:])
        if self._separator == "\t" and _are_tabs_spaces(
            [self._lines[index] for index in content], opening[-20:]
        ):
            self._separator = " "
        first = self._first_row(opening)
        self.rows = content[first:]  # the index of each row's line
        above = self._lines[: self.rows[0] if self.rows else MAX_TITLE_LINES]
        self._title_lines = [index for index, line in enumerate(above) if line.strip(_PADDING)]
        self.title = [above[index][:_MAX_LINE] for index in self._title_lines]  # comments and header too
        sample = [self._split(row) for row in self.rows[:: len(self.rows) // _SAMPLE_ROWS + 1]]
        widths = Counter(len(_without_trailing(fields)) for fields in sample)
        self.width = max(widths, key=widths.__getitem__, default=0)
        words = [word.strip() for fields in sample for word in fields]
        if any(map(_DECIMAL_COMMA.fullmatch, words)) and not any("." in w and is_number(w) for w in words):
            self._use_decimal_points()

    @staticmethod
    def _best_separator(sample: list[str]) -> str:
        best = max(_SEPARATORS, key=lambda mark: sum(_count_numbers(line, mark) for line in sample))
        if not any(_count_numbers(line, best) for line in sample):  # a header alone
            return max(_SEPARATORS, key="".join(sample[-1:]).count)
        if best == " ":  # the numbers in cells such as "Floor 2" must not make spaces win
            return next((mark for mark in _SEPARATORS if _parts_phrases(sample[-20:], mark)), best)
        return best

    def _first_row(self, opening: list[str]) -> int:
        """Rows start at the first line with about as many numbers as most, which a title seldom has."""
        counts = [_count_numbers(line, self._separator) for line in opening]
        usual = Counter(count for count in counts if count >= _MIN_NUMBERS).most_common(1)
        if not usual:
            return len(self._lines)
        first = next(index for index, count in enumerate(counts) if count >= usual[0][0])
        # A damaged first row must be reported, and not pass for a title.
        while first and counts[first - 1] and re.match(r'[\s"]*[-+.]?\d', opening[first - 1]):
            words = _without_trailing(_fields(opening[first - 1], self._separator))
            if 2 * counts[first - 1] < min(len(words), usual[0][0]):
                break
            first -= 1
        return first

    def _use_decimal_points(self) -> None:
        for row in self.rows:
            line = self._lines[row]
            is_quoted = self._separator == ","
            self._lines[row] = _QUOTED_DECIMAL.sub(r"\1.\2", line) if is_quoted else line.replace(",", ".")

    def _split(self, row: int) -> list[str]:
        return _fields(self._lines[row], self._separator)

    def headings(self, most: int = NEAR_LINES) -> list[list[str]]:
        """The lines that could name the columns, in lower case, from the nearest to the rows."""
        found = []
        for line in self.title[: -most - 1 : -1]:
            line = re.sub(r'^(\s*"?)(?:[#%]+|//)[ \t]*', r"\1", line.lower())
            names = _without_trailing(_fields(line, self._separator))
            if self._separator == " " and "\t" in line.strip():
                names = self._split_aligned(line.strip())
            elif len(names) == 1 or (self._separator == " " and '"' not in line):
                names = _fields(re.sub(r"\s+(?=[\[(])", "", " ".join(names)), " ")
            found.append([name.strip().strip("',") for name in names])
        return found

    def _split_aligned(self, line: str) -> list[str]:
        """Names above rows with any white space between values. Tabs may be doubled, or mixed with spaces."""
        names = [name for name in _fields(line, "\t") if name.strip()]
        words = [word for name in names for word in re.split("  +", name.strip())]
        return words if len(names) < self.width == len(words) else names

    def start_below(self, heading: int) -> None:
        """Count all that lies below one of the `headings` as rows, so that none passes for a title."""
        below = self._title_lines[len(self._title_lines) - heading :]
        is_rule = re.compile(r"[-=_+:|,;\s]*").fullmatch
        self.rows = [
            row for row in below if _is_content(self._lines[row]) and not is_rule(self._lines[row])
        ] + self.rows

    def check_rows(self, width: int) -> None:
        """Refuse a row that has not `width` values. A last row that was cut is left out, with a warning."""
        if not self.rows:
            raise InputError("it has a header and no rows. Export the run again.")
        for row in self.rows:
            fields = self._split(row)
            if row == len(self._lines) - 1 and len(self.rows) > 1 and self._is_cut(fields, width):
                self.warnings.append(f"The file ends in the middle of line {row + 1}, which is left out.")
                self.rows = self.rows[:-1]
            elif len(fields) < width or (len(fields) > width and len(_without_trailing(fields)) > width):
                count = len(_without_trailing(fields))
                raise InputError(f"line {row + 1} has {count} values where {width} are due. Repair it.")

    def _is_cut(self, fields: list[str], width: int) -> bool:
        before = self._split(self.rows[-2])
        return len(fields) < width or (
            is_number(before[width - 1].strip()) and not is_number(fields[width - 1].strip())
        )

    def has_row_names(self) -> bool:
        """Whether the first column could label the rows: none comes twice, and none has a fraction."""
        labels = [self._split(row)[0].strip() for row in self.rows]
        is_measured = any(is_number(label) and "." in label for label in labels[:_SAMPLE_ROWS])
        return len(set(labels)) == len(labels) > 1 and not is_measured

    def is_comment(self, heading: int) -> bool:
        return self.title[-1 - heading].lstrip('" ').startswith(("#", "%", "//"))

    def is_headed(self) -> bool:
        """Whether a line that is no comment has a word for each column, just above the rows."""
        has_names = any(len(names) == self.width for names in self.headings()[:1])
        return has_names and "#" not in self.title[-1][:3]

    def words(self, column: int) -> list[str]:
        return [self._split(row)[column].strip() for row in self.rows]

    def first_word(self, column: int) -> str:
        return self._split(self.rows[0])[column].strip()

    def numbers(self, *columns: int) -> np.ndarray:
        """(columns, rows), after `check_rows`. An empty cell is NaN."""
        try:
            table = np.loadtxt(
                [self._lines[row] for row in self.rows],
                usecols=columns,
                ndmin=2,
                comments=None,
                delimiter=self._separator.strip(" ") or None,
                quotechar='"',
            )
            if len(table) == len(self.rows):
                return table.T
        except ValueError:
            pass
        table = np.empty((len(self.rows), len(columns)))
        for place, row in enumerate(self.rows):
            fields = self._split(row)
            table[place] = [_number(fields[column].strip(), row) for column in columns]
        return table.T

    def whole(self, values: np.ndarray, what: str) -> np.ndarray:
        return whole_numbers(values, self.rows, what)


def _number(word: str, row: int) -> float:
    if word.lower() in ("", "na", "n/a", "#n/a", "null"):
        return np.nan
    if not is_number(word):
        raise InputError(f"line {row + 1} has {word[:20]!r} where a number is due. Repair it.")
    return float(word)
