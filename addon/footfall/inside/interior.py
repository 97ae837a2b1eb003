"""All that the view inside shows of a scene. It holds none of Blender's data, which an undo replaces."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from simcore.analysis import find_storeys, sample_positions
from simcore.background import BuildingSummary
from simcore.geometry import MIN_STOREY_GAP, Storeys
from simcore.run import Layout

from ..playback.bake import get_checksum, load_baked_run
from ..playback.smoke_grid import SmokeGrid
from ..scene.building import read_parts
from ..storage import RUN_KEY, SMOKE_KEY, get_run_collection
from ..video.extent import Extent
from ..video.storey_layout import StoreyLayout, overviews
from .crowd import Crowd
from .cut_model import CutModel
from .survey import get_survey
from .view import SIDE_BY_SIDE, WHOLE, get_view

_ASPECT = 1.3  # of the part of a viewport that its sidebar leaves free
_SAMPLE_STEP = 6  # which leaves 10,000 of a run's sampled positions


@dataclass(frozen=True, eq=False)
class Interior:
    model: CutModel
    survey: BuildingSummary | None  # an imported run has none
    crowd: Crowd | None
    building: str  # the digest of what was cut
    run: str  # the checksum of the crowd's bake
    smoke: SmokeGrid | None = None

    @property
    def extent(self) -> Extent:
        return self.model.extent

    @cached_property
    def storey_names(self) -> list[str]:
        graph = self.survey.graph if self.survey else self.extent.layout.graph
        return [graph.name_storey(z) or f"Storey {n}" for n, z in enumerate(self.extent.storeys.tolist(), 1)]

    @cached_property
    def side_by_side(self) -> StoreyLayout:
        return StoreyLayout.laid_out(self.extent, overviews(self.extent), _ASPECT)

    def storey_at(self, z: float) -> int:
        return int(self.extent.storey_of(z))

    def list_shown(self, storey: int) -> dict[int, np.ndarray]:
        """The storeys that a view of this number shows, each with the m by which it is moved."""
        if storey != SIDE_BY_SIDE:
            return {min(storey, len(self.extent.storeys) - 1): np.zeros(3)}
        shifts = self.side_by_side.shifts
        return dict(enumerate(shifts - shifts[self.extent.ground]))


_interiors: dict[int, Interior] = {}  # by scene


def can_go_inside(scene: Any) -> bool:
    return _identify_run(scene) != "" or get_survey(scene) is not None or scene.session_uid in _interiors


def get_interior(scene: Any) -> Interior | None:
    """As it was last prepared, whether it is shown or not."""
    return _interiors.get(scene.session_uid)


def get_shown_interior(scene: Any) -> Interior | None:
    return None if get_view(scene).storey == WHOLE else get_interior(scene)


def forget_interiors(but: Any = ()) -> None:
    """Those of the scenes `but` are kept."""
    for scene in _interiors.keys() - {scene.session_uid for scene in but}:
        del _interiors[scene]


def forget_interior(scene: Any) -> None:
    _interiors.pop(scene.session_uid, None)


def _identify_run(scene: Any) -> str:
    collection = get_run_collection(scene)
    return "" if collection is None or RUN_KEY not in collection else get_checksum(collection)


def prepare_interior(context: Any, building: str, live: BuildingSummary | None = None) -> Interior | None:
    """Make anew what has changed. `building` is its digest, and `live` comes from a simulation under way."""
    scene = context.scene
    old = get_interior(scene)
    run = _identify_run(scene)
    survey = live or get_survey(scene)
    if old is not None and (old.survey, old.building, old.run) == (survey, building, run):
        return old
    forget_interior(scene)
    crowd = old.crowd if old is not None and old.run == run else None
    if crowd is None and run:
        crowd = Crowd(load_baked_run(scene))
    if (extent := _find_extent(survey, crowd)) is None:
        return None
    if old is not None and old.building == building and old.model.serves(extent):
        model = old.model
    else:
        model = CutModel.of(extent, read_parts(context))
    stored = get_run_collection(scene).get(SMOKE_KEY) if run else None
    smoke = None if stored is None else SmokeGrid.load(stored)
    _interiors[scene.session_uid] = Interior(model, survey, crowd, building, run, smoke)
    return get_interior(scene)


def _find_extent(survey: BuildingSummary | None, crowd: Crowd | None) -> Extent | None:
    """The floor that can be walked on, and wherever else the run's people go."""
    if survey is None or not len(survey.quads):
        return None if crowd is None else Extent.of(crowd.run)
    floor = survey.quads.mean(axis=1)
    heights = [storey.point[2] for storey in survey.storeys]
    if crowd is not None:
        floor = np.vstack([floor, sample_positions(crowd.run)[::_SAMPLE_STEP]])
        of_run = find_storeys(crowd.run).heights
        heights += of_run[np.abs(of_run[:, None] - heights).min(axis=1) >= MIN_STOREY_GAP].tolist()
    ends = survey.lines
    lines = np.column_stack([ends[:, 0, :2], ends[:, 1, :2], ends[:, :, 2]])
    layout = Layout(lines=lines, outline=floor[:1, :2], exits=survey.exits, graph=survey.graph)
    storeys = Storeys.from_heights(heights, floor[:, 2], [exit.z or 0 for exit in survey.exits])
    return Extent.around(layout, floor, storeys)
