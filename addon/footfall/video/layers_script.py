"""Draft frames of a camera that stands still, in layers. Like render_script.py, it runs without the add-on.

Most of a Workbench frame goes on smoothing the edges of what does not move. So that is rendered once.
Each frame then renders only the part where people are, unsmoothed at twice the size, and takes from it
the pixels that they change. The clock and the count are a small picture of their own.
"""

import math
import struct
import zlib
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import bpy
import numpy as np

_TARGA_HEADER = struct.Struct("<12xHHxx")
_NOT_WRITTEN = "a frame could not be written"
_OPAQUE = np.uint32(0xFF000000)
_COVERED = 255**2 // 8 * 6 // 8 * 6  # what `_halve` makes of white, done twice

Pixels = tuple[slice, slice]  # rows from the bottom, and columns


def _read_targa(path: Path) -> np.ndarray:
    """(rows, columns) pixels, each with blue, green, red and alpha in its four bytes."""
    data = path.read_bytes()
    path.unlink()
    width, height = _TARGA_HEADER.unpack_from(data)
    if len(data) < _TARGA_HEADER.size + 4 * width * height:
        raise RuntimeError(f"Error: {_NOT_WRITTEN}")
    return np.frombuffer(data, "<u4", width * height, _TARGA_HEADER.size).reshape(height, width)


def _write_png(pixels: np.ndarray, path: Path) -> None:
    height, width = pixels.shape
    colours = pixels.view(np.uint8).reshape(height, width, 4)[::-1]
    rows = np.empty((height, 1 + 3 * width), np.uint8)
    for channel in range(3):
        rows[:, 1 + channel :: 3] = colours[:, :, 2 - channel]
    rows[1:] -= rows[:-1].copy()
    rows[:, 0] = 2  # the filter that stores each row's difference from the one above
    header = struct.pack(">IIBBBBB", width, height, 8, 2, 0, 0, 0)
    chunks = (b"IHDR" + header, b"IDAT" + zlib.compress(rows.data, 1), b"IEND")
    body = b"".join((len(chunk) - 4).to_bytes(4) + chunk + zlib.crc32(chunk).to_bytes(4) for chunk in chunks)
    path.write_bytes(b"\x89PNG\r\n\x1a\n" + body)


def _halve(squares: np.ndarray) -> np.ndarray:
    """Half as many rows, each an eighth of four with the weights 1, 2, 2 and 1. A number is four channels."""
    eighths = (squares.view(np.uint16) >> 3).view(np.uint64)
    halved = eighths[::2] + eighths[1::2]
    halved += halved
    halved[1:] += eighths[1:-1:2]
    halved[:-1] += eighths[2::2]
    halved[[0, -1]] += eighths[[0, -1]]
    return halved


def merge(plate: np.ndarray, empty: np.ndarray, peopled: np.ndarray) -> None:
    """Draw onto `plate` what `peopled` adds to `empty`. Those have four samples to each of its pixels.

    Colours are squared, so that they mix as light does. The alpha channel sums what is covered.
    """
    added = ((peopled | _OPAQUE) * (peopled != empty)).view(np.uint8)
    squares = np.multiply(added, added, dtype=np.uint16).view(np.uint64)
    sums = _halve(np.ascontiguousarray(_halve(squares).T)).T
    is_touched = sums != 0
    light = sums[is_touched].view(np.uint16).reshape(-1, 4) * np.float32(1 / _COVERED)
    behind = np.square(plate[is_touched].view(np.uint8).reshape(-1, 4) * np.float32(1 / 255))
    mixed = np.sqrt(light + behind * np.maximum(1 - light[:, 3:], 0))
    plate[is_touched] = (255 * mixed + 0.5).astype(np.uint8).view(np.uint32).ravel()


