"""What the Many Runs panel stores."""

import bpy
from bpy.props import CollectionProperty, EnumProperty, IntProperty, PointerProperty, StringProperty

from simcore.advice import RUNS as FIX_RUNS
from simcore.ensemble import RUNS

from ...actions.ensemble import PARAMETERS
from ...storage import stored
from .declarations import declared_property


class FootfallDesign(bpy.types.PropertyGroup):
    made_from: StringProperty()  # a digest of the scene that it was


class FootfallStudy(bpy.types.PropertyGroup):
    runs: declared_property("runs", RUNS)
    vary: EnumProperty(
        name="Compare",
        description="What differs between the runs, besides the seed",
        options=set(),
        items=[
            ("SEED", "Nothing", "Only the seed differs, which shows how much one run can be trusted", 0),
            ("PARAMETER", "Values", "Sweep a parameter through a list of values", 1),
            ("EXIT", "Exit Shut", "The scene as it is, and with one exit shut", 2),
            ("DESIGNS", "Designs", "Stored states of the scene, such as before a door was widened", 3),
        ],
    )
    parameter: EnumProperty(
        name="Of",
        description="The parameter to sweep",
        options=set(),
        items=[(name, label, help, n) for n, (name, (label, _, help)) in enumerate(PARAMETERS.items())],
    )
    key: StringProperty(
        name="Key", description="Such as groups.Staff.speed or exits.East.closes", options=set()
    )
    values_text: StringProperty(
        name="Values",
        description="With commas between, in metres and seconds",
        default="10, 20, 40",
        options=set(),
    )
    exit: PointerProperty(
        name="Exit",
        description="The exit to shut",
        type=bpy.types.Object,
        poll=lambda study, obj: stored(obj).kind == "EXIT" and obj in study.id_data.objects.values(),
    )
    designs: CollectionProperty(type=FootfallDesign)
    processes: IntProperty(
        name="Processes",
        description="How many runs at once; 0 is one for each core. Fewer take less memory",
        min=0,
        max=256,
        soft_max=32,
        options=set(),
    )
    scheduler: StringProperty(
        name="Scheduler",
        description="The address of a Dask scheduler, such as tcp://host:8786; empty is this computer",
        options=set(),
    )
    fix_runs: declared_property("runs", FIX_RUNS)
    advice: StringProperty(options={"HIDDEN"})  # JSON, of the search for fixes
    summary: StringProperty(options={"HIDDEN"})  # JSON, for the panel
    results: StringProperty(options={"HIDDEN"})  # JSON of every run


STORED = ((bpy.types.Scene, "footfall_study", FootfallStudy),)

CLASSES = (FootfallDesign, FootfallStudy)
