"""The tasks that run as a Job, each with the function that its child process calls."""

from ..prepare.summary import BuildingSummary
from .advice import BackgroundAdvice, PackedAdvice
from .building import BackgroundInspection
from .building_file import BackgroundBuildingFile
from .ensemble import BackgroundEnsemble
from .measures import BackgroundMeasures
from .simulation import LiveSimulation
from .smoke import BackgroundAssessment
from .warm_up import WarmUp

__all__ = [
    "BackgroundAdvice",
    "BackgroundAssessment",
    "BackgroundBuildingFile",
    "BackgroundEnsemble",
    "BackgroundInspection",
    "BackgroundMeasures",
    "BuildingSummary",
    "LiveSimulation",
    "PackedAdvice",
    "WarmUp",
]
