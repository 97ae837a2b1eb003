"""A result against the user's target, in a sentence."""

from collections.abc import Sequence

from ..run import Run, describe_staying

_BY_CHANCE = 0.15  # the share by which another seed may well take longer


def judge_times(run: Run, times: Sequence[float], *, is_finished: bool) -> tuple[str, str]:
    """The verdict, which is "met", "in doubt", "missed" or "no target", and its text.

    `times` are the evacuation times in s of `run` and of any other seeds.
    """
    target = run.project.target if run.project else None
    figures = run.summary()
    staying = describe_staying(figures)
    is_failed = bool(figures.get("no_route") or figures.get("incapacitated"))
    if run.outcome is not None and not figures["evacuated"] and staying:
        return "missed" if target else "no target", f"Nobody gets out: there are {staying}."
    mean = sum(times) / len(times)
    who = f"Everyone but the {staying} is" if staying else f"All {run.people:,} people are"
    if not is_finished:
        text = f"Not everyone is out after {max(times):,.0f} s, when the run ends."
        return (
            ("no target", text)
            if target is None
            else ("missed" if max(times) >= target else "in doubt", text)
        )
    if len(times) == 1:
        text = f"{who} out in {mean:,.0f} s, in one run"
    else:
        spread = f"{min(times):,.0f} to {max(times):,.0f} s over {len(times)} runs"
        text = f"{who} out in {mean:,.0f} s on average, and in {spread}"
    if target is None:
        return "no target", f"{text}."
    late = sum(time > target for time in times)
    if late == len(times):
        return "missed", f"{text}. That misses the target of {target:,g} s by {mean - target:,.0f} s."
    if is_failed:
        return "missed", f"{text}. The target of {target:,g} s is not met, since not everyone gets out."
    if late:
        return "in doubt", f"{text}. The target of {target:,g} s is missed in {late} of them."
    if len(times) == 1 and run.outcome is not None and mean * (1 + _BY_CHANCE) > target:
        return (
            "in doubt",
            f"{text}. That is so near the target of {target:,g} s that another run may miss it.",
        )
    spare = f"with {target - max(times):,.0f} s to spare" + " in the slowest" * (len(times) > 1)
    return "met", f"{text}. That is within the target of {target:,g} s, {spare}."
