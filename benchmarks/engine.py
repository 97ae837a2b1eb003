"""Simulated person-seconds a second of wall time, beside other engines in the same run."""

from collections.abc import Iterator

from simcore import Scenario, Settings, simulate

from .cases import many_rooms, open_hall, stock_srp
from .peer import PEERS
from .table import Row, show

SECONDS = 30.0
PEER_SECONDS = 2.0  # their speed hardly changes as a run goes on, and they are slow
REPEATS = 3


def speed(scenario: Scenario, threads: int) -> float:
    """The best of a few runs, in person-seconds a second."""
    runs = (simulate(scenario, threads=threads).summary() for _ in range(REPEATS))
    return max(figures["person_seconds"] / figures["engine_seconds"] for figures in runs)


def _describe(person_seconds: float, time_step: float) -> str:
    return f"{person_seconds:,.0f} person-s/s, {1e9 * time_step / person_seconds:,.0f} ns a step"


def rows() -> Iterator[Row]:
    for people in (10_000, 1000):
        for case in (open_hall(people), many_rooms(people)):
            name = f"{case.name}, {people:,}"
            one, two = (speed(case.scenario(SECONDS), threads) for threads in (1, 2))
            yield Row(f"{name}: one thread", _describe(one, Settings().time_step))
            yield Row(f"{name}: two threads", _describe(two, Settings().time_step))
            for peer in PEERS:
                theirs = peer.speed(case, peer.time_step, PEER_SECONDS)
                figure = (
                    f"{_describe(theirs, peer.time_step)}; {one / theirs:.1f} and {two / theirs:.1f} times"
                )
                target = f"{peer.target} times" if peer.target and people == 10_000 else ""
                yield Row(f"{name}: {peer.name}", figure, target)
    one, two = (speed(many_rooms(100).scenario(SECONDS), threads) for threads in (1, 2))
    yield Row("100 people: two threads over one", f"{two / one:.2f}", "not slower")
    if (scenario := stock_srp()) is not None:
        figures = simulate(scenario).summary()
        yield Row("stock SRP scenario: engine time", f"{figures['engine_seconds']:.2f} s", "2 s")


if __name__ == "__main__":
    show(rows())
