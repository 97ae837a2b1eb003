"""Whether a reading of a table's columns gives a crowd that could exist, and which reading does so best."""

from typing import NamedTuple

import numpy as np

from ..options import METRES, ReadOptions
from .samples import Samples

_MIN_ROWS = 6  # fewer say nothing
CLEARLY_SHORTER = 0.25  # of the moves of another reading
_SMOOTH = 0.5  # the change from one move to the next, as a share of a move; random places give 1.7
_MAX_SAMPLES = 200_000
_LAG = 5  # rows over which a slope is taken, so that a stair's steps do not count
_MIN_MOVE = 0.2  # m
_STILL = 0.001  # m
_SPOT = 0.5  # m square
HEADROOM = 1.9  # m between two floors at the least
_ONE_FLOOR = 0.9  # m by which heights on one spot differ at most, with a stair or people's own heights
_MANY = 0.25  # a share of moves or spots
_FEW = 0.05
_SHUFFLING = 0.3  # m/s
_HEADS = (1.0, 2.2)  # m


class TrackShape(NamedTuple):
    """What the tracks are like if one column holds the ids and another the times."""

    clashes: int  # rows that put someone in a second place at one time
    length: float  # rows in a track, on average
    move: float  # the usual way from row to row, in the file's unit
    is_smooth: bool

    @classmethod
    def of(cls, ids: np.ndarray, clock: np.ndarray, position: np.ndarray) -> "TrackShape":
        order = np.lexsort((clock, ids))
        goes_on = np.diff(ids[order]) == 0
        ticks = np.diff(clock[order])
        moves = np.diff(position[order], axis=0)
        ways = np.linalg.norm(moves, axis=1)
        is_move = goes_on & (ticks > 0) & np.isfinite(ways)
        velocity = moves[is_move] / ticks[is_move, None]
        changes = np.linalg.norm(np.diff(velocity, axis=0), axis=1)[np.diff(np.flatnonzero(is_move)) == 1]
        return cls(
            clashes=int((goes_on & (ticks == 0) & (ways > 0)).sum()),
            length=len(ids) / (len(ids) - int(goes_on.sum())),
            move=float(np.median(ways[is_move])) if is_move.any() else np.inf,
            is_smooth=len(changes) > 0
            and bool(np.median(changes) < _SMOOTH * np.median(np.linalg.norm(velocity, axis=1))),
        )


def is_row_number(ids: np.ndarray, clock: np.ndarray) -> bool:
    """Whether nobody would be seen twice, though time passes."""
    return len(ids) >= _MIN_ROWS and len(np.unique(ids)) == len(ids) and len(np.unique(clock)) > 2


class Order(NamedTuple):
    is_swapped: bool
    is_sure: bool


def judge_order(ids: np.ndarray, frames: np.ndarray, position: np.ndarray) -> Order:
    """Whether two columns that are taken for id and frame are the other way round.

    A person moves little and evenly from frame to frame. Neighbours in one frame stand anywhere.
    """
    given = TrackShape.of(ids, frames, position)
    swapped = TrackShape.of(frames, ids, position)
    if bool(given.clashes) != bool(swapped.clashes):
        return Order(bool(given.clashes), True)
    if min(given.length, swapped.length) == 1:  # one person, or one frame
        return Order(swapped.length > 1 and swapped.is_smooth, given.is_smooth or swapped.is_smooth)
    if min(given.move, swapped.move) < CLEARLY_SHORTER * max(given.move, swapped.move):
        return Order(swapped.move < given.move, True)
    if given.is_smooth != swapped.is_smooth:
        return Order(swapped.is_smooth, True)
    if given.is_smooth:  # people in rank and file
        return Order(swapped.length > given.length, False)
    return Order(swapped.move < given.move, False)


def holds_a_clock(ids: np.ndarray, frames: np.ndarray, position: np.ndarray) -> bool:
    """Whether one coordinate keeps step with the frames, as a time would, while people move along another."""
    if len(np.unique(frames)) < _MIN_ROWS or not np.isfinite(position).all():
        return False
    elapsed = (frames - frames.min()) / np.ptp(frames)
    rise = position[frames.argmax()] - position[frames.argmin()]
    off_step = np.abs(position - position[frames.argmin()] - elapsed[:, None] * rise).max(axis=0)
    keeps_step = off_step < 0.5 * np.abs(rise) / np.ptp(frames)  # times are rounded
    order = np.argsort(ids, kind="stable")
    moves = np.diff(position[order], axis=0)[np.diff(ids[order]) == 0].any(axis=0)
    return bool((keeps_step & (rise > 0)).any() and (moves & ~keeps_step).any())


def doubt_named_order(samples: Samples) -> None:
    """Warn if the columns that a header calls id and frame behave as each other."""
    if samples.counts_frames and len(samples.ids) >= _MIN_ROWS:
        rows = slice(_MAX_SAMPLES)
        ids = samples.ids[rows]
        order = judge_order(ids, samples.clock[rows], samples.position[rows])
        if order.is_swapped and order.is_sure and ids[0] != ids[-1] and np.ptp(samples.clock[rows]):
            samples.warnings.append(
                "People jump about, and would not if the columns of id and frame were exchanged. "
                "Check the header, or name the columns."
            )


