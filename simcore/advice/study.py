"""The search for fixes: changes are chosen on some seeds, and confirmed on fresh ones."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..analysis.exits import describe_open_exits
from ..analysis.measures import Measures
from ..ensemble.results import Design
from ..errors import InputError, say_where
from ..geometry.storeys import find_ground
from ..prepare.doorways import find_doorway
from ..prepare.site import read_site
from ..scenario.project import Costs
from ..scenario.scenario import Scenario
from ..space.space import Space
from ..space.store import SpaceStore
from .candidates import Candidates
from .changes import Change, join_changes
from .results import Advice, Fix, Plan
from .trials import Saving, Trials, count_staying, is_finished, lengthen, measure_saving, simulate_seed
from .worst_case import rank_losses

_CONFIRMED = 5  # changes
_WORTH_IT = (1.0, 0.02)  # the least saving: in s, and as a share of the time
_LONGER = 4  # times the time limit, for a design that does not empty within it
_MAX_ROUNDS = 5  # of changes towards a target
_LAST_OUT = 5  # people
_WAITING_GOVERNS = 0.6  # of their time
_QUEUING_GOVERNS = 0.25  # of their time on the way
_NEW_OPENINGS = (
    "Footfall does not know which walls bear loads or resist fire, nor what ground lies outside them. Check "
    "each wider or new opening."
)
_USUAL_COSTS = "The fixes are ranked by default costs, which are no prices. Give your own in [costs]."


class Tried(NamedTuple):
    change: Change
    design: Design
    saving: Saving

    @property
    def merit(self) -> float:
        return self.saving.seconds / self.change.cost


def _pin_down(scenario: Scenario, drawn: Space, measures: Measures) -> Scenario:
    """The same design with its exits listed, and its doorways given by position, as changes need them."""
    ground = find_ground(drawn.storeys.heights)
    doorways = []
    for doorway in scenario.doorways:
        place = doorway if doorway.new else find_doorway(drawn, doorway, scenario, [])
        doorways.append(replace(doorway, name="", position=(*(place.position or ()), ground)[:3]))
    return replace(scenario, exits=scenario.exits or measures.run.layout.exits, doorways=tuple(doorways))


class Study:
    def __init__(self, scenario: Scenario, trials: Trials) -> None:
        if not scenario.is_evacuation:
            raise InputError(
                "not everyone heads for a way out, so there is no evacuation to improve. Remove the loops "
                "and goals."
            )
        self._trials = trials
        self._warnings: list[str] = []
        trials.begin("Simulating the design", 0.1)
        first = simulate_seed(scenario)
        drawn = read_site(
            Scenario(geometry=scenario.geometry), [], find_exits=False, store=SpaceStore()
        ).space
        self._drawn = drawn.graph
        self._scenario = _pin_down(scenario, drawn, first)
        (self._base,) = trials.run(self._scenario)
        if not all(self._base.values("finished")):
            self._scenario = lengthen(self._scenario, _LONGER)
            self._warnings.append(
                f"The time limit was too short, and is raised to {self._scenario.settings.duration:,g} s."
            )
            (self._base,) = trials.run(self._scenario)
        self._measures = simulate_seed(self._scenario, self._base.pick("median").seed)
        seconds, share = _WORTH_IT
        self._least = max(seconds, share * float(np.mean(self._base.values("evacuation_time"))))

    def advise(self, *, wants_fixes: bool, wants_worst_case: bool) -> Advice:
        trials = self._trials
        project = self._scenario.project
        trials.begin("Trying changes", 0.5)
        tried = self._try_changes([], self._measures) if wants_fixes else []
        trials.begin("Confirming on fresh seeds", 0.7)
        best = {
            each.change.family: each
            for each in sorted(filter(self._helps, tried), key=lambda each: each.merit)
        }
        ranked = sorted(best.values(), key=lambda each: -each.merit)[:_CONFIRMED]
        fresh, confirmed = self._confirm([each.change for each in ranked])
        fixes = [fix for fix in confirmed if fix.saving.low > 0 and fix.saving.seconds >= self._least]
        fixes = [fix for fix in fixes if not any(_is_as_good_as_whole(part, fix) for part in fixes)]
        fixes.sort(key=lambda fix: -fix.saving.seconds / fix.change.cost)
        times = (*self._base.values("evacuation_time"), *fresh.values("evacuation_time"))
        trials.begin("Looking for a way to the target", 0.85)
        plan = (
            self._plan(project.target, max(times), tried)
            if wants_fixes and project and project.target
            else None
        )
        trials.begin("Shutting each exit and stair", 1.0)
        losses = rank_losses(self._scenario, self._measures.run.layout, trials) if wants_worst_case else []
        offered = [*fixes, *([plan.fix] if plan and plan.fix else [])]
        warnings = [*self._warnings, *self._base.warnings()]
        warnings += describe_open_exits(self._measures.run, self._measures.exits)
        warnings += [_NEW_OPENINGS] * any(fix.change.doorways for fix in offered)
        warnings += [_USUAL_COSTS] * (len(fixes) > 1 and self._scenario.costs in (None, Costs()))
        return Advice(
            scenario=self._scenario,
            run=self._measures.run,
            times=times,
            is_finished=is_finished(self._base) and is_finished(fresh),
            text=self._sum_up(fixes, len(tried)) if wants_fixes else "",
            fixes=tuple(fixes),
            plan=plan,
            losses=tuple(losses),
            warnings=tuple(warnings),
        )

    def _helps(self, tried: Tried) -> bool:
        return tried.saving.seconds >= self._least and tried.saving.stranded <= 0

    def _with(self, changes: list[Change]) -> Scenario:
        return join_changes(changes).apply(self._scenario) if changes else self._scenario

    def _try_changes(self, made: list[Change], measures: Measures) -> list[Tried]:
        """Each on top of those that were `made`, of which `measures` are a run.

        One that cannot be built is left out.
        """
        changes = Candidates(
            self._with(made), measures, self._drawn, self._measures.run.layout
        ).list_changes()
        base, *designs = self._trials.run(self._with(made), [self._with([*made, each]) for each in changes])
        for change, design in zip(changes, designs, strict=True):
            if design.failures and not made:
                self._warnings.append(f"“{change.text}” could not be tried: {design.failures[0][1]}")
        return [
            Tried(change, design, measure_saving(design, base))
            for change, design in zip(changes, designs, strict=True)
            if is_finished(design)
        ]

    def _confirm(self, changes: list[Change]) -> tuple[Design, list[Fix]]:
        """The design as it is on fresh seeds, and each change on the same."""
        scenarios = [change.apply(self._scenario) for change in changes]
        base, *designs = self._trials.run(self._scenario, scenarios, is_fresh=True)
        return base, [
            Fix(
                change=change, saving=saving, times=tuple(design.values("evacuation_time")), scenario=scenario
            )
            for change, scenario, design in zip(changes, scenarios, designs, strict=True)
            if is_finished(design) and (saving := measure_saving(design, base)).stranded <= 0
        ]

    def _sum_up(self, fixes: list[Fix], tried: int) -> str:
        if fixes:
            return f"Of {tried} changes that were tried, these are the best that held up on fresh seeds."
        if not self._measures.jams:
            return "There is no jam, so no change is proposed."
        nothing = (
            f"No change saves more than noise, of the {tried} tried."
            if tried
            else "No change was found to try."
        )
        return f"{nothing} {_name_what_governs(self._measures)}"

    def _plan(self, target: float, slowest: float, tried: list[Tried]) -> Plan:
        """Add the best change for its cost until one more would do, and then take the cheapest that does."""
        cannot = f"The target of {target:,g} s cannot be met by the changes that Footfall tries."
        if stranded := max(self._base.values("no_route")):
            return Plan(
                is_met=False, text=f"{cannot} First give a way out to the {stranded:,} people who have none."
            )
        if slowest <= target and _is_within(self._base, target):
            return Plan(is_met=True, text=f"Every run is within {target:,g} s already.")
        last_start = float(np.nanmax(self._measures.people.entered + self._measures.people.delay, initial=0))
        if last_start > target:
            reason = f"The last person only sets off after {last_start:,.0f} s, so people must react sooner."
            return Plan(is_met=False, text=f"{cannot} {reason}")
        made: list[Change] = []
        measures = self._measures
        for _ in range(_MAX_ROUNDS):
            enough = [each for each in tried if _is_within(each.design, target) and each.saving.stranded <= 0]
            for last in sorted(enough, key=lambda each: each.change.cost)[:2]:
                for changes in (self._prune([*made, last.change], target), [*made, last.change]):
                    for fix in self._confirm([join_changes(changes)])[1]:
                        if max(fix.times) <= target:
                            text = f"The cheapest way found to meet {target:,g} s: {fix.change.text}."
                            return Plan(
                                is_met=True,
                                text=f"{text} The slowest run then takes {max(fix.times):,.0f} s.",
                                fix=fix,
                            )
            if not (helping := list(filter(self._helps, tried))):
                break
            best = max(helping, key=lambda each: each.merit)
            made.append(best.change)
            measures = simulate_seed(self._with(made), best.design.pick("worst").seed)
            tried = self._try_changes(made, measures)
        nearest = self._confirm([join_changes(made)])[1] if made else []
        reached = "".join(
            f" The nearest found takes {np.mean(fix.times):,.0f} s, and {max(fix.times):,.0f} s at worst: "
            f"{fix.change.text}."
            for fix in nearest
        )
        return Plan(
            is_met=False,
            text=f"{cannot}{reached} {_name_what_governs(measures)}",
            fix=next(iter(nearest), None),
        )

    def _prune(self, changes: list[Change], target: float) -> list[Change]:
        """Without those that later ones have made needless, from the dearest."""
        for change in sorted(changes[:-1], key=lambda each: -each.cost):
            rest = [each for each in changes if each is not change]
            if _is_within(self._trials.run(self._scenario, [self._with(rest)])[1], target):
                changes = rest
        return changes


def _is_as_good_as_whole(part: Fix, whole: Fix) -> bool:
    """Whether one of several doorways that are widened together saves as much by itself."""
    is_part = bool(part.change.doorways) and set(part.change.doorways) < set(whole.change.doorways)
    return is_part and whole.saving.seconds <= part.saving.high


def _is_within(design: Design, target: float) -> bool:
    is_everyone_out = is_finished(design) and not count_staying(design)
    return is_everyone_out and max(design.values("evacuation_time")) <= target


def _name_what_governs(measures: Measures) -> str:
    """By what the last people out spend their time on."""
    people = measures.people
    if not np.isfinite(people.left_at).any():
        return "Nobody gets out, so check the exits first."
    last = np.argsort(-np.nan_to_num(people.left_at))[:_LAST_OUT]
    last = last[np.isfinite(people.left_at[last])]
    waited = np.nanmean(people.entered[last] + people.delay[last])
    moving = people.left_at[last].mean() - waited
    queued = people.queued[last].mean()
    if waited > _WAITING_GOVERNS * (waited + moving):
        return f"Pre-movement governs: the last people out only set off after {waited:,.0f} s."
    if not measures.jams or queued < _QUEUING_GOVERNS * moving:
        way = people.distance[last].mean()
        return f"Walking governs: the last people out go {way:,.0f} m, and queue for {queued:,.0f} s."
    stairs = {stair.name for stair in measures.run.layout.graph.stairs}
    on_stairs = [jam for jam in measures.jams if jam.on_stair or jam.name in stairs]
    if sum(jam.lost for jam in on_stairs) > sum(jam.lost for jam in measures.jams) / 2:
        where = say_where(on_stairs[0].place)
        return f"A stair governs: most time is lost {where}. It takes a wider stair, or one more."
    return f"The queue {say_where(measures.jams[0].place)} governs, and nothing that fits there helps."
