"""The hydraulic method of the SFPE Handbook, over a building's network. Everyone takes the shortest way."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from .network import Network, Node

BOUNDARY_LAYER = 0.15  # m on each side, which nobody uses
DOOR_FLOW = 1.3  # people/s for each metre between those
STAIR_FLOW = 1.01  # on risers of 178 mm and treads of 279 mm

_LEVEL_SPEED = 1.19  # m/s
_STAIR_SPEEDS = (0.95, 0.54)  # m/s along the slope: free, and at the density of the highest flow
_NARROWEST = 0.15  # m of effective width; the method would give a narrower gap no flow at all
_CLOSE_BEHIND = 1.01  # times the least gap, within which someone moves with the queue


class Tally(NamedTuple):
    people: int
    last: float  # s at which the last of them has passed
    held: float  # s that the last of them waited there


class HandCalculation(NamedTuple):
    time: float | None  # s until all whom it covers are out
    people: int
    doorways: dict[str, Tally]  # each by its name
    stairs: dict[str, Tally]
    exits: dict[str, Tally]


def compute_flow(width: float, *, is_stair: bool) -> float:
    """People/s through a clear width in m."""
    return (STAIR_FLOW if is_stair else DOOR_FLOW) * max(width - 2 * BOUNDARY_LAYER, _NARROWEST)


def _pass_in_turn(arrivals: np.ndarray, flow: float) -> np.ndarray:
    """When each passes, given when they come, in order."""
    turns = np.arange(len(arrivals)) / flow
    return np.maximum.accumulate(arrivals - turns) + turns


def _pass_node(node: Node, arrivals: list[np.ndarray]) -> tuple[np.ndarray, Tally]:
    came = np.sort(np.concatenate(arrivals))
    passed = came if node.width is None else _pass_in_turn(came, compute_flow(node.width, is_stair=False))
    return passed, Tally(len(passed), float(passed[-1]), float(passed[-1] - came[-1]))


def calculate_by_hand(network: Network, starts: np.ndarray, sets_off: np.ndarray) -> HandCalculation:
    """`starts` are people's (n, 3) places in m, and `sets_off` the s at which they leave them."""
    first, walks = network.find_first_nodes(starts)
    coming: dict[int, list[np.ndarray]] = defaultdict(list)
    for number in np.unique(first[first >= 0]).tolist():
        coming[number].append((sets_off + walks / _LEVEL_SPEED)[first == number])
    doorways = {}
    stairs: dict[str, Tally] = {}
    for number, link in reversed(network.onward.items()):
        if number not in coming:
            continue
        node = network.nodes[number]
        times, tally = _pass_node(node, coming.pop(number))
        if node.width is not None:
            doorways[node.name] = tally
        if link.stair is None:
            coming[link.to].append(times + link.length / _LEVEL_SPEED)
            continue
        flow = compute_flow(link.stair.width, is_stair=True)
        passed = _pass_in_turn(times, flow)
        is_full = np.diff(passed, prepend=-np.inf) * flow < _CLOSE_BEHIND
        ends = np.maximum.accumulate(passed + link.length / np.array(_STAIR_SPEEDS)[1 * is_full])
        coming[link.to].append(ends)
        so_far = stairs.get(node.name, Tally(0, 0.0, 0.0))
        goes_on = link.to in network.onward and network.onward[link.to].stair is link.stair
        stairs[node.name] = Tally(
            people=so_far.people + (0 if goes_on else len(ends)),
            last=max(so_far.last, float(ends[-1])),
            held=max(so_far.held, float(passed[-1] - times[-1])),
        )
    exits = {
        network.nodes[number].name: _pass_node(network.nodes[number], parts)[1]
        for number, parts in coming.items()
    }
    time = max((tally.last for tally in exits.values()), default=None)
    return HandCalculation(time, int((first >= 0).sum()), doorways, stairs, exits)
