"""Who keeps together with whom, and what else sets some people apart from an ordinary walker."""

import math

import numpy as np

from ..engine.movement import STAIR_SLOPE, slope_speed_factor
from ..engine.state import EXTRA, NO_PARTY
from ..scenario.distributions import draw
from ..scenario.groups import Group
from ..scenario.profiles import PROFILES, WHEELCHAIR_RAMP
from ..schema import list_settings


def draw_party_sizes(group: Group, people: int, rng: np.random.Generator) -> np.ndarray:
    """In the order of the group's people. The last party has those who are left."""
    if group.party_size is None:
        return np.array([people]) if group.party else np.ones(people, int)
    drawn = np.rint(draw(group.party_size, people, list_settings(Group)["party_size"], rng)).astype(int)
    ends = np.cumsum(drawn)
    return np.diff(np.append(ends[ends < people], people), prepend=0)


def _number_parties(groups: tuple[Group, ...], sizes: list[np.ndarray]) -> np.ndarray:
    numbers = []
    named: dict[str, int] = {}
    first = 0
    for group, own in zip(groups, sizes, strict=True):
        start = named.setdefault(group.party, first) if group.party else first
        numbers.append(start + np.repeat(np.arange(len(own)), own))
        first += len(own)
    party = np.concatenate(numbers)
    is_joined = np.bincount(party)[party] > 1
    party[is_joined] = np.unique(party[is_joined], return_inverse=True)[1]
    return np.where(is_joined, party, NO_PARTY)


def _set_slope_factors(extras: np.ndarray, group: Group) -> None:
    """They make the speed along a stair, or for a wheelchair along a ramp, the one that is asked for."""
    profile = PROFILES[group.profile]
    slope = WHEELCHAIR_RAMP if group.is_wheeled else STAIR_SLOPE
    extras["full_slope"] = slope
    for name, speed, share, rise in (
        ("down_factor", group.speed_down, profile.down, -slope),
        ("up_factor", group.speed_up, profile.up, slope),
    ):
        shares = share if speed is None else speed / extras["free_speed"]
        usual = slope_speed_factor.py_func(rise) * math.hypot(1, slope)  # type: ignore[attr-defined]
        extras[name] = 1 if shares is None else shares / usual


def make_extras(
    groups: tuple[Group, ...], party_sizes: list[np.ndarray], people: np.ndarray, rng: np.random.Generator
) -> np.ndarray:
    """An EXTRA for each of the PERSON. Those of a party are made to set off together."""
    extras = np.zeros(len(people), EXTRA)
    extras["free_speed"] = people["speed"]
    extras["pace"] = np.inf
    extras["haste"] = rng.random(len(people))
    extras["party"] = party = _number_parties(groups, party_sizes)
    ends = np.cumsum([sizes.sum() for sizes in party_sizes])
    for group, own in zip(groups, np.split(extras, ends[:-1]), strict=True):
        own["is_wheeled"] = group.is_wheeled
        own["is_stranger"] = not group.familiar
        _set_slope_factors(own, group)
    # Whoever has the fewest ways leads: a wheelchair, or else the slowest.
    extras["rank"] = np.argsort(np.lexsort((people["speed"], ~extras["is_wheeled"])))
    extras["haste"][extras["is_wheeled"] | (party != NO_PARTY)] = 1  # they stand on a belt
    members = np.flatnonzero(party != NO_PARTY)
    latest = np.zeros(party.max() + 1, np.float32)
    np.maximum.at(latest, party[members], people["waits_until"][members])
    people["waits_until"][members] = latest[party[members]]
    extras["is_used"] = extras["is_wheeled"] | extras["is_stranger"] | (party != NO_PARTY)
    extras["is_used"] |= (extras["down_factor"] != 1) | (extras["up_factor"] != 1)
    return extras
