"""The mesh of a person: 1.75 m tall, standing on the origin and facing +X."""

from collections.abc import Sequence

import numpy as np

_SIDES = 8

# A limb is a stack of ellipses, each (x, y, z, half depth, half width) in m.
_HEAD = [
    (0, 0, 1.45, 0.045, 0.045), (0.005, 0, 1.52, 0.05, 0.048), (0.02, 0, 1.55, 0.085, 0.07),
    (0.015, 0, 1.66, 0.105, 0.085),
]  # fmt: skip
_HAIR = [(0.005, 0, 1.65, 0.11, 0.092), (0.005, 0, 1.72, 0.09, 0.075), (0, 0, 1.75, 0.045, 0.04)]
_TORSO = [
    (0, 0, 0.88, 0.11, 0.165), (0.005, 0, 1.08, 0.105, 0.15), (0.01, 0, 1.3, 0.125, 0.185),
    (0, 0, 1.43, 0.085, 0.2), (0, 0, 1.48, 0.05, 0.07),
]  # fmt: skip


def _limb(rings: Sequence[tuple[float, ...]]) -> np.ndarray:
    x, y, z, depth, width = np.array(rings).T[:, :, None]
    angle = (np.arange(_SIDES) + 0.5) * 2 * np.pi / _SIDES
    size = np.array([0, *[1] * len(rings), 0])[:, None]  # a ring of no size closes each end
    order = [0, *range(len(rings)), -1]
    points = np.stack(
        [
            x[order] + size * depth[order] * np.cos(angle),
            y[order] + size * width[order] * np.sin(angle),
            z[order] + 0 * angle,
        ],
        axis=-1,
    )
    low, high = points[:-1], points[1:]
    low_next, high_next = np.roll(low, -1, axis=1), np.roll(high, -1, axis=1)
    halves = [np.stack([low, low_next, high_next], axis=2), np.stack([low, high_next, high], axis=2)]
    return np.concatenate(halves).reshape(-1, 3, 3)


def figure_parts() -> dict[str, np.ndarray]:
    """Triangles by what they are made of. The pose is a short stride, which suits walking and waiting."""
    parts = {"top": [_limb(_TORSO)], "trousers": [], "skin": [_limb(_HEAD)], "hair": [_limb(_HAIR)]}
    for side in (-1, 1):
        foot, hand, y = 0.11 * side, -0.09 * side, 0.085 * side
        leg = [(foot, y, 0.07, 0.05, 0.045), (foot * 0.7, y, 0.5, 0.066, 0.06), (0, y, 0.92, 0.1, 0.083)]
        shoe = [(foot + 0.045, y, 0, 0.125, 0.05), (foot + 0.02, y, 0.075, 0.085, 0.046)]
        arm = [(hand, 0.225 * side, 0.88, 0.036, 0.032), (0, 0.185 * side, 1.43, 0.058, 0.045)]
        fist = [(hand * 1.1, 0.225 * side, 0.77, 0.028, 0.02), (hand, 0.225 * side, 0.88, 0.036, 0.028)]
        for material, rings in (("trousers", leg), ("hair", shoe), ("top", arm), ("skin", fist)):
            parts[material].append(_limb(rings))
    return {material: np.concatenate(limbs) for material, limbs in parts.items()}
