"""Finding the changes that shorten an evacuation, and the losses that lengthen it most."""

from .changes import Change
from .search import RUNS

__all__ = ["RUNS", "Change"]
