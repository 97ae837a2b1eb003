"""Warnings about the people who are still inside when a run ends."""

import numpy as np
import shapely

from ..engine.state import NO_ROUTE, WALKING, World
from ..errors import format_place, list_places, list_some, say_where
from ..prepare.setup import Setup
from ..run import Run
from ..space.build.flood import label_pairs
from ..space.surface import CELL, ROUTE_CLEARANCE
from .world import read_time

_STUCK_TIME = 30.0  # s
_STUCK_RADIUS = 0.7  # m
_ONE_CROWD = 1.0  # m between neighbours
_MAX_NAMED = 4
_CELL_DIAGONAL = CELL * 2**0.5  # m


def describe_remaining(setup: Setup, world: World, run: Run, *, was_stopped: bool) -> list[str]:
    """`was_stopped` says whether the run ended before its time limit."""
    assert run.outcome is not None
    crowd = world.crowd
    now = read_time(world)
    present = crowd.people[: crowd.progress["slots"][0]]
    stranded = np.sort(present[present["status"] == NO_ROUTE], order="id")
    is_wheeled = crowd.extras["is_wheeled"][stranded["id"]]
    groups = np.repeat(np.arange(len(setup.groups)), [start.people for start in setup.starts])
    helps = np.array([group.helps for group in setup.groups], bool)[groups[present["id"]]]
    is_help_coming = bool(
        (helps & np.isnan(crowd.left_at[present["id"]]) & ~run.outcome.stays[present["id"]]).any()
    )
    warnings = _describe_stranded_wheelchairs(setup, stranded[is_wheeled], now if is_help_coming else None)
    if len(stranded := stranded[~is_wheeled]):
        first = stranded[0]
        by_lift = setup.site.can_leave_by_lift[first["cell"]] > setup.site.can_leave[first["cell"]]
        by_lift &= not setup.groups[groups[first["id"]]].use_lifts
        place = format_place(setup.site.space.centres(stranded["cell"][:1])[0])
        warnings.append(
            f"{len(stranded)} of {len(crowd.people)} people have no route and stand still, such as person "
            f"{stranded['id'][0]} at {place}. Look there for a missing door or exit."
            + _describe_wide_bodies(setup, stranded)
            + (" A lift serves that floor, for groups with use_lifts." if by_lift else "")
        )
    looping = sum(start.people for group, start in zip(setup.groups, setup.starts, strict=True) if group.loop)
    if stopped := int(run.outcome.incapacitated.sum()):
        warnings.append(
            f"{stopped:,} of {run.people:,} people were incapacitated by smoke or heat. They are not out, "
            "and the evacuation time leaves them out."
        )
    if sheltered := int(run.outcome.sheltered.sum()):
        warnings.append(
            f"{sheltered:,} of {run.people:,} people wait in a refuge. They are not out, and the evacuation "
            "time leaves them out. Add helpers to fetch them."
        )
    walking = int((np.isnan(crowd.left_at) & ~run.outcome.stays).sum())
    if walking and was_stopped:
        warnings.append(f"The run was stopped at {now:.1f} s, before {walking} people had left.")
    elif walking > looping:
        stuck = _find_stuck(run, present["id"][(present["status"] == WALKING)])
        if len(stuck):
            warnings.append(_describe_stuck(setup, stuck, now))
        if walking - looping > len(stuck):
            warnings.append(
                f"{walking - looping - len(stuck)} people had not left by {now:g} s. Raise the duration."
            )
    return warnings


def _describe_stranded_wheelchairs(
    setup: Setup, stranded: np.ndarray, helped_until: float | None
) -> list[str]:
    """`helped_until` is the s at which the run ended, if helpers were then still at work."""
    if not len(stranded):
        return []
    points = setup.site.space.centres(stranded["cell"][:_MAX_NAMED]).tolist()
    places = list_some(
        list(dict.fromkeys(say_where(setup.site.name_place(tuple(point))) for point in points))
    )
    is_one = len(stranded) == 1
    who = "1 person in a wheelchair" if is_one else f"{len(stranded):,} people in wheelchairs"
    where = places if is_one else f"such as {places}"
    if helped_until is not None:
        return [
            f"{who} had not been fetched by {helped_until:g} s, {where}, and so no route is listed for them. "
            "Raise the duration, or add helpers."
        ]
    has_unused_lift = setup.site.lifts.lifts and any(
        each.is_wheeled and not each.use_lifts for each in setup.groups
    )
    cure = "Let their group use lifts." if has_unused_lift else "Add a lift, a refuge or helpers."
    return [
        f"{who} {'has' if is_one else 'have'} no way to an exit, a lift or a refuge, and will stay behind, "
        f"{where}. {cure}"
    ]


def _describe_wide_bodies(setup: Setup, stranded: np.ndarray) -> str:
    """What else may strand people who are wider than usual."""
    sizes = setup.journeys.legs["size"][stranded["leg"]]
    if not sizes.any():
        return ""
    gap = 2 * (ROUTE_CLEARANCE + setup.journeys.extra_radii[sizes.max()])
    return (
        f" {np.count_nonzero(sizes)} of them are in a group with wide bodies, which pass no gap under "
        f"{gap:.2f} m and are sure of one from {gap + _CELL_DIAGONAL:.2f} m."
    )


def _find_stuck(run: Run, walkers: np.ndarray) -> np.ndarray:
    """(n, 3) where those walkers are who have stood still for long, with nobody near them moving either."""
    frames = round(_STUCK_TIME / run.dt)
    if run.frames <= frames:
        return np.zeros((0, 3))
    ids, ends = run.at_frame(-1)
    earlier, starts = run.at_frame(-1 - frames)
    _, now, before = np.intersect1d(ids, earlier, return_indices=True)
    has_moved = np.ones(len(earlier), bool)  # as those have who left
    has_moved[before] = np.linalg.norm(ends[now] - starts[before], axis=1) > _STUCK_RADIUS
    still = ends[now][~has_moved[before] & np.isin(ids[now], walkers)]
    crowd = _label_crowds(np.vstack([still, starts[has_moved]]))
    return still[~np.isin(crowd[: len(still)], crowd[len(still) :])]


def _label_crowds(points: np.ndarray) -> np.ndarray:
    """Number the sets of (n, 3) points that stand close together."""
    spots = shapely.points(points[:, :2])
    one, other = shapely.STRtree(spots).query(spots, "dwithin", distance=_ONE_CROWD)
    is_close = np.abs(points[one, 2] - points[other, 2]) < _ONE_CROWD
    return label_pairs(len(points), one[is_close], other[is_close])


def _describe_stuck(setup: Setup, stuck: np.ndarray, now: float) -> str:
    crowd = _label_crowds(stuck)
    sizes = np.bincount(crowd)
    places: list[str] = []
    for number in np.argsort(-sizes, kind="stable"):
        middle = np.median(stuck[crowd == number], axis=0)
        name = setup.site.space.graph.name_place(tuple(middle)) if len(places) < _MAX_NAMED else None
        places.append(f"{sizes[number]} at {list_places([middle])}" + (f" ({name})" if name else ""))
    return (
        f"{len(stuck)} people had not left by {now:g} s, and are stuck: {list_some(places, _MAX_NAMED)}. "
        f"They have not moved for {_STUCK_TIME:g} s. Look there for a narrow gap, or a door that is shut."
    )
