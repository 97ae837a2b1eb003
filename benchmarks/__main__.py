"""Every benchmark, as one table. Each runs in a process of its own, so that none disturbs another."""

import argparse
import os
import subprocess
import sys

from .table import ROWS_ONLY, show

parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
parser.add_argument("--peers", required=True, metavar="PYTHON", help="a Python that has JuPedSim")
parser.add_argument("models", nargs="+", metavar="MODEL", help="buildings to time Read Building on")
arguments = parser.parse_args()

show(())
for python, name, *more in (
    (arguments.peers, "engine"),
    (arguments.peers, "scaling"),
    (arguments.peers, "output_txt"),
    (sys.executable, "playback"),
    (sys.executable, "feet", *arguments.models),
    (sys.executable, "video"),
    (sys.executable, "answers"),
    (sys.executable, "fixes"),
    (sys.executable, "smoke"),
    (sys.executable, "tower"),
    (sys.executable, "viewport", arguments.models[0]),
    (sys.executable, "models"),
    (sys.executable, "reading", *arguments.models),
):
    subprocess.run([python, "-m", f"benchmarks.{name}", *more], env=os.environ | {ROWS_ONLY: "1"}, check=True)
