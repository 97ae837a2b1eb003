"""What is fuzzed: for each reader, the files to start from and the call that a user's file reaches."""

import gzip
import io
import struct
import tempfile
import warnings
import zipfile
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import bpy
import numpy as np
from PIL import Image

import exports
import fires
import saved_files
import stored_files
from footfall.importers.collada import import_collada
from footfall.importers.deflate64 import inflate64
from footfall.importers.zips import unpack_model
from shapes import SAMPLES
from simcore import InputError, ReadOptions, Smoke, read_run, read_scenario
from simcore.formats import Air, is_scenario, read_use_tables, unpack_designs
from simcore.formats.png import read_png


class Target(NamedTuple):
    read: Callable[[Path, bytes], object]  # given an empty folder and the fuzzer's bytes
    seeds: list[str | bytes]


def _save(folder, name, content):
    (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return folder / name


def _check(run):
    assert run.people and run.dt > 0 and np.isfinite([run.dt, run.start, *run.origin]).all()
    assert np.isfinite(run.offset).all() and np.isfinite(run.layout.lines).all()


def _read_run(folder, data):
    _check(read_run(_save(folder, "run.dat", data)))


def _read_either(folder, data):
    path = _save(folder, "input.dat", data)
    return read_scenario(path) if is_scenario(path) else _check(read_run(path))


def _read_side_file(folder, data):
    _save(folder, "output.txt.json", data)
    _check(read_run(_save(folder, "output.txt", saved_files.RUNS["output.txt"])))


def _read_geometry(folder, data):
    options = ReadOptions(geometry=_save(folder, "walls.dat", data))
    _check(read_run(_save(folder, "run.csv", "id,t,x,y,z\n1,0,1,1,0\n1,1,2,1,0\n"), options))


def _read_srp_plan(folder, data):
    """The first byte says which of a plan's files the rest is."""
    _save(folder, "obstacles.txt", saved_files.OBSTACLES)
    read_scenario(_save(folder, ("matrix.txt", "obstacles.txt", "seq.txt")[sum(data[:1]) % 3], data[1:]))


def _paint(mode="RGB"):
    picture = np.zeros((14, 18, 3), np.uint8)
    picture[1:-1, 1:-1] = 255
    picture[2:7, 2:7] = saved_files.START
    picture[9:13, 14:17] = saved_files.EXIT
    picture[2:5, 9:16] = saved_files.UP
    saved = io.BytesIO()
    Image.fromarray(picture).convert(mode).save(saved, "PNG", compress_level=0)
    return saved.getvalue()


def _mend_checksums(data):
    """Otherwise nearly every change to a PNG would be refused before it is decoded."""
    mended = bytearray(data)
    at = 8
    while at + 12 <= len(data) and (end := at + 8 + struct.unpack_from(">I", data, at)[0]) + 4 <= len(data):
        mended[end : end + 4] = zlib.crc32(data[at + 4 : end]).to_bytes(4)
        at = end + 4
    return bytes(mended)


def _read_png(folder, data):
    assert read_png(_save(folder, "floor.png", _mend_checksums(data))).shape[2] == 3


_PICTURE = _paint()
_CONF = "meter_per_pixel = 0.3\nfloor_count = 2\nfloor_1_build = a.png\nfloor_2_build = a.png\n"


def _read_conf(folder, data):
    _save(folder, "a.png", _PICTURE)
    read_scenario(_save(folder, "plan.conf", data))


def _read_toml(folder, data):
    _save(folder, "plan.wkt", stored_files.ROOM)
    read_scenario(_save(folder, "scenario.toml", data))


def _read_tables(folder, data):
    read_use_tables(_save(folder, "tables.toml", data)).recognise("Office 2.14")


def _as_zip(data):
    return data if data.startswith(b"PK") else stored_files.zip_members(data)


def _list_archives(members):
    return [stored_files.join_members(members), exports.zip_files(members)]


def _read_npz(folder, data):
    run = read_run(_save(folder, "run.npz", _as_zip(data)))
    assert run.dt > 0 and np.isfinite([run.dt, run.start, *run.origin]).all()
    run.summary()
    run.tracks()


def _read_building(folder, data):
    _save(folder, "a.npz", _as_zip(data))
    read_scenario(_save(folder, "scenario.toml", 'geometry.file = "a.npz"\n[[groups]]\ncount = 2\n'))


def _read_designs(folder, data):
    unpack_designs(_as_zip(data))


def _read_hdf5(folder, data):
    """What the file holds is changed, and not its bytes: those are for the HDF5 library, which can hang."""
    try:
        with warnings.catch_warnings(action="ignore"):
            content = stored_files.make_hdf5(data.decode())
    except (ValueError, TypeError, SyntaxError, OverflowError, MemoryError, OSError, RuntimeError):
        raise InputError("no file holds this") from None
    _read_run(folder, content)


def _read_collada(folder, data):
    try:
        import_collada(_save(folder, "model.dae", data))
    finally:
        bpy.data.batch_remove([*bpy.data.objects, *bpy.data.meshes, *bpy.data.materials])


def _inflate(folder, data):
    """The first two bytes are the size, which a zip would state."""
    size = int.from_bytes(data[:2])
    try:
        assert len(inflate64(data[2:], size)) == size
    except ValueError as error:  # as the reader of zips does
        raise InputError(str(error)) from None


def _unpack_model(folder, data):
    with unpack_model(_save(folder, "model.zip", data), (".obj", ".usda")) as model:
        assert model.is_file()


def _list_cases(*patterns):
    return [path.read_bytes() for pattern in patterns for path in sorted(exports.CASES.glob(pattern))]


_CASE_FILES = ("case.smv", "case_1_1.sf", "case.s3d", "case.s3d.sz")


def _write_case(folder):
    path = fires.make_case(
        folder, lambda time, x, y, z: x, size=(2, 1, 3), cell=1, obstacles=[(1, 1, 0, 1, 0, 3)]
    )
    return fires.add_smoke_3d(path, (2, 1, 3), (0, 10), 90, version=1)


def _list_case_files():
    with tempfile.TemporaryDirectory() as folder:
        path = _write_case(Path(folder))
        return [
            bytes([number]) + path.with_name(name).read_bytes() for number, name in enumerate(_CASE_FILES)
        ]


def _read_case(folder, data):
    """The first byte says which of a case's files the rest is."""
    path = _write_case(folder)
    _save(folder, _CASE_FILES[sum(data[:1]) % len(_CASE_FILES)], data[1:])
    with np.errstate(all="ignore"):
        Air(Smoke(file=path)).probe(np.array([(0.4, 0.5, 2), (1.5, 0.5, 0.2)]), 1.0).sample(5)


_RUNS = saved_files.RUNS
_EXPORTS = exports.EXPORTS
_SIDE_FILE = (
    '{"version":1,"people":2,"frames":12,"dt":0.1,"start":0,"origin":[1,2],"levels":[0,3],'
    '"heights":{"3":[[0,0.5],[11,2.5]]}}'
)
_MATRIX = "1 1 1 1 1 1 1 1 1 1 1 1 1 1 0 9\n" * 14
_WORDS = stored_files.COLLADA[:600].encode()
_DEFLATED = [stored_files.deflate(_WORDS, *way) for way in ((0,), (6,), (6, zlib.Z_FIXED))]
TARGETS = {
    "output.txt": Target(_read_run, [_RUNS["output.txt"], "2\n0 1 1 0 0 0\n1 1 1 2 0 0\n1\n0 1.1 1 0 0 0\n"]),
    "side-file": Target(_read_side_file, [_SIDE_FILE]),
    "png": Target(_read_png, [_paint(mode) for mode in ("RGB", "RGBA", "P", "L", "LA", "1")]),
    "srp-plan": Target(_read_srp_plan, ["0" + _MATRIX, "1" + saved_files.OBSTACLES, "2" + saved_files.SEQ]),
    "conf": Target(_read_conf, [_CONF + "agents_per_floor = 2\nv0 = 1.2\nm = 80\nstorey_height = 3\n"]),
    "pedsim": Target(_read_either, [saved_files.PEDSIM, *_list_cases("pedsim*")]),
    "csv": Target(_read_run, [_RUNS["csv"], _RUNS["pathfinder"], *_list_cases("*.csv", "r_row*")]),
    "juelich-eth": Target(_read_run, [_RUNS["juelich-text"], _RUNS["eth-ucy"], *_list_cases("[fu]*.txt")]),
    "vadere": Target(_read_run, [_RUNS["vadere"]]),
    "viswalk": Target(_read_run, [_EXPORTS["viswalk"]]),
    "pathfinder-json": Target(_read_run, ["".join(_EXPORTS["pathfinder-json"].split())]),
    "jupedsim-xml": Target(_read_run, [_EXPORTS["jupedsim-xml"], exports.OLD_JUPEDSIM]),
    "sumo": Target(_read_run, [_EXPORTS["sumo"], exports.SUMO_TABLE]),
    "geometry": Target(
        _read_geometry,
        [exports.JUPEDSIM_GEOMETRY, saved_files.VADERE_SCENARIO, _MATRIX, *_list_cases("*.wkt")],
    ),
    "packed": Target(
        _read_either,
        [
            gzip.compress(_RUNS["csv"].encode(), mtime=0),
            exports.zip_files({"a/run.csv": _RUNS["csv"], "notes": "A drill"}),
            exports.zip_files({"scene.xml": saved_files.PEDSIM}, zipfile.ZIP_STORED),
        ],
    ),
    "collada": Target(_read_collada, [stored_files.COLLADA]),
    "deflate64": Target(_inflate, [len(_WORDS).to_bytes(2) + packed for packed in _DEFLATED]),
    "model-zip": Target(
        _unpack_model,
        [
            exports.zip_files({"a/b.obj": "v 0 0 0", "a/b.mtl": "", "__MACOSX/b.obj": ""}),
            exports.zip_files({"a.usda": "#usda", "layers/b.usda": "#usda"}, zipfile.ZIP_LZMA),
            stored_files.zip_as_deflate64("a.obj", _WORDS),
        ],
    ),
    "toml": Target(_read_toml, [*stored_files.SCENARIOS, (SAMPLES / "design_v1.toml").read_bytes()]),
    "tables": Target(_read_tables, [(SAMPLES / "tables_v1.toml").read_bytes()]),
    "run.npz": Target(_read_npz, _list_archives(stored_files.make_run_members())),
    "building.npz": Target(_read_building, _list_archives(stored_files.make_building_members())),
    "designs": Target(_read_designs, _list_archives(stored_files.make_design_members())),
    "sqlite": Target(_read_run, [stored_files.make_database()]),
    "fds": Target(_read_case, _list_case_files()),
    "hdf5": Target(_read_hdf5, [stored_files.HDF5_CONTENT]),
}
