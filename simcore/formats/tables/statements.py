"""What the comments above a table state about its frame rate and its units."""

import re
from collections.abc import Iterator

from ..options import METRES
from .columns import unit_named

_MAX_LINE = 500  # characters
_NUMBER = r"(?<![\w.-])(\d{1,9}(?:[.,]\d+)?(?:e[-+]?\d{1,2})?)(?:/(\d{1,9}))?"
_FILE_NAME = re.compile(r"(?<!\S)\S*(?:\\|\w\.[a-z]{2,}\b)\S*")
_RATE_KEY = r"(?:frame[ _-]?rate|fps|frames[ _]per[ _]second|sampl(?:e|ing)[ _-]?(?:rate|frequency))"
_RATE = re.compile(
    rf"(?<![a-z\d]){_RATE_KEY}(?:\W{{0,3}}(?:in |1/s|hz|fps|is|of|was))*[^\w-]{{0,9}}{_NUMBER}"
)
_RATE_AFTER = re.compile(rf"{_NUMBER} ?(?:fps|hz|frames per second|frames/s)(?![\w-])")
_STEP = re.compile(rf"(?:^|[;,] *)(?:dt|time[ _-]?step)(?: ?[\[(](m?s)[\])])? *[:=] *{_NUMBER} ?(m?s)?\b")
_NAMING = re.compile(r"(?:project|title|\w*name)\b[\w ]{0,10}[:=]")
_OWN_STATEMENT, _QUALIFIED, _MENTION = range(3)

_AXIS_UNIT = re.compile(r"(?<![\w-])([xyz]) ?[/\[(] ?([a-z]+)\b(?!/)")
_UNIT = re.compile(
    r"(?:\bin[ \t;,]+|\bunits?\W{1,5}(?!in [a-z])|[\[(]|: *)(?!in [a-z])([a-z]+)\b(?! ?/| per\b)"
)
_PLACE_WORDS = re.compile(r"coord\w*|positions?|locations?|trajector\w+|xyz?")
_PLAIN_WORDS = re.compile(
    "all|and|are|is|the|of|in|data|values?|units?|lengths?|distances?|given|measured|measurements?|spatial"
)
_TIME_WORDS = re.compile("t|times?|timestamps?")
_VALUE_FOLLOWS = re.compile(r"[\])]? *[:=] *[-+(\[]?\d")
_OTHER_QUANTITIES = re.compile(
    r"veloc\w+|speeds?|accura\w+|errors?|resolution|precision|camera|radius|offset"
)


def _clean(title: list[str]) -> Iterator[str]:
    """Lines in lower case, without comment marks and without the names of files, which state nothing."""
    for line in title:
        yield _FILE_NAME.sub("file", line[:_MAX_LINE].lower()).strip(" \t#%*/\"';,")


def _value(number: str, divisor: str | None) -> float:
    return float(number.replace(",", ".")) / (int(divisor or 1) or 1)


def _list_rates(line: str) -> Iterator[tuple[int, float]]:
    """How surely each rate in a line is meant for the rows, and the frames a second."""
    keyed = list(_RATE.finditer(line))
    for found in keyed:
        is_alone = not re.search(r"[a-z][ _]?$", line[: found.start()])
        yield _OWN_STATEMENT if is_alone else _QUALIFIED, _value(*found.groups())
    for found in () if keyed or _NAMING.match(line) else _RATE_AFTER.finditer(line):
        is_alone = line[: found.start()].strip(" \t:=") in ("", "rate", "frequency")
        yield _OWN_STATEMENT if is_alone else _MENTION, _value(*found.groups())
    for unit, number, divisor, unit_after in _STEP.findall(line):
        if seconds := _value(number, divisor) * (0.001 if "ms" in (unit, unit_after) else 1):
            yield _QUALIFIED, 1 / seconds  # it may be a simulator's step, and not that of its frames


def find_stated_tick(title: list[str], warnings: list[str]) -> float | None:
    """The seconds a frame. `framerate: 25` wins over `video framerate: 50`, and that over a mention."""
    rates = [(rank, rate, line) for line in _clean(title) for rank, rate in _list_rates(line) if rate > 0]
    if not rates:
        return None
    rank, rate, line = min(rates, key=lambda found: found[0])
    rivals = {other for other_rank, other, _ in rates if other_rank == rank}
    if len(rivals) > 1:
        listed = " and ".join(f"{rival:g}" for rival in sorted(rivals)[:5])
        warnings.append(
            f"Its comments state {listed} frames a second; {rate:g} is taken. "
            "Set the frame rate to change it."
        )
    elif rank != _OWN_STATEMENT:
        warnings.append(
            f"{rate:g} frames a second are taken from the comment {line[:60]!r}. "
            "Set the frame rate to change it."
        )
    return 1 / rate


def _name_subjects(words: list[str]) -> list[str]:
    """What a unit is for, by the words before it."""
    if any(map(_OTHER_QUANTITIES.fullmatch, words)):
        return []
    axes = [word for word in words if word in ("x", "y", "z")]
    if "height" in words or "heights" in words:
        return ["z"] if axes == ["z"] else ["height"]
    if axes:
        return axes
    is_general = any(map(_PLACE_WORDS.fullmatch, words)) or all(map(_PLAIN_WORDS.fullmatch, words))
    return ["all"] if is_general else []


def _list_unit_statements(line: str) -> Iterator[tuple[int, str, str]]:
    """How surely each unit in a line is meant for the rows, what it is for, and the unit."""
    start = 0
    for found in _UNIT.finditer(line):
        unit = unit_named(found[1])
        if unit is None:
            continue
        words = re.findall("[a-z]+", re.split(r"[.;] ", line[start : found.start()])[-1])
        start = found.end()
        if _VALUE_FOLLOWS.match(line, start):  # `door width in cm: 80` speaks of that one number
            continue
        if found[0][0] in "[(" and words and not _PLACE_WORDS.fullmatch(words[-1]):
            words = words[-1:]  # a label, as in a row of names
        patterns = (_PLAIN_WORDS, _PLACE_WORDS, _TIME_WORDS)
        is_plain = all(len(word) == 1 or any(each.fullmatch(word) for each in patterns) for word in words)
        rank = _OWN_STATEMENT if is_plain else _QUALIFIED
        if unit in METRES:
            yield from ((rank, subject, unit) for subject in _name_subjects(words))
        elif any(map(_TIME_WORDS.fullmatch, words)) and "step" not in words:
            yield rank, "t", unit


def find_stated_units(title: list[str]) -> dict[str, str]:
    """The unit of each of t, x, y, z and `height` that has one. A statement counts only for what it names.

    `x/cm` wins over `positions in cm`, and that over `marker positions in cm`.
    """
    labelled: dict[str, str | None] = {}
    statements: list[tuple[int, str, str]] = []
    for line in _clean(title):
        labels = (found for found in _AXIS_UNIT.finditer(line) if not _VALUE_FOLLOWS.match(line, found.end()))
        labelled |= {found[1]: unit_named(found[2]) for found in labels}
        statements += _list_unit_statements(line)
    units: dict[str, str] = {}
    for _, subject, unit in sorted(statements, key=lambda statement: statement[0]):
        units.setdefault(subject, unit)
    units |= {axis: unit for axis, unit in labelled.items() if unit and unit in METRES}
    general = units.pop("all", None)
    return dict.fromkeys("xy", general) | units if general and not {"x", "y"} & set(units) else units
