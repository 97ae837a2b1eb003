"""The batches and labels of a scene's view inside, which are kept until something changes."""

from typing import Any, NamedTuple

import numpy as np

from ...actions.inspect import make_distance_legends, paint_surfaces
from ...actions.measure import get_measures
from ...blender.datablocks import is_generated
from ...inside.cut_model import Paint
from ...inside.haze import find_frame, paint_haze
from ...inside.interior import Interior
from ...inside.marks import Label, Marks
from ...inside.places import Places
from ...inside.view import get_view
from ...playback.colours import Legend
from ...scene.marker_settings import read_times
from ...scene.markers import list_markers
from ...storage import get_summary, stored
from ..freshness import get_revision, get_verdict
from .painter import make_batch


class Layers(NamedTuple):
    """A storey's batches, any of which may be None."""

    solid: Any
    surface: Any
    on_floor: Any
    on_top: Any


class Scenery:
    def __init__(self) -> None:
        self.origin = np.zeros(3)  # m
        self.labels: list[Label] = []
        self.legends: list[Legend] = []
        self._solids_of: object = None
        self._surfaces_of: object = None
        self._marks_of: object = None
        self._change_times: list[float] = []  # s at which a door or an exit opens or shuts
        self._solids: dict[int, Any] = {}
        self._surfaces: dict[int, Any] = {}
        self._marks: dict[int, tuple[Any, Any]] = {}
        self._haze_of: object = None
        self._haze: dict[int, Any] = {}

    def get_haze(self, interior: Interior, storey: int, seconds: float) -> Any:
        """The batch of a storey's smoke, or None."""
        if interior.smoke is None:
            return None
        frame = find_frame(interior.smoke, seconds)
        if self._haze_of != (interior, frame):
            self._haze_of = (interior, frame)
            self._haze = {}
        if storey not in self._haze:
            self._haze[storey] = make_batch(paint_haze(interior.smoke, frame, storey), self.origin)
        return self._haze[storey]

    def get_layers(self, interior: Interior, storey: int) -> Layers:
        if storey not in self._solids:
            reveals = interior.survey.reveals if interior.survey else ()
            self._solids[storey] = make_batch(interior.model.paint(storey, reveals), self.origin)
        return Layers(
            self._solids[storey], self._surfaces.get(storey), *self._marks.get(storey, (None, None))
        )

    def update(self, context: Any, interior: Interior, seconds: float) -> None:
        scene = context.scene
        if self._solids_of != (interior.model, interior.survey):
            self._solids_of = (interior.model, interior.survey)
            self._solids = {}
            self.origin = interior.extent.corners.mean(axis=0).round()
        self.legends = make_distance_legends(scene, is_stale=get_verdict(scene).is_surface_stale)
        if self._surfaces_of != (surfaces_of := (self._solids_of, get_summary(scene).tag, len(self.legends))):
            self._surfaces_of = surfaces_of
            self._surfaces = self._split(interior, paint_surfaces(scene))
        passed = sum(time <= seconds for time in self._change_times)
        marks_of = (interior, get_revision(), get_view(scene).pick, get_verdict(scene))
        if self._marks_of != (*marks_of, passed):
            self._make_marks(context, interior, seconds)
            self._marks_of = (*marks_of, sum(time <= seconds for time in self._change_times))

    def _split(self, interior: Interior, paints: list[Paint]) -> dict[int, Any]:
        storeys = [interior.extent.storey_of(paint.triangles[:, 0, 2]) for paint in paints]
        return {
            storey: make_batch(
                [
                    each._replace(triangles=each.triangles[on == storey])
                    for each, on in zip(paints, storeys, strict=True)
                ],
                self.origin,
            )
            for storey in range(len(interior.extent.storeys))
        }

    def _make_marks(self, context: Any, interior: Interior, seconds: float) -> None:
        marks = collect_marks(context, interior, seconds)
        self.labels = marks.labels
        self._marks = {
            storey: (
                make_batch(marks.on_floor[storey], self.origin),
                make_batch(marks.on_top[storey], self.origin),
            )
            for storey in {*marks.on_floor, *marks.on_top}
        }
        markers = list_markers(context)
        self._change_times = [time for marker in markers for time in read_times(stored(marker)).values()]


def collect_marks(context: Any, interior: Interior, seconds: float) -> Marks:
    """Figures of a run that is out of date are left off the exits, which may have changed."""
    scene = context.scene
    verdict = get_verdict(scene)
    markers = list_markers(context)
    places = None if interior.survey is None else Places(interior.survey, scene, markers)
    measures = get_measures(scene) or {"exits": [], "jams": []}
    used = {} if verdict.is_outdated else {exit["name"]: exit["people"] for exit in measures["exits"]}
    marks = Marks(interior, scene, seconds)
    marks.add_markers([marker for marker in markers if marker.visible_get()], places, used)
    if not any(stored(marker).kind == "EXIT" for marker in markers):
        marks.add_exits_of_run(measures["exits"])
    if places is not None:
        marks.add_doorways(places)
        if pick := get_view(scene).pick:
            marks.add_pick(pick, places, verdict.is_survey_stale)
    marks.add_jams(measures["jams"])
    marks.add_selection([obj for obj in context.view_layer.objects.selected if obj and not is_generated(obj)])
    return marks
