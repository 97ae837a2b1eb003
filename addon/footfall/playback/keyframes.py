"""People as keyframed objects that share one mesh. They play with no add-on and no outside file."""

from typing import Any

import bpy
import numpy as np

from simcore import Run

from .. import compat
from ..made import Maker
from ..scene.units import frames_a_second, metres_a_unit
from .figure import figure_parts
from .motion import motion_of

_CONSTANT, _LINEAR = 0, 1  # Blender's numbers for kinds of interpolation
_MATERIALS = {"trousers": (0.03, 0.05, 0.12), "skin": (0.75, 0.48, 0.33), "hair": (0.04, 0.025, 0.02)}
_TOPS = [
    (0.9, 0.17, 0.02),
    (0.0, 0.22, 0.75),
    (0.95, 0.5, 0.0),
    (0.65, 0.03, 0.25),
    (0.02, 0.5, 0.8),
    (0.3, 0.08, 0.6),
]
_EDGE = 0.02  # frames by which a stay is widened, so that rounding hides nobody on their first or last


def bake_keyframes(run: Run, scene: bpy.types.Scene, maker: Maker, collection: Any) -> None:
    motion, scale, fps = motion_of(run), metres_a_unit(scene), frames_a_second(scene)
    tops = [maker.material(f"Top {number}", colour) for number, colour in enumerate(_TOPS, 1)]
    materials = {name: maker.material(name.title(), colour) for name, colour in _MATERIALS.items()} | {
        "top": tops[0]
    }
    mesh = maker.mesh(
        "Footfall Person", [(part / scale, materials[name]) for name, part in figure_parts().items()]
    )
    mesh.shade_smooth()
    has_groups = run.outcome is not None and len(run.outcome.group_names) > 1
    for person, person_id in enumerate(run.ids.tolist()):
        time, position = motion.position.of(person)
        if not len(time):
            continue
        obj = maker.object(f"Person {person_id}", mesh, collection)
        obj["footfall_id"] = person_id
        obj.show_in_front = True  # so that the viewport shows people through walls and roofs
        obj.material_slots[0].link = "OBJECT"
        obj.material_slots[0].material = tops[
            (run.outcome.group[person] if has_groups else person) % len(tops)
        ]
        curves = compat.new_curves(obj, maker.new("actions", obj.name))
        for axis in range(3):
            _add_curve(curves, "location", axis, scene.frame_start + time * fps, position[:, axis] / scale)
        time, heading = motion.heading.of(person)
        _add_curve(curves, "rotation_euler", 2, scene.frame_start + time * fps, heading[:, 0])
        time, present = motion.presence.of(person)
        _key_presence(curves, scene.frame_start + time * fps, present[:, 0], scene.frame_start)


def _key_presence(curves: Any, frames: np.ndarray, present: np.ndarray, first_frame: int) -> None:
    frames = np.append(first_frame - 1, frames + np.where(present, -_EDGE, _EDGE))
    present = np.append(0, present)
    for path in ("hide_viewport", "hide_render"):
        _add_curve(curves, path, 0, frames, 1 - present, _CONSTANT)
    for axis in range(3):  # instancing and most exporters know scale, but not visibility
        _add_curve(curves, "scale", axis, frames, present, _CONSTANT)


def _add_curve(
    curves: Any, path: str, index: int, frames: np.ndarray, values: np.ndarray, interpolation: int = _LINEAR
) -> None:
    curve = curves.new(path, index=index)
    curve.keyframe_points.add(len(frames))
    curve.keyframe_points.foreach_set("co", np.column_stack([frames, values]).astype(np.float32).ravel())
    curve.keyframe_points.foreach_set("interpolation", np.full(len(frames), interpolation, np.int32))
    curve.update()
