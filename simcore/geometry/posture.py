"""Judging which way is up in a model, and its unit, by its floors, walls, storeys and doors.

The axis is judged first and free of scale, since a room seen from the side in feet looks much like one in
metres. The unit follows from the heights along that axis, and then the top from where the doors stand.
"""

import math
from typing import NamedTuple

import numpy as np

from .building import Building, Role
from .heights import Heights, find_quantile
from .triangles import compute_normals

Direction = tuple[int, ...]

UP_AXES: dict[str, Direction] = {
    "z": (0, 0, 1),
    "y": (0, 1, 0),
    "x": (1, 0, 0),
    "-z": (0, 0, -1),
    "-y": (0, -1, 0),
    "-x": (-1, 0, 0),
}
_SCALES = (1.0, 0.3048, 0.0254, 0.01, 0.001, 100.0, 1000.0)  # the last two undo a conversion done twice
_MIN_TRIANGLES = 30  # fewer make no building
_MAX_TRIANGLES = 100_000  # only the longest are judged

_USUAL_DOORS = (1.9, 2.5)  # m
_RARE_DOORS = (1.75, 3.0)  # m
_RARE_DOOR_VOTE = 0.25
_BARE_VOTE = 0.5  # for a scale that has no door to show
_FEW_DOORS = 2.5
_USUAL_ROOMS = (2.1, 3.6)  # m of clear height
_ROOM_SPREAD = 0.25  # of its logarithm, beyond those
_LIKELY_ROOMS = (1.9, 5.5)  # m
_POSSIBLE_ROOMS = (1.9, 20.0)  # m
_USUAL_RISERS = (0.13, 0.21)  # m
_THINNEST_SLAB = 0.125  # m
_LOWEST_WALL = 0.2  # m, of a schematic plan
_TALLEST_HALL = 60.0  # m
_SMALLEST_PLAN = 2.5  # m across

_MIN_LEVEL_SHARE = 0.15  # a model with no slabs counts as having this much
_CLEAR_LEAD = 1.0  # between the scores of two axes, which are logarithms
_SLIGHT_LEAD = 0.4
_LEAD_WITHOUT_DOORS = 1.5
_VAST_LEAD = 5.0  # more than any tower gives
_TOP_MAJORITY = 1.3  # how many times more doors must stand than hang
_LOPSIDED = 0.1


class Posture(NamedTuple):
    """What a model needs in order to be upright and in metres. A reason completes "since ..."."""

    up: Direction = UP_AXES["z"]  # the model's direction that should point up
    is_up_sure: bool = True
    up_reason: str = ""
    scale: float = 1.0  # the m in one of its units
    is_scale_sure: bool = True
    scale_reason: str = ""


def turn_upright(up: tuple[float, ...]) -> np.ndarray:
    """The least (3, 3) rotation that takes one of UP_AXES to Z."""
    if up[2] < -0.5:
        return np.diag([1.0, -1.0, -1.0])
    cross = np.cross(np.eye(3), np.cross(up, (0, 0, 1)))
    return np.eye(3) + cross + cross @ cross


def judge_posture(
    building: Building,
    *,
    is_upright: bool = False,
    is_in_metres: bool = False,
    usual_mistake: Direction | None = None,
) -> Posture:
    """Judge a building that claims to have Z up and to be in metres. With no evidence, it is believed.

    `is_upright` and `is_in_metres` say what is known already. `usual_mistake` is the direction that points up
    when a file of this format is written with the other common axis; it settles a model with no clear top.
    """
    if _has_standing_doors(building):
        return Posture()
    triangles = _keep_longest(building.triangles)
    normals = compute_normals(triangles)
    has_area = normals.any(axis=1)
    if np.count_nonzero(has_area) < _MIN_TRIANGLES:
        return Posture()
    triangles = triangles[has_area] - triangles[0, 0]
    axes = [Heights(triangles, normals[has_area], axis) for axis in range(3)]
    scales = _SCALES[:1] if is_in_metres else _SCALES
    extent = np.ptp(triangles.reshape(-1, 3), axis=0)

    axis, is_axis_sure = (2, True) if is_upright else _judge_axis(axes, scales)
    heights = axes[axis]
    signs = (1,) if axis == 2 else (1, -1)
    scale, is_scale_sure, reason = _judge_scale(heights, signs, scales, np.delete(extent, axis).max())
    posture = Posture(scale=scale, is_scale_sure=is_scale_sure, scale_reason=reason)
    if axis == 2:
        return posture
    sign, is_top_sure = _judge_top(heights, scale, usual_mistake[axis] if usual_mistake else 0)
    has_doors = _count_doors(heights, sign, scale) >= 1
    evidence = "its floors are level and its doors stand" if has_doors else "its floors are level"
    return posture._replace(
        up=tuple(sign * (each == axis) for each in range(3)),
        is_up_sure=is_axis_sure and is_top_sure,
        up_reason=f"{evidence} only that way",
    )


