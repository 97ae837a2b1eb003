"""An ensemble's results: each design's spread, and how it compares with the first."""

import json
from collections import Counter
from dataclasses import asdict, dataclass, field
from typing import Any

import numpy as np

from ..analysis.measures import round_figures
from ..errors import InputError
from ..scenario.scenario import Scenario
from ..scenario.variants import set_seed
from ..schema import suggest
from .run_summary import RunSummary
from .statistics import describe, paired

VERSION = 1
FIGURES = ("evacuation_time", "time_95", "mean_queued", "time_lost")
_STAYING = {"no_route": "with no route", "incapacitated": "incapacitated", "in_refuge": "in a refuge"}
_MAX_WARNINGS = 5  # of one design's runs


@dataclass(frozen=True, kw_only=True)
class Design:
    name: str
    settings: dict[str, Any]  # the [simulation] table, without the seed
    trials: tuple[RunSummary, ...]  # in order of seed
    failures: tuple[tuple[int, str], ...]  # a seed, and why its run failed

    def values(self, figure: str) -> list[float]:
        return [getattr(run, figure) for run in self.trials]

    def pick(self, which: str) -> RunSummary:
        """The "median" or the "worst" run. Of two in the middle, it is the slower."""
        if which not in ("median", "worst"):
            raise InputError(f"No run is called {which!r}. Use 'median' or 'worst'.")
        if not self.trials:
            raise InputError(f"Every run of {self.name!r} failed: {self.failures[0][1]}")
        ranked = sorted(self.trials, key=lambda run: (run.evacuation_time, run.people - run.evacuated))
        return ranked[len(ranked) // 2 if which == "median" else -1]

    def summary(self) -> dict[str, Any]:
        return {
            "name": self.name,
            "model": self.settings["model"],
            "crowd": self.settings["crowd"],
            "runs": len(self.trials),
            "failed": len(self.failures),
            "unfinished": self.values("finished").count(False),
            "people": max(self.values("people"), default=0),
            "no_route": max(self.values("no_route"), default=0),
            **{figure: describe(self.values(figure)) for figure in FIGURES},
            **{
                f"{which}_seed": self.pick(which).seed if self.trials else None
                for which in ("median", "worst")
            },
            "seeds": self.values("seed"),
            "evacuation_times": self.values("evacuation_time"),
            **({"smoke": self._summarise_smoke()} if any(run.smoke for run in self.trials) else {}),
        }

    def _summarise_smoke(self) -> dict[str, Any]:
        each = [run.smoke for run in self.trials if run.smoke]
        verdicts = Counter(figures["verdict"] for figures in each)
        margins = describe(
            [figures["lowest_margin"] for figures in each if figures["lowest_margin"] is not None]
        )
        told = ", ".join(f"{verdict} in {count}" for verdict, count in verdicts.most_common())
        lowest = "" if margins["min"] is None else f" The lowest margin of all is {margins['min']:.0f} s."
        return {
            "text": f"Of {len(each)} runs, the escape from smoke is {told}.{lowest}",
            **{
                verdict.replace(" ", "_"): verdicts[verdict]
                for verdict in ("in time", "in doubt", "too late")
            },
            "lowest_margin": margins,
            "people_past_limit": describe([figures["people_past_limit"] for figures in each]),
            "incapacitated": describe(self.values("incapacitated")),
        }

    def warnings(self) -> list[str]:
        runs = len(self.trials) + len(self.failures)
        warnings = []
        if self.failures:
            seed, reason = self.failures[0]
            warnings.append(
                f"{len(self.failures)} of {runs} runs failed and are left out. Seed {seed}: {reason}"
            )
        if unfinished := self.values("finished").count(False):
            warnings.append(
                f"In {unfinished} of {runs} runs not everyone left. Each counts with its own length, so the "
                "true times are longer. Raise the duration, and check the routes."
            )
        if stranded := max(self.values("no_route"), default=0):
            warnings.append(f"Up to {stranded} people have no route, and the times leave them out.")
        counts = Counter(warning for run in self.trials for warning in run.warnings)
        common = counts.most_common(_MAX_WARNINGS)
        return warnings + [
            text if count == runs else f"In {count} of {runs} runs: {text}" for text, count in common
        ]


@dataclass(frozen=True, kw_only=True)
class Ensemble:
    """The same seeds of one or more designs. The others are compared with the first."""

    designs: tuple[Design, ...]
    reused: int = field(default=0, compare=False)  # runs that an earlier ensemble had finished
    notes: tuple[str, ...] = ()  # what was assumed in reading the scenarios
    scenarios: dict[str, Scenario] = field(default_factory=dict, compare=False, repr=False)

    def scenario_of(self, which: str, design: str | None = None) -> Scenario:
        """The scenario that gives a design's "median" or "worst" run; by default, of the first design."""
        designs = {each.name: each for each in self.designs}
        name = self.designs[0].name if design is None else design
        if name not in designs:
            raise InputError(f"No design is named {name!r}. {suggest(name, designs)}")
        return set_seed(self.scenarios[name], designs[name].pick(which).seed)

    def comparisons(self) -> list[dict[str, Any]]:
        """How each design's evacuation time differs from the first's, in s, with a verdict."""
        return [_compare(design, self.designs[0], len(self.designs) - 1) for design in self.designs[1:]]

    def warnings(self) -> list[str]:
        """What was assumed or went wrong, in words."""
        each = [design.warnings() for design in self.designs]
        shared = [text for text in each[0] if all(text in others for others in each)]
        named = zip((design.name for design in self.designs), each, strict=True)
        return [
            *self.notes,
            *shared,
            *(f"{name}: {text}" for name, own in named for text in own if text not in shared),
        ]

    def summary(self) -> dict[str, Any]:
        """The figures that `simcore ensemble --json` prints."""
        designs = [design.summary() for design in self.designs]
        failures = [
            {"design": design.name, "seed": seed, "reason": reason}
            for design in self.designs
            for seed, reason in design.failures
        ]
        return round_figures(
            {
                "runs": sum(design["runs"] for design in designs),
                "reused": self.reused,
                "crowd": " and ".join(dict.fromkeys(design["crowd"] for design in designs)),
                "evacuation_time": designs[0]["evacuation_time"],
                "designs": designs,
                "comparisons": self.comparisons(),
                "failures": failures,
                "warnings": self.warnings(),
            }
        )


def _compare(design: Design, base: Design, comparisons: int) -> dict[str, Any]:
    """By evacuation time, seed against seed."""
    others = {run.seed: run for run in base.trials}
    pairs = [(run, others[run.seed]) for run in design.trials if run.seed in others]
    figures: dict[str, Any] = paired(
        [own.evacuation_time - other.evacuation_time for own, other in pairs], comparisons
    )
    base_mean = float(np.mean([other.evacuation_time for _, other in pairs])) if pairs else 0
    figures["percent"] = 100 * figures["difference"] / base_mean if base_mean else None
    verdict, text = _verdict(design.name, base.name, pairs, figures)
    return {
        "design": design.name,
        "against": base.name,
        "pairs": len(pairs),
        **figures,
        "verdict": verdict,
        "text": text,
    }


def _verdict(
    name: str, base: str, pairs: list[tuple[RunSummary, RunSummary]], figures: dict[str, Any]
) -> tuple[str, str]:
    name = f"“{name}”"
    base = f"“{base}”"
    if len(pairs) < 2:
        return "undecided", f"{name} cannot be told from {base} with fewer than two runs of each."
    for figure, words in _STAYING.items():
        staying = float(np.mean([getattr(own, figure) - getattr(other, figure) for own, other in pairs]))
        if abs(staying) >= 0.5:
            more, fewer = (name, base) if staying > 0 else (base, name)
            text = f"{more} leaves {abs(staying):.0f} more people {words} than {fewer}"
            return "undecided", f"{text}, so their times cannot be compared."
    low = figures["ci_low"]
    high = figures["ci_high"]
    difference = figures["difference"]
    own_cut, base_cut = (not all(run.finished for run in trials) for trials in zip(*pairs, strict=True))
    if low > 0 and not base_cut:
        verdict = "slower"
    elif high < 0 and not own_cut:
        verdict = "faster"
    elif own_cut or base_cut:
        return (
            "undecided",
            f"{name} cannot be compared with {base}, since some runs ended with people inside.",
        )
    else:
        text = f"{name} and {base} differ by no more than noise"
        interval = f"an interval of {low:+.1f} to {high:+.1f} s that more runs would narrow"
        return "noise", f"{text}: {difference:+.1f} s, with {interval}."
    size = f"{('at least ' if own_cut or base_cut else '')}{abs(difference):.1f} s"
    share = "" if figures["percent"] is None else f" ({abs(figures['percent']):.0f} %)"
    return verdict, f"{name} is {size}{share} {verdict} than {base}. That is more than noise."


def ensemble_to_json(ensemble: Ensemble) -> str:
    """All but the scenarios."""
    designs = [asdict(design) for design in ensemble.designs]
    return json.dumps(
        {"version": VERSION, "designs": designs, "reused": ensemble.reused, "notes": ensemble.notes}
    )


def ensemble_from_json(text: str, scenarios: dict[str, Scenario] | None = None) -> Ensemble:
    try:
        stored = json.loads(text)
        if stored["version"] > VERSION:
            raise InputError("These results were made by a newer Footfall. Upgrade, or run them again.")
        designs = tuple(
            Design(
                name=design["name"],
                settings=design["settings"],
                trials=tuple(RunSummary(**run) for run in design["trials"]),
                failures=tuple(map(tuple, design["failures"])),
            )
            for design in stored["designs"]
        )
        return Ensemble(
            designs=designs, reused=stored["reused"], notes=tuple(stored["notes"]), scenarios=scenarios or {}
        )
    except (ValueError, LookupError, TypeError, RecursionError):
        raise InputError("The stored results are damaged. Run them again.") from None
