"""The air that a [smoke] table describes, in the model's coordinates and the run's time."""

import math
from pathlib import Path

import numpy as np

from ...errors import InputError, format_place
from ...scenario.hazards import EVEN_QUANTITIES, Smoke
from .case import Case
from .probes import Probes, Tap


class Air:
    def __init__(self, smoke: Smoke) -> None:
        self.smoke = smoke
        self.case = Case(Path(smoke.file)) if smoke.file else None
        self.warnings = self.case.warnings if self.case else []
        angle = math.radians(smoke.turn)
        cos, sin = np.round([math.cos(angle), math.sin(angle)], 15)
        self.axes = np.array([[cos, sin, 0], [-sin, cos, 0], [0, 0, 1]])  # the case's own, as rows

    def check_reaches(self, probes: Probes, floor: np.ndarray) -> None:
        """Refuse a case that has nothing for any probe over the (n, 3) points of floor."""
        if self.case is None or (probes.quantities and probes.times[-1] >= 0):
            return
        if probes.quantities:
            raise InputError(
                f"{self.case.path}: the case ends at {self.case.duration:g} s, before the run's start at "
                f"{self.smoke.start:g} s. Lower the smoke's start."
            )
        own = self.to_case(floor)
        low, high = self.case.bounds
        is_over = ((own[:, :2] > low[:2]) & (own[:, :2] < high[:2])).all(axis=1).any()
        if is_over and own[:, 2].min() < high[2] and own[:, 2].max() + self.smoke.height > low[2]:
            heights = ", ".join(f"{z:g}" for z in self.case.list_slice_heights())
            raise InputError(
                f"{self.case.path}: the case has no slice {self.smoke.height:g} m over any free floor"
                + (f"; its own are at z = {heights} m" if heights else "")
                + ". Check the smoke's offset, or add the lines from `simcore slices` to the FDS input."
            )
        raise InputError(
            f"{self.case.path}: the case misses the building. It spans {format_place(low)} to "
            f"{format_place(high)}, and in its coordinates the floor spans {format_place(own.min(axis=0))} "
            f"to {format_place(own.max(axis=0))}. Set the smoke's offset and turn."
        )

    def to_case(self, points: np.ndarray) -> np.ndarray:
        return (points - self.smoke.offset) @ self.axes.T

    def probe(self, points: np.ndarray, reach: np.ndarray | float, only: str = "") -> Probes:
        """Each of the (n, 3) points may take its values from `reach` m over or under it.

        `only` names the one quantity that is wanted.
        """
        count = len(points)
        if self.case is not None:
            reaches = np.broadcast_to(reach, count)
            taps = self.case.tap(self.to_case(points), reaches, self.smoke.start)
        else:
            given = {name: getattr(self.smoke, name) for name in EVEN_QUANTITIES}
            taps = [_tap_even(name, value, count) for name, value in given.items() if value is not None]
        return Probes(count, [tap for tap in taps if only in ("", tap.quantity)])


def _tap_even(quantity: str, value: float, count: int) -> Tap:
    values = np.full(count, value, np.float32)
    return Tap(quantity, np.arange(count), np.zeros(count), np.zeros(1), math.inf, lambda frame: values)
