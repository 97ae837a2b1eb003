"""What smoke did to the people of a run, and how much time they had to spare."""

import math
from collections.abc import Callable
from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from .errors import say_where
from .scenario.hazards import Smoke
from .schema import from_table, to_table

DOSE_STEPS = (0.01, 0.03, 0.1, 0.3, 1.0)

_OF_PEOPLE = ("visibility", "temperature", "gas_dose", "heat_dose", "margin", "unknown")
_GRIDS = ("is_floor", "aset", "rset", "margin_map")


@dataclass(frozen=True, eq=False, kw_only=True)
class Exposure:
    """Times are in s from the run's first frame. NaN stands for what the case has no data of.

    ASET is when a place first passes a limit, and RSET when the last person is there. Where no limit is
    passed before the case ends, ASET is infinite, and the margin is the least that it can be.
    """

    smoke: Smoke
    quantities: tuple[str, ...]  # that the case has over the floor
    interval: float  # s between its frames or the run's samples, by which a margin may be off
    worst_place: str  # where the margin is lowest, in words
    warnings: tuple[str, ...]  # which are among the run's too
    # An entry for each person.
    visibility: np.ndarray  # m, the least
    temperature: np.ndarray  # °C, the highest
    gas_dose: np.ndarray
    heat_dose: np.ndarray
    margin: np.ndarray  # s, the least of all the places where they were
    unknown: np.ndarray  # s that they spent indoors where or when there is no data
    dose_times: np.ndarray  # (people, DOSE_STEPS) when the larger dose reached each; infinite if never
    # Grids of (storeys, rows, columns), with row 0 in the south and column 0 in the west.
    corner: tuple[float, float]  # m, their least x and y
    cell: float  # m
    heights: tuple[float, ...]  # m, of the storeys
    is_floor: np.ndarray
    aset: np.ndarray
    rset: np.ndarray  # NaN where nobody was
    margin_map: np.ndarray

    @property
    def dose(self) -> np.ndarray:
        """The larger of each person's two."""
        return np.fmax(self.gas_dose, self.heat_dose)

    @property
    def where(self) -> str:
        return say_where(self.worst_place)

    def find_lowest(self) -> tuple[int, ...] | None:
        """The storey, row and column of the lowest margin."""
        if np.isnan(self.margin_map).all():
            return None
        return tuple(map(int, np.unravel_index(np.nanargmin(self.margin_map), self.margin_map.shape)))

    def locate(self, storey: int, row: int, column: int) -> tuple[float, ...]:
        x, y = self.corner
        return x + (column + 0.5) * self.cell, y + (row + 0.5) * self.cell, self.heights[storey]

    def summary(self) -> dict[str, Any]:
        """`verdict` is "too late", "in doubt" or "in time"."""
        lowest = self.find_lowest()
        below = self.margin_map[self.margin_map < 0]
        figures: dict[str, Any] = {
            "lowest_margin": lowest and _round(self.margin_map[lowest]),
            "margin_is_at_least": bool(lowest and np.isinf(self.aset[lowest])),
            "place": self.worst_place or None,
            "position": lowest and [round(value, 3) for value in self.locate(*lowest)],
            "area_below_zero": round(len(below) * self.cell**2, 2),
            "margin_deficit": round(float(-below.sum()) * self.cell**2, 1) + 0,
            "area_unknown": round(
                int((np.isfinite(self.rset) & np.isnan(self.margin_map)).sum()) * self.cell**2, 2
            ),
            "people_past_limit": int(((self.margin < 0) | (self.dose > self.smoke.dose_limit)).sum()),
            "people_unknown": int((self.unknown > 0).sum()),
            "worst_visibility": _round(np.fmin.reduce(self.visibility, initial=np.nan)),
            "highest_temperature": _round(np.fmax.reduce(self.temperature, initial=np.nan)),
            "highest_dose": _round(np.fmax.reduce(self.dose, initial=np.nan)),
            "speed_law": self.smoke.speed_law,
        }
        verdict, text = self._judge(figures)
        return {"verdict": verdict, "text": text, **figures}

    def _judge(self, figures: dict[str, Any]) -> tuple[str, str]:
        margin = figures["lowest_margin"]
        everyone = len(self.margin)
        unknown = (
            f"{figures['people_unknown']:,} of {everyone:,} people were where or when the case has no data"
        )
        if figures["people_past_limit"]:
            text = f"Not everyone is out in time: {figures['people_past_limit']:,} of {everyone:,} people "
            if margin is None or margin >= 0:
                return "too late", f"{text}take a dose above {self.smoke.dose_limit:g}."
            text += f"meet air past a limit. The margin is lowest {self.where}, where the last person is "
            text += f"{-margin:.0f} s too late, and below zero on {figures['area_below_zero']:,.0f} m²."
            return "too late", text + (
                f" It may be worse, since {unknown}." if figures["people_unknown"] else ""
            )
        if figures["people_unknown"] or margin is None:
            known = "" if margin is None else " Where it has data, nobody meets air past a limit."
            return "in doubt", f"It is not known whether everyone is out in time: {unknown}.{known}"
        if "extinction" not in self.quantities:
            return "in doubt", "Nobody meets heat or gases past a limit, but the case says nothing of smoke."
        if figures["margin_is_at_least"]:
            return (
                "in time",
                f"Nobody meets air past a limit. The margin is at least {margin:.0f} s everywhere.",
            )
        lowest = f"The lowest margin is {margin:.0f} s, {self.where}"
        if margin < self.interval:
            return "in doubt", f"{lowest}. Frames are {self.interval:.3g} s apart, so it may be none."
        return "in time", f"Nobody meets air past a limit. {lowest}."

    def to_parts(self) -> tuple[dict[str, Any], dict[str, np.ndarray]]:
        """What JSON can hold, and the arrays."""
        arrays = {name: value for name, value in vars(self).items() if isinstance(value, np.ndarray)}
        rest = {
            field.name: to_table(getattr(self, field.name))
            for field in fields(self)
            if field.name not in arrays
        }
        return rest, arrays

    @classmethod
    def from_parts(cls, rest: dict[str, Any], load: Callable[[str], np.ndarray]) -> "Exposure":
        """Raises ValueError, TypeError or KeyError if they are damaged."""
        x, y = map(float, rest["corner"])
        heights = tuple(map(float, rest["heights"]))
        people = load("margin").size
        grid = (len(heights), *load("aset").shape[1:3])
        shapes = {**dict.fromkeys(_OF_PEOPLE, (people,)), **dict.fromkeys(_GRIDS, grid)}
        shapes["dose_times"] = (people, len(DOSE_STEPS))
        arrays = {name: load(name).astype(bool if name == "is_floor" else np.float32) for name in shapes}
        if (
            len(grid) != 3
            or not all(grid)
            or any(arrays[name].shape != shape for name, shape in shapes.items())
        ):
            raise ValueError("the arrays of its smoke do not fit together")
        if not all(abs(value) < 1e9 for value in (x, y, *heights)) or not 0 < float(rest["cell"]) < 1e6:
            raise ValueError("the maps of its smoke lie nowhere")
        return cls(
            smoke=from_table(Smoke, rest["smoke"]),
            quantities=tuple(map(str, rest["quantities"])),
            interval=float(rest["interval"]),
            worst_place=str(rest["worst_place"]),
            warnings=tuple(map(str, rest["warnings"])),
            corner=(x, y),
            cell=float(rest["cell"]),
            heights=heights,
            **arrays,
        )


def _round(value: Any) -> float | None:
    return round(float(value), 4) + 0 if math.isfinite(value) else None
