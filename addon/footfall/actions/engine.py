"""The engine's process as the buttons keep it, so that trying one change after another is quick."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from simcore import Building, InputError
from simcore.background import BackgroundInspection, BuildingSummary, WarmUp
from simcore.jobs import Resident

from ..inside.survey import store_survey
from ..scene.digest import Digests
from .inspect import read_ways
from .task import SceneTask, kernel_cache


class _Known(NamedTuple):
    digest: str
    building: Building
    warnings: list[str]


class Engine:
    """It remembers the last building that was read from a scene.

    When only that building's exits or doorways change, it reads ahead: the routes follow without a press,
    and the next simulation finds the building read.
    """

    def __init__(self) -> None:
        self.resident = Resident()
        self._known: _Known | None = None
        self._ahead: SceneTask | None = None
        self._ahead_of = ""  # the digest of the ways that were last read ahead
        self._fault = ""
        self._warm_up: WarmUp | None = None

    @property
    def needs_warming(self) -> bool:
        return self._warm_up is None

    def warm_up(self) -> None:
        """Compile or load the kernels now. A job that comes meanwhile waits for that, and so shares it."""
        self._warm_up = WarmUp(cache=kernel_cache(), resident=self.resident)

    def remember(self, digests: Digests, building: Building, warnings: list[str]) -> None:
        self._known = _Known(digests.building, building, list(warnings))

    def recall(self, digests: Digests) -> Building | None:
        """A good guess, but no proof: a digest misses some changes."""
        return self._known.building if self._known and self._known.digest == digests.building else None

    def get_fault(self, digests: Digests) -> str:
        """What reading ahead has found wrong with these ways."""
        return self._fault if self._ahead_of == digests.ways else ""

    @property
    def is_reading(self) -> bool:
        return self._ahead is not None

    def read_ahead(self, context: Any, digests: Digests) -> None:
        """Start to survey the scene again, unless another survey is under way or this one has failed."""
        building = self.recall(digests)
        if self._known is None or building is None or self.is_reading or self.get_fault(digests):
            return
        warnings = self._known.warnings

        def finish(summary: BuildingSummary, scene: Any) -> Sequence[str]:
            store_survey(scene, summary, warnings, digests.ways)
            return ()

        self._ahead_of = digests.ways
        self._fault = ""
        try:
            job = BackgroundInspection(
                read_ways(context, building), cache=kernel_cache(), resident=self.resident
            )
        except InputError as error:
            self._fault = str(error)
        else:
            self._ahead = SceneTask(job, context, finish)

    def collect(self) -> bool:
        """Store the survey that was read ahead. Returns whether one has just ended."""
        if self._ahead is None or not self._ahead.job.finished:
            return False
        task = self._ahead
        self._ahead = None
        try:
            task.conclude()
        except InputError as error:
            self._fault = str(error)
        return True

    def make_way(self, digests: Digests, scene: Any) -> None:
        """Drop a survey that is of no use to the work that comes next."""
        self.collect()
        if self._ahead is not None and not (self._ahead.belongs_to(scene) and self._ahead_of == digests.ways):
            self.stop_reading()

    def stop_reading(self) -> None:
        if self._ahead is not None:
            self._ahead.job.cancel()
        self._ahead = None

    def close(self) -> None:
        if self._warm_up is not None and not self._warm_up.finished:
            self._warm_up = None
        self.stop_reading()
        self.resident.close()
        self._known = None
        self._fault = ""
