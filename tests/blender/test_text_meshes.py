"""OBJ, STL and PLY text as other programs and other locales write it."""

import re

import bpy
import numpy as np
import pytest

from footfall.importers.models import open_model
from footfall.scene.building import read_building
from shapes import box, room_with_door
from simcore import InputError, Role

ROOM = np.concatenate(room_with_door())
NURBS = "cstype bspline\ndeg 1 1\nsurf 0 1 0 1 1 2 3 4\nparm u 0 0 1 1\nparm v 0 0 1 1\nend\n"


def list_vertices(triangles, keyword):
    return "".join(f"{keyword}{x:.3f} {y:.3f} {z:.3f}\n" for x, y, z in triangles.reshape(-1, 3))


def as_obj(triangles, group=None):
    faces = "".join(f"f {n} {n + 1} {n + 2}\n" for n in range(-3 * len(triangles), 0, 3))
    return (f"g {group}\n" if group else "") + list_vertices(triangles, "v ") + faces


def as_stl(triangles):
    loops = [list_vertices(each, "vertex ") for each in triangles]
    facets = "".join(f"facet normal 0 0 0\nouter loop\n{loop}endloop\nendfacet\n" for loop in loops)
    return f"solid room\n{facets}endsolid room\n"


def as_ply(triangles):
    properties = "".join(f"property float {axis}\n" for axis in "xyz")
    header = (
        f"ply\nformat ascii 1.0\nelement vertex {3 * len(triangles)}\n{properties}"
        f"element face {len(triangles)}\nproperty list uchar int vertex_indices\nend_header\n"
    )
    faces = "".join(f"3 {n} {n + 1} {n + 2}\n" for n in range(0, 3 * len(triangles), 3))
    return header + list_vertices(triangles, "") + faces


def read(path, data):
    path.write_bytes(data)
    open_model(path, up="z")
    warnings = []
    return read_building(bpy.context, warnings), " ".join(warnings)


@pytest.mark.parametrize(
    ("name", "data"),
    [
        ("a.obj", as_obj(ROOM).encode("utf-8-sig")),
        ("a.obj", as_obj(ROOM).encode("utf-16")),
        ("a.obj", as_obj(ROOM).replace("\n", "\r").encode()),
        ("a.stl", as_stl(ROOM).upper().encode()),
        ("a.stl", as_stl(ROOM).replace("\n", "\r").encode()),
        ("a.ply", as_ply(ROOM).encode()),
    ],
    ids=["mark", "utf-16", "cr", "capitals", "stl cr", "ply"],
)
def test_text_reads_the_same_however_it_was_saved(tmp_path, name, data):
    building, said = read(tmp_path / name, data)
    assert (len(building.triangles), said) == (len(ROOM), "")
    assert building.triangles.mean(axis=(0, 1)) == pytest.approx(ROOM.mean(axis=(0, 1)), abs=1e-4)


@pytest.mark.parametrize(
    ("name", "write", "line"), [("a.obj", as_obj, 1), ("a.stl", as_stl, 4), ("a.ply", as_ply, 10)]
)
def test_decimal_commas_are_refused_with_their_line(tmp_path, name, write, line):
    with pytest.raises(InputError, match=f"line {line} has a comma"):
        read(tmp_path / name, re.sub(r"\.(?=\d{3})", ",", write(ROOM)).encode())


def test_the_groups_of_an_obj_name_its_parts(tmp_path):
    leaf = box((8.08, 8.12), (2.5, 3.5), (0, 2.1))
    text = as_obj(ROOM, "Mesh1 Group1 Model") + as_obj(leaf, "Mesh2 Door1 Model")
    building, _ = read(tmp_path / "a.obj", text.encode())
    assert np.count_nonzero(building.roles == Role.DOOR) == len(leaf)


def test_nurbs_surfaces_in_an_obj_are_reported(tmp_path):
    assert "1 NURBS surfaces" in read(tmp_path / "a.obj", (as_obj(ROOM) + NURBS).encode())[1]
    with pytest.raises(InputError, match="only 1 NURBS surfaces"):
        read(tmp_path / "b.obj", (list_vertices(ROOM, "v ") + NURBS).encode())
