"""IFC elements that a scene shows as lines alone, as Bonsai does when it loads a plan in place of a body."""

from pathlib import Path
from typing import Any

import bpy

from simcore import InputError

SHOWN_IN_2D = "Bonsai shows"  # how the refusal starts


def find_ifc_file(scene: Any) -> Path | None:
    """The file that Bonsai has loaded into a scene. Blender 4 keeps that when Bonsai is switched off."""
    properties = getattr(scene, "BIMProperties", None)
    name = properties.ifc_file if properties is not None else scene.get("BIMProperties", {}).get("ifc_file")
    return Path(bpy.path.abspath(name)) if name else None


def check_bodies(scene: Any, without_body: list[str], warnings: list[str]) -> None:
    """`without_body` names the IFC elements that have lines and no faces."""
    if not without_body:
        return
    which = f"{len(without_body)} IFC elements, such as {without_body[0]!r},"
    if (path := find_ifc_file(scene)) is not None:
        raise InputError(
            f"{SHOWN_IN_2D} {which} in 2D, and their lines would be taken for walls. "
            f"Let Footfall open {path.name} itself, or set Read As for each of them."
        )
    warnings.append(
        f"{which} have only lines. Bonsai shows some elements in 2D like that, and then the result is wrong. "
        "Let Footfall open the IFC file itself."
    )
