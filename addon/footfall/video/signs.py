"""Exits marked and named, and the names of storeys. Signs turn to face the camera."""

from typing import Any

import numpy as np
import shapely

from simcore.geometry import triangulate

from .. import compat
from ..blender.fcurves import add_curve
from ..playback.colours import linear
from . import orbit
from .captions import WIDTH
from .ceiling import Ceiling
from .extent import Extent, turned
from .storey_layout import StoreyLayout
from .text import GREEN, GREY, WHITE, Lettering, shorten

# points
_LETTER = 11
_PADDING = 5
_OVERHEAD = 2.5  # m
_NEARER = 8.0  # m
_ORBIT_SHARE = 0.25  # of the usual way to the building, at which signs stand before an orbiting camera
_LONGEST_STOREY = 14  # letters
_MAX_NAMED_EXITS = 24


def _side_of(extent: Extent, place: np.ndarray) -> tuple[int, int]:
    """The side of the plan that a place is nearest to: along (0) or across (1), and 1 or -1."""
    shares = (place @ turned(extent.angle)[:2, :2] - extent.box.mean(axis=0)) / np.ptp(extent.box, axis=0)
    side = int(np.argmax(np.abs(shares)))
    return side, 1 if shares[side] > 0 else -1


class Signs:
    def __init__(
        self, lettering: Lettering, camera: Any, kind: str, spread: StoreyLayout, point: float, scale: float
    ) -> None:
        """`kind` is the camera's, and `point` the m that a point of the picture covers."""
        self._lettering = lettering
        self._camera = camera
        self._spread = spread
        self._point = point
        self._scale = scale
        self._is_flat = camera.data.type == "ORTHO"
        self._is_orbit = kind == "orbit"
        self._taken: list[tuple[np.ndarray, np.ndarray]] = []  # each sign's middle and half size
        self.objects: list[Any] = []
        self.corners = [np.zeros((0, 3))]  # which the picture must hold

    def _sign(self, words: str, on_plate: bool) -> tuple[Any, np.ndarray]:
        """A sign round its origin, and half its size in m."""
        sign = self._lettering.object(f"Sign {words}", None, None)
        sign.scale = [self._point / self._scale] * 2 + [1 / self._scale]
        sign.constraints.new("COPY_ROTATION").target = self._camera
        text = self._lettering.text(words, sign, (0, -_LETTER / 2), _LETTER, WHITE if on_plate else GREY)
        half = np.array([self._lettering.extent(text)[0], _LETTER]) / 2 + _PADDING
        text.location.x = _PADDING - half[0]
        self.objects.append(text)
        if on_plate:
            self.objects.append(self._lettering.plate(sign, (*-half, *2 * half), linear("0b7a43")[0]))
        return sign, half * self._point

    def _place(self, sign: Any, half: np.ndarray, at: np.ndarray) -> None:
        right, up, back = self._spread.bearing.axes()
        while self._is_flat and any(
            (np.abs([(at - other) @ right, (at - other) @ up]) < half + size).all()
            for other, size in self._taken
        ):
            at = at + half[1] * up
        self._taken.append((at, half))
        self.corners.append(at + np.outer((-1, 1), half[0] * right + half[1] * up))
        # Nearer along the line of sight, so that no wall hides it.
        sign.location = (at + _NEARER * back * self._is_flat) / self._scale
        if self._is_orbit:
            pull = sign.constraints.new("LIMIT_DISTANCE")
            lens = self._camera.data
            distance = self._point * WIDTH * lens.lens / lens.sensor_width / self._scale
            pull.target = self._camera
            pull.limit_mode = "LIMITDIST_ONSURFACE"
            pull.distance = distance * _ORBIT_SHARE
            sign.scale = sign.scale * _ORBIT_SHARE

    def add_exits(self, scene: Any, ceiling: Ceiling | None, *, is_solid: bool) -> None:
        spread = self._spread
        extent = self._spread.extent
        owner = self._lettering.owner
        exits = [exit for exit in extent.layout.exits if spread.shows(exit.z or 0)]
        pads = [
            spread.moved(triangulate(shapely.Polygon(exit.polygon), exit.z or 0)) + np.array([0, 0, 0.06])
            for exit in exits
        ]
        if pads:
            mesh = owner.mesh(
                "Footfall Exits", [(np.concatenate(pads) / self._scale, owner.material("Exit", GREEN))]
            )
            owner.object("Footfall Exits", mesh, scene.collection).visible_shadow = False
        for exit, pad in zip(exits, pads, strict=True) if len(exits) <= _MAX_NAMED_EXITS else ():
            sign, half = self._sign(shorten(exit.name), on_plate=True)
            if ceiling is not None:
                ceiling.hide(sign, exit.z or 0)
            corners = pad.reshape(-1, 3)
            middle = (corners.min(axis=0) + corners.max(axis=0)) / 2
            side, sense = _side_of(extent, np.array(exit.polygon).mean(axis=0))
            if self._is_flat:  # beside the exit and away from the building, where it hides nobody
                if spread.is_end_on:
                    side, sense = 1 - side, sense * (1 if side else -1)
                direction = sense * spread.bearing.axes()[side]
                reach = ((corners - middle) @ direction).max() + half[side] + _PADDING * self._point
                self._place(sign, half, middle + reach * direction)
                continue
            self._place(sign, half, middle + np.array([0, 0, _OVERHEAD + half[1]]))
            is_covered = spread.overlaps and extent.storey_of(exit.z or 0) < len(extent.storeys) - 1
            if self._is_orbit and (is_solid or is_covered):
                self._show_from(sign, scene, sense * turned(extent.angle)[:, side])

    def _show_from(self, sign: Any, scene: Any, outward: np.ndarray) -> None:
        """Only while the camera is on that side of the building."""
        azimuths = orbit.azimuths(self._spread)
        facing = np.sin(azimuths) * outward[0] - np.cos(azimuths) * outward[1]
        curves = compat.new_curves(sign, self._lettering.owner.new("actions", sign.name))
        for axis, size in enumerate(sign.scale):
            add_curve(curves, "scale", axis, orbit.frames_of(scene), size * np.clip(5 * facing + 1, 0, 1))

    def add_storeys(self, outlines: dict[int, np.ndarray]) -> None:
        """Each name stands by the far left corner of its storey's (n, 3) outline."""
        spread = self._spread
        extent = self._spread.extent
        right, up, _ = spread.bearing.axes()
        for storey, outline in outlines.items():
            name = extent.layout.graph.name_storey(extent.storeys[storey]) or f"Storey {storey + 1}"
            sign, half = self._sign(shorten(name, _LONGEST_STOREY), on_plate=False)
            along, across, _ = (outline @ turned(extent.angle)).T
            floor = extent.storeys[storey] + spread.shifts[storey, 2]
            if spread.is_end_on:  # over its far end
                end = turned(extent.angle) @ (along.min(), (across.min() + across.max()) / 2, floor)
                self._place(sign, half, end + (_OVERHEAD + half[1]) * up)
                continue
            corner = turned(extent.angle) @ (along.min(), across.max(), floor)
            slant = np.tan(spread.bearing.azimuth - extent.angle) / np.sin(spread.bearing.elevation)
            self._place(sign, half, corner - (half[0] + 2 * half[1] * slant) * right - half[1] * up)
