"""Standing a model upright and giving it its unit, as the user says or as its doors and storeys show."""

from typing import NamedTuple

import bpy
import numpy as np

from simcore import InputError
from simcore.formats import name_unit, write_unit_flag
from simcore.geometry import UP_AXES, judge_posture, turn_upright

from ..blender.units import metres_a_unit
from ..scene.building import join_parts, read_parts
from ..scene.notes import add_note
from ..scene.posture import name_file_axis, write_up_flag
from ..storage import FILE_UNIT_KEY, FILE_UP_KEY, KNOWN_SCALE_KEY, UP_IS_KNOWN_KEY

# Where the top points in the scene, if a file that was read with this axis up has the other one up.
_USUAL_MISTAKES = {"y": UP_AXES["-y"], "z": UP_AXES["y"]}


class Conventions(NamedTuple):
    """How an importer read a file."""

    up: str = "z"  # a key of UP_AXES
    unit: float = 1.0  # m in the unit that --unit replaces


def set_unit_scale(scene: bpy.types.Scene, scale: float, *, is_known: bool) -> None:
    scene.unit_settings.system = "METRIC"
    scene.unit_settings.scale_length = scale
    if is_known:
        scene[KNOWN_SCALE_KEY] = metres_a_unit(scene)


def settle_conventions(read_as: Conventions, unit: float | None, up: str | None) -> None:
    """Apply `unit` in m and `up` to the model that was just imported, and judge whichever is None."""
    scene = bpy.context.scene
    scene[FILE_UP_KEY] = read_as.up
    scene[FILE_UNIT_KEY] = read_as.unit
    if unit is not None:
        set_unit_scale(scene, unit / read_as.unit, is_known=True)
    if up is not None:
        _turn(scene, turn_upright(UP_AXES[read_as.up]) @ UP_AXES[up])
        scene[FILE_UP_KEY] = up
        scene[UP_IS_KNOWN_KEY] = True
    parts = read_parts(bpy.context)
    if not parts:
        raise InputError("it holds no mesh that is part of a building. Export it again, with its faces.")
    posture = judge_posture(
        join_parts(parts),
        is_upright=up is not None,
        is_in_metres=unit is not None,
        usual_mistake=_USUAL_MISTAKES.get(read_as.up),
    )

    if posture.up != UP_AXES["z"]:
        axis = name_file_axis(posture.up, read_as.up)
        if not posture.is_up_sure:
            raise InputError(
                f"it seems to lie on its side, since {posture.up_reason}. "
                f"Give {write_up_flag(axis)} to stand it up, "
                f"or {write_up_flag(read_as.up)} to read it as it is. In Open Building, that is Up Axis."
            )
        _turn(scene, np.array(posture.up))
        scene[FILE_UP_KEY] = axis
        add_note(
            scene,
            f"The model lay on its side, and was stood up with the file's {axis.upper()} axis up, since "
            f"{posture.up_reason}. If that is wrong, open it with {write_up_flag(read_as.up)}.",
        )
    if posture.scale != 1 and posture.is_scale_sure:
        set_unit_scale(scene, metres_a_unit(scene) * posture.scale, is_known=False)
        add_note(
            scene,
            f"The model was read {name_unit(read_as.unit * posture.scale)}, "
            f"and so scaled by {posture.scale:g}, since {posture.scale_reason}. "
            f"If that is wrong, open it with {write_unit_flag(read_as.unit)}.",
        )


def _turn(scene: bpy.types.Scene, up: np.ndarray) -> None:
    """Turn the model so that its direction `up` is Z. A parent does it, which animation cannot undo."""
    if up[2] > 0.5:
        return
    matrix = np.eye(4)
    matrix[:3, :3] = turn_upright(tuple(up))
    parent = bpy.data.objects.new("Up Axis", None)
    parent.matrix_world = matrix.T.tolist()
    for obj in scene.objects:
        if obj.parent is None:
            obj.parent = parent
    scene.collection.objects.link(parent)
    bpy.context.view_layer.update()
