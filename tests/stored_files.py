"""Small files in the formats that are no plain tables: scenarios, archives, databases and models."""

import io
import json
import sqlite3
import struct
import zipfile
import zlib
from contextlib import closing

import h5py
import numpy as np

import exports

ROOM = "POLYGON ((0 0, 8 0, 8 6, 0 6, 0 0), (3 3, 4 3, 4 4, 3 3))"
_SAMPLES = exports.CASES.parents[1] / "samples"
_BETWEEN_MEMBERS = b"\n~~"
_ROWS = [(id, frame, 1 + 0.125 * frame, id / 2, 1.75) for id in (3, 7) for frame in range(6)]

SCENARIOS = [
    (_SAMPLES / "scenario_v1.toml").read_bytes(),
    """version = 1
simulation = { model = "srp", time_step = 0.05, yielding = true, weights = "" }
geometry.file = "plan.wkt"
exits = [{ name = "a", polygon = [[7, 0], [8, 0], [8, 6]], z = 0, opens = 1, closes = 50 }]
doors = [{ polygon = [[4, 0], [5, 0], [5, 2]], closes = 9 }]
zones = [{ polygon = [[1, 1], [2, 1], [2, 2]], speed_factor = 0.5, cost = 2 }]
signs = [{ position = [1, 2], exit = "a", range = 5 }]
rooms = [{ name = "Hall", people = 3 }]
doorways = [{ position = [4, 1], width = 1.2, opens = 2 }]
[[groups]]
density = 0.5
storey = 1
profile = "child"
known_exits = ["a"]
delay = { distribution = "lognormal", mean = 30, sd = 10 }
[[groups]]
polygon = [[1, 1], [3, 1], [3, 3]]
count = 4
rate = 2
radius = { distribution = "uniform", min = 0.2, max = 0.25 }
waypoints = [[2, 2], [5, 5]]
loop = true
[[groups]]
polygon = [[1, 1], [3, 1], [3, 3]]
timetable = [[0, 2], [10, 3]]
goal = [6, 1]
""",
]

COLLADA = """<COLLADA xmlns="http://www.collada.org/2005/11/COLLADASchema">
<asset><unit meter="0.01"/><up_axis>Y_UP</up_axis></asset>
<library_materials><material id="m" name="Door"/></library_materials>
<library_geometries><geometry id="g"><mesh>
<source id="s"><float_array>0 0 0 9 0 0 9 9 0 0 9 0 1 1 0 2 1 0 2 2 0</float_array>
<technique_common><accessor offset="0" stride="3"/></technique_common></source>
<vertices id="v"><input semantic="POSITION" source="#s"/></vertices>
<polylist material="a"><input semantic="NORMAL" offset="0"/><input semantic="VERTEX" offset="1"/>
<vcount>4 3</vcount><p>0 0 0 1 0 2 0 3 0 4 0 5 0 6</p></polylist>
<triangles><input semantic="VERTEX"/><p>0 1 2</p></triangles>
<tristrips><input semantic="VERTEX"/><p>0 1 3 2</p></tristrips>
<trifans><input semantic="VERTEX"/><p>0 1 2 3</p></trifans>
<polygons><input semantic="VERTEX"/><p>0 1 2 3</p><ph><p>0 1 2 3</p><h>4 5 6</h></ph></polygons>
</mesh></geometry></library_geometries>
<controller id="c"><skin source="#g"/></controller>
<library_nodes><node id="part"><instance_geometry url="#g">
<instance_material symbol="a" target="#m"/></instance_geometry></node></library_nodes>
<visual_scene id="scene">
<node name="Wall"><matrix>1 0 0 5 0 1 0 0 0 0 1 0 0 0 0 1</matrix><instance_node url="#part"/></node>
<node><translate>500 0 0</translate><rotate>0 1 0 90</rotate><scale>1 2 1</scale>
<instance_controller url="#c"/></node>
</visual_scene>
<scene><instance_visual_scene url="#scene"/></scene>
</COLLADA>"""


def join_members(members):
    """A zip's files as plain bytes. Nearly every change to the zip itself would only spoil a checksum."""
    return _BETWEEN_MEMBERS.join(name.encode() + b"\n" + content for name, content in members.items())


def zip_members(data):
    """The zip for what `join_members` made."""
    parts = (member.partition(b"\n") for member in data.split(_BETWEEN_MEMBERS))
    members = {name[:80].decode("ascii", "ignore").replace("\0", ""): content for name, _, content in parts}
    return exports.zip_files(members, zipfile.ZIP_STORED)


