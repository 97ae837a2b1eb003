"""The work behind the `footfall` command. Only `flags` modules may be imported without bpy."""
