"""A zip that holds one model, unpacked with the files that the model needs."""

import copy
import lzma
import shutil
import tempfile
import zipfile
import zlib
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from pathlib import Path, PurePosixPath

from simcore import InputError
from simcore.errors import make_no_room_error

from .deflate64 import inflate64

_DEFLATE64 = 9  # a zip's number for that way of packing
_MAX_DEFLATE64_BYTES = 50_000_000  # packed; Python unpacks about 1 MB of it a second
_MAX_BYTES = 2_000_000_000  # unpacked
_MAX_MEMBERS = 20_000
_MAX_RATIO = 200  # models pack to about a tenth
_SMALL_BYTES = 50_000_000  # below which any ratio is harmless
_COMPANIONS = {".mtl", ".bin", ".png", ".jpg", ".jpeg", ".webp", ".tga", ".bmp", ".tif", ".tiff"}
_USD = {".usd", ".usda", ".usdc"}
_NAMES_LISTED = 5


@contextmanager
def unpack_model(path: Path, extensions: Collection[str]) -> Iterator[Path]:
    """Yield the path of the one file with such an extension, in a folder that lasts for the block."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        with _open_zip(path) as archive:
            members = _list_members(archive)
            model = _choose_model(list(members), extensions)
            for name, member in members.items():
                if name == model or name.suffix.lower() in _COMPANIONS | _USD:
                    _unpack(archive, member, Path(folder, *name.parts))
        yield Path(folder, *model.parts)


def holds_model(path: Path, extensions: Collection[str]) -> bool:
    with _open_zip(path) as archive:
        return any(name.suffix.lower() in extensions for name in _list_members(archive))


def check_package(path: Path) -> None:
    """Refuse a zip that another reader will open, such as a .usdz, if it is past the limits."""
    with _open_zip(path) as archive:
        _list_members(archive)


@contextmanager
def _open_zip(path: Path) -> Iterator[zipfile.ZipFile]:
    try:
        with zipfile.ZipFile(path) as archive:
            yield archive
    # A password gives RuntimeError, and an unknown way of packing NotImplementedError, which is one too.
    except (
        zipfile.BadZipFile,
        zlib.error,
        lzma.LZMAError,
        EOFError,
        MemoryError,  # LZMA takes as much as the zip asks for
        OSError,
        RuntimeError,
        ValueError,
    ) as error:
        reason = str(error)[:100] or type(error).__name__
        raise InputError(
            f"it is not a zip that can be read ({reason}). Unpack it, and open the model."
        ) from None


def _list_members(archive: zipfile.ZipFile) -> dict[PurePosixPath, zipfile.ZipInfo]:
    """zipfile never gives more than a member's stated size, so the limits can be checked beforehand."""
    listed = archive.infolist()
    size = sum(member.file_size for member in listed)
    if len(listed) > _MAX_MEMBERS or size > _MAX_BYTES:
        raise InputError(
            f"it unpacks to more than the limit of {_MAX_BYTES / 1e9:g} GB or {_MAX_MEMBERS:,} files. "
            "Unpack it, and open the model."
        )
    if size > max(_SMALL_BYTES, _MAX_RATIO * Path(archive.filename).stat().st_size):
        raise InputError(
            f"it unpacks to more than the limit of {_MAX_RATIO} times its size. "
            "Unpack it, and open the model."
        )
    members = {}
    for member in listed:
        name = PurePosixPath(member.filename.replace("\\", "/"))
        if name.is_absolute() or any(part.rstrip(". ") == "" or ":" in part for part in name.parts):
            raise InputError(
                f"its member {member.filename[:100]!r} would lie outside the zip's folder. Pack it again."
            )
        is_litter = "__MACOSX" in name.parts or name.name.startswith(".")
        if name.parts and not member.is_dir() and not is_litter:
            members[name] = member
    return members


def _choose_model(names: list[PurePosixPath], extensions: Collection[str]) -> PurePosixPath:
    models = [name for name in names if name.suffix.lower() in extensions]
    if not models:
        raise InputError(f"it holds no model. Pack one of {', '.join(extensions)}.")
    if all(name.suffix.lower() in _USD for name in models):  # a stage keeps its layers in folders below it
        depth = min(len(name.parts) for name in models)
        models = [name for name in models if len(name.parts) == depth]
    if len(models) > 1:
        listed = ", ".join(repr(str(name)) for name in models[:_NAMES_LISTED])
        raise InputError(f"it holds {len(models)} models, such as {listed}. Unpack it, and open one.")
    return models[0]


def _unpack(archive: zipfile.ZipFile, member: zipfile.ZipInfo, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    if shutil.disk_usage(target.parent).free < member.file_size:
        raise make_no_room_error()
    if member.compress_type == _DEFLATE64:
        target.write_bytes(_read_deflate64(archive, member))
        return
    with archive.open(member) as source, target.open("wb") as file:
        shutil.copyfileobj(source, file)


def _read_deflate64(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytearray:
    if member.compress_size > _MAX_DEFLATE64_BYTES or member.file_size > 10 * _MAX_DEFLATE64_BYTES:
        raise InputError(
            f"it is packed with Deflate64, for which the limit is {_MAX_DEFLATE64_BYTES / 1e6:g} MB, and ten "
            "times that when unpacked. Unpack it, and open the model."
        )
    # Told that the member is stored and has no checksum, zipfile hands over the packed bytes.
    packed = copy.copy(member)
    packed.compress_type = zipfile.ZIP_STORED
    packed.file_size = member.compress_size
    del packed.CRC
    content = inflate64(archive.read(packed), member.file_size)
    if zlib.crc32(content) != member.CRC:
        raise ValueError("its checksum is wrong")
    return content
