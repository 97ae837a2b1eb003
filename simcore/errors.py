"""The errors and notices that users are meant to read."""

import re
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager


class InputError(Exception):
    """Bad input. The message names the place and the cure."""


class Notice(str):
    """A warning that keeps its kind and its places, so that a program can show them and offer the cure."""

    kind: str
    places: tuple[tuple[float, ...], ...]  # x, y, z in m

    def __new__(cls, text: str, kind: str = "", places: Iterable[Iterable[float]] = ()) -> "Notice":
        notice = super().__new__(cls, text)
        notice.kind = kind
        notice.places = tuple(tuple(round(float(value), 3) for value in place) for place in places)
        return notice


def tabulate_notices(warnings: Iterable[str]) -> list[tuple[str, str, tuple[tuple[float, ...], ...]]]:
    """The arguments of a Notice for each warning, which JSON can hold."""
    notices = [warning if isinstance(warning, Notice) else Notice(warning) for warning in warnings]
    return [(str(notice), notice.kind, notice.places) for notice in notices]


def make_no_room_error(error: OSError | None = None) -> InputError:
    """The error for working files that cannot be written."""
    reason = error.strerror if error and error.strerror else "the disk is full"
    return InputError(
        f"Working files cannot be written to {tempfile.tempdir or 'the temporary folder'} ({reason}). "
        "Free some space, or set TMPDIR to another folder."
    )


@contextmanager
def at_place(place: object) -> Iterator[None]:
    """Put `place`, such as a file or a table, in front of any InputError raised inside."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


def format_place(point: Iterable[float]) -> str:
    return "(" + ", ".join(f"{round(float(value), 2):.10g}" for value in point) + ")"


def say_where(place: str) -> str:
    """The name of a place as it follows a verb, such as "at East door" or "beside East door"."""
    if place.startswith("The "):
        return f"in t{place[1:]}"
    if place.startswith("Beside ") or re.match(r"\d+ m [a-z-]+ of ", place):
        return place[0].lower() + place[1:]
    return f"at {place}"


def list_some(texts: Sequence[str], most: int = 6) -> str:
    """The first few, and how many more there are."""
    more = f" and {len(texts) - most:,} more" if len(texts) > most else ""
    return ", ".join(texts[:most]) + more


def list_places(points: Iterable[Iterable[float]]) -> str:
    return list_some([format_place([round(float(value), 1) + 0.0 for value in point]) for point in points])
