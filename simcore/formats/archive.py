"""NumPy archives with a version and no pickle."""

import lzma
import mmap
import tokenize
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

import numpy as np

from ..errors import InputError
from ..files import write_atomically

MAX_BYTES = 32 * 2**30
_PIECE_BYTES = 4 * 2**20
# What a damaged zip can raise, or the arrays and the JSON in it.
DAMAGE = (
    OSError,
    EOFError,
    LookupError,
    ValueError,
    TypeError,
    AttributeError,
    MemoryError,
    RuntimeError,
    OverflowError,
    SyntaxError,
    tokenize.TokenError,
    lzma.LZMAError,
    zipfile.BadZipFile,
    zlib.error,
)


def write_archive(path: Path, version: int, arrays: dict[str, Any]) -> None:
    with write_atomically(path) as draft, zipfile.ZipFile(draft, "w") as archive:
        for name, value in {"version": version, **arrays}.items():
            array = np.asarray(value, order="C")
            with archive.open(f"{name}.npy", "w", force_zip64=True) as member:
                np.lib.format.write_array_header_1_0(member, np.lib.format.header_data_from_array_1_0(array))
                _stream(array, member)


def _stream(array: np.ndarray, member: IO[bytes]) -> None:
    """Write piece by piece. An array that is mapped from a file hands its pages back as it goes."""
    source: Any = array
    while isinstance(source, np.ndarray):
        source = source.base
    can_release = (
        isinstance(source, mmap.mmap) and memoryview(source).readonly and hasattr(mmap, "MADV_DONTNEED")
    )
    content = array.reshape(-1).view(np.uint8)
    for start in range(0, len(content), _PIECE_BYTES):
        member.write(content[start : start + _PIECE_BYTES].data)
        if can_release:
            source.madvise(mmap.MADV_DONTNEED)


@contextmanager
def open_archive(path: Path, kind: str, newest_version: int) -> Iterator[Any]:
    """Yield the arrays by name. Whatever goes wrong in reading them counts as damage to the file."""
    try:
        with path.open("rb") as file, np.load(file, allow_pickle=False) as arrays:
            if sum(member.file_size for member in arrays.zip.infolist()) > MAX_BYTES:
                raise InputError(
                    f"it unpacks to more than the limit of {MAX_BYTES >> 30} GB. Use a smaller one."
                )
            for name in arrays.zip.namelist():  # NumPy hands over any other file as bytes
                with arrays.zip.open(name) as member:
                    np.lib.format.read_magic(member)
            if int(arrays["version"]) > newest_version:
                raise InputError("it was written by a newer Footfall. Upgrade to open it.")
            yield arrays
    except DAMAGE as error:
        raise InputError(f"it is damaged, or not a Footfall {kind} ({error}). Write it again.") from None
