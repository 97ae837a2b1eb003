"""Which body each person of a run gets, and how tall they are."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from simcore import Run
from simcore.analysis import list_groups

from ..figure import BUILDS, HEIGHT
from ..motion import mask_wheeled
from . import body_file
from .body import Body
from .seated_body import seat
from .simple_body import make_simple_body, simplify
from .skeleton import Joints

_AGES = ("adult", "elderly", "child")
# How often each of _AGES comes up, in a group of that profile or with that setting.
_MIXES = {"adult": (0.9, 0.1, 0), "elderly": (0, 1, 0), "child": (0, 0, 1), "all": (0.68, 0.14, 0.18)}
_MIX_OF_PROFILE = {"child": "child", "elderly": "elderly", "reduced-mobility": "elderly"} | {
    f"{sex}-impaired-{grade}": "elderly" for sex in ("woman", "man") for grade in (1, 2)
}
_SPREAD = (0.965, 1.035)  # of height, among those who share a body
_SIMPLE_HEIGHTS = {"adult": (1.58, 1.87), "elderly": (1.55, 1.75), "child": (1.25, 1.45)}  # m


class Troupe(NamedTuple):
    bodies: list[Body]  # those in use, each scaled to HEIGHT
    body: np.ndarray  # (people,) index into `bodies`
    size: np.ndarray  # (people,) their height as a share of HEIGHT
    is_real: bool


def has_real_bodies() -> bool:
    return bool(body_file.read_bodies(body_file.BODY_FILE))


def _measure(body: Body) -> float:
    """The height without the hair, in m."""
    skin = body.skin
    return float(skin.vertices[skin.faces[skin.made_of == "skin"], 2].max())


def _normalise(body: Body) -> Body:
    scale = HEIGHT / _measure(body)
    skin = body.skin._replace(vertices=body.skin.vertices * scale)
    return replace(body, joints=Joints(*np.array(body.joints) * scale), skin=skin)


def _draw_ages(run: Run, profiles: Mapping[str, str], ages: str, chance: np.ndarray) -> np.ndarray:
    group, names = list_groups(run)
    mixes = [
        _MIX_OF_PROFILE.get(profiles.get(name, ""), "adult") if ages == "auto" else ages for name in names
    ]
    bounds = np.cumsum([_MIXES[mix] for mix in mixes], axis=1)[group, :-1]
    return (chance[:, None] >= bounds).sum(axis=1)


def cast_troupe(run: Run, profiles: Mapping[str, str], ages: str, *, wants_real: bool) -> Troupe:
    """`profiles` are those of the groups, by name, and `ages` is the setting. The draw is always the same."""
    troupe = _cast_standing(run, profiles, ages, wants_real)
    used, body = np.unique(2 * troupe.body + mask_wheeled(run), return_inverse=True)
    bodies = [
        seat(troupe.bodies[number]) if is_seated else troupe.bodies[number]
        for number, is_seated in zip(*np.divmod(used, 2), strict=True)
    ]
    return troupe._replace(bodies=bodies, body=body)


def _cast_standing(run: Run, profiles: Mapping[str, str], ages: str, wants_real: bool) -> Troupe:
    for_age, for_body, for_height = np.random.default_rng(0).random((run.people, 3)).T
    age = _draw_ages(run, profiles, ages, for_age)
    if not (wants_real and has_real_bodies()):
        least, most = np.array([_SIMPLE_HEIGHTS[name] for name in _AGES])[age].T
        used, body = np.unique((for_body * len(BUILDS)).astype(int), return_inverse=True)
        size = (least + for_height * (most - least)) / HEIGHT
        return Troupe([make_simple_body(number) for number in used], body, size, is_real=False)
    real = body_file.read_bodies(body_file.BODY_FILE)
    chosen = np.zeros(run.people, int)
    for number, name in enumerate(_AGES):
        offered = np.flatnonzero([body.age == name for body in real])
        chosen[age == number] = offered[(for_body[age == number] * len(offered)).astype(int)]
    used, body = np.unique(chosen, return_inverse=True)
    heights = np.array([_measure(real[number]) for number in used])
    size = heights[body] / HEIGHT * np.interp(for_height, (0, 1), _SPREAD)
    return Troupe([_normalise(real[number]) for number in used], body, size, is_real=True)


def list_far_bodies(troupe: Troupe) -> list[Body]:
    if not troupe.is_real:
        return troupe.bodies
    return [
        simplify(body) if body.standing is None else seat(simplify(body.standing)) for body in troupe.bodies
    ]
