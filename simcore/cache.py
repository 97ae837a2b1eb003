"""Where Footfall keeps what it could work out again."""

import os
import sys
from pathlib import Path


def cache_root() -> Path:
    if chosen := os.environ.get("SIMCORE_CACHE"):
        return Path(chosen)
    if sys.platform == "win32":
        return Path(os.environ.get("LOCALAPPDATA", Path.home())) / "simcore"
    if sys.platform == "darwin":
        return Path.home() / "Library" / "Caches" / "simcore"
    return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "simcore"
