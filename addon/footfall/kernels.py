"""Where the child process keeps its compiled kernels."""

import bpy


def kernel_cache() -> str | None:
    """The extension's user folder, or None for simcore's own choice."""
    package = __package__ or ""
    is_extension = package.startswith("bl_ext.")
    return bpy.utils.extension_path_user(package, path="kernels", create=True) if is_extension else None
