"""Exits marked and named, and the names of storeys. Signs turn to face the camera."""

from typing import Any

import numpy as np
import shapely

from ..playback.colouring import linear
from .lettering import GREEN, GREY, WHITE, Lettering, shortened
from .slicing import filled
from .spread import Spread

_LETTER, _PADDING = 11, 5  # points
_OVERHEAD = 2.5  # m
_MAX_NAMED_EXITS = 24


class Signs:
    def __init__(self, lettering: Lettering, camera: Any, spread: Spread, point: float, scale: float) -> None:
        """`point` is the m that a point of the picture covers."""
        self._lettering, self._camera, self._spread = lettering, camera, spread
        self._point, self._scale = point, scale
        self._is_flat = camera.data.type == "ORTHO"
        self.corners = [np.zeros((0, 3))]  # which the picture must hold

    def _sign(self, words: str, on_plate: bool) -> tuple[Any, np.ndarray]:
        """A sign round its origin, and half its size in m."""
        sign = self._lettering.object(f"Sign {words}", None, None)
        sign.scale = [self._point / self._scale] * 2 + [1 / self._scale]
        sign.constraints.new("COPY_ROTATION").target = self._camera
        text = self._lettering.text(words, sign, (0, -_LETTER / 2), _LETTER, WHITE if on_plate else GREY)
        half = np.array([self._lettering.extent(text)[0], _LETTER]) / 2 + _PADDING
        text.location.x = _PADDING - half[0]
        if on_plate:
            self._lettering.plate(sign, (*-half, *2 * half), linear("0b7a43")[0])
        return sign, half * self._point

    def _place(self, sign: Any, half: np.ndarray, at: np.ndarray) -> None:
        right, up, back = self._spread.bearing.axes()
        self.corners.append(at + np.outer((-1, 1), half[0] * right + half[1] * up))
        sign.location = (at + 8 * back * self._is_flat) / self._scale  # nearer, so that no wall hides it

    def add_exits(self, scene: Any) -> None:
        spread, site, maker = self._spread, self._spread.site, self._lettering.maker
        exits = [exit for exit in site.layout.exits if spread.shows(exit.z or 0)]
        pads = [
            spread.moved(filled(shapely.Polygon(exit.polygon), exit.z or 0)) + np.array([0, 0, 0.06])
            for exit in exits
        ]
        if pads:
            mesh = maker.mesh(
                "Footfall Exits", [(np.concatenate(pads) / self._scale, maker.material("Exit", GREEN))]
            )
            maker.object("Footfall Exits", mesh, scene.collection).visible_shadow = False
        for exit, pad in zip(exits, pads, strict=True) if len(exits) <= _MAX_NAMED_EXITS else ():
            sign, half = self._sign(shortened(exit.name), on_plate=True)
            corners = pad.reshape(-1, 3)
            middle = (corners.min(axis=0) + corners.max(axis=0)) / 2
            if not self._is_flat:
                self._place(sign, half, middle + np.array([0, 0, _OVERHEAD + half[1]]))
                continue
            # Beside the exit, on the side away from the building, where it hides nobody.
            outward = np.array(exit.polygon).mean(axis=0) - site.corners.mean(axis=0)[:2]
            along = np.array([np.cos(site.angle), np.sin(site.angle)])
            shares = np.array([outward @ along, outward @ (-along[1], along[0])]) / np.ptp(site.box, axis=0)
            side = int(np.argmax(np.abs(shares)))
            direction = spread.bearing.axes()[side] * (1 if shares[side] > 0 else -1)
            reach = ((corners - middle) @ direction).max() + half[side] + _PADDING * self._point
            self._place(sign, half, middle + reach * direction)

    def add_levels(self) -> None:
        spread, site = self._spread, self._spread.site
        right, up, _ = spread.bearing.axes()
        for storey in np.flatnonzero(spread.shown):
            sign, half = self._sign(
                f"Level {site.levels[storey]}".replace("-", "\N{MINUS SIGN}"), on_plate=False
            )
            corner = site.corners[3] + spread.shifts[storey] + [0, 0, site.storeys[storey]]
            slant = np.tan(spread.bearing.azimuth - site.angle) / np.sin(spread.bearing.elevation)
            self._place(sign, half, corner - (half[0] + 2 * half[1] * slant) * right - half[1] * up)
