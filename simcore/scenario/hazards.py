"""The [smoke] table: where the smoke comes from, how people react to it, and what counts as too much."""

from dataclasses import dataclass, replace
from typing import Any

from ..errors import InputError
from ..geometry.polygons import Point
from ..schema import check_settings, choice, file_path, number, point, setting
from .places import MAX_TIME

EVEN_QUANTITIES = ("extinction", "temperature", "carbon_monoxide", "carbon_dioxide", "oxygen")
LIMITS = ("visibility_limit", "temperature_limit", "dose_limit")
MAX_VISIBILITY = 30.0  # m, as in FDS


def _even(help: str, unit: str, low: float, high: float) -> Any:
    return setting(
        number, None, f"{help}, the same everywhere, in place of a file", unit=unit, low=low, high=high
    )


@dataclass(frozen=True, kw_only=True)
class Smoke:
    """The smoke of an FDS case in `file`, or air that is the same everywhere and at all times."""

    file: str = setting(file_path, "", "The .smv file of an FDS case", is_file=True)
    offset: Point = setting(point, (0.0, 0.0, 0.0), "Where the case's origin lies in the model", unit="m")
    turn: float = setting(
        number, 0.0, "How far the case is turned anticlockwise about its origin", unit="°", low=-360, high=360
    )
    start: float = setting(
        number, 0.0, "The time of the fire at which the run starts", unit="s", low=-MAX_TIME, high=MAX_TIME
    )
    extinction: float | None = _even("The extinction coefficient", "/m", 0, 1000)
    temperature: float | None = _even("The temperature", "°C", -50, 2000)
    carbon_monoxide: float | None = _even("Carbon monoxide", "ppm", 0, 1e6)
    carbon_dioxide: float | None = _even("Carbon dioxide by volume", "%", 0, 100)
    oxygen: float | None = _even("Oxygen by volume", "%", 0, 100)
    height: float = setting(
        number, 2.0, "The height above the floor at which the air is sampled", unit="m", low=0.5, high=3
    )
    speed_law: str = setting(
        choice,
        "frantzich-nilsson",
        "How smoke slows people",
        choices={
            "frantzich-nilsson": "By 8 % of their speed for each 1/m, as in FDS+Evac",
            "fridolf": "By 0.34 m/s for each metre of visibility under 3 m (Fridolf 2019)",
            "none": "Not at all",
        },
    )
    noticed_at: float = setting(
        number,
        0.1,
        "The extinction at which people stop waiting and set off",
        unit="/m",
        low=0.001,
        high=1000,
    )
    avoidance: float = setting(
        number, 3.0, "The metres that people add to their way to avoid one of smoke at 1/m", low=0, high=100
    )
    incapacitating_dose: float = setting(
        number, 1.0, "The dose of gases or of heat (FED) that stops a person", low=0.01, high=100
    )
    visibility_factor: float = setting(
        number, 3.0, "Visibility times extinction: 3 for a reflecting sign, 8 for a lit one", low=1, high=10
    )
    visibility_limit: float = setting(
        number, 10.0, "The least visibility that is tenable", unit="m", low=0.1, high=MAX_VISIBILITY
    )
    temperature_limit: float = setting(
        number, 60.0, "The highest temperature that is tenable", unit="°C", low=25, high=1000
    )
    dose_limit: float = setting(number, 0.3, "The highest dose (FED) that is tenable", low=0.001, high=100)

    def __post_init__(self) -> None:
        check_settings(self)
        object.__setattr__(self, "offset", (*self.offset, 0.0)[:3])
        given = [name for name in EVEN_QUANTITIES if getattr(self, name) is not None]
        if self.file and given:
            raise InputError(f"it has both file and {given[0]}. Remove one.")
        if not (self.file or given):
            raise InputError('it has no smoke. Give file = "case.smv", or extinction = 1.0 for even smoke.')

    def with_limits_of(self, other: "Smoke") -> "Smoke":
        return replace(self, **{name: getattr(other, name) for name in (*LIMITS, "visibility_factor")})

    @property
    def is_avoided(self) -> bool:
        """Whether routes take it into account. Even smoke is the same on every route."""
        return bool(self.file) and self.avoidance > 0
