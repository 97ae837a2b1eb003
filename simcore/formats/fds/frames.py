"""Slice files (.sf) and 3D smoke (.s3d). Both are little-endian Fortran records, with x running fastest.

A file's frames are listed when it is opened, so one that is still growing is read as far as it then went.
"""

import math
import struct
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

import numpy as np

from ...errors import InputError
from ...files import decode, exists, note_input, read_bytes
from .index import Listing, Mesh
from .quantities import Convert

SLICE_HEADER_BYTES = 146
RUN_MARK = 255  # in 3D smoke it comes before a value and how often that is repeated
FULL = 254  # the byte of the thickest smoke

_SMOKE_HEADER = struct.Struct("<10i")
_SMOKE_FRAME = struct.Struct(
    "<ifi4ii"
)  # the records of its time and its two sizes, and the next one's length
_SLICE_FRAME = struct.Struct("<ifii")
_MAX_SIZE_FILE_BYTES = 100_000_000


@contextmanager
def _open(path: Path) -> Iterator[BinaryIO]:
    try:
        with path.open("rb", buffering=0) as file:
            yield file
    except OSError as error:
        raise InputError(f"{path.name} cannot be read ({error.strerror}). Copy the case again.") from None


def _read_exactly(path: Path, start: int, size: int) -> bytes:
    with _open(path) as file:
        file.seek(start)
        data = file.read(size)
    if len(data) < size:
        raise InputError(f"{path.name} became shorter while it was read. Wait until FDS has finished.")
    return data


def _keep_rising(times: list[float]) -> np.ndarray:
    """The frames to use. A restart writes some times again, and the later frame then counts."""
    seconds = np.array(times, float)
    least_after = np.append(np.minimum.accumulate(seconds[::-1])[::-1][1:], math.inf)
    return np.flatnonzero(seconds < least_after)


class Frames:
    """One quantity on a box of a mesh's nodes or cells, at several times."""

    times: np.ndarray  # s, rising
    is_cut_short: bool  # whether the file ends in part of a frame, or in damage

    def __init__(self, path: Path, mesh: Mesh, box: tuple[int, ...], *, is_centred: bool) -> None:
        note_input(path)
        self.path = path
        self.mesh = mesh
        self.box = box
        self.is_centred = is_centred
        self.size = math.prod(box[2 * axis + 1] - box[2 * axis] + 1 for axis in range(3))

    def read(self, frame: int, first: int, stop: int) -> np.ndarray:
        """A range of a frame's values, in Footfall's unit."""
        raise NotImplementedError

    def _refuse_header(self) -> InputError:
        return InputError(f"{self.path.name} does not fit its mesh, so it is damaged or of another case.")


class Slice(Frames):
    def __init__(self, path: Path, mesh: Mesh, listing: Listing, convert: Convert) -> None:
        assert listing.box is not None
        super().__init__(path, mesh, listing.box, is_centred=listing.is_centred)
        self._convert = convert
        frame_bytes = _SLICE_FRAME.size + 4 * self.size + 4
        times = []
        with _open(path) as file:
            header = file.read(SLICE_HEADER_BYTES)
            if len(header) == SLICE_HEADER_BYTES and struct.unpack("<8i", header[-32:]) != (
                24,
                *self.box,
                24,
            ):
                raise self._refuse_header()
            length = file.seek(0, 2)
            for start in range(SLICE_HEADER_BYTES, length - frame_bytes + 1, frame_bytes):
                file.seek(start)
                before, time, after, size = _SLICE_FRAME.unpack(file.read(_SLICE_FRAME.size))
                if (before, after, size) != (4, 4, 4 * self.size) or not math.isfinite(time):
                    break
                times.append(time)
        self.is_cut_short = length != SLICE_HEADER_BYTES + len(times) * frame_bytes
        kept = _keep_rising(times)
        self.times = np.array(times)[kept]
        self._starts = SLICE_HEADER_BYTES + kept * frame_bytes + _SLICE_FRAME.size

    def read(self, frame: int, first: int, stop: int) -> np.ndarray:
        data = _read_exactly(self.path, int(self._starts[frame]) + 4 * first, 4 * (stop - first))
        values = np.frombuffer(data, "<f4")
        if not np.isfinite(values).all():
            raise InputError(
                f"{self.path.name} has values that are no numbers at {self.times[frame]:.1f} s. "
                "It is damaged, or FDS became unstable there."
            )
        return self._convert(values)