class Layers:
    def __init__(
        self, scene: Any, folder: Path, people: Sequence[str], figures: Sequence[str], is_plain: bool
    ) -> None:
        """`people` and `figures` name what moves in the picture, and what changes in its captions.

        People are plain if they have no pictures and no faces that are seen from behind.
        """
        self._scene = scene
        self._folder = folder
        self._people = [scene.objects[name] for name in people]
        self._figures = [scene.objects[name] for name in figures]
        self._is_plain = is_plain
        self._size = (scene.render.resolution_x, scene.render.resolution_y)

    def _to_pixels(self, box: Sequence[float]) -> Pixels:
        width, height = self._size
        left, bottom, right, top = box
        rows = slice(min(math.floor(bottom * height), height - 4), max(math.ceil(top * height), 4))
        columns = slice(min(math.floor(left * width), width - 4), max(math.ceil(right * width), 4))
        return tuple(slice(each.start, max(each.stop, each.start + 4)) for each in (rows, columns))  # type: ignore[return-value]

    @contextmanager
    def _set(self, pixels: Pixels, zoom: int, samples: str, hidden: Sequence[Any]) -> Iterator[None]:
        """A camera of its own shows a part of the picture, since Workbench saves nothing by a border."""
        scene = self._scene
        render = scene.render
        whole = scene.camera.evaluated_get(scene.view_layers[0].depsgraph)
        width, height = self._size
        rows, columns = pixels
        across = columns.stop - columns.start
        lens = bpy.data.cameras.new("Part")
        for name in ("type", "sensor_fit", "sensor_width", "clip_start", "clip_end"):
            setattr(lens, name, getattr(whole.data, name))
        lens.lens = whole.data.lens * width / across
        lens.ortho_scale = whole.data.ortho_scale * across / width
        lens.shift_x = (columns.start + columns.stop - width) / 2 / across
        lens.shift_y = (rows.start + rows.stop - height) / 2 / across
        part = bpy.data.objects.new("Part", lens)
        part.matrix_world = whole.matrix_world
        scene.collection.objects.link(part)
        before = (scene.camera, scene.display.render_aa, render.image_settings.color_mode)
        scene.camera = part
        scene.display.render_aa = samples
        render.resolution_x = zoom * across
        render.resolution_y = zoom * (rows.stop - rows.start)
        render.image_settings.file_format = "TARGA_RAW"
        render.image_settings.color_mode = "RGBA"
        for obj in hidden:
            obj.hide_render = True
        yield
        for obj in hidden:
            obj.hide_render = False
        render.image_settings.file_format = "PNG"
        render.resolution_x, render.resolution_y = self._size
        scene.camera, scene.display.render_aa, render.image_settings.color_mode = before
        bpy.data.batch_remove([part, lens])

    @contextmanager
    def _building_as_mask(self) -> Iterator[None]:
        """The building only has to hide people, so it needs no pictures. Nor are people's backs drawn."""
        if not self._is_plain:
            yield
            return
        scene = self._scene
        shading = scene.display.shading
        backs = [obj.copy() for obj in self._list_solid() if obj not in self._people]
        for obj in backs:  # a model's faces may point either way
            obj.data = obj.data.copy()
            obj.data.flip_normals()
            scene.collection.objects.link(obj)
        shading.color_type = "MATERIAL"
        shading.show_backface_culling = True
        yield
        shading.color_type = "TEXTURE"
        shading.show_backface_culling = False
        bpy.data.batch_remove([*backs, *(obj.data for obj in backs)])

    def _list_solid(self) -> list[Any]:
        """All but the lettering."""
        return [obj for obj in self._scene.collection.objects if obj.type == "MESH" and not obj.hide_render]

    def _render(self, frames: range, take: Callable[[int, np.ndarray], None]) -> None:
        """Each picture is taken while the next is rendered, since together they would fill gigabytes."""
        scene = self._scene
        taken: list[Future[None]] = []

        def read(frame: int) -> None:
            take(frame, _read_targa(self._folder / f"layer_{frame:07d}.tga"))

        def on_written(*_: object) -> None:
            wait(taken[-2:-1])
            taken.append(worker.submit(read, scene.frame_current))

        scene.frame_start = frames[0]
        scene.frame_end = frames[-1]
        scene.frame_step = frames.step
        scene.render.filepath = "//layer_#######"
        scene.render.use_overwrite = True
        with ThreadPoolExecutor(1) as worker:
            bpy.app.handlers.render_write.append(on_written)
            bpy.ops.render.render(animation=True, scene=scene.name)
            bpy.app.handlers.render_write.remove(on_written)
        try:
            for each in taken:
                each.result()
        except (OSError, struct.error) as error:
            raise RuntimeError(f"Error: {getattr(error, 'strerror', _NOT_WRITTEN)}") from None
        if len(taken) < len(frames):
            raise RuntimeError(f"Error: {_NOT_WRITTEN}")

    def _render_one(self, frame: int) -> np.ndarray:
        pictures: list[np.ndarray] = []
        self._render(range(frame, frame + 1), lambda _, picture: pictures.append(picture))
        return pictures[0]

    def render(self, frames: range, moving: Sequence[float], counter: Sequence[float], pattern: str) -> None:
        """`moving` and `counter` are the boxes of the people and of the figures. `pattern` takes a frame."""
        scene = self._scene
        scene.frame_set(frames[0])
        moves = [*self._people, *self._figures]
        with self._set(self._to_pixels((0, 0, 1, 1)), 1, scene.display.render_aa, moves):
            plate = self._render_one(frames[0])
        counts: dict[int, np.ndarray] = {}
        of_counts = self._to_pixels(counter)
        if self._figures:
            with self._set(of_counts, 1, scene.display.render_aa, self._list_solid()):
                self._render(frames, counts.__setitem__)
        of_people = self._to_pixels(moving)

        def finish(frame: int, peopled: np.ndarray) -> None:
            picture = plate.copy()
            merge(picture[of_people], empty, peopled)
            if counts:
                picture[of_counts] = counts.pop(frame)
            _write_png(picture, self._folder / pattern.format(frame))

        with self._building_as_mask():
            with self._set(of_people, 2, "OFF", moves):
                empty = self._render_one(frames[0])
            with self._set(of_people, 2, "OFF", self._figures):
                self._render(frames, finish)
