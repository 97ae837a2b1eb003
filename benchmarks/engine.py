"""Simulated person-seconds a second of wall time, beside JuPedSim in the same run."""

from simcore import simulate

from . import peer
from .cases import open_hall

SECONDS = 20.0
PEER_SECONDS = 2.0


def main() -> None:
    case = open_hall(10_000)
    theirs = peer.person_seconds_a_second(case, PEER_SECONDS)
    print(f"{case.name}, {len(case.positions):,} people: JuPedSim {theirs:,.0f} person-s/s")
    for threads in (1, 2):
        figures = simulate(case.scenario(SECONDS), threads=threads).summary()
        ours = figures["person_seconds"] / figures["engine_seconds"]
        print(f"  Footfall, {threads} thread(s): {ours:,.0f} person-s/s, {ours / theirs:.0f} times")


if __name__ == "__main__":
    main()
