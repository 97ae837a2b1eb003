"""Blender objects to arrays and a Scenario."""
