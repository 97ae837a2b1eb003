"""Fuzz Footfall's own readers with atheris, one after another. Each must give a result or an InputError.

Time is counted as CPU time, so a busy machine makes a run longer and no shallower. Inputs that reach new
code are kept for the next run, and one input is saved for each line at which a reader fails.
"""

import argparse
import gc
import math
import os
import random
import re
import resource
import shutil
import signal
import subprocess
import sys
import tempfile
import time
import traceback
import types
import warnings
from collections import deque
from functools import partial
from pathlib import Path

import atheris

sys.path.insert(0, str(Path(__file__).parents[1]))
from fuzz.targets import TARGETS
from simcore import InputError

_MAX_SECONDS_AN_INPUT = 20  # of CPU
_MAX_HANG = 600  # s on the clock; the limit above cannot stop a library's own loop
_MAX_MEMORY = 4 * 2**30  # bytes of addresses, of which Blender's libraries take one
_REMEMBERED = 500  # inputs that were read
_MAX_ROUND = 120  # s of CPU in one process, whose memory grows as it is fuzzed
_MAX_INPUT = 4096  # bytes, unless a seed is longer
_READERS = re.compile(r"/simcore/(formats/|scenario/|schema)|/footfall/importers/")
_OWN_CODE = re.compile("/simcore/|/footfall/")

_NUMBER = re.compile(rb"-?\d+(?:\.\d+)?")
_ODD_NUMBERS = (
    b"0 -1 1 2 0.001 1e-320 1e-9 999 65536 99999999 1e15 9e18 1e308 -1e308 nan inf 1,5 0:07".split()
)


class TooSlowError(BaseException):
    """No reader catches it, as it is no Exception."""


def _interrupt(*_):
    raise TooSlowError


def _mutate(readable, data, max_size, seed):
    """Most changes of bytes break a file's syntax. Those of numbers and lines get past it."""
    rng = random.Random(seed)
    if readable and rng.random() < 0.5:  # the corpus soon holds little else than broken files
        data = rng.choice(readable)
    numbers = list(_NUMBER.finditer(data))
    choice = rng.random()
    if choice < 0.5 or not numbers:
        return atheris.Mutate(data, max_size)
    if choice < 0.85:
        old = rng.choice(numbers)
        new = rng.choice([rng.choice(_ODD_NUMBERS), rng.choice(numbers)[0]])
        changed = (
            data[: old.start()] + new + data[old.end() :] if choice < 0.75 else data.replace(old[0], new)
        )
        return changed[:max_size]
    lines = data.split(b"\n")
    at = rng.randrange(len(lines))
    lines[at : at + rng.randrange(4)] = rng.choices(lines, k=rng.randrange(2))
    return b"\n".join(lines)[:max_size]


def _save_failure(error, data, folder):
    frames = [
        frame for frame in traceback.extract_tb(error.__traceback__) if _OWN_CODE.search(frame.filename)
    ]
    place = f"{Path(frames[-1].filename).stem}-{frames[-1].lineno}" if frames else "result"
    path = folder / f"{type(error).__name__}-{place}"
    if not path.exists():
        path.write_bytes(data)
        path.with_suffix(".log").write_text("".join(traceback.format_exception(error)), encoding="utf-8")


def _instrument_readers():
    """Only their coverage is followed. Following numpy's too would spend most of the time in numpy."""
    for function in gc.get_objects():
        if isinstance(function, types.FunctionType) and _READERS.search(function.__code__.co_filename):
            atheris.instrument_func(function)


def _fuzz(name, seconds, folder):
    """Runs in a child process, which it ends."""
    target = TARGETS[name]
    _instrument_readers()
    for number, seed in enumerate(target.seeds):
        (folder / "corpus" / f"seed-{number}").write_bytes(seed if isinstance(seed, bytes) else seed.encode())
    resource.setrlimit(resource.RLIMIT_AS, (_MAX_MEMORY, _MAX_MEMORY))
    signal.signal(signal.SIGPROF, _interrupt)
    warnings.simplefilter("error", RuntimeWarning)
    began = time.process_time()
    counts = {"read": 0, "refused": 0, "failed": 0}

    readable = deque(maxlen=_REMEMBERED)
    seeds = [path.read_bytes() for path in sorted((folder / "corpus").glob("seed-*"))]

    def try_input(data):
        with tempfile.TemporaryDirectory() as scratch:
            try:
                signal.setitimer(signal.ITIMER_PROF, _MAX_SECONDS_AN_INPUT)
                target.read(Path(scratch), data)
                counts["read"] += 1
                readable.extend([data, seeds[counts["read"] % len(seeds)]])
            except InputError:
                counts["refused"] += 1
            except (Exception, TooSlowError) as error:  # noqa: BLE001 (any other error is the finding)
                counts["failed"] += 1
                _save_failure(error, data, folder / "failures")
            finally:
                signal.setitimer(signal.ITIMER_PROF, 0)
        if (spent := time.process_time() - began) >= seconds:
            figures = ", ".join(f"{count:,} {what}" for what, count in counts.items())
            print(f"{name}: {spent:.0f} s of CPU; {figures}", flush=True)
            os._exit(bool(counts["failed"]))

    longest = max(_MAX_INPUT, *map(len, seeds))
    flags = [f"-max_len={longest}", f"-artifact_prefix={folder / 'failures'}/", "-rss_limit_mb=0"]
    flags.append(f"-timeout={_MAX_HANG}")
    atheris.Setup(
        [sys.argv[0], str(folder / "corpus"), *flags], try_input, custom_mutator=partial(_mutate, readable)
    )
    atheris.Fuzz()


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("readers", nargs="*", metavar="READER", help=f"default: all of {', '.join(TARGETS)}")
    parser.add_argument("--seconds", type=float, default=600, help="of CPU for each reader (default: 600)")
    parser.add_argument("--folder", type=Path, default=Path("out/fuzz"), help="for inputs and logs")
    parser.add_argument("--child", action="store_true", help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if unknown := set(arguments.readers) - set(TARGETS):
        parser.error(f"there is no reader {unknown.pop()}. Use {', '.join(TARGETS)}.")
    if arguments.child:
        _fuzz(arguments.readers[0], arguments.seconds, arguments.folder)
    failed = []
    for name in arguments.readers or TARGETS:
        folder = arguments.folder / name
        shutil.rmtree(folder / "failures", ignore_errors=True)
        for part in ("corpus", "failures"):
            (folder / part).mkdir(parents=True, exist_ok=True)
        rounds = math.ceil(arguments.seconds / _MAX_ROUND)
        flags = ["--child", f"--seconds={arguments.seconds / rounds}", f"--folder={folder}"]
        command = [sys.executable, __file__, name, *flags]
        environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
        with (folder / "log.txt").open("wb") as log:
            statuses = [
                subprocess.run(command, stderr=log, env=environment).returncode for _ in range(rounds)
            ]
        for status in set(statuses) - {0, 1}:
            print(f"{name}: a process crashed, with status {status}", flush=True)
        if any(statuses):
            failed.append(str(folder))
    if failed:
        print(f"Readers failed. See failures/ and log.txt in {', '.join(failed)}.", flush=True)
    return int(bool(failed))


if __name__ == "__main__":
    os._exit(main())  # Blender can hang when Python ends
