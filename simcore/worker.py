"""The child process of a BackgroundSimulation or a BackgroundReading."""

import json
import os
import shutil
import sys
import threading
from dataclasses import asdict
from pathlib import Path

from .background import ERROR, PROGRESS, READING, RUN, SCENARIO
from .errors import InputError
from .formats import write_run
from .formats.scenario_toml import read_scenario
from .progress import Progress
from .simulating import simulate


def _end_with_parent(folder: Path) -> None:
    os.read(sys.stdin.fileno(), 1)  # nothing is ever sent, so this returns when the parent is gone
    shutil.rmtree(folder, ignore_errors=True)
    os._exit(1)


def _work(folder: Path, wanted: str) -> None:
    threading.Thread(target=_end_with_parent, args=(folder,), daemon=True).start()
    try:
        with (folder / PROGRESS).open("w", buffering=1) as log:

            def report(now: Progress) -> None:
                print(json.dumps(asdict(now)), file=log)

            scenario = read_scenario(folder / SCENARIO)
            if wanted == READING:
                report(Progress(stage="Reading the building; the first time, this also compiles"))
                from .engine.survey import survey  # loads numba

                survey(scenario).save(folder / READING)
            else:
                write_run(simulate(scenario, on_progress=report), folder / RUN)
    except InputError as error:
        (folder / ERROR).write_text(str(error), encoding="utf-8")


if __name__ == "__main__":
    _work(Path(sys.argv[1]), sys.argv[2])
