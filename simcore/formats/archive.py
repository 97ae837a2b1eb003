"""NumPy archives with a version and no pickle."""

import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from ..errors import InputError
from ..files import written_whole

MAX_BYTES = 32 * 2**30


def write_archive(path: Path, version: int, arrays: dict[str, Any]) -> None:
    with written_whole(path) as draft, draft.open("wb") as file:
        np.savez(file, version=version, **arrays)


@contextmanager
def open_archive(path: Path, kind: str, newest_version: int) -> Iterator[Any]:
    """Yield the arrays by name. Whatever goes wrong in reading them counts as damage to the file."""
    try:
        with path.open("rb") as file, np.load(file, allow_pickle=False) as arrays:
            if sum(member.file_size for member in arrays.zip.infolist()) > MAX_BYTES:
                raise InputError(
                    f"it unpacks to more than the limit of {MAX_BYTES >> 30} GB. Use a smaller one."
                )
            if int(arrays["version"]) > newest_version:
                raise InputError("it was written by a newer Footfall. Upgrade to open it.")
            yield arrays
    except (
        OSError, EOFError, LookupError, ValueError, TypeError, MemoryError, RuntimeError, SyntaxError,
        zipfile.BadZipFile, zlib.error,
    ) as error:  # fmt: skip
        raise InputError(f"it is damaged, or not a Footfall {kind} ({error}). Write it again.") from None
