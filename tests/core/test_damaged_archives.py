"""Damage that fuzzing found its way past. Each file is refused, and none gives a run that fails later."""

import io
import struct
import warnings
import zipfile

import h5py
import numpy as np
import pytest

from exports import zip_files
from simcore import InputError, Measures, read_run, read_scenario
from simcore.formats import unpack_designs
from stored_files import HDF5_CONTENT, make_building_members, make_design_members, make_hdf5, make_run_members

RUN = make_run_members()
BUILDING = make_building_members()


def save(array):
    saved = io.BytesIO()
    np.save(saved, array)
    return saved.getvalue()


def change_about(old, new):
    about = np.load(io.BytesIO(RUN["about.npy"])).tobytes()
    assert old in about
    return save(np.frombuffer(about.replace(old, new), np.uint8))


def read_members(folder, members):
    (folder / "run.npz").write_bytes(zip_files(members))
    return read_run(folder / "run.npz")


def read_building(folder, members):
    (folder / "a.npz").write_bytes(zip_files(members))
    (folder / "a.toml").write_text('geometry.file = "a.npz"\n[[groups]]\ncount = 2\n', encoding="utf-8")
    return read_scenario(folder / "a.toml").geometry


def test_the_undamaged_files_are_read(tmp_path):
    assert Measures(read_members(tmp_path, RUN)).evacuated == 1
    assert len(read_building(tmp_path, BUILDING).triangles) == 1


DAMAGE = {
    "no array": ("ids", b"3 7"),
    "open bracket": ("ids", RUN["ids.npy"].replace(b"(2,)", b"((2,")),
    "one id for two": ("ids", save([3, 3])),
    "no origin": ("origin", save([np.nan, 0, 0])),
    "text for walls": ("lines", save([["a"] * 6])),
    "one storey height": ("storeys", save(3.0)),
    "numbers for flags": ("no_route", save([5, 9])),
    "unknown group": ("group", save([0, 4])),
    "unknown exit": ("exit", save([3, -1])),
    "no start": ("about", change_about(b'"start": 0', b'"start": NaN')),
    "no WKT": ("about", change_about(b"POLYGON", b"POLGON")),
    "a list for settings": ("about", change_about(b'{"seed": 3}', b"[3]")),
}


@pytest.mark.parametrize("damage", DAMAGE)
def test_a_damaged_run_is_refused(tmp_path, damage):
    name, content = DAMAGE[damage]
    with pytest.raises(InputError, match="it is damaged"):
        read_members(tmp_path, RUN | {f"{name}.npy": content})


def test_someone_who_is_twice_in_a_frame_does_not_stop_the_reading(tmp_path):
    members = RUN | {
        "about.npy": change_about(b'"outcome"', b'"other"'),
        "person.npy": save([0, 1, 1, 1, 1]),
    }
    assert read_members(tmp_path, members).people == 2


@pytest.mark.parametrize("roles", [b"0", save([np.nan]), save([256])], ids=["no array", "NaN", "unknown"])
def test_a_building_with_no_known_roles_is_refused(tmp_path, roles):
    with pytest.raises(InputError, match="it is damaged"):
        read_building(tmp_path, BUILDING | {"roles.npy": roles})


def test_a_design_that_is_shorter_than_its_zip_says_is_refused():
    packed = bytearray(zip_files(make_design_members(), zipfile.ZIP_STORED))
    assert list(unpack_designs(bytes(packed))) == ["wide"]
    struct.pack_into("<II", packed, packed.rindex(b"PK\x01\x02") + 20, 99_999, 99_999)
    with pytest.raises(InputError, match="design is damaged"):
        unpack_designs(bytes(packed))


def test_a_floor_that_overflows_is_refused_with_no_other_word(tmp_path):
    wkt = "POLYGON ((0 0, 1e999 0, 1e308 -1e308, 0 6, 0 0))"
    (tmp_path / "a.toml").write_text(f'geometry.walkable = "{wkt}"\n', encoding="utf-8")
    with warnings.catch_warnings(action="error"), pytest.raises(InputError, match="walkable area"):
        read_scenario(tmp_path / "a.toml")


def test_hdf5_with_complex_positions_is_refused(tmp_path):
    (tmp_path / "run.h5").write_bytes(make_hdf5(HDF5_CONTENT.replace("y:f8", "y:c8")))
    with pytest.raises(InputError, match="it is damaged"):
        read_run(tmp_path / "run.h5")


def test_hdf5_with_an_id_that_is_no_number_is_refused(tmp_path):
    rows = np.array([(1, 0, 1, 1), (np.nan, 1, 2, 1)], [(name, float) for name in ("id", "frame", "x", "y")])
    with h5py.File(tmp_path / "run.h5", "w") as file:
        file["trajectory"] = rows
    with pytest.raises(InputError, match="row 2 has no id"):
        read_run(tmp_path / "run.h5")