def _save_arrays(**arrays):
    members = {}
    for name, value in arrays.items():
        saved = io.BytesIO()
        np.save(saved, np.frombuffer(json.dumps(value).encode(), np.uint8) if type(value) is dict else value)
        members[f"{name}.npy"] = saved.getvalue()
    return members


def make_run_members():
    corners = [[7, 0], [8, 0], [8, 6]]
    doorway = {"name": "D", "position": [7, 1, 0], "normal": [1, 0], "width": 1, "rooms": ["A", "Outdoors"]}
    room = {"name": "A", "use": "", "z": 0, "outline": corners, "area": 3}
    graph = {"storeys": [["Ground", 0]], "rooms": [room], "doorways": [doorway], "stairs": []}
    outcome = {"group_names": ["a"], "settings": {"seed": 3}, "person_seconds": 1, "engine_seconds": 1}
    about = {"dt": 0.5, "start": 0, "warnings": [], "exits": [{"polygon": corners}], "walkable": ROOM}
    return _save_arrays(
        version=1,
        about=about | {"graph": graph, "outcome": outcome},
        ids=[3, 7],
        first_row=[0, 2, 4, 5],
        person=np.int32([0, 1, 0, 1, 1]),
        offset=np.float32([[1, 1, 0], [2, 1, 0], [1.5, 1, 0], [2, 1.5, 0], [2, 2, 0]]),
        origin=[0.0, 0, 0],
        lines=[[0.0, 0, 8, 0, 0, 0]],
        storeys=[0.0],
        stairs=np.zeros((0, 3)),
        outline=np.array(corners, float),
        group=np.int32([0, 0]),
        exit=np.int32([0, -1]),
        left_at=[0.5, np.nan],
        no_route=[False, True],
    )


def make_building_members():
    space = {"name": "A", "use": "", "outline": [[0, 0], [8, 0], [8, 6]], "z": 0, "is_outdoors": False}
    return _save_arrays(
        version=1,
        triangles=[[[0.0, 0, 0], [8, 0, 0], [8, 6, 0]]],
        roles=np.uint8([0]),
        labels={"spaces": [space], "storeys": [{"name": "Ground", "z": 0}], "lists_doors": False},
    )


def make_design_members():
    index = {"version": 1, "designs": {"wide": {"scenario.toml": "a", "scenario.building.npz": "b"}}}
    return {
        "index.json": json.dumps(index).encode(),
        "a": b'geometry.file = "scenario.building.npz"\n[[groups]]\ncount = 2\n',
        "b": exports.zip_files(make_building_members()),
    }


def make_database():
    with closing(sqlite3.connect(":memory:")) as database:
        database.executescript(
            f"""PRAGMA page_size = 512;
            CREATE TABLE metadata (key, value);
            CREATE TABLE geometry (wkt);
            CREATE TABLE trajectory_data (id, frame, pos_x, pos_y, pos_z);
            INSERT INTO metadata VALUES ('fps', '10'), ('start', '2.5');
            INSERT INTO geometry VALUES ('{ROOM}');"""
        )
        database.executemany("INSERT INTO trajectory_data VALUES (?, ?, ?, ?, ?)", _ROWS)
        database.commit()
        return database.serialize()


HDF5_CONTENT = "\n".join(
    ["10.0", ROOM, "id:i8 frame:i8 x:f8 y:f8 z:f4", *(" ".join(map(str, row)) for row in _ROWS)]
)


def make_hdf5(content):
    """A sound HDF5 file from lines of text: the frame rate, the geometry, the columns, and then the rows."""
    rate, area, columns, *rows = content.split("\n")
    kinds = [tuple(column.split(":")) for column in columns.split()]
    table = np.zeros(len(rows), kinds)
    if table.itemsize > 1000:
        raise ValueError("its rows are too long")
    for name, values in zip(table.dtype.names, np.array([row.split() for row in rows], float).T, strict=True):
        table[name].T[...] = values
    saved = io.BytesIO()
    with h5py.File(saved, "w") as file:
        file.create_dataset("trajectory", data=table).attrs["fps"] = json.loads(rate)
        file.attrs["wkt_geometry"] = area
    return saved.getvalue()


def deflate(content, level, strategy=zlib.Z_DEFAULT_STRATEGY):
    packer = zlib.compressobj(level, wbits=-15, strategy=strategy)
    return packer.compress(content) + packer.flush()


def zip_as_deflate64(name, content):
    """Deflate is also Deflate64, as long as no match is 258 bytes long."""
    packed = bytearray(exports.zip_files({name: content}))
    for place in (8, packed.rindex(b"PK\x01\x02") + 10):
        struct.pack_into("<H", packed, place, 9)
    return bytes(packed)
