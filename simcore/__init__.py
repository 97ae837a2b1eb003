"""Footfall's crowd engine. Units are metres and seconds, and Z is up.

The names here are the public interface; the modules behind them may change. Importing this package
does not import numba.
"""

from .advice.results import Advice
from .advice.search import suggest_fixes
from .analysis.density import Area
from .analysis.flow import Line
from .analysis.measures import Measures
from .background.simulation import BackgroundSimulation
from .ensemble.results import Ensemble
from .ensemble.run import run_ensemble
from .errors import InputError
from .formats import read_run, read_scenario, write_run
from .formats.options import ReadOptions
from .formats.scenarios.scenario_toml import write_scenario
from .geometry.building import Building, Role
from .progress import Progress, State
from .report.writer import write_report, write_tables
from .run import Run
from .scenario.distributions import Distribution
from .scenario.groups import Group
from .scenario.hazards import Smoke
from .scenario.places import Door, Doorway, Exit, Room, Sign, Waypoint, Zone
from .scenario.project import Costs, Occupancy, Project, Stage
from .scenario.scenario import Scenario
from .scenario.settings import Settings
from .scenario.transport import Escalator, Lift, Refuge
from .scenario.variants import sweep
from .simulation.assessment import assess_smoke
from .simulation.simulation import Simulation, simulate

__all__ = [
    "Advice",
    "Area",
    "BackgroundSimulation",
    "Building",
    "Costs",
    "Distribution",
    "Door",
    "Doorway",
    "Ensemble",
    "Escalator",
    "Exit",
    "Group",
    "InputError",
    "Lift",
    "Line",
    "Measures",
    "Occupancy",
    "Progress",
    "Project",
    "ReadOptions",
    "Refuge",
    "Role",
    "Room",
    "Run",
    "Scenario",
    "Settings",
    "Sign",
    "Simulation",
    "Smoke",
    "Stage",
    "State",
    "Waypoint",
    "Zone",
    "assess_smoke",
    "read_run",
    "read_scenario",
    "run_ensemble",
    "simulate",
    "suggest_fixes",
    "sweep",
    "write_report",
    "write_run",
    "write_scenario",
    "write_tables",
]
