"""Measures of a run. They use numpy alone, so that they need no compiling and Blender can call them."""
