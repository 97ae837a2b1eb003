"""Which way to go: distance fields for shared targets, and A* for personal goals and detours."""
