"""Flat text and plates, as ordinary objects that any renderer draws."""

from typing import Any

import bpy
import numpy as np

from ..blender.datablocks import Colour, DataOwner
from ..playback.colours import linear
from .sections import halve_quads

NIGHT, WHITE, GREY, TRACK, GREEN = linear("161c27", "ffffff", "c3cbd8", "2c3648", "14a05a")
_LAYER = 0.02  # between a plate and what lies on it, in the parent's units
_LONGEST_NAME = 22  # letters


def shorten(name: str, letters: int = _LONGEST_NAME) -> str:
    name = " ".join(name.split())
    kept = (letters - 1) // 2
    return (
        name if len(name) <= letters else f"{name[: letters - 1 - kept]}\N{HORIZONTAL ELLIPSIS}{name[-kept:]}"
    )


class Lettering:
    """Writes in Blender's built-in font, the only one that borrows the letters it lacks from other fonts.

    The font of the interface also has strokes that overlap, which Blender 4 fills as blots.
    """

    def __init__(self, owner: DataOwner, scene: Any) -> None:
        self.owner = owner
        self._collection = owner.new("collections", "Footfall Lettering")
        scene.collection.children.link(self._collection)
        self._materials: dict[Colour, Any] = {}
        fonts = set(bpy.data.fonts)
        sample = self.text("H", None, (0, 0), 1.0, WHITE, capital=1.0)
        self.capital = self.extent(sample)[1]  # the height of a capital at size 1
        curve = sample.data
        bpy.data.objects.remove(sample)
        bpy.data.curves.remove(curve)
        for built_in in set(bpy.data.fonts) - fonts:  # a file's first text brings one
            owner.adopt(built_in)

    def material(self, colour: Colour) -> Any:
        if colour not in self._materials:
            self._materials[colour] = self.owner.material("Lettering", colour, unlit=True)
        return self._materials[colour]

    def object(
        self, name: str, data: Any, parent: Any, at: tuple[float, float] = (0, 0), layer: int = 0
    ) -> Any:
        obj = self.owner.object(f"Footfall {name}", data, self._collection)
        obj.parent = parent
        obj.location = (*at, layer * _LAYER)
        obj.visible_shadow = False
        obj.visible_diffuse = False
        obj.visible_glossy = False
        obj.visible_transmission = False
        obj.empty_display_size = 0.01
        return obj

    def text(
        self,
        words: str,
        parent: Any,
        at: tuple[float, float],
        height: float,
        colour: Colour,
        capital: float = 0,
    ) -> Any:
        """`at` is the left end of the base line, and `height` that of a capital."""
        curve = self.owner.new("curves", "Footfall Text", "FONT")
        curve.body = words
        curve.size = height / (capital or self.capital)
        curve.resolution_u = 3
        curve.materials.append(self.material(colour))
        return self.object(f"Text {words}", curve, parent, at, layer=2)

    @staticmethod
    def extent(text: Any) -> tuple[float, float]:
        """How far a text reaches to the right of and above its start."""
        corners = [(0.0, 0.0), *(vertex.co[:2] for vertex in text.to_mesh().vertices)]
        text.to_mesh_clear()
        return tuple(np.max(corners, axis=0).tolist())

    def plate(
        self, parent: Any, box: tuple[float, float, float, float], colour: Colour, layer: int = 1
    ) -> Any:
        """`box` is left, bottom, width and height."""
        left, bottom, width, height = box
        quad = np.array([[(0, 0, 0), (width, 0, 0), (width, height, 0), (0, height, 0)]])
        mesh = self.owner.mesh("Footfall Plate", [(halve_quads(quad), self.material(colour))])
        return self.object("Plate", mesh, parent, (left, bottom), layer)
