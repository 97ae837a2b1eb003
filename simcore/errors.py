"""The error that users are meant to read."""

from collections.abc import Iterator
from contextlib import contextmanager


class InputError(Exception):
    """Bad input. The message names the place and the cure."""


@contextmanager
def at_place(place: object) -> Iterator[None]:
    """Put `place`, such as a file or a table, in front of any InputError raised inside."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None
