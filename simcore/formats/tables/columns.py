"""Which of a table's columns hold the id, the time and the position."""

import re
from typing import NamedTuple

from ...errors import InputError
from ...schema import suggest
from ..options import METRES, ReadOptions
from .table import NEAR_LINES, Table

_WHO = "(pers|person|ped|pedestrian|agent|occupant)"
_WHAT = "(track|object|obj|trajectory|traj|tag|particle|user|subject|participant)"
_NUMBERED = "(id|no|nr|num|number|index)"
_WHERE = f"(pos|position|coord|coordinate|cor|loc|location|center|centre|{_WHO})"
_STOREY = "(floor|storey|story|etage|geschoss|stockwerk)"
_COMPASS = {"x": "|easting", "y": "|northing", "z": "|elevation|elev|altitude"}
_NAMES = {  # without spaces and punctuation, the surest first
    "id": (
        _WHO + _NUMBERED,
        "id",
        _WHAT + _NUMBERED,
        _WHO,
        _WHAT,
        "pid|uu?id|no|nr|who|编号",
        f"({_WHO}|{_WHAT})?name",
    ),
    "t": ("t|time", "(sim|simulation|elapsed)time|timestamp|datetime|seconds?|secs?|simsec|zeit|时间"),
    "frame": ("frame|fr", "frame(id|no|nr|number|num|index|idx)|(time)?step|ticks?|帧"),
    **{
        axis: (
            f"world{axis}|{axis}world",  # the plain one beside it is then in a picture or a room
            axis,
            f"{_WHERE}{axis}|{axis}{_WHERE}",
            f"p{axis}{_COMPASS[axis]}",
        )
        for axis in "xyz"
    },
    "level": (
        f"(current|building|{_WHO})?(level|lvl|deck|{_STOREY})({_NUMBERED}|idx|name|label|level)?|楼层",
    ),
}
_MAY_BE_HEIGHT = re.compile(f"{_STOREY}(?<!history)|elevation|altitude")
_SEVERAL_RUNS = re.compile(f"(sim|simulation)?(run|trial|replication|repetition|seed|recording){_NUMBERED}?")
_UNIT_WORDS = {
    "m": "m|met(?:er|re)s?",
    "cm": "cm|centimet(?:er|re)s?",
    "mm": "mm|millimet(?:er|re)s?",
    "ft": "ft|feet|foot",
    "in": "in|inch(?:es)?",
    "px": "px|pixels?",
    "s": "s|secs?|seconds?",
    "ms": "ms|msecs?|millis|milliseconds?",
    "us": "[uµμ]s|usecs?|micros|microseconds?",
    "ns": "ns|nsecs?|nanos|nanoseconds?",
    "min": "min|mins|minutes?",
    "h": "h|hours?",
}
_UNIT_AFTER_NAME = re.compile(r"(.+?)(?: in |\s*[\[(/_ ]\s*)([^\W_]+)\s*[\])]?")
_TIME_FORM = re.compile(r"[\s\[(_]+(h+:)?m+:s+([.,][sf0]+)?[\])]?$")
_MAX_COMMENTS = 100  # lines
_EXAMPLE = "id=1,t=2,x=3,y=4"
NAME_THEM = f"Name its columns, such as {_EXAMPLE} (or frame= for t=)."


class Columns(NamedTuple):
    place: dict[str, int]  # by role
    unit: dict[int, str]  # by place, where it is stated
    names: list[str]
    width: int
    chosen: set[str]  # the roles that the user named
    doubts: list[str]
    comments: list[str]  # the lines above the rows, without the header

    def list_rivals(self, role: str) -> list[int]:
        """The places of the columns that could have a role, the likeliest first."""
        if role not in self.place or (role == "frame" and "t" in self.chosen):
            return []
        others = [] if role in self.chosen else _list_candidates(self.names, role)
        return [self.place[role], *(place for place in others if place not in self.place.values())]

    def list_unused(self) -> tuple[list[int], list[int]]:
        """The places of the columns with no role that sound like a height, and like the number of a run."""
        unused = {
            at: name for at, name in enumerate(plain_names(self.names)) if at not in self.place.values()
        }
        return (
            [at for at, name in unused.items() if _MAY_BE_HEIGHT.search(name)],
            [at for at, name in unused.items() if _SEVERAL_RUNS.fullmatch(name)],
        )

    def check_lengths(self, options: ReadOptions) -> None:
        if self.unit.get(self.place["x"]) == "px" and options.unit is None:
            raise InputError(
                f"its column {self.name(self.place['x'])} is in pixels, which have no size. "
                "Convert the positions to metres, or set the unit."
            )

    def name(self, place: int) -> str:
        return repr(self.names[place][:40]) if place < len(self.names) else f"number {place + 1}"


def unit_named(word: str) -> str | None:
    return next((unit for unit, spellings in _UNIT_WORDS.items() if re.fullmatch(spellings, word)), None)


def _name_and_unit(heading: str) -> tuple[str, str | None]:
    heading = re.sub(r"-pid\d+$", "", heading[:100])  # Vadere's processor number
    heading = _TIME_FORM.sub("", heading)
    parts = _UNIT_AFTER_NAME.fullmatch(heading)
    unit = unit_named(parts[2]) if parts else None
    return re.sub(r"[\W_]", "", parts[1] if parts and unit else heading), unit


def plain_names(headings: list[str]) -> list[str]:
    return [_name_and_unit(heading)[0] for heading in headings]


