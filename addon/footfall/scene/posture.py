"""Telling the user that a scene lies on its side or is in another unit. The scene is never changed."""

import bpy
import numpy as np

from simcore import Building, InputError
from simcore.formats import name_unit, write_unit_flag
from simcore.geometry import UP_AXES, Posture, judge_posture, turn_upright

from ..blender.units import metres_a_unit
from ..storage import FILE_UNIT_KEY, FILE_UP_KEY, KNOWN_SCALE_KEY, UP_IS_KNOWN_KEY

# For each direction that points up in a scene, the rotation that cures it.
_ROTATIONS = {
    "x": "-90° about Y",
    "-x": "90° about Y",
    "y": "90° about X",
    "-y": "-90° about X",
    "-z": "180° about X",
}
_MAX_USABLE_FACTOR = 10  # a model that is further out gives no run at all, and so no warnings
_USABLE_SIZES = (2.5, 1000.0)  # m across, within which a doubt about such a factor is only a warning


def name_file_axis(up: tuple[int, ...], file_up: str) -> str:
    """The file's own name for a direction of the scene, when the file was read with `file_up` up."""
    direction = turn_upright(UP_AXES[file_up]).T @ up
    return max(UP_AXES, key=lambda name: np.dot(UP_AXES[name], direction))


def write_up_flag(axis: str) -> str:
    return f"--up={axis}" if axis.startswith("-") else f"--up {axis}"


def check_posture(building: Building, scene: bpy.types.Scene, warnings: list[str]) -> None:
    """Refuse what is surely unusable, and warn of what is doubtful."""
    posture = judge_posture(building, is_upright=bool(scene.get(UP_IS_KNOWN_KEY)))
    is_scale_known = scene.get(KNOWN_SCALE_KEY) == metres_a_unit(scene)
    faults = []
    must_refuse = False
    if posture.up != UP_AXES["z"]:
        faults.append(_describe_axis(posture, scene))
        must_refuse = posture.is_up_sure
    if posture.scale != 1 and (posture.is_scale_sure or not is_scale_known):
        faults.append(_describe_scale(posture, scene))
        is_usable = 1 / _MAX_USABLE_FACTOR < posture.scale < _MAX_USABLE_FACTOR
        across = np.ptp(building.triangles, axis=(0, 1)).max()
        is_sure = posture.is_scale_sure or not _USABLE_SIZES[0] < across < _USABLE_SIZES[1]
        must_refuse |= is_sure and not is_usable and not is_scale_known
    if must_refuse:
        raise InputError(" ".join(faults))
    warnings.extend(faults)


def _describe_axis(posture: Posture, scene: bpy.types.Scene) -> str:
    axis = name_file_axis(posture.up, "z")
    cure = f"Select it all and rotate it by {_ROTATIONS[axis]}"
    if scene.get(FILE_UP_KEY):
        cure += f", or open its file with {write_up_flag(name_file_axis(posture.up, scene[FILE_UP_KEY]))}"
    return (
        f"The model seems to lie on its side, with the {axis.upper()} axis up, since {posture.up_reason}. "
        f"{cure}. If it is upright, set Read As to Door for one of its doors."
    )


def _describe_scale(posture: Posture, scene: bpy.types.Scene) -> str:
    scale = metres_a_unit(scene) * posture.scale
    unit = scene.get(FILE_UNIT_KEY, 1.0) * scale
    if posture.scale < 1:
        wrong = f"{1 / posture.scale:,.4g} times too large"
    else:
        wrong = f"{posture.scale:,.4g} times too small"
    return (
        f"The model {'looks' if posture.is_scale_sure else 'may be'} {wrong}, as if drawn {name_unit(unit)}, "
        f"since {posture.scale_reason}. If so, set Unit Scale to {scale:g} under Scene Properties > Units, "
        f"or give {write_unit_flag(unit)}."
    )
