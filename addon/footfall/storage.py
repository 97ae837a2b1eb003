"""Every key and accessor of what Footfall stores in a .blend. The keys never change."""

from typing import Any

import bpy

from simcore import Settings
from simcore.schema import list_settings

from .blender.datablocks import generated_collections

SHOWN = "shown_"  # before the name of a stand-in that the panel draws, in the scene's units
# A behaviour's switch, in the order of its stored numbers.
SWITCH: dict[str, Any] = {"usual": None, "on": True, "off": False}
WALLS = "/walls"  # the part of a run that stands in for a model
PROPS = "/props"  # and that which shows its smoke and its machines

# Properties of the run's collection.
_KEPT = "footfall_kept"
RUN_KEY = "footfall_run"  # the bytes of run.npz, since keys are thinned and can be edited
FRAMES_KEY = "footfall_frames"  # the run's first and last frame
USERS_END_KEY = "footfall_users_end"  # the scene's last frame before it was moved to the run's
FPS_KEY = "footfall_fps"
CHECKSUM_KEY = "footfall_checksum"  # of the positions
BAKED_WITH_KEY = "footfall_baked_with"  # the settings that only a new bake can change
COLOURING_KEY = "footfall_colouring"  # its meaning, its node group and its materials
NOTES_KEY = "footfall_notes"  # what the panel said and was set to, for this run
SMOKE_KEY = "footfall_smoke_1"  # as playback/smoke_grid.py writes it
MEASURES_KEY = "footfall_measures_1"  # JSON; another layout would take another number

# Properties of other data.
PACKED_KEY = "packed"  # the bytes of pack_designs, on a kept design and on the study
FIXED_KEY = "fixed_1"  # the same on the study, for the design without a fix and with each
VIEWPORTS_KEY = "footfall_viewports"  # a property of the screen, so that it outlasts saving
STATES_KEY = "footfall_states"  # the crowd's property that holds the object of its states
PERSON_ID_KEY = "footfall_id"
IDLE_KEY = "footfall_idle"  # of a character's rig: the action that it plays while standing, and its seconds
NOT_IN_STILLS_KEY = "footfall_not_in_stills"  # a property of objects
FOCUS_KEY = "footfall_focus"  # of a video's scene: the middle and the radius of what is shown in detail
EDITS_KEY = "footfall_edits_1"  # of a video's scene: JSON, as video/edit_list.py writes it
MOVES_KEY = "footfall_moves"  # of an object in the video: "people" or "figures"
SIGNATURE_KEY = "footfall_signature"  # the scene's property that says what it was made from
SURVEY_KEY = "footfall_survey_1"  # of the scene: the bytes of a BuildingSummary, and what it was made from
STOREY_KEY = "footfall_storey_shown"  # of the scene: what the viewport shows, as inside/view.py numbers it

# What a model file said beyond its triangles.
MODEL_NOTES_KEY = "footfall_model_notes"  # of the scene: what was corrected or lost on opening, a line each
FILE_UP_KEY = "footfall_file_up"  # of the scene: the file's up axis as it was read, such as "y"
FILE_UNIT_KEY = "footfall_file_unit"  # of the scene: the m in the file's unit, at a Unit Scale of 1
UP_IS_KNOWN_KEY = "footfall_up_is_known"  # of the scene: the user gave the up axis, so it is not judged
KNOWN_SCALE_KEY = "footfall_known_scale"  # of the scene: the Unit Scale that the user gave
LABEL_KEY = "footfall_label"  # of a space's or a storey's object: its name, use and is_outdoors
LISTS_DOORS_KEY = "footfall_lists_doors"  # of objects that come from a model that says what each part is


def stored(block: Any) -> Any:
    """Footfall's properties of a scene or an object."""
    return block.footfall


def as_typed(value: Any) -> Any:
    """A property's value without float32's noise, so that 0.1 is 0.1."""
    return float(f"{value:.6g}") if isinstance(value, float) else value


def stored_values(scene: Any) -> dict[str, Any]:
    """The fields of Settings, unchecked."""
    values = {}
    for name, declared in list_settings(Settings).items():
        value = as_typed(getattr(stored(scene), name))
        values[name] = value and bpy.path.abspath(value) if declared.is_file else SWITCH.get(value, value)
    return values


def stored_settings(scene: Any) -> Settings:
    return Settings(**stored_values(scene))


def store_settings(scene: Any, settings: Settings) -> None:
    for name, value in vars(settings).items():
        is_switch = list_settings(Settings)[name].default is None
        word = next((word for word, meaning in SWITCH.items() if meaning is value), value)
        setattr(stored(scene), name, word if is_switch else value)


def get_run_collection(scene: bpy.types.Scene) -> Any:
    """The collection of the scene's people, or None."""
    return next((child for child in generated_collections(scene) if _KEPT not in child), None)


def kept_runs(scene: bpy.types.Scene) -> list[Any]:
    """The collections of runs that were put aside, which Simulate and Clear leave alone."""
    return [child for child in generated_collections(scene) if _KEPT in child]


def mark_kept(collection: Any, kept: bool) -> None:
    if kept:
        collection[_KEPT] = True
    else:
        del collection[_KEPT]


def get_look(scene: Any) -> Any:
    """The scene's values of `options.OPTIONS`."""
    return scene.footfall_look


def own_figure(scene: Any) -> Any:
    """The object or collection that the user chose to stand for a person, or None."""
    return get_look(scene).figure_object or get_look(scene).figure_collection


def get_table(scene: Any, key: str) -> Any:
    """The properties that ui/properties/tables.py stores for a table of the scenario, such as "smoke"."""
    return getattr(scene, f"footfall_{key}")


def get_study(scene: Any) -> Any:
    return scene.footfall_study


def get_summary(scene: Any) -> Any:
    """The properties that ui/properties/building.py stores on a scene."""
    return scene.footfall_reading


def get_part(block: Any) -> Any:
    """The properties that ui/properties/building.py stores on an object or a collection."""
    return block.footfall_part
