"""Which storey a scene shows, and what is picked on it. Undo leaves both alone, as it does the viewpoint."""

from dataclasses import dataclass
from typing import Any, NamedTuple

from ..storage import STOREY_KEY

# In place of a storey's index. These numbers are stored.
WHOLE = -2
SIDE_BY_SIDE = -1

Point = tuple[float, ...]


class Pick(NamedTuple):
    """It goes by a point, since names and numbers can change when the building is read again."""

    kind: str  # "ROOM", "DOORWAY", or the kind of a doubt
    point: Point  # m


@dataclass
class View:
    storey: int = WHOLE
    pick: Pick | None = None


_views: dict[int, View] = {}  # by scene


def get_view(scene: Any) -> View:
    if scene.session_uid not in _views:
        saved = scene.get(STOREY_KEY)
        _views[scene.session_uid] = View(max(saved, WHOLE) if isinstance(saved, int) else WHOLE)
    return _views[scene.session_uid]


def set_storey(scene: Any, storey: int) -> None:
    get_view(scene).storey = storey
    if scene.library is None:
        scene[STOREY_KEY] = storey


def forget_views() -> None:
    _views.clear()
