"""Footfall's crowd engine. Units are metres and seconds, and Z is up.

The names here are the public interface; the modules behind them may change. Importing this package
does not import numba.
"""

from .analysis.gauges import Area, Line
from .analysis.measures import Measures
from .analysis.writing import write_report, write_tables
from .building import Building, Role
from .distribution import Distribution
from .ensemble.designs import sweep
from .ensemble.results import Ensemble
from .ensemble.running import run_ensemble
from .errors import InputError
from .formats import read_run, read_scenario, write_run
from .formats.options import ReadOptions
from .formats.scenario_toml import write_scenario
from .jobs.background import BackgroundSimulation
from .places import Door, Sign, Waypoint, Zone
from .progress import Progress, State
from .run import Run
from .scenario import Exit, Group, Scenario, Settings
from .simulating import Simulation, simulate

__all__ = [
    "Area",
    "BackgroundSimulation",
    "Building",
    "Distribution",
    "Door",
    "Ensemble",
    "Exit",
    "Group",
    "InputError",
    "Line",
    "Measures",
    "Progress",
    "ReadOptions",
    "Role",
    "Run",
    "Scenario",
    "Settings",
    "Sign",
    "Simulation",
    "State",
    "Waypoint",
    "Zone",
    "read_run",
    "read_scenario",
    "run_ensemble",
    "simulate",
    "sweep",
    "write_report",
    "write_run",
    "write_scenario",
    "write_tables",
]