def _has_standing_doors(building: Building) -> bool:
    """Whether the parts that are known to be doors are upright and of a door's height, which settles it."""
    doors = building.triangles[building.roles == Role.DOOR]
    normals = compute_normals(doors)
    area = np.linalg.norm(normals, axis=1)
    if np.abs(normals[:, 2]).sum() >= area.sum() / 4:
        return False
    return _USUAL_DOORS[0] <= find_quantile(np.ptp(doors[:, :, 2], axis=1), area, 0.6) <= _RARE_DOORS[1]


def _keep_longest(triangles: np.ndarray) -> np.ndarray:
    if len(triangles) <= _MAX_TRIANGLES:
        return triangles
    spans = np.abs(triangles[:, 0] - triangles[:, 1]) + np.abs(triangles[:, 0] - triangles[:, 2])
    return triangles[np.argpartition(-spans.sum(axis=1), _MAX_TRIANGLES)[:_MAX_TRIANGLES]]


def _is_within(value: float, bounds: tuple[float, float]) -> bool:
    return bounds[0] <= value <= bounds[1]


def _count_doors(heights: Heights, sign: int, scale: float) -> float:
    """Votes for a scale: the outlines that it makes as high as a door, in rooms that could hold one."""
    if not _is_within(heights.room * scale, _POSSIBLE_ROOMS):
        return 0.0
    return _count_votes(heights.measure_doors(sign) * scale)


def _count_votes(metres: np.ndarray) -> float:
    usual, rare = (
        np.count_nonzero((low < metres) & (metres < high)) for low, high in (_USUAL_DOORS, _RARE_DOORS)
    )
    return usual + _RARE_DOOR_VOTE * (rare - usual)


def _count_likely_doors(heights: Heights, signs: tuple[int, ...], scale: float) -> float:
    """As `_count_doors`, for the better end. Very high rooms are full of outlines, so theirs count less."""
    doors = max(_count_doors(heights, sign, scale) for sign in signs)
    return doors * min(1, _USUAL_ROOMS[1] / (heights.room * scale)) ** 3 if doors else 0.0


def _rate_room(metres: float) -> float:
    """1 for a usual clear height, falling off to 0 on both sides."""
    nearest = min(max(metres, _USUAL_ROOMS[0]), _USUAL_ROOMS[1])
    return math.exp(-((math.log(metres / nearest) / _ROOM_SPREAD) ** 2) / 2)


def _score_shape(heights: Heights) -> float:
    """A building has much level area, little that leans, and walls that are lower than they are long."""
    if not heights.wall:
        return -math.inf
    return math.log(max(heights.level_share, _MIN_LEVEL_SHARE) * heights.square_share / heights.wall)


def _is_walls_alone(axes: list[Heights]) -> bool:
    """A model with no slabs has little level area, but neither its walls' height nor their lean is wrong.

    One that was turned in plan and laid on its side has no level area either, but there its walls lean.
    """
    heights = axes[2]
    has_no_slabs = heights.level_share < _MIN_LEVEL_SHARE and heights.upright_share > 1 - 2 * _MIN_LEVEL_SHARE
    is_square = heights.square_share > max(each.square_share for each in axes) - _MIN_LEVEL_SHARE / 2
    return has_no_slabs and is_square and _LOWEST_WALL <= heights.wall <= _LIKELY_ROOMS[1]


