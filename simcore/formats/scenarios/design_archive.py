"""Named scenarios as the bytes of one zip, to send to another machine or to keep in a .blend."""

import errno
import hashlib
import io
import json
import tempfile
import zipfile
from collections.abc import Mapping
from pathlib import Path

from ...errors import InputError, make_no_room_error
from ...scenario.scenario import Scenario
from ..archive import DAMAGE, MAX_BYTES
from .scenario_toml import read_scenario, write_scenario

VERSION = 1
_INDEX = "index.json"
_SCENARIO = "scenario.toml"
_FILES = (_SCENARIO, "scenario.building.npz")


def pack_designs(scenarios: Mapping[str, Scenario]) -> bytes:
    """Files are named by their content, so designs that share a building hold it once."""
    packed = io.BytesIO()
    index = {}
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, scenario in scenarios.items():
            with tempfile.TemporaryDirectory() as folder:
                write_scenario(scenario, Path(folder, _SCENARIO))
                files = {path.name: path.read_bytes() for path in Path(folder).iterdir()}
            index[name] = {file: hashlib.sha256(content).hexdigest() for file, content in files.items()}
            for file, member in index[name].items():
                if member not in archive.namelist():
                    archive.writestr(member, files[file])
        archive.writestr(_INDEX, json.dumps({"version": VERSION, "designs": index}))
    return packed.getvalue()


def unpack_designs(packed: bytes) -> dict[str, Scenario]:
    scenarios = {}
    try:
        with zipfile.ZipFile(io.BytesIO(packed)) as archive:
            if sum(member.file_size for member in archive.infolist()) > MAX_BYTES:
                raise ValueError("too large")
            index = json.loads(archive.read(_INDEX))
            if index["version"] > VERSION:
                raise InputError("The design was stored by a newer Footfall. Upgrade to use it.")
            for name, members in index["designs"].items():
                with tempfile.TemporaryDirectory() as folder:
                    for file in filter(members.get, _FILES):
                        Path(folder, file).write_bytes(archive.read(members[file]))
                    scenarios[name] = read_scenario(Path(folder, _SCENARIO))
    except DAMAGE as error:
        if getattr(error, "errno", None) in (errno.ENOSPC, errno.EDQUOT):
            raise make_no_room_error() from None
        raise InputError("The stored design is damaged. Remove it, and make it again.") from None
    return scenarios
