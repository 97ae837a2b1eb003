"""Movement models, one a module.

A module has `Parameters` (a NamedTuple of its own), `parameters(settings)` and `next_velocity`.
Only the chosen one is imported and compiled.
"""

MODELS = {"social-force": "social_force"}
