"""The controller of all that is more than walking: lifts, refuges and helpers."""

from dataclasses import replace

import numpy as np

from ...engine.state import World
from ...mobility import Mobility
from ...prepare.population import Population
from ...prepare.setup import Setup
from .assistance import Helpers, Refuges
from .handling import Handler, Schedule
from .lifts import Fleet
from .way_choice import WayChoice


class MobilityControl(Schedule):
    def __init__(
        self, setup: Setup, population: Population, world: World, incapacitated_at: np.ndarray
    ) -> None:
        super().__init__()
        journeys = setup.journeys
        self._names = [refuge.name for refuge in setup.site.refuges]
        self._mobility = Mobility.of(
            population.extras["is_wheeled"].copy(), population.extras["party"].copy()
        )
        exit_legs = np.array(journeys.last_leg)[population.group]
        handler = Handler(world, self, exit_legs, self._mobility.assisted_at, incapacitated_at)
        self._fleet = Fleet(setup, handler, self._mobility) if journeys.lift_legs else None
        self._refuges = Refuges(setup, handler, self._mobility) if journeys.refuge_leg >= 0 else None
        if self._fleet or self._mobility.is_wheeled.any():
            self.start(WayChoice(setup, population, handler, self._fleet).watch())
        if self._refuges:
            self.start(self._refuges.watch())
        if journeys.helper_legs:
            Helpers(setup, population, handler, self._mobility)

    def result(self) -> Mobility:
        """As it is now."""
        copies = {name: array.copy() for name, array in vars(self._mobility).items()}
        return replace(
            Mobility(**copies), car_keys=self._fleet.list_keys() if self._fleet else np.zeros((0, 4))
        )

    def describe_refuges(self) -> list[str]:
        if self._refuges is None:
            return []
        return [
            f"Refuge {name!r} has room for {places} and {arrivals} wheelchairs came to it. "
            "Enlarge it, or add one."
            for name, places, arrivals in zip(
                self._names, self._refuges.places, self._refuges.arrivals, strict=True
            )
            if arrivals > places
        ]
