"""Every benchmark that needs no Blender, as one table."""

import itertools

from . import engine, scaling
from .table import show

show(itertools.chain(engine.rows(), scaling.rows()))
