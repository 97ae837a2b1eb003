"""The time of a scene's run beside that of the run before the last change."""

import json
from typing import Any, NamedTuple

from simcore import Run

from ..storage import stored
from .measure import parsed


class Timing(NamedTuple):
    seconds: float | None  # None if someone with a route never left
    out: int
    people: int
    duration: float  # s

    @property
    def text(self) -> str:
        if self.seconds is not None:
            return f"{self.seconds:,.1f} s"
        return f"over {self.duration:,.0f} s" if self.out else "nobody left"


class Comparison(NamedTuple):
    now: Timing
    before: Timing | None

    @property
    def change(self) -> str:
        """Such as "12.5 s less", or nothing if a time is missing."""
        if self.before is None or self.before.seconds is None or self.now.seconds is None:
            return ""
        gained = round(self.before.seconds, 1) - round(self.now.seconds, 1)
        return (
            f"{abs(gained):,.1f} s {'less' if gained > 0 else 'more'}" if abs(gained) > 0.01 else "the same"
        )


def get_comparison(scene: Any) -> Comparison | None:
    """None unless the scene's run was simulated in it."""
    timings = parsed(stored(scene).timings)
    return Comparison(Timing(*timings[0]), timings[1] and Timing(*timings[1])) if timings else None


def compare(run: Run, scene: Any, inputs: str) -> str:
    """What to store of a run that is about to replace the scene's. `inputs` is the digest of its scene."""
    figures = run.summary()
    now = Timing(figures["evacuation_time"], figures["evacuated"], run.people, run.duration)
    last = get_comparison(scene)
    if last is None:
        return json.dumps([now, None])
    is_repeat = stored(scene).made_from == inputs and last.now == now
    return json.dumps([now, last.before if is_repeat else last.now])
