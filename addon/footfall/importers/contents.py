"""Objects for what was read from an IFC file or a DXF plan."""

from collections import Counter

import bpy

from simcore.formats import BuildingContents
from simcore.geometry import Labels

from ..blender.meshes import make_object
from ..scene.labels import add_labels, make_storey, mark_space
from ..scene.notes import add_note
from ..scene.transport import add_lift
from ..storage import KNOWN_SCALE_KEY, UP_IS_KNOWN_KEY, get_part
from .conventions import Conventions, settle_conventions
from .placing import Placer


def add_contents(contents: BuildingContents, unit: float | None, up: str | None) -> None:
    """Fill the context's scene. `unit` in m and `up` are the user's word on a model, or None."""
    scene = bpy.context.scene
    uses = Counter(id(element.shape) for element in contents.elements)
    placer = Placer()
    for element in contents.elements:
        shape = element.shape
        if len(shape.edges):
            obj = make_object(element.name, *shape)
        else:
            key = id(shape) if uses[id(shape)] > 1 else None
            obj = placer.place(element.name, shape.vertices, shape.faces, element.matrix, key)
        if element.role:
            get_part(obj).role = element.role
        if element.space is not None:
            mark_space(obj, **element.space)
        scene.collection.objects.link(obj)
    for name, (x, y, z) in contents.storeys:
        scene.collection.objects.link(make_storey(name, (x, y, z)))
    add_labels(Labels(spaces=contents.rooms), scene.collection, 1.0)
    for lift, z in contents.lifts:
        add_lift(scene, lift, z)
    for note in contents.notes:
        add_note(scene, note)
    if contents.is_plan:
        scene[KNOWN_SCALE_KEY] = 1.0
        scene[UP_IS_KNOWN_KEY] = True
    else:
        settle_conventions(Conventions(), unit, up)
