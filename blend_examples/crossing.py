"""Makes crossing/output.txt, a run to import: two streams of people meet where corridors cross.

Usage: python -m blend_examples.crossing [FOLDER]
"""

import sys
from pathlib import Path

import shapely

from simcore import Exit, Group, Scenario, simulate, write_run

PLAN = shapely.box(0, 4, 20, 8) | shapely.box(8, 0, 12, 12)  # m


def corners(*bounds: float) -> tuple[tuple[float, ...], ...]:
    return tuple(shapely.box(*bounds).exterior.coords[:-1])


def make_crossing(folder: Path) -> None:
    scenario = Scenario(
        geometry=PLAN.wkt,
        exits=(
            Exit(name="east", polygon=corners(19.4, 4, 20, 8)),
            Exit(name="south", polygon=corners(8, 0, 12, 0.6)),
        ),
        groups=(
            Group(name="from west", polygon=corners(0.4, 4.4, 7, 7.6), count=18, exit="east"),
            Group(name="from north", polygon=corners(8.4, 8.4, 11.6, 11.6), count=10, rate=1.5, exit="south"),
        ),
    )
    folder.mkdir(exist_ok=True)
    write_run(simulate(scenario), folder / "output.txt")
    (folder / "output.wkt").write_text(PLAN.wkt + "\n")


if __name__ == "__main__":
    make_crossing(Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).with_suffix(""))
