"""Other engines on a case: JuPedSim's social force and collision-free speed models, and RVO2's ORCA."""

import time
from collections.abc import Callable
from typing import Any, NamedTuple

import jupedsim
import numpy as np
import pyrvo
import shapely

from .cases import SPEED, Case

_RADIUS = 0.2  # m


class Peer(NamedTuple):
    name: str
    time_step: float  # s
    speed: Callable[[Case, float, float], float]  # person-seconds a second, for a step and a duration in s
    target: int  # how many times as fast Footfall is to be with 10,000 people; 0 for no target


def _time_jupedsim(case: Case, dt: float, seconds: float, model: Any, agent: Any, **more: Any) -> float:
    simulation = jupedsim.Simulation(model=model, geometry=case.walkable, dt=dt)
    stages = [simulation.add_exit_stage(area) for area in case.exits]
    journeys = [simulation.add_journey(jupedsim.JourneyDescription([stage])) for stage in stages]
    for position in case.positions.tolist():
        nearest = int(np.argmin(shapely.distance(case.exits, shapely.Point(position))))
        simulation.add_agent(
            agent(
                position=tuple(position),
                journey_id=journeys[nearest],
                stage_id=stages[nearest],
                desired_speed=SPEED,
                radius=_RADIUS,
                **more,
            )
        )
    person_steps = 0
    began = time.perf_counter()
    for _ in range(round(seconds / dt)):
        simulation.iterate()
        person_steps += simulation.agent_count()
    return person_steps * dt / (time.perf_counter() - began)


def _social_force(case: Case, dt: float, seconds: float) -> float:
    model = jupedsim.SocialForceModel()
    return _time_jupedsim(
        case, dt, seconds, model, jupedsim.SocialForceModelAgentParameters, orientation=(1, 0)
    )


def _collision_free_speed(case: Case, dt: float, seconds: float) -> float:
    model = jupedsim.CollisionFreeSpeedModel()
    return _time_jupedsim(case, dt, seconds, model, jupedsim.CollisionFreeSpeedModelAgentParameters)


def _orca(case: Case, dt: float, seconds: float) -> float:
    """ORCA has no routing, so each person wants to go straight at the nearest exit throughout."""
    # As Footfall, it minds 16 neighbours within 1.8 m. Its two horizons are 2 s.
    simulation = pyrvo.RVOSimulator(dt, 1.8, 16, 2.0, 2.0, _RADIUS, SPEED)
    floor = shapely.orient_polygons(case.walkable, exterior_cw=True)  # it keeps people on the right
    for ring in shapely.get_rings(floor):
        simulation.add_obstacle(list(ring.coords[:-1]))
    simulation.process_obstacles()
    exits = shapely.union_all(case.exits)
    ways = shapely.shortest_line(shapely.points(case.positions), exits)
    for start, end in shapely.get_coordinates(ways).reshape(-1, 2, 2):
        velocity = SPEED * (end - start) / np.linalg.norm(end - start)
        simulation.set_agent_pref_velocity(simulation.add_agent(tuple(start)), tuple(velocity))
    steps = round(seconds / dt)
    began = time.perf_counter()
    for _ in range(steps):
        simulation.do_step()
    return steps * len(case.positions) * dt / (time.perf_counter() - began)


PEERS = (
    Peer("JuPedSim, social force", 0.01, _social_force, 100),  # at its default step
    Peer("JuPedSim, collision-free", 0.05, _collision_free_speed, 20),
    Peer("ORCA, with no routing", 0.05, _orca, 0),
)
