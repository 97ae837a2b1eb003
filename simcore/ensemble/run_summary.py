"""What an ensemble keeps of one run. The positions are not kept, since the seed gives them again."""

from dataclasses import dataclass
from typing import Any

from ..analysis.measures import Measures, round_figures
from ..run import Run

SHARES = range(2, 101, 2)  # % of the people


@dataclass(frozen=True, kw_only=True)
class RunSummary:
    seed: int
    people: int
    evacuated: int
    no_route: int
    finished: bool  # whether all with a route left; if not, the times are the run's length, and too short
    evacuation_time: float  # s
    time_95: float  # s
    mean_queued: float  # s
    time_lost: float  # person-seconds
    times_until: list[float | None]  # s until each of SHARES had left
    exits: dict[str, int]  # people
    worst_jam: dict[str, Any] | None  # its place, storey, position and the person-seconds lost
    warnings: list[str]
    incapacitated: int = 0
    in_refuge: int = 0
    smoke: dict[str, Any] | None = None  # the summary of its Exposure

    @classmethod
    def of(cls, run: Run) -> "RunSummary":
        measures = Measures(run)
        figures = run.summary()
        times = {"evacuation_time": measures.evacuation_time, "time_95": measures.time_until(0.95)}
        jam = next(iter(measures.jams), None)
        measured = {
            **{name: run.duration if time is None else time for name, time in times.items()},
            "finished": measures.evacuation_time is not None,
            "mean_queued": float(measures.people.queued.mean()),
            "time_lost": float(measures.people.lost.sum()),
            "times_until": [measures.time_until(share / 100) for share in SHARES],
            "exits": {exit.name: exit.people for exit in measures.exits[: len(run.layout.exits)]},
            "worst_jam": jam and {key: getattr(jam, key) for key in ("place", "storey", "position", "lost")},
        }
        given = {key: figures[key] for key in ("seed", "people", "evacuated", "warnings")}
        given |= {key: figures[key] for key in ("incapacitated", "in_refuge", "smoke") if key in figures}
        return cls(**given, no_route=len(figures["no_route"]), **round_figures(measured))


@dataclass(frozen=True)
class Failure:
    reason: str
