"""Knowing a door by its handle: a lever, a knob or an upright pull bar."""

import numpy as np

from .panels import Panels
from .probes import MAX_SUNK
from .rays import RayCaster

_HAND = (0.75, 1.35)  # m above the floor
_REACH = 0.15  # m from the panel
_MAX_LEVER = 0.25  # m long
_MAX_BAR = 0.06  # m wide
_BAR_CLEAR = 0.1  # m above the floor, where a mullion would go on
_STAND_OFF = 0.03  # m beyond the leaf's own faces
_EDGE = 0.012  # m beyond the panel's rectangle


def has_handle(rays: RayCaster, panels: Panels, index: int, may_be_door: np.ndarray) -> bool:
    """Whether one of the panels has a handle among the triangles of a mask."""
    foot = panels.foot[index]
    half = panels.width[index] / 2
    near = rays.list_near(foot - half - _REACH, foot + half + _REACH)
    along, out, up = ((rays.triangles[near[may_be_door[near]]] - foot) @ panels.list_axes(index).T).T
    width = np.ptp(along, axis=0)
    bottom = up.min(axis=0)
    top = up.max(axis=0)
    is_within = (np.abs(along) < half + _EDGE).all(axis=0) & (np.abs(out) < _REACH).all(axis=0)
    is_within &= (bottom > -MAX_SUNK) & (top < panels.height[index] + _EDGE)
    # Rails and transoms count as faces, or their ends would pass for levers.
    is_face = is_within & (width > min(half * 2 / 3, _MAX_LEVER)) & (bottom < _HAND[1]) & (top > _HAND[0])
    if not is_face.any():
        return False
    stand_off = np.maximum(out - out[:, is_face].max(), out[:, is_face].min() - out)
    is_lever = is_within & (width < _MAX_LEVER) & (bottom > _HAND[0]) & (top < _HAND[1])
    is_bar = is_within & (width < _MAX_BAR) & (bottom > _BAR_CLEAR) & (bottom < _HAND[0]) & (top > _HAND[1])
    # A hand fits behind a pull bar, and not behind a glazing bar.
    has_bar = is_bar.any() and stand_off[:, is_bar].min() > _STAND_OFF
    return bool(has_bar or (stand_off[:, is_lever] > _STAND_OFF).any())
