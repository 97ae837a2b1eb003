"""The settings of a simulation."""

from dataclasses import dataclass
from typing import Any

from ..errors import InputError
from ..models import MODELS
from ..schema import check_settings, choice, file_path, flag, number, setting, whole_number
from .places import MAX_TIME


def _of(model: str, default: float, help: str, low: float, high: float, unit: str = "") -> Any:
    return setting(number, default, help, model=model, low=low, high=high, unit=unit)


@dataclass(frozen=True, kw_only=True)
class Settings:
    """The [simulation] table. A behaviour that is not set is on or off as the model has it."""

    duration: float = setting(
        number,
        600.0,
        "The time limit; a run ends sooner when everyone who can leave has left",
        unit="s",
        low=0.1,
        high=MAX_TIME,
    )
    seed: int = setting(whole_number, 1, "The same seed gives the same run", low=0, high=2**31 - 1)
    model: str = setting(choice, "social-force", "How people move", choices=tuple(MODELS))
    crowd: str = setting(
        choice,
        "measured",
        "Follow laboratory experiments, or the slower flows of design practice",
        choices={
            "measured": "Door flows and speeds as in laboratory experiments",
            "design": "Door and stair flows as in the SFPE hand method, on effective width",
        },
    )
    record_interval: float = setting(number, 0.1, "The time between frames", unit="s", low=0.01, high=10)
    time_step: float = setting(
        number,
        0.05,
        "The longest step; it is shortened to suit the model and the time between frames",
        unit="s",
        low=0.001,
        high=0.1,
    )

    deflection: bool | None = setting(flag, None, "People who meet head-on step aside")
    priority: bool | None = setting(flag, None, "Those far from their goal push harder than those near it")
    yielding: bool | None = setting(flag, None, "Some of the jammed slacken for a moment to let others by")
    replanning: bool | None = setting(flag, None, "People look for a quicker way round a crowd")
    costly_rooms: bool | None = setting(flag, None, "Routes take the cost of zones into account")
    exit_choice: bool | None = setting(flag, None, "People leave a queue for an exit that will be quicker")

    cautious_rear_weight: float = _of(
        "cautious", 0.6, "How much someone straight behind counts (lambda)", 0, 1
    )
    cautious_standing_room: float = _of(
        "cautious", 0.36, "The way ahead needed at rest, centre to centre", 0, 1, "m"
    )
    cautious_headway: float = _of("cautious", 0.4, "The further way ahead needed for each m/s", 0, 1.5, "s")
    cautious_reaction_time: float = _of(
        "cautious", 0.5, "The shorter, the harder people brake", 0.05, 10, "s"
    )

    pedsim_desired: float = _of("pedsim", 1.0, "The strength of the pull along the route", 0, 100)
    pedsim_social: float = _of("pedsim", 2.1, "The strength of the push between people", 0, 100)
    pedsim_obstacle: float = _of("pedsim", 1.0, "The strength of the push from the nearest wall", 0, 100)
    pedsim_look_ahead: float = _of("pedsim", 1.0, "The strength of the turn from oncoming people", 0, 100)

    cell_size: float = _of("cellular", 0.5, "The side of a cell, which holds one person", 0.3, 2, "m")
    cellular_k_distance: float = _of(
        "cellular", -5.0, "The weight of a cell's distance to the exit (k1)", -50, 0
    )
    cellular_k_open: float = _of("cellular", 1.0, "The weight of its neighbours that are floor (k2)", -10, 10)
    cellular_k_empty: float = _of(
        "cellular", 1.0, "The weight of its neighbours that are empty (k3)", -10, 10
    )

    weights: str = setting(
        file_path,
        "",
        "A file from `simcore train`; with none, the network that comes with Footfall",
        model="neural",
        is_file=True,
    )

    def __post_init__(self) -> None:
        check_settings(self)
        if self.crowd == "design" and self.model != "social-force":
            raise InputError(
                f"the design crowd is made for social-force, not {self.model}. Change one of them."
            )
