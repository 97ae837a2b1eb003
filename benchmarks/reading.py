"""The time and memory of Read Building, from the button to the drawn surface.

python -m benchmarks.reading [--against REVISION] MODEL...

With a git revision, its code and today's take turns, and the ratio of their best times is given.
"""

import argparse
import json
import os
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

from .table import Row, show

_ROOT = Path(__file__).resolve().parents[1]
_TURNS = 3


def _read_once(checkout: Path, model: Path, work: Path) -> dict[str, float]:
    environment = os.environ | {
        "PYTHONPATH": os.pathsep.join(map(str, (checkout, checkout / "addon"))),
        "SIMCORE_CACHE": str(work / "cache"),
    }
    script = _ROOT / "benchmarks" / "reading_script.py"
    command = [sys.executable, "-P", str(script), str(model), str(work / "figures.json")]
    subprocess.run(command, env=environment, check=True, capture_output=True)
    return dict(json.loads((work / "figures.json").read_text(encoding="utf-8")))


def measure(model: Path, checkouts: list[Path], work: Path) -> Row:
    """The first checkout is today's. The first turn may compile, so the best is a later one."""
    turns = [[_read_once(checkout, model, work) for checkout in checkouts] for _ in range(_TURNS + 1)]
    now, *others = (min(runs, key=lambda run: run["seconds"]) for runs in zip(*turns, strict=True))
    measured = f"{now['seconds']:.1f} s, {now['megabytes']:,.0f} MB"
    for other in others:
        measured += f"; {now['seconds'] / other['seconds']:.2f} times {other['seconds']:.1f} s"
    return Row(f"Read Building, {model.parent.name}/{model.name}", measured, "1 or less" if others else "")


def _export(revision: str, work: Path) -> Path:
    subprocess.run(["git", "-C", _ROOT, "archive", "-o", work / "code.tar", revision], check=True)
    with tarfile.open(work / "code.tar") as archive:
        archive.extractall(work / "code", filter="data")
    return work / "code"


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.reading", description=__doc__)
    parser.add_argument("--against", metavar="REVISION")
    parser.add_argument("models", nargs="+", type=Path, metavar="MODEL")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        work = Path(folder)
        checkouts = [_ROOT, _export(arguments.against, work)] if arguments.against else [_ROOT]
        show(measure(model.resolve(), checkouts, work) for model in arguments.models)


if __name__ == "__main__":
    main()
