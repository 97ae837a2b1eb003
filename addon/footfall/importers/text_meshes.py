"""What Blender's readers of OBJ, STL and PLY text would pass over in silence."""

import re
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from simcore import InputError
from simcore.errors import make_no_room_error
from simcore.files import decode, read_bytes
from simcore.geometry import guess_role

_HEADER_BYTES = 100_000
_DECIMAL_COMMA = re.compile(rb"(?im)^[ \t]*(?:v|vertex)?[-+\d \t]*\d,\d[^\r\n]*")
# A byte-order mark hides an OBJ's first vertex, which shifts every face.
_UNPLAIN = re.compile(rb"\A(?:\xef\xbb\xbf(?!#)|\xff\xfe|\xfe\xff|[^\n]*\Z)")
_OBJ_STATEMENT = re.compile(rb"\n(o|g|surf)[ \t]+([^\r\n]*)")


def check_decimal_points(path: Path) -> None:
    """Blender reads "2,8" as 2."""
    header = read_bytes(path, first=_HEADER_BYTES)
    if found := _DECIMAL_COMMA.search(header):
        line = header.count(b"\n", 0, found.start()) + 1
        raise InputError(
            f"line {line} has a comma in a number ({found[0].strip().decode('latin-1')[:60]!r}). "
            "Export it again with decimal points, or replace the commas."
        )


@contextmanager
def as_plain_text(path: Path, *, in_lower_case: bool = False) -> Iterator[Path]:
    """Yield the file, or a copy of it as UTF-8 with \\n line ends if Blender needs that."""
    header = read_bytes(path, first=_HEADER_BYTES)
    if not _UNPLAIN.match(header) and not (in_lower_case and b"VERTEX" in header):
        yield path
        return
    text = decode(read_bytes(path), exact=False)
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder) / path.name
        try:
            copy.write_bytes((text.lower() if in_lower_case else text).encode())
        except OSError as error:
            raise make_no_room_error(error) from None
        yield copy


def survey_obj(path: Path) -> tuple[bool, int]:
    """Whether its groups and not its objects say what the parts are, and how many NURBS surfaces it has.

    SketchUp and Rhino write their names as groups, which Blender joins unless it is told otherwise.
    """
    statements = _OBJ_STATEMENT.findall(b"\n" + read_bytes(path))

    def has_telling_names(keyword: bytes) -> bool:
        names = {name for kind, name in statements if kind == keyword}
        return any(guess_role([name.decode(errors="replace")]) is not None for name in names)

    surfaces = sum(kind == b"surf" for kind, _ in statements)
    return has_telling_names(b"g") and not has_telling_names(b"o"), surfaces
