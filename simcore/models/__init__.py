"""Movement models, one a module. Only the chosen one is imported and compiled.

A module has `Parameters` (a NamedTuple of its own), `parameters(settings)`, `next_velocity` and `TRAITS`,
and may have `prepared`, `look_round` and `take_turns`. docs/add-a-model.md describes them.
"""

# Blender stores a model by its place here, so new ones go last.
MODELS = {
    "social-force": "social_force",
    "helbing": "helbing",
    "srp": "srp",
    "cautious": "cautious",
    "pedsim": "pedsim",
    "cellular": "cellular",
    "neural": "neural",
}
