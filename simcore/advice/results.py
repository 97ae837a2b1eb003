"""What a search for fixes has found."""

from dataclasses import dataclass
from typing import Any

from ..analysis.measures import round_figures
from ..analysis.target import judge_times
from ..ensemble.statistics import describe
from ..run import Run
from ..scenario.scenario import Scenario
from .changes import Change
from .trials import Saving


@dataclass(frozen=True, kw_only=True)
class Fix:
    change: Change
    saving: Saving  # on seeds that took no part in choosing it
    times: tuple[float, ...]  # s, of those seeds
    scenario: Scenario

    def summary(self) -> dict[str, Any]:
        return {
            "text": self.change.text,
            "position": self.change.position,
            "seconds_saved": self.saving.seconds,
            "ci_low": self.saving.low,
            "ci_high": self.saving.high,
            "people_freed": -self.saving.stranded,
            "cost": self.change.cost,
            "time": sum(self.times) / len(self.times),
            "slowest": max(self.times),
            "adds": self.change.to_table(),
        }


@dataclass(frozen=True, kw_only=True)
class Plan:
    """The cheapest set of changes that was found to meet the target, or else the one that came nearest."""

    is_met: bool
    text: str
    fix: Fix | None = None


@dataclass(frozen=True, kw_only=True)
class Advice:
    """How a design does over many seeds, what would improve it, and what it can least afford to lose."""

    scenario: Scenario  # the design, with its exits listed
    run: Run  # the median one
    times: tuple[float, ...]  # s, of every seed
    is_finished: bool
    text: str  # what the search for fixes found
    fixes: tuple[Fix, ...]  # from the one that saves most for its cost
    plan: Plan | None
    losses: tuple[dict[str, Any], ...]
    warnings: tuple[str, ...]

    @property
    def scenarios(self) -> list[Scenario]:
        """The design with each fix, in their order."""
        return [fix.scenario for fix in self.fixes]

    def summary(self) -> dict[str, Any]:
        """The figures that `simcore improve --json` prints. Times are in s."""
        verdict, result = judge_times(self.run, self.times, is_finished=self.is_finished)
        plan = self.plan
        figures = {
            "verdict": verdict,
            "result": result,
            "smoke": self.run.exposure and self.run.exposure.summary()["text"],
            "is_finished": self.is_finished,
            "runs": len(self.times),
            "evacuation_time": describe(self.times),
            "evacuation_times": self.times,
            "text": self.text,
            "fixes": [fix.summary() for fix in self.fixes],
            "plan": plan
            and {"is_met": plan.is_met, "text": plan.text, "fix": plan.fix and plan.fix.summary()},
            "worst_case": self.losses,
            "warnings": self.warnings,
        }
        return dict(round_figures(figures))
