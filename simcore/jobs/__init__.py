"""Long work in a child process: the mechanism, with no task of its own."""

from .child import ChildProcess, end_child, explain_crash, start_child
from .job import Job
from .resident import Resident

__all__ = ["ChildProcess", "Job", "Resident", "end_child", "explain_crash", "start_child"]
