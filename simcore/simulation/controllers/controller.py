"""What the driver asks of a controller."""

from typing import Protocol

from ...engine.state import World


class Controller(Protocol):
    """Changes the World in Python, between two calls of the step loop."""

    @property
    def next_time(self) -> float:
        """When `update` is next due, in s; infinite if never.

        The driver calls some controllers at the first frame from then, and others at the first step.
        """

    def update(self, world: World, now: float) -> None:
        """Make the changes that are due by `now`, in s."""
