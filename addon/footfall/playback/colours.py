"""What people's colours mean. Categories use Okabe and Ito's palette; the ramp grows steadily lighter.

Both can be told apart with any common kind of colour blindness.
"""

from typing import NamedTuple

import numpy as np

from simcore import Measures, Run
from simcore.analysis import list_groups
from simcore.exposure import DOSE_STEPS

from ..blender.datablocks import Colour
from .motion import Motion, exits_taken

COLOURS = 8  # in every palette, at most


def linear(*codes: str) -> list[Colour]:
    """sRGB hex codes as the linear colours that Blender stores."""
    values = np.array([list(bytes.fromhex(code)) for code in codes]) / 255
    values = np.where(values <= 0.04045, values / 12.92, ((values + 0.055) / 1.055) ** 2.4)
    return [(red, green, blue) for red, green, blue in values.tolist()]


_CLOTHING = linear("e4572e", "1f6fd0", "f2a516", "c2255c", "0f9fb5", "6741b8", "d7263d", "27408b")
CATEGORIES = linear("0072b2", "e69f00", "009e73", "d55e00", "56b4e9", "cc79a7", "f0e442", "555555")
_RAMP = linear("4636b8", "8a35b8", "c2438f", "ea6f5a", "fca636", "f6e03a")
_LIMITS = {"speed": (0.25, 0.5, 0.75, 1.0, 1.25), "density": (0.5, 1.0, 2.0, 3.0, 4.0), "dose": DOSE_STEPS}
_TITLES = {"speed": "Speed, m/s", "density": "People per m²", "dose": "Dose (FED)"}


class Legend(NamedTuple):
    """A label for each colour; or, on a ramp, for each border between two."""

    title: str
    colours: list[Colour]
    labels: list[str]


def _categories(title: str, names: tuple[str, ...], index: np.ndarray) -> tuple[Legend, np.ndarray]:
    """Neighbours in the list share a colour when there are too many. Index -1 is "None"."""
    used = np.unique(index[index >= 0])
    has_none = bool((index < 0).any())
    shares = np.array_split(used, min(len(used), COLOURS - has_none)) if len(used) else []
    colour = np.full(len(names) + 1, len(shares), np.int8)
    for number, share in enumerate(shares):
        colour[share] = number
    labels = [names[share[0]] + (f" +{len(share) - 1}" if len(share) > 1 else "") for share in shares]
    colours = CATEGORIES[: len(shares)] + CATEGORIES[-1:] * has_none
    return Legend(title, colours, labels + (["None"] if has_none else [])), colour[index]


def by_group(run: Run) -> tuple[Legend, np.ndarray]:
    group, names = list_groups(run)
    return _categories("Group", names, group)


def _by_person(run: Run, meaning: str) -> tuple[Legend, np.ndarray]:
    if meaning == "group":
        return by_group(run)
    if meaning == "exit" and run.outcome is None:  # where people were last seen
        measures = Measures(run)
        return _categories("Exit", tuple(exit.name for exit in measures.exits), measures.people.exit)
    if meaning == "exit":
        return _categories("Exit", tuple(exit.name for exit in run.layout.exits), exits_taken(run))
    return Legend("", _CLOTHING, []), np.random.default_rng(1).integers(COLOURS, size=run.people, dtype="i1")


def _lacks_doses(run: Run, meaning: str) -> bool:
    return meaning == "dose" and (run.exposure is None or bool(np.isnan(run.exposure.dose).all()))


def make_legend(run: Run, meaning: str) -> Legend:
    if _lacks_doses(run, meaning):
        return Legend("Dose", CATEGORIES[-1:], ["No gases or heat"])
    if meaning in _LIMITS:
        return Legend(_TITLES[meaning], _RAMP, [f"{limit:g}" for limit in _LIMITS[meaning]])
    return _by_person(run, meaning)[0]


def compute_colours(motion: Motion, meaning: str) -> np.ndarray:
    """Each state's index into the legend's colours."""
    if _lacks_doses(motion.run, meaning):
        return np.zeros(len(motion.state_rows), np.int8)
    if meaning == "dose":
        reached = motion.run.exposure.dose_times[motion.of_states(motion.person)]
        return (reached <= motion.state_frame[:, None] * motion.run.dt).sum(axis=1, dtype=np.int8)
    if meaning not in _LIMITS:
        return motion.of_states(_by_person(motion.run, meaning)[1][motion.person])
    values = getattr(motion, meaning)
    for _ in range(3):  # so that nobody flickers between two colours
        values = motion.smoothed(values)
    return np.digitize(values, _LIMITS[meaning]).astype(np.int8)
