"""Draft frames of a camera that stands still, in layers. Like render_script.py, it runs without the add-on.

Most of a Workbench frame goes on smoothing the edges of what does not move. So that is rendered once, and
well. Each frame then renders only the part where people are, unsmoothed at twice the size, and takes from it
the pixels that they change. The clock and the count are a small picture of their own.
"""

import math
import struct
import zlib
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import bpy
import numpy as np

_PLATE_SAMPLES = "11"
_TARGA_HEADER = struct.Struct("<12xHHxx")
_OPAQUE = np.uint32(0xFF000000)
_EVEN_BYTES = np.uint32(0x00FF00FF)

Pixels = tuple[slice, slice]  # rows from the bottom, and columns


def _read_targa(path: Path) -> np.ndarray:
    """(rows, columns) pixels, each with blue, green, red and alpha in its four bytes."""
    data = path.read_bytes()
    path.unlink()
    width, height = _TARGA_HEADER.unpack_from(data)
    if len(data) < _TARGA_HEADER.size + 4 * width * height:
        raise RuntimeError("Error: a frame could not be written")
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


def merge(plate: np.ndarray, empty: np.ndarray, peopled: np.ndarray) -> None:
    """Put into `plate` the pixels in which two pictures of twice its size differ, as the mean of four."""
    differs = (peopled != empty).view(np.uint16)  # two columns at once
    rows, columns = np.nonzero(differs[::2] | differs[1::2])
    corners = [peopled[2 * rows + down, 2 * columns + right] for down in (0, 1) for right in (0, 1)]
    # Two channels are summed in each number, with room between them.
    sums = (sum((corner >> shift) & _EVEN_BYTES for corner in corners) + 0x00020002 for shift in (0, 8))
    blue_and_red, green = (((total >> 2) & _EVEN_BYTES) for total in sums)
    plate[rows, columns] = blue_and_red | green << 8 | _OPAQUE


class Layers:
    def __init__(self, scene: Any, folder: Path, people: Sequence[str], figures: Sequence[str]) -> None:
        """`people` and `figures` name the objects that move in the picture, and that change in its captions."""
        self._scene = scene
        self._folder = folder
        self._people = [scene.objects[name] for name in people]
        self._figures = [scene.objects[name] for name in figures]
        self._size = (scene.render.resolution_x, scene.render.resolution_y)

    def _to_pixels(self, box: Sequence[float]) -> Pixels:
        width, height = self._size
        left, bottom, right, top = box
        rows = slice(min(math.floor(bottom * height), height - 4), max(math.ceil(top * height), 4))
        columns = slice(min(math.floor(left * width), width - 4), max(math.ceil(right * width), 4))
        return tuple(slice(each.start, max(each.stop, each.start + 4)) for each in (rows, columns))  # type: ignore[return-value]

    @contextmanager
    def _set(self, pixels: Pixels, zoom: int, samples: str, hidden: Sequence[Any]) -> Iterator[None]:
        """A camera of its own shows a part of the picture. Workbench would draw all of it, despite a border."""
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

    def _render(self, frames: range, take: Callable[[int, np.ndarray], None]) -> None:
        """Each picture is taken as it comes, since together they would fill gigabytes."""
        scene = self._scene
        failures: list[Exception] = []

        def on_written(*_: object) -> None:
            frame = scene.frame_current
            try:
                take(frame, _read_targa(self._folder / f"layer_{frame:07d}.tga"))
            except (OSError, RuntimeError, struct.error) as error:  # Blender would only print it
                failures.append(error)

        scene.frame_start = frames[0]
        scene.frame_end = frames[-1]
        scene.frame_step = frames.step
        scene.render.filepath = "//layer_#######"
        scene.render.use_overwrite = True
        bpy.app.handlers.render_write.append(on_written)
        bpy.ops.render.render(animation=True, scene=scene.name)
        bpy.app.handlers.render_write.remove(on_written)
        if failures:
            raise RuntimeError(
                f"Error: {getattr(failures[0], 'strerror', None) or 'a frame could not be written'}"
            )

    def _collect(self, frames: range) -> dict[int, np.ndarray]:
        pictures: dict[int, np.ndarray] = {}
        self._render(frames, pictures.__setitem__)
        return pictures

    def render(self, frames: range, moving: Sequence[float], counter: Sequence[float], pattern: str) -> None:
        """`moving` and `counter` are the boxes of the people and of the figures. `pattern` takes a frame."""
        scene = self._scene
        first = frames[:1]
        scene.frame_set(frames[0])
        with self._set(self._to_pixels((0, 0, 1, 1)), 1, _PLATE_SAMPLES, self._people):
            plate = self._collect(first)[frames[0]]
        counts: dict[int, np.ndarray] = {}
        of_counts = self._to_pixels(counter)
        if self._figures:
            solid = [obj for obj in scene.collection.objects if obj.type == "MESH" and not obj.hide_render]
            with self._set(of_counts, 1, scene.display.render_aa, solid):
                counts = self._collect(frames)
        of_people = self._to_pixels(moving)
        with self._set(of_people, 2, "OFF", [*self._people, *self._figures]):
            empty = self._collect(first)[frames[0]]

        def finish(frame: int, peopled: np.ndarray) -> None:
            picture = plate.copy()
            merge(picture[of_people], empty, peopled)
            if counts:
                picture[of_counts] = counts.pop(frame)
            _write_png(picture, self._folder / pattern.format(frame))

        with self._set(of_people, 2, "OFF", self._figures):
            self._render(frames, finish)
