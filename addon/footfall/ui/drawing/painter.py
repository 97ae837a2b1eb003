"""Painting triangles and people into a picture that covers the viewport."""

import functools
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, nullcontext
from typing import Any

import gpu
import numpy as np
from gpu_extras.batch import batch_for_shader
from mathutils import Matrix

from ...inside.crowd import People
from ...inside.cut_model import Paint
from ...playback.poses import ALWAYS, FOR_DATA, make_shapes
from .shaders import PEOPLE_IN_A_ROW, get_person_shader, get_sheet_shader, get_still_shader, release_shaders

_BACKGROUND = (0.028, 0.032, 0.04, 1.0)
_MAX_SUPERSAMPLED = 2_500_000  # pixels; a finer screen shows no jagged edges
_NEAREST = 0.02  # of the view's distance
_DEPTH = 200.0  # times the view's distance


def make_batch(paints: Sequence[Paint], origin: np.ndarray) -> Any:
    """None if there is nothing. Coordinates count from `origin`, since the GPU has only float32."""
    counts = [3 * len(paint.triangles) for paint in paints]
    if not sum(counts):
        return None
    corners = np.concatenate([paint.triangles.reshape(-1, 3) for paint in paints]) - origin
    colours = np.repeat(np.array([(*paint.colour, paint.opacity) for paint in paints], np.float32), counts, 0)
    content: Any = {"position": corners.astype(np.float32), "colour": colours}
    return batch_for_shader(get_still_shader(), "TRIS", content)


def find_projection(view: Any, scale: float) -> np.ndarray:
    """From m to the screen. A viewport's own depth range is too coarse for marks that lie on a floor."""
    window = np.array(view.window_matrix)
    near = _NEAREST * max(view.view_distance, 1 / scale)
    far = _DEPTH * max(view.view_distance, 10 / scale)
    if view.is_perspective:
        window[2] = (0, 0, (far + near) / (near - far), 2 * far * near / (near - far))
    else:
        window[2] = (0, 0, -1 / far, 0)
    return window @ np.array(view.view_matrix) @ np.diag([1 / scale] * 3 + [1])


def _move(projection: np.ndarray, by: np.ndarray) -> Matrix:
    moved = projection.copy()
    moved[:, 3] += projection[:, :3] @ by
    return Matrix(moved.tolist())


@functools.lru_cache(maxsize=4)
def _get_canvas(width: int, height: int) -> Any:
    types: Any = gpu.types
    return types.GPUOffScreen(width, height, format="RGBA16F")


@contextmanager
def cover(region: Any, *, is_moving: bool) -> Iterator[None]:
    """What is painted in the block takes the place of Blender's own picture."""
    is_slow = is_moving and gpu.platform.device_type_get() == "SOFTWARE"
    samples = 1 if is_slow or region.width * region.height > _MAX_SUPERSAMPLED else 2
    target: Any = gpu.state.active_framebuffer_get()  # type: ignore[call-arg]
    canvas = _get_canvas(samples * region.width, samples * region.height)
    try:
        with canvas.bind():
            gpu.state.depth_mask_set(True)
            frame_buffer: Any = gpu.state.active_framebuffer_get()  # type: ignore[call-arg]
            frame_buffer.clear(color=_BACKGROUND, depth=1.0)
            yield
    finally:
        gpu.state.depth_mask_set(False)
        gpu.state.depth_test_set("NONE")
        gpu.state.blend_set("NONE")
    with nullcontext() if target.is_bound else target.bind():  # making a new canvas unbinds it
        shader = get_sheet_shader()
        shader.bind()
        shader.uniform_int("samples", samples)
        shader.uniform_sampler("picture", canvas.texture_color)
        corners: Any = {"position": [(-1, -1), (3, -1), (-1, 3)]}
        batch_for_shader(shader, "TRIS", corners).draw(shader)


def paint_batch(batch: Any, projection: np.ndarray, origin: np.ndarray, layer: str) -> None:
    """`layer` is "solid", "on floor" or "on top". Only the first hides what comes later."""
    if batch is None:
        return
    gpu.state.depth_test_set("NONE" if layer == "on top" else "LESS_EQUAL")
    gpu.state.depth_mask_set(layer == "solid")
    gpu.state.blend_set("NONE" if layer == "solid" else "ALPHA")
    shader = get_still_shader()
    shader.bind()
    shader.uniform_float("to_screen", _move(projection, origin))
    batch.draw(shader)


@functools.cache
def _get_pose(kind: str, pose: int) -> Any:
    shapes = make_shapes(kind, with_wheelchair=True)
    number, step = divmod(pose, shapes.per_figure)
    shape = shapes.figures[number]
    vertices = shape.vertices[step].astype(np.float32)
    colours = np.zeros((len(vertices), 4), np.float32)
    of_faces = np.column_stack([[colour for _, colour in shape.list_looks()], shape.tints])
    colours[shape.faces] = of_faces[:, None]  # no vertex is shared by two limbs
    content: Any = {"position": vertices, "colour": colours}
    indices: Any = shape.faces.astype(np.int32)
    return batch_for_shader(get_person_shader(), "TRIS", content, indices=indices)


def paint_people(people: People, chosen: np.ndarray, projection: np.ndarray, shift: np.ndarray) -> None:
    """Those of the indices `chosen`, moved by `shift` m. All who share a pose are drawn in one call."""
    if not len(chosen):
        return
    chosen = chosen[np.argsort(people.pose[chosen], kind="stable")]
    origin = people.position[chosen[0]]
    rows = -(-len(chosen) // PEOPLE_IN_A_ROW)
    table = np.zeros((rows * PEOPLE_IN_A_ROW, 8), np.float32)
    table[: len(chosen)] = np.column_stack(
        [people.position[chosen] - origin, people.heading[chosen], people.colour[chosen], people.size[chosen]]
    )
    types: Any = gpu.types
    data = types.Buffer("FLOAT", table.size, table.ravel())
    texture = types.GPUTexture((2 * PEOPLE_IN_A_ROW, rows), format="RGBA32F", data=data)
    gpu.state.depth_test_set("LESS_EQUAL")
    gpu.state.depth_mask_set(True)
    gpu.state.blend_set("NONE")
    shader = get_person_shader()
    poses = np.unique(people.pose[chosen], return_index=True, return_counts=True)
    for pose, first, count in np.transpose(poses).tolist():
        batch = _get_pose(people.shapes, pose)
        shader.bind()
        shader.uniform_float("to_screen", _move(projection, origin + shift))
        shader.uniform_float("least_tint", (FOR_DATA if people.is_data else ALWAYS) - 0.5)
        shader.uniform_sampler("people", texture)
        shader.uniform_int("first", first)
        batch.draw_instanced(shader, instance_count=count)


def release_gpu_data() -> None:
    _get_pose.cache_clear()
    _get_canvas.cache_clear()
    release_shaders()
