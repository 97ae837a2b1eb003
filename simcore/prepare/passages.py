"""The doors and exits that open or close during a run."""

from dataclasses import dataclass

import numpy as np

from ..scenario.places import Door
from ..scenario.scenario import Scenario
from ..space.surface import CORE_RADIUS
from .places import locate_area
from .site import Site


@dataclass(frozen=True, eq=False)
class Passages:
    doors: tuple[tuple[Door, np.ndarray], ...]  # each with its cells
    change_times: tuple[
        float, ...
    ]  # s, ascending, at which any door or exit opens or closes, or a belt stops


def locate_passages(site: Site, scenario: Scenario, warnings: list[str]) -> Passages:
    doors = tuple((door, locate_area(site.space, door, CORE_RADIUS, warnings)) for door in site.doors)
    duration = scenario.settings.duration
    times = set()
    for passage in (*site.exits, *site.doors):
        times |= {time for time in (passage.opens, passage.closes) if time is not None}
        if passage.opens is not None and passage.opens >= duration:
            warnings.append(
                f"{type(passage).__name__} {passage.name!r} opens at {passage.opens:g} s, and the run ends "
                f"by {duration:g} s. Raise the duration, or open it sooner."
            )
    times |= {each.stops for each in site.belts.escalators if each.stops}
    return Passages(doors, tuple(sorted(times)))
