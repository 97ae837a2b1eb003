"""Bodies as meshes of Blender."""

from typing import Any

import numpy as np

from ...blender.datablocks import DataOwner
from ...blender.meshes import set_attribute
from ..colours import linear
from ..poses import list_tints
from .body import Body
from .skeleton import INFLUENCES


class BodyMeshes:
    """Makes meshes that share their materials. The top is always in the first slot."""

    def __init__(self, owner: DataOwner, scale: float) -> None:
        self._owner = owner
        self._scale = scale
        self._materials: dict[tuple[str, str], Any] = {}

    def _get_material(self, name: str, code: str) -> Any:
        if (name, code) not in self._materials:
            self._materials[name, code] = self._owner.material(name.title(), linear(code)[0])
        return self._materials[name, code]

    def make(self, body: Body) -> Any:
        skin = body.skin
        names = sorted(set(skin.made_of.tolist()), key=lambda name: (name != "top", name))
        slots = (skin.made_of[:, None] == np.array(names)).argmax(axis=1)
        materials = [self._get_material(name, body.colours[name]) for name in names]
        mesh = self._owner.faces("Footfall Person", skin.vertices / self._scale, skin.faces, slots, materials)
        mesh.shade_smooth()
        set_attribute(mesh, "tint", list_tints(names)[slots], "FACE")
        for number in range(INFLUENCES):
            set_attribute(mesh, f"bone_{number}", skin.bones[:, number].astype(np.float32))
            set_attribute(mesh, f"weight_{number}", skin.weights[:, number])
        return mesh