def _list_candidates(headings: list[str], role: str) -> list[int]:
    parts = [_name_and_unit(heading) for heading in headings]
    found = (
        at for pattern in _NAMES[role] for at, (name, _) in enumerate(parts) if re.fullmatch(pattern, name)
    )
    places = list(dict.fromkeys(found))
    if role in ("x", "y", "z"):  # a stated length is surer than any name, and pixels are the last resort
        places.sort(key=lambda at: (parts[at][1] not in METRES, parts[at][1] == "px"))
    return places


def _roles(headings: list[str]) -> dict[str, int]:
    place = {role: found[0] for role in _NAMES if (found := _list_candidates(headings, role))}
    if "level" in place and "z" not in place and _name_and_unit(headings[place["level"]])[1] in METRES:
        place["z"] = place.pop("level")  # a level in metres is a height
    return place


def _missing(place: dict[str, int]) -> list[str]:
    return [r for r in ("id", "t", "x", "y") if r not in place and not (r == "t" and "frame" in place)]


def has_run_header(table: Table) -> bool:
    """Whether a line above the rows names an id and another of a run's columns."""
    return any("id" in (roles := _roles(names)) and len(roles) > 1 for names in table.headings())


def has_whole_run_header(table: Table) -> bool:
    return any(not _missing(_roles(names)) for names in table.headings())


def _list_headings(table: Table) -> list[list[str]]:
    """As the table's, without what comes before the names in a line, such as `columns:` or `//`.

    In a long block of comments, a line that is far from the rows counts only if it names them all.
    """
    found = []
    for back, names in enumerate(table.headings(_MAX_COMMENTS)):
        if back >= NEAR_LINES and not (table.is_comment(back) and table.is_comment(back - 1)):
            break
        fitting = names[-table.width :]
        is_whole = len(fitting) == table.width and not _missing(_roles(fitting))
        has_label = not _roles(names[: -table.width]) and table.is_comment(back)
        found.append(fitting if is_whole and has_label else names if back < NEAR_LINES else [])
    return found


def find_columns(table: Table, named: str | None) -> Columns | None:
    """The columns by the table's header and what the user `named`, or None if no header names any."""
    chosen = _parse(named)
    headings = _list_headings(table)
    words = set(chosen.values())
    scores = [len(_roles(names)) + 2 * len(words & {*names, *plain_names(names)}) for names in headings]
    for at_comment, names in enumerate(headings):  # a sentence about x and y is no rival to a header
        if table.is_comment(at_comment) and _missing(_roles(names)) and not words & set(names):
            scores[at_comment] = min(scores[at_comment], 2)
    at = scores.index(max(scores)) if scores and max(scores) >= 2 else None
    if at is None and not chosen:
        return None
    names = [] if at is None else headings[at]
    below = headings[at - 1] if at else []
    doubts = []
    is_comment = at is not None and table.is_comment(at)
    if names and table.width == len(names) + 1 and not is_comment and table.has_row_names():
        names = ["", *names]
        below = ["", *below]
        doubts.append("Its rows have one value more than it has names; the first is taken for R's row name.")
    elif names and table.width > len(names) and not chosen:
        doubts.append(
            f"It has {len(names)} names for {table.width} values, and they are taken to name the first. "
            "If not, give the columns by number."
        )
    own = {role: _column(word, names, table.width) for role, word in chosen.items()}
    place = {role: column for role, column in _roles(names).items() if column not in own.values()}
    place = {role: column for role, column in place.items() if not (role == "t" and "frame" in own)} | own
    if _missing(place):
        if not chosen and (is_comment or not table.rows):
            return None  # a sentence that happens to hold such words
        among = f" among {', '.join(names)[:200]}" if names else ""
        is_global = any(re.fullmatch("lat|latitude", name) for name in plain_names(names))
        cure = (
            "Project its longitude and latitude to metres." if is_global and "y" not in place else NAME_THEM
        )
        raise InputError(f"it has no column for {' or '.join(_missing(place))}{among}. {cure}")
    for role, column in place.items():
        if role not in own and names.count(names[column]) > 1:
            raise InputError(f"two columns are named {names[column]!r}. {NAME_THEM}")
    unit = {
        column: stated for column, word in enumerate(below) if (stated := unit_named(word.strip("[]() ")))
    }
    unit |= {column: stated for column, name in enumerate(names) if (stated := _name_and_unit(name)[1])}
    has_units = any(unit_named(word.strip("[]() ")) for word in below)
    comments = [line for back, line in enumerate(reversed(table.title)) if back != at][::-1]
    table.start_below((at or 0) - has_units)
    columns = Columns(place, unit, names, max(table.width, len(names)), set(own), doubts, comments)
    if len(rivals := columns.list_rivals("x")) > 1:
        doubts.append(
            f"Positions are taken from {columns.name(rivals[0])} and {columns.name(place['y'])}, though it "
            f"also has {columns.name(rivals[1])}. Name the columns to change it."
        )
    return columns


def _parse(named: str | None) -> dict[str, str]:
    chosen = {}
    for item in filter(str.strip, (named or "").lower().split(",")):
        role, _, word = (part.strip() for part in item.partition("="))
        role = "t" if role == "time" else role
        if role not in _NAMES or not word:
            raise InputError(
                f"columns: {item.strip()!r} is not in the form {_EXAMPLE}. Use {', '.join(_NAMES)}."
            )
        chosen[role] = word
    return chosen


def _column(word: str, names: list[str], width: int) -> int:
    for known in (names, plain_names(names)):
        if word in known:
            return known.index(word)
    if re.fullmatch("[0-9]{1,6}", word) and 1 <= int(word) <= width:
        return int(word) - 1
    cure = suggest(word, names[:30]) if names else f"Use a number from 1 to {width}."
    raise InputError(f"it has no column {word!r}. {cure}")