def _judge_axis(axes: list[Heights], scales: tuple[float, ...]) -> tuple[int, bool]:
    """The number of the axis along which the model is high, and whether that is sure."""
    shapes = [_score_shape(heights) for heights in axes]
    if not axes[2].wall or _is_walls_alone(axes) or shapes[2] > max(shapes[:2]) + _CLEAR_LEAD:
        return 2, True
    doors = [max(_count_likely_doors(heights, (1, -1), scale) for scale in scales) for heights in axes]
    scores = [shape + math.log1p(count) for shape, count in zip(shapes, doors, strict=True)]
    axis = int(np.argmax(scores[:2]))
    lead = scores[axis] - scores[2]
    # Doors that stand as the model is, in metres, outweigh any shape: it may be a tower or a shaft.
    as_it_is = max(
        _count_likely_doors(axes[2], (1,), 1.0), min(_count_votes(axes[2].doors_as_they_are), _FEW_DOORS)
    )
    if lead < _SLIGHT_LEAD:
        # Shape cannot tell, but as it is the model has no rooms, and only another axis has doors.
        is_doubtful = axes[2].room > _POSSIBLE_ROOMS[1] and doors[2] < 1 <= doors[axis]
        return (axis, False) if is_doubtful else (2, True)
    if as_it_is >= 1 and doors[axis] < 2 * as_it_is:
        # Beams that lie on their side frame many outlines, but they cannot explain storeys away.
        has_better_rooms = axes[axis].has_storeys and axes[2].room > _POSSIBLE_ROOMS[1]
        has_better_rooms |= axes[2].room > _TALLEST_HALL
        return (axis, False) if has_better_rooms or shapes[axis] - shapes[2] > _VAST_LEAD else (2, True)
    is_alone = scores[axis] - scores[1 - axis] > _SLIGHT_LEAD
    if doors[axis] >= 1:
        return axis, is_alone and lead > _CLEAR_LEAD
    is_plausible = _LOWEST_WALL <= axes[2].room <= _LIKELY_ROOMS[1]
    if as_it_is and not axes[axis].has_storeys and lead < _LEAD_WITHOUT_DOORS:
        return 2, True
    if (is_plausible and lead < _LEAD_WITHOUT_DOORS) or axes[axis].level_share < _MIN_LEVEL_SHARE:
        return 2, True
    has_rooms = any(_is_within(axes[axis].room * scale, _LIKELY_ROOMS) for scale in scales)
    if is_plausible and not has_rooms:
        return 2, True
    return axis, is_alone and lead > _LEAD_WITHOUT_DOORS and has_rooms and axes[axis].has_storeys


def _judge_scale(
    heights: Heights, signs: tuple[int, ...], scales: tuple[float, ...], across: float
) -> tuple[float, bool, str]:
    """The m in the model's unit, whether that is sure, and why."""
    room = heights.room
    is_schematic = room <= _LIKELY_ROOMS[0] and (room >= _LOWEST_WALL or across > _SMALLEST_PLAN)
    if len(scales) == 1 or not room or is_schematic or _is_within(room, _LIKELY_ROOMS):
        return 1.0, True, ""

    # Furniture in a small unit looks like doors in a larger one, so the rooms' height weighs the doors.
    def rate(scale: float) -> float:
        return (math.log1p(_count_likely_doors(heights, signs, scale)) + _BARE_VOTE) * _rate_room(
            room * scale
        )

    scale = max(scales, key=rate)
    sign = max(signs, key=lambda each: _count_doors(heights, each, scale))
    doors = _count_doors(heights, sign, scale)
    outlines = heights.doors_as_they_are if sign == 1 else heights.measure_doors(sign)
    as_it_is = _count_votes(outlines)
    is_usual = _is_within(room * scale, _LIKELY_ROOMS)
    reason = f"its rooms are {room:,.4g} m high as it stands, and {room * scale:.2f} m when scaled"
    is_thin = heights.measure_slab() * scale < _THINNEST_SLAB
    if doors >= 1:
        # A hall may have great gates or racks beside its ordinary doors, but its slabs are no thicker.
        is_outvoted = as_it_is >= 1 and (doors <= _FEW_DOORS or is_thin) and not heights.has_storeys
        return scale, is_usual and not is_outvoted, f"{reason}, with doors to match"
    risers = heights.measure_risers()
    if is_usual and _has_flight(risers * scale) and not _has_flight(risers):
        return scale, as_it_is < 1, f"{reason}, with stairs to match"
    are_by_chance = as_it_is < min(int(np.count_nonzero(outlines > _RARE_DOORS[1])), len(outlines) / 10)
    if as_it_is >= 1 and not are_by_chance:
        return 1.0, True, ""
    if is_usual and across * scale >= _SMALLEST_PLAN:
        return scale, heights.has_storeys and not is_thin, reason
    if room > _TALLEST_HALL and across > room:
        scale = max(scales, key=lambda each: _rate_room(heights.wall * each))
        return scale, False, f"it has no door, and its rooms are {room:,.4g} m high"
    return 1.0, True, ""


def _has_flight(risers: np.ndarray) -> bool:
    return any(_is_within(riser, _USUAL_RISERS) for riser in risers)


def _judge_top(heights: Heights, scale: float, usual_sign: int) -> tuple[int, bool]:
    """Which way along the axis is up. Doors stand on floors, and the widest level is seldom the highest."""
    along, against = (_count_doors(heights, sign, scale) for sign in (1, -1))
    sign = 1 if along > against else -1
    majority = _TOP_MAJORITY if sign == usual_sign else 2 * _TOP_MAJORITY
    if max(along, against) >= max(1, majority * min(along, against)):
        return sign, True
    heaviness = heights.measure_top_heaviness()
    if abs(heaviness) < _LOPSIDED and (usual_sign or along != against):
        return usual_sign or sign, bool(usual_sign)
    sign = -1 if heaviness > 0 else 1
    return sign, sign == usual_sign
