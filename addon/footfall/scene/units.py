"""A scene's units of length and time."""

import bpy


def metres_a_unit(scene: bpy.types.Scene) -> float:
    return 1.0 if scene.unit_settings.system == "NONE" else float(f"{scene.unit_settings.scale_length:.7g}")


def frames_a_second(scene: bpy.types.Scene) -> float:
    return scene.render.fps / scene.render.fps_base
