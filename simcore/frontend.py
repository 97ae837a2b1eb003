"""What the add-on shares with simcore beyond the public interface. The two always ship together."""

from .analysis.command import add_gauge_flags, gauges_of
from .analysis.crowding import local_density
from .analysis.storeys import Storeys, ways_of
from .analysis.walking import groups_of
from .building import check_triangle_count
from .console import add_command, add_read_options, progress_bar, read_options, run_command
from .ensemble.designs import parse_values, with_exit_shut
from .ensemble.packing import pack_designs, unpack_designs
from .ensemble.results import ensemble_from_json, ensemble_to_json
from .ensemble.running import RUNS, check_designs
from .errors import at_place, no_room
from .files import check_writable, decode, exists, is_folder, read_bytes, written_whole
from .formats import RUN_ENDINGS, is_scenario
from .formats.geometry.solids import as_building
from .formats.options import METRES
from .formats.tables.columns import unit_named
from .geometry import (
    BELOW_STOREY,
    common_heights,
    edges_of,
    filled,
    is_flat,
    normals_of,
    shared_out,
    walls_along,
)
from .jobs.background import BackgroundReading
from .jobs.job import Job
from .jobs.live import LiveSimulation
from .jobs.results import BackgroundEnsemble, BackgroundMeasures
from .naming import IGNORED, role_from_names
from .reading import Place, Reading
from .run import Layout
from .scenario import MAX_PEOPLE
from .settings import Setting, choice, flag, number, settings_of, whole_number
from .thinning import thin

__all__ = [
    "BELOW_STOREY",
    "IGNORED",
    "MAX_PEOPLE",
    "METRES",
    "RUNS",
    "RUN_ENDINGS",
    "BackgroundEnsemble",
    "BackgroundMeasures",
    "BackgroundReading",
    "Job",
    "Layout",
    "LiveSimulation",
    "Place",
    "Reading",
    "Setting",
    "Storeys",
    "add_command",
    "add_gauge_flags",
    "add_read_options",
    "as_building",
    "at_place",
    "check_designs",
    "check_triangle_count",
    "check_writable",
    "choice",
    "common_heights",
    "decode",
    "edges_of",
    "ensemble_from_json",
    "ensemble_to_json",
    "exists",
    "filled",
    "flag",
    "gauges_of",
    "groups_of",
    "is_flat",
    "is_folder",
    "is_scenario",
    "local_density",
    "no_room",
    "normals_of",
    "number",
    "pack_designs",
    "parse_values",
    "progress_bar",
    "read_bytes",
    "read_options",
    "role_from_names",
    "run_command",
    "settings_of",
    "shared_out",
    "thin",
    "unit_named",
    "unpack_designs",
    "walls_along",
    "ways_of",
    "whole_number",
    "with_exit_shut",
    "written_whole",
]
