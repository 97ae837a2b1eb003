"""Shadows and occlusion, painted once onto the floors and walls.

Workbench's own shadows make a frame take six times as long, and a building that lets light in casts none.
"""

import math
from typing import Any

import numpy as np

from .. import compat
from ..blender.datablocks import DataOwner
from .cutaway import Pieces, between
from .extent import Extent, turned

SHADOW = 0.8  # of a floor's sRGB colour, where the sun is hidden
_FINEST = 0.03  # m in a pixel
_MAX_PIXELS = 2_000_000  # for all storeys
_MAX_SIDE = 4096  # pixels
_OCCLUDERS = (0.08, 1.1)  # m above a floor
_OCCLUSION = ((0.09, 0.2), (0.45, 0.27))  # m of reach, and how dark it gets
_PENUMBRA = 0.04  # m
_WALL_FOOT = (0.7, 0.84)  # m up which a wall darkens towards its foot, and to what share
_WALL_PIXELS = 32


def _blur(grid: np.ndarray, pixels: float) -> np.ndarray:
    """Two box filters along each axis."""
    reach = max(round(pixels), 1)
    for _ in range(4):
        sums = np.cumsum(np.pad(grid, ((reach + 1, reach), (0, 0)), "edge"), axis=0)
        grid = ((sums[2 * reach + 1 :] - sums[: -2 * reach - 1]) / (2 * reach + 1)).T
    return grid


def _scatter(triangles: np.ndarray) -> np.ndarray:
    """Points along the edges and over the faces of triangles, a few to each unit of length in plan."""
    chance = np.random.default_rng(0)
    edges = np.roll(triangles, -1, axis=1) - triangles
    counts = np.ceil(1.5 * np.hypot(edges[..., 0], edges[..., 1])).astype(np.int64).ravel()
    edge = np.repeat(np.arange(len(counts)), counts)
    along = (np.arange(len(edge)) - (np.cumsum(counts) - counts)[edge]) / counts[edge]
    on_edges = triangles.reshape(-1, 3)[edge] + along[:, None] * edges.reshape(-1, 3)[edge]
    areas = np.abs(np.cross(edges[:, 0], edges[:, 1])[:, 2]) / 2
    face = np.repeat(np.arange(len(areas)), (4 * areas).astype(np.int64))
    inside = np.einsum("nc,nci->ni", chance.dirichlet((1, 1, 1), len(face)), triangles[face])
    return np.vstack([on_edges, inside])


class Shading:
    """A picture with a plan of each storey, one above the other."""

    def __init__(self, extent: Extent, pieces: Pieces, sunward: np.ndarray | None) -> None:
        """`sunward` is how far in plan a ray to the sun goes for each m of height. None casts no shadows."""
        self._extent = extent
        self._turn = turned(extent.angle)
        length, depth = np.ptp(extent.box, axis=0) * (1, len(extent.storeys))
        self._cell = max(_FINEST, math.sqrt(length * depth / _MAX_PIXELS), max(length, depth) / _MAX_SIDE)
        self._columns, self._rows = (np.ptp(extent.box, axis=0) // self._cell).astype(int) + 1
        solid = [each for (_, kind), some in pieces.items() if kind != "Floor" for each in some]
        triangles = np.concatenate([np.zeros((0, 3, 3)), *solid])
        sunward = None if sunward is None else sunward @ self._turn[:2, :2]
        self._light = np.vstack([self._shade(self._raise(triangles, z), sunward) for z in extent.storeys])

    def _to_pixels(self, places: np.ndarray) -> np.ndarray:
        return (places @ self._turn - np.append(self._extent.box[0], 0)) / (self._cell, self._cell, 1)

    def _raise(self, triangles: np.ndarray, floor: float) -> np.ndarray:
        """(rows, columns) the height in m of what stands on a floor."""
        x, y, z = _scatter(self._to_pixels(between(triangles, *np.add(_OCCLUDERS, floor))[0])).T
        heights = np.zeros((self._rows, self._columns), np.float32)
        cells = (np.clip(y, 0, self._rows - 1).astype(int), np.clip(x, 0, self._columns - 1).astype(int))
        np.maximum.at(heights, cells, (z - floor).astype(np.float32))
        return heights

    def _shade(self, heights: np.ndarray, sunward: np.ndarray | None) -> np.ndarray:
        light = np.ones_like(heights)
        for reach, darkness in _OCCLUSION:
            light *= 1 - darkness * np.minimum(2 * _blur(np.minimum(heights, 0.7), reach / self._cell), 1)
        if sunward is None:
            return light
        reach = math.ceil(np.hypot(*sunward) * _OCCLUDERS[1] / self._cell)
        padded = np.pad(heights, reach)
        is_hidden = np.zeros(heights.shape, bool)
        for height in np.linspace(0, _OCCLUDERS[1], reach + 1):
            column, row = np.rint(sunward * height / self._cell).astype(int) + reach
            is_hidden |= padded[row : row + self._rows, column : column + self._columns] > height
        return light**0.6 * (1 - (1 - SHADOW) * _blur(is_hidden.astype(np.float32), _PENUMBRA / self._cell))

    def paint(self, owner: DataOwner, materials: dict[str, Any], codes: dict[str, str]) -> None:
        """Give the materials of floors and walls their pictures. `codes` are their sRGB colours."""
        up_wall = np.linspace(0, 1, _WALL_PIXELS)[:, None]
        lights = {"Floor": self._light, "Wall": 1 - (1 - _WALL_FOOT[1]) * (1 - up_wall) ** 2}
        for kind, light in lights.items():
            pixels = np.ones((*light.shape, 4), np.float32)
            pixels[..., :3] = light[..., None] * np.frombuffer(bytes.fromhex(codes[kind]), np.uint8) / 255
            image = owner.new("images", f"Footfall {kind} Shading", *light.shape[::-1])
            image.pixels.foreach_set(pixels.ravel())
            image.pack()
            tree = compat.node_tree_of(materials[kind])
            texture = tree.nodes.new("ShaderNodeTexImage")
            texture.image = image
            texture.extension = "EXTEND"
            texture.location = (-400, 300)
            shader = next(node for node in tree.nodes if node.type == "BSDF_PRINCIPLED")
            tree.links.new(texture.outputs["Color"], shader.inputs["Base Color"])

    def map(self, triangles: np.ndarray, is_floor: np.ndarray) -> np.ndarray:
        """(n, 3, 2) where the corners of triangles, in the model's m, are in the pictures."""
        storeys = self._extent.storeys
        heights = triangles[:, :, 2]
        storey = np.abs(heights.min(axis=1)[:, None] - storeys).argmin(axis=1)[:, None]
        column, row, _ = np.moveaxis(self._to_pixels(triangles), -1, 0)
        on_floor = [column / self._columns, (np.clip(row / self._rows, 0.002, 0.998) + storey) / len(storeys)]
        # A ceiling lies just under the storey above, and is no wall's foot.
        up_wall = np.where(
            np.ptp(heights, axis=1, keepdims=True) < 0.05, 1, (heights - storeys[storey]) / _WALL_FOOT[0]
        )
        return np.moveaxis(np.where(is_floor[:, None], on_floor, [0 * up_wall, up_wall]), 0, -1)
