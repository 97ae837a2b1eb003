"""Putting an imported run where the user's model is, and noticing when its people are not human."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
import shapely

from ...errors import InputError
from ...geometry.polygons import Point
from ...geometry.room_graph import RoomGraph
from ...run import Layout, Run
from ..options import METRES, ReadOptions

# m/s, for the quickest tenth of those who move
_FASTEST = 7.0
_SLOWEST = 0.05
_SPAN = 0.5  # s over which a speed is taken
_SAMPLED_FRAMES = 40

Move = Callable[[np.ndarray], np.ndarray]


def place_run(run: Run, options: ReadOptions) -> Run:
    """The run with its layout, flipped, turned, moved and set on the storeys that the user names."""
    if not (options.flip_y or options.rotation or options.offset or options.floor_heights):
        return run
    shift = np.array(options.offset or (0.0, 0.0, 0.0))
    turn = math.radians(options.rotation or 0)
    matrix = np.array([[math.cos(turn), math.sin(turn)], [-math.sin(turn), math.cos(turn)]])
    if options.flip_y:  # within the plan, so that it stays where it was
        y = run.layout.outline[:, 1] if len(run.layout.outline) else run.offset[:, 1] + run.origin[1]
        shift[:2] += (y.min() + y.max() if len(y) else 0) * matrix[1]
        matrix[1] *= -1
    lift = _lift(run, options.floor_heights)
    return moved(run, lambda xy: xy @ matrix + shift[:2], lambda z: lift(z) + shift[2])


def rescale(run: Run, options: ReadOptions) -> Run:
    """A run that was stored whole, with the unit and the time step that the user gives it."""
    scale = METRES[options.unit or "m"]
    if scale != 1:
        run = moved(run, lambda xy: xy * scale, lambda z: z * scale)
    if options.chosen_dt is None:
        return run
    stretch = options.chosen_dt / run.dt
    outcome = run.outcome and replace(run.outcome, left_at=run.outcome.left_at * stretch)
    return _drop_exposure(replace(run, dt=options.chosen_dt, start=run.start * stretch, outcome=outcome))


def _lift(run: Run, heights: tuple[float, ...] | None) -> Move:
    if heights is None:
        return lambda z: z
    storeys = run.layout.storeys if len(run.layout.storeys) else run.origin[2:]
    if len(heights) < len(storeys):
        raise InputError(
            f"it has {len(storeys)} storeys, and {len(heights)} floor heights are set. Give one each."
        )
    return lambda z: z + np.interp(z, storeys, heights[: len(storeys)] - storeys)


def moved(run: Run, in_plan: Move, in_height: Move) -> Run:
    def in_space(points: np.ndarray) -> np.ndarray:
        return np.column_stack([in_plan(points[:, :2]), in_height(points[:, 2])])

    old = run.layout

    def height(z: float) -> float:
        return float(in_height(np.array(z)))

    def place(point: Point) -> Point:
        return tuple(in_space(np.array([point]))[0].tolist())

    def move_area(area: Any) -> Any:
        return replace(
            area,
            polygon=in_plan(np.array(area.polygon)).tolist(),
            z=None if area.z is None else height(area.z),
        )

    area = old.walkable and shapely.to_wkt(shapely.transform(shapely.from_wkt(old.walkable), in_plan), -1)
    lines = np.hstack([in_plan(old.lines[:, :2]), in_plan(old.lines[:, 2:4]), in_height(old.lines[:, 4:])])
    layout: Layout = replace(
        old,
        lines=lines,
        storeys=in_height(old.storeys),
        stairs=in_space(old.stairs),
        outline=in_plan(old.outline),
        exits=tuple(map(move_area, old.exits)),
        refuges=tuple(map(move_area, old.refuges)),
        lifts=tuple(
            replace(
                lift,
                polygon=in_plan(np.array(lift.polygon)).tolist(),
                stops=tuple(map(height, lift.stops or ())),
            )
            for lift in old.lifts
        ),
        escalators=tuple(
            replace(each, start=place(each.start), end=place(each.end)) for each in old.escalators
        ),
        no_wheelchair=in_space(old.no_wheelchair),
        barriers=tuple(each._replace(position=place(each.position)) for each in old.barriers),
        reveals=(),  # they cut the model, which has not moved
        rooms=(),  # their distances may have changed
        doors=(),
        walkable=area,
        graph=_move_graph(old.graph, in_plan, in_height),
    )
    origin = np.floor(in_space(run.origin[None])[0])
    offset = (in_space(run.offset + run.origin) - origin).astype(np.float32)
    if run.outcome is not None and (mobility := run.outcome.mobility) is not None:
        keys = mobility.car_keys.copy()
        keys[:, 2] = in_height(keys[:, 2])
        run = replace(run, outcome=replace(run.outcome, mobility=replace(mobility, car_keys=keys)))
    return _drop_exposure(replace(run, origin=origin, offset=offset, layout=layout))


def _drop_exposure(run: Run) -> Run:
    if run.exposure is None:
        return run
    kept = [warning for warning in run.warnings if warning not in run.exposure.warnings]
    dropped = (
        "The run was moved or rescaled, so its margins of smoke are left out. Lay the smoke over it again."
    )
    return replace(run, exposure=None, warnings=(*kept, dropped))


def _move_graph(graph: RoomGraph, in_plan: Move, in_height: Move) -> RoomGraph:
    axes = in_plan(np.eye(2)) - in_plan(np.zeros((1, 2)))
    scale = float(np.hypot(*axes[0]))

    def height(z: float) -> float:
        return float(in_height(np.array(z)))

    def outline(corners: tuple[Point, ...]) -> tuple[Point, ...]:
        return tuple(map(tuple, in_plan(np.reshape(corners, (-1, 2))).tolist()))

    def place(point: Point) -> Point:
        return (*outline((point[:2],))[0], height(point[2]))

    return RoomGraph(
        storeys=tuple((name, height(z)) for name, z in graph.storeys),
        rooms=tuple(
            replace(room, z=height(room.z), outline=outline(room.outline), area=room.area * scale**2)
            for room in graph.rooms
        ),
        doorways=tuple(
            replace(
                doorway,
                position=place(doorway.position),
                normal=tuple((doorway.normal @ axes / scale).tolist()),
                width=doorway.width * scale,
            )
            for doorway in graph.doorways
        ),
        stairs=tuple(
            replace(
                stair,
                position=place(stair.position),
                width=stair.width * scale,
                top=height(stair.top),
                outline=outline(stair.outline),
            )
            for stair in graph.stairs
        ),
    )


def inhuman_speed(run: Run) -> list[str]:
    """A warning if people fly or creep, which a wrong unit or frame rate makes them do."""
    lag = max(min(round(_SPAN / run.dt), (run.frames - 1) // 2), 1)
    ways = [np.zeros(0)]
    for frame in np.unique(np.linspace(0, run.frames - 1 - lag, _SAMPLED_FRAMES).astype(int)):
        if run.frames > lag:
            ids, here = run.at_frame(frame)
            later, there = run.at_frame(frame + lag)
            _, before, after = np.intersect1d(ids, later, return_indices=True)
            ways.append(np.linalg.norm((there[after] - here[before])[:, :2], axis=1))
    speeds = np.concatenate(ways) / (lag * run.dt)
    if not speeds.any():
        return []
    quick = float(np.percentile(speeds[speeds > 0], 90))
    if quick <= _FASTEST and speeds.max() >= _SLOWEST:
        return []
    return [
        f"People move at {float(f'{quick:.2g}'):g} m/s, which is not human: walking is about 1.3 m/s. "
        "Check the unit and the frame rate."
    ]
