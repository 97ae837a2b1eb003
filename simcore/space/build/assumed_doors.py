"""Which doubtful doors to open, and telling the user of all that were judged by their shape."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from ...errors import Notice, list_places
from ..locate import find_cells_at
from ..space import Space
from ..surface import NO_CELL
from .leaves import Leaves, locate_doors
from .panels import Panels
from .plans import NEAR_LEVEL

_BESIDE = (0.45, 0.65, 0.85)  # m from a door, where a person would stand to open it


def open_needed(leaves: Leaves, read: Callable[[Panels], Space]) -> Space:
    """The Space with its doors open, and those doubtful ones that border a room with no other way out.

    Nobody draws a room with no door. `read` makes the Space in which some rectangles are doors.
    """
    shut = read(leaves.doors)
    cells = _find_cells_beside(shut, leaves.doubtful)
    is_indoors = (cells != NO_CELL) & shut.indoors[cells]

    def read_with(chosen: np.ndarray) -> Space:
        return read(leaves.doors.joined(leaves.doubtful.select(chosen))) if chosen.any() else shut

    is_needed = (is_indoors & ~shut.find_joined_to_ground()[cells]).any(axis=0)
    space = read_with(is_needed)
    if space.openings and not shut.openings and space.find_joined_to_ground()[space.rooms()].mean() < 0.5:
        # The real entrance is drawn in some other way, and a run of a few rooms would mislead.
        is_needed = is_indoors.all(axis=0)
        space = read_with(is_needed)
    return replace(space, notes=(*_describe(space, leaves, is_needed), *space.notes))


def _find_cells_beside(space: Space, panels: Panels) -> np.ndarray:
    """(2, n) the nearest usable cell on each side of each panel, or NO_CELL."""
    found = np.full((2, len(panels.width)), NO_CELL)
    for on_side, side in zip(found, (1, -1), strict=True):
        for out in _BESIDE:
            cells = find_cells_at(space, panels.at(out=side * out) + space.origin)
            np.copyto(on_side, cells, where=on_side == NO_CELL)
    return found


def _describe(space: Space, leaves: Leaves, is_needed: np.ndarray) -> Iterator[Notice]:
    """`is_needed` says which of the doubtful doors were opened."""
    cure = "Mark any that is none as Locked Door."
    if len(places := locate_doors(leaves.doors) + space.origin):
        count = "1 shut door is" if len(places) == 1 else f"{len(places)} shut doors are"
        text = f"{count} known only by shape and assumed to open, at {list_places(places)}. {cure}"
        yield Notice(text, "leaves", places)
    if len(places := locate_doors(leaves.doubtful.select(is_needed)) + space.origin):
        count = "1 pane or block" if len(places) == 1 else f"each of {len(places)} panes or blocks"
        text = (
            f"Since rooms have no other way out, {count} of a door's size is assumed to be a door, "
            f"at {list_places(places)}. {cure}"
        )
        yield Notice(text, "doubtful-leaves", places)
    shut = leaves.doubtful.select(~is_needed).joined(leaves.glazing)
    cells = _find_cells_beside(space, shut)
    is_indoors = (cells != NO_CELL) & space.indoors[cells]
    heights = np.array([exit.centre[2] for exit in space.openings] or [space.storeys.heights[0]])
    is_by_exits = (np.abs(shut.foot[:, 2:] + space.origin[2] - heights) < NEAR_LEVEL).any(axis=1)
    would_matter = (is_indoors.sum(axis=0) == 1) & is_by_exits
    would_matter |= is_indoors.all(axis=0) & ~space.find_joined_to_ground()[cells].all(axis=0)
    if len(places := locate_doors(shut.select(would_matter)) + space.origin):
        count = (
            "1 pane reaches the floor and is"
            if len(places) == 1
            else f"{len(places)} panes reach the floor and are"
        )
        text = (
            f"{count} kept shut, since nothing shows a door there, at {list_places(places)}. "
            "Mark any that is a door as Door."
        )
        yield Notice(text, "shut-pane", places)
