"""The files that runs and plans were imported from. While Blender is open, no operator replaces them."""

from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path

from simcore.files import protect_inputs

_sources: set[Path] = set()


def protect_sources() -> AbstractContextManager[set[Path]]:
    return protect_inputs(_sources)


@contextmanager
def remember_sources() -> Iterator[None]:
    """What is read in the block is protected from then on, if the block ends well."""
    with protect_sources() as paths:
        yield
    _sources.update(paths)
