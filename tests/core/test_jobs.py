"""What the parent says when a child process fails."""

import re
import sys
from pathlib import Path

import psutil
import pytest

from processes import needs_posix
from simcore import InputError
from simcore.jobs import Job, Resident, explain_crash

SEGFAULT = "access violation" if sys.platform == "win32" else "Segmentation fault"
FAULTS = """
import ctypes, os, signal, time, simcore
def tell_id(folder, report): (folder / "reply").write_text(str(os.getpid()))
def refuse(folder, report): raise simcore.InputError("No floor")
def sleep(folder, report): time.sleep(600)
def divide(folder, report): 1 / 0
def segfault(folder, report): ctypes.string_at(0)
def exhaust(folder, report): raise MemoryError("8 TB")
def be_killed(folder, report): os.kill(os.getpid(), signal.SIGKILL)
"""


@pytest.fixture
def message_of(tmp_path, monkeypatch):
    (tmp_path / "faults.py").write_text(FAULTS)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setenv("SIMCORE_CACHE", str(tmp_path / "cache"))

    def run(name):
        with pytest.raises(InputError) as error:
            Job(getattr(__import__("faults"), name), lambda folder: None).result()
        return str(error.value)

    return run


@pytest.mark.parametrize(("name", "reason"), [("divide", "ZeroDivisionError"), ("segfault", SEGFAULT)])
def test_a_crash_is_not_blamed_on_memory_and_its_traceback_is_kept(message_of, name, reason):
    message = message_of(name)
    assert reason in message and "memory" not in message
    kept = Path(re.search(r"the file (.*)", message)[1]).read_text()
    assert re.search(rf'faults.py", line \d+,? in {name}', kept)


@pytest.mark.parametrize(
    "name", ["exhaust", pytest.param("be_killed", marks=needs_posix("Windows ends no process for memory"))]
)
def test_memory_is_named_where_it_is_the_likely_cause(message_of, name):
    assert "memory" in message_of(name)


def test_a_missing_runtime_on_windows_is_named_and_memory_is_not():
    message = explain_crash("simulation", 0xC0000135, "")
    assert "Visual C++" in message and "memory" not in message


def test_a_resident_does_job_after_job_until_one_is_cancelled_or_crashes(message_of, tmp_path):
    faults = __import__("faults")
    resident = Resident()

    class Reply(Job):
        def _load(self, folder):
            return int((folder / "reply").read_text())

    def start(work):
        return Reply(work, lambda folder: None, resident=resident)

    first = start(faults.tell_id).result()
    with pytest.raises(InputError, match="No floor"):
        start(faults.refuse).result()
    assert start(faults.tell_id).result() == first
    start(faults.sleep).cancel()
    second = start(faults.tell_id).result()
    with pytest.raises(InputError, match="ZeroDivisionError"):
        start(faults.divide).result()
    third = start(faults.tell_id).result()
    assert [psutil.pid_exists(each) for each in (first, second, third)] == [False, False, True]
    resident.close()
    assert not psutil.pid_exists(third) and not resident.home.exists()
