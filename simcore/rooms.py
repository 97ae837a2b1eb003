"""What a run knows of each room beyond its shape: its use, its load, and how far it is from a way out."""

from typing import NamedTuple

# How a room's use is known.
GIVEN = "given"
NAMED = "from its name"
SHAPED = "from its shape"
GUESSED = "guessed"


class RoomFacts(NamedTuple):
    name: str
    use: str
    known: str
    area_each: float | None  # m² for each person, if a code gave its load
    travel: float | None  # m from its furthest point to a storey exit, if it reaches one
    ibc_travel: tuple[float, ...]  # m, as in the table of uses
    adb_travel: tuple[float, ...]

    @classmethod
    def from_row(cls, row: list) -> "RoomFacts":
        """Raises ValueError or TypeError if it is damaged."""
        name, use, known, *figures, ibc, adb = row
        area_each, travel = (None if value is None else float(value) for value in figures)
        limits = [(float(shorter), float(longer)) for shorter, longer in (ibc, adb)]
        return cls(str(name), str(use), str(known), area_each, travel, *limits)
