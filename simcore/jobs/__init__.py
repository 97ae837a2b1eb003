"""Long work in a child process: the mechanism, with no task of its own."""

from .child import ChildProcess, end_child, explain_crash, start_child
from .environment import use_libraries, use_runtime
from .job import Job
from .resident import Resident

__all__ = [
    "ChildProcess",
    "Job",
    "Resident",
    "end_child",
    "explain_crash",
    "start_child",
    "use_libraries",
    "use_runtime",
]
