"""Makes smoke for school.blend, in the files of an FDS case.

This is no fire model. A formula spreads smoke along the ground floor's corridor and up the west stair, only
to show what Footfall does with a case. Draw no conclusion about any building from it.

Usage: python -m blend_examples.smoke FOLDER
"""

import sys
from pathlib import Path

import numpy as np

from simcore.formats.fds.writer import write_case

from .school import CORRIDOR, DEPTH, LENGTH, NORTH_WALLS, SLAB, STOREY_HEIGHT, STOREYS

SOURCE = 6.0  # m along the corridor
SPREAD = 0.3  # m/s
THICKEST = 2.5  # 1/m
CELL = 0.5  # m
TIMES = tuple(range(0, 245, 5))  # s


def make_up_extinction(time: float, x: np.ndarray, y: np.ndarray, z: np.ndarray) -> np.ndarray:
    """A layer under each ceiling, which deepens behind a front."""
    storey, height = np.divmod(z, STOREY_HEIGHT)
    # The way there, in m. Smoke reaches the upper corridors by the west stair.
    way = np.where(storey == 0, np.abs(x - SOURCE), SOURCE + 8 * storey + x)
    is_stair = (x < NORTH_WALLS[1]) & (y > CORRIDOR[0])
    is_corridor = (y >= CORRIDOR[0]) & (y <= CORRIDOR[1])
    way = way + np.where(is_stair, y - CORRIDOR[1], 0).clip(0) + 25 * ~(is_stair | is_corridor)
    billows = np.sin(1.3 * x - 0.35 * time) * np.sin(1.1 * y + 0.2 * time)
    behind = np.clip((SPREAD * time - way + billows) / 12, 0, 1)
    underside = (STOREY_HEIGHT - SLAB) * (1 - behind) + 0.25 * billows
    return THICKEST * behind * np.clip(0.4 + (height - underside) / 1.5, 0.05, 1)


def write_smoke(folder: Path) -> Path:
    folder.mkdir(parents=True, exist_ok=True)
    sizes = (LENGTH, DEPTH, STOREYS * STOREY_HEIGHT - SLAB)
    write_case(
        path := folder / "made_up.smv",
        [np.linspace(0, size, round(size / CELL) + 1) for size in sizes],
        TIMES,
        {
            "SOOT EXTINCTION COEFFICIENT": make_up_extinction,
            "TEMPERATURE": lambda *where: 20 + 25 * make_up_extinction(*where),
            "CARBON MONOXIDE VOLUME FRACTION": lambda *where: 1.5e-3 * make_up_extinction(*where),
        },
    )
    return path


if __name__ == "__main__":
    print(f"{write_smoke(Path(sys.argv[1]))} holds made-up smoke. It is no fire model.")
