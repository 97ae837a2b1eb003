"""Putting a run aside, so that a scene can hold several."""

from typing import Any

from simcore import InputError

from ..blender.datablocks import DataOwner
from ..options import PEOPLE_OPTIONS
from ..storage import NOTES_KEY, PROPS, WALLS, get_look, get_run_collection, kept_runs, mark_kept, stored
from .bake import load_baked_run, restore_last_frame, show_props, take_last_frame

_SAID = ("summary", "warnings", "made_from", "timings")
_OWN_FIGURE = ("figure_object", "figure_collection")


def _hide(scene: Any, collection: Any, hidden: bool) -> None:
    """By the view layers, since the run's video still needs its people."""
    layers = [view_layer.layer_collection for view_layer in scene.view_layers]
    for layer in layers:
        layers += layer.children
        if layer.collection == collection:
            layer.exclude = hidden


def keep_run(scene: Any) -> None:
    """Hide the scene's run, out of reach of Simulate and Clear."""
    collection = get_run_collection(scene)
    look = get_look(scene)
    notes = {name: getattr(look, name) for name in (*PEOPLE_OPTIONS, *_OWN_FIGURE)}
    notes |= {name: getattr(stored(scene), name) for name in _SAID}
    collection[NOTES_KEY] = {name: value for name, value in notes.items() if value is not None}
    if collection.name.startswith("Footfall Run"):
        collection.name = f"Kept: {stored(scene).summary}"
    for part in (WALLS, PROPS):
        DataOwner.of(collection, part).remove_all(scene)
    restore_last_frame(scene, collection)
    mark_kept(collection, True)
    _hide(scene, collection, True)
    for name in _SAID:
        setattr(stored(scene), name, "")


def use_run(scene: Any, name: str) -> None:
    """Bring a kept run back. The scene's own is kept in its place."""
    collection = next((kept for kept in kept_runs(scene) if kept.name == name), None)
    if collection is None:
        known = ", ".join(repr(kept.name) for kept in kept_runs(scene)) or "none"
        raise InputError(f"No run is kept as {name!r}. Kept in this scene: {known}.")
    if get_run_collection(scene) is not None:
        keep_run(scene)
    notes = collection[NOTES_KEY].to_dict()
    del collection[NOTES_KEY]
    for setting in (*PEOPLE_OPTIONS, *_OWN_FIGURE):
        # A run that was kept before a setting existed has its default.
        usual = PEOPLE_OPTIONS[setting].default if setting in PEOPLE_OPTIONS else None
        setattr(get_look(scene), setting, notes.get(setting, usual))
    for said in _SAID:
        setattr(stored(scene), said, notes.get(said, ""))
    if collection.name.startswith("Kept: "):
        collection.name = "Footfall Run"
    mark_kept(collection, False)
    _hide(scene, collection, False)
    take_last_frame(scene, collection)
    show_props(scene, load_baked_run(scene))
