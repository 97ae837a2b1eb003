"""What the user can say about a file that the file itself does not."""

from dataclasses import dataclass

from ..settings import check_settings, number, setting


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    dt: float | None = setting(
        number, None, "The time between frames of an output.txt", unit="s", low=0.0001, high=60
    )
    storey_height: float | None = setting(
        number, None, "The height between the levels of an output.txt", unit="m", low=0.1, high=100
    )
    flip_y: bool = setting(
        lambda value, _: bool(value), False, "Mirror an output.txt, whose y runs down the plan's picture"
    )

    def __post_init__(self) -> None:
        check_settings(self)