class Smoke3d(Frames):
    """The extinction on every node of a mesh, from a byte for each."""

    def __init__(self, path: Path, mesh: Mesh, listing: Listing) -> None:
        # FDS 6.10 writes the density beside the opacity, in far finer steps.
        finer = path.with_name(f"{path.name}d")
        sizes = path.with_name(f"{path.name}.sz")
        has_density = exists(finer) and exists(sizes)
        box = tuple(index for cells in mesh.cells for index in (0, cells))
        super().__init__(finer if has_density else path, mesh, box, is_centred=False)
        version, frames = self._list_frames()
        self._most = None  # 1/m that the byte FULL stands for in each frame, unless the bytes are opacities
        if has_density or version > 0:
            self._most = listing.soot_extinction * _read_maxima(sizes, 5 if has_density else 3)
            self.is_cut_short |= len(self._most) < len(frames)
            frames = frames[: len(self._most)]
        self._kept = _keep_rising([time for time, _, _ in frames])
        self._frames = [frames[frame] for frame in self._kept]
        self.times = np.array([time for time, _, _ in self._frames])

    def _list_frames(self) -> tuple[int, list[tuple[float, int, int]]]:
        """The format's version, and each frame's time, first byte and packed size."""
        frames: list[tuple[float, int, int]] = []
        self.is_cut_short = True
        with _open(self.path) as file:
            header = file.read(_SMOKE_HEADER.size)
            if len(header) < _SMOKE_HEADER.size:
                return 0, frames
            _, _, version, *box, _ = _SMOKE_HEADER.unpack(header)
            if tuple(box) != self.box:
                raise self._refuse_header()
            length = file.seek(0, 2)
            start = _SMOKE_HEADER.size
            while start + _SMOKE_FRAME.size <= length:
                file.seek(start)
                _, time, _, _, size, packed, _, again = _SMOKE_FRAME.unpack(file.read(_SMOKE_FRAME.size))
                end = start + _SMOKE_FRAME.size + packed + 4
                if (
                    size != self.size
                    or packed != again
                    or packed < 1
                    or end > length
                    or not math.isfinite(time)
                ):
                    break
                frames.append((time, start + _SMOKE_FRAME.size, packed))
                start = end
        self.is_cut_short = start != length
        return version, frames

    def read(self, frame: int, first: int, stop: int) -> np.ndarray:
        time, start, size = self._frames[frame]
        levels = _unpack(np.frombuffer(_read_exactly(self.path, start, size), np.uint8), self.size)
        if levels is None:
            raise InputError(f"{self.path.name} is damaged at {time:.1f} s. Copy the case again.")
        share = levels[first:stop] / np.float32(FULL)
        if self._most is not None:
            return share * np.float32(self._most[self._kept[frame]])
        depth = self.mesh.nodes[0][1] - self.mesh.nodes[0][0]
        return -np.log1p(-np.minimum(share, 1 - 0.5 / FULL)) / np.float32(depth)


def _unpack(packed: np.ndarray, size: int) -> np.ndarray | None:
    """None if the runs do not add up to `size` bytes."""
    marks = np.flatnonzero(packed == RUN_MARK)
    if len(marks) and marks[-1] + 2 >= len(packed):
        return None
    repeats = np.ones(len(packed), np.uint8)
    repeats[marks + 1] = packed[marks + 2]
    repeats[marks] = 0
    repeats[marks + 2] = 0
    return np.repeat(packed, repeats) if repeats.sum(dtype=np.int64) == size else None


def _read_maxima(path: Path, column: int) -> np.ndarray:
    """The highest soot density of each frame in kg/m³, as far as the lines are whole."""
    try:
        text = decode(read_bytes(path, limit=_MAX_SIZE_FILE_BYTES), exact=False)
    except InputError as error:
        raise InputError(f"{path.name}: {error}") from None
    maxima = []
    for line in [line for line in text.split("\n")[:-1] if line.strip()][1:]:
        try:
            value = float(line.split()[column])
        except (ValueError, IndexError):
            break
        if not 0 <= value < 1e6:
            break
        maxima.append(value)
    return np.array(maxima)
