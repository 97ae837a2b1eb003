import ctypes
import os
import sys
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    max_examples=40,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

if sys.platform == "win32":
    # Wine starts its desktop on first use. Started by a test's child, it would keep that child's pipes open.
    ctypes.windll.user32.GetDesktopWindow()


@pytest.fixture(scope="session")
def data():
    """Other people's buildings and runs, which are not part of the project."""
    folder = Path(__file__).resolve().parents[2] / "shared" / "data"
    if not folder.is_dir():
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)(f"{folder} is absent")
    return folder