def _rate_impossible(ids: np.ndarray, position: np.ndarray) -> float:
    """The share of moves that are steeper than any stair, or of spots where people are inside each other."""
    lag = _LAG if (ids[_LAG:] == ids[:-_LAG]).any() else 1
    moves = (position[lag:] - position[:-lag])[ids[lag:] == ids[:-lag]]
    moves = moves[np.linalg.norm(moves, axis=1) > _MIN_MOVE]
    steep = np.abs(moves[:, 2]) > 1.2 * np.hypot(moves[:, 0], moves[:, 1])
    spot = np.floor(position[:, :2] / _SPOT)
    order = np.lexsort((position[:, 2], *spot.T))
    z = position[order, 2]
    first = np.flatnonzero(
        np.append(True, np.diff(spot[order], axis=0).any(axis=1) | (np.diff(z) > HEADROOM))
    )
    stacked = np.maximum.reduceat(z, first) - z[first] > _ONE_FLOOR
    return max(float(steep.mean()) if len(steep) else 0.0, float(stacked.mean()))


def set_upright(samples: Samples, options: ReadOptions, *, may_turn: bool = True) -> None:
    """Exchange y and z if only that gives a crowd on floors, as game engines have y up. Say any doubt."""
    if not np.ptp(samples.position[:, 2]):
        return
    metres = np.full(3, METRES[options.unit or samples.unit or samples.guess_unit(options, axes=3)])
    metres[2] = METRES[samples.z_unit] if samples.z_unit else metres[2]
    ids = samples.ids[:_MAX_SAMPLES]
    position = samples.position[:_MAX_SAMPLES] * metres
    as_given = _rate_impossible(ids, position)
    if not may_turn and as_given <= _MANY:
        return
    as_turned = _rate_impossible(ids, position[:, [0, 2, 1]])
    if may_turn and as_given > _MANY and as_turned < _FEW and not _may_be_lifts(ids, position):
        samples.position = (samples.position * (metres / metres[0]))[:, [0, 2, 1]]
        samples.z_unit = None
        samples.warnings.append(
            "People would move through the air, so y is taken to be up, as with --columns y=z,z=y. "
            "Flip y if the plan is mirrored, or keep the axes with --columns y=y,z=z."
        )
    elif as_given > _MANY:
        samples.warnings.append(
            "People move straight up or down, or stand inside each other. Unless they ride lifts, check the "
            "unit of z and which axis is up: --columns y=z,z=y exchanges two."
        )
    elif as_turned < _FEW and _is_y_level(ids, position):
        samples.warnings.append(
            "y seems to be up, since it is level and z is not. If so, use --columns y=z,z=y."
        )


def _may_be_lifts(ids: np.ndarray, position: np.ndarray) -> bool:
    """Whether people either walk on the level or go straight up, and y is no single floor's height."""
    moves = np.abs(np.diff(position, axis=0)[np.diff(ids) == 0])
    in_plan = moves[:, :2].max(axis=1) > _STILL
    in_height = moves[:, 2] > _STILL
    is_either = (in_plan & in_height).sum() < _FEW * in_height.sum()
    return bool(in_plan.any() and is_either and np.ptp(position[:, 1]) > _STILL)


def _is_y_level(ids: np.ndarray, position: np.ndarray) -> bool:
    """Whether nobody moves along y, while z changes or is unlike a list of storeys."""
    first = np.flatnonzero(np.append(True, np.diff(ids) != 0))
    _, along_y, along_z = (np.maximum.reduceat(position, first) - np.minimum.reduceat(position, first)).T
    if along_z.max() > _ONE_FLOOR:
        return bool(along_y.sum() < 0.1 * along_z.sum())
    is_flat = np.ptp(position[:, 1]) < 0.01 and np.ptp(position[:, 2]) > _ONE_FLOOR
    return bool(is_flat and (abs(position[0, 1]) < 0.01 or np.abs(position[:, 2]).min() > 0.01))


def doubt_whole_seconds(samples: Samples, stated_tick: float | None) -> None:
    """Times of 0, 1, 2 with no unit may count frames, if seconds make all creep. The unit must be settled."""
    speed = samples.pace() * METRES[samples.unit or "m"]
    if samples.tick != 1 or samples.step() != 1 or not 0 < speed < _SHUFFLING:
        return
    if stated_tick:
        samples.tick = stated_tick
        samples.warnings.append(
            f"Its times are taken to count frames, {1 / stated_tick:g} a second as its comments state. "
            "Set dt to change it."
        )
    else:
        samples.warnings.append(
            f"Its times are taken for whole seconds, though people then walk at only {speed:.2g} m/s. "
            "If they count frames, set the frame rate."
        )


def doubt_heads(samples: Samples) -> None:
    """Warn if z is each person's own height, which would leave them hanging. The unit must be settled."""
    low, high = np.percentile(samples.position[:, 2], (1, 99)) * METRES[samples.unit or "m"]
    if _HEADS[0] < low and low + 0.02 < high < _HEADS[1]:
        samples.warnings.append(
            f"z lies between {low:.2f} and {high:.2f} m, as heads do, and is taken for the feet. "
            "Set an offset, or drop people to the floor."
        )
