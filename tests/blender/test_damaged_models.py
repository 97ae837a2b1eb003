"""Damage to COLLADA files and zips that fuzzing found its way past."""

import lzma
import zipfile

import bpy
import pytest

from exports import zip_files
from footfall.importers.collada import import_collada
from footfall.importers.zips import unpack_model
from simcore import InputError
from stored_files import COLLADA

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


def test_every_kind_of_face_is_read(scene, tmp_path):
    (tmp_path / "a.dae").write_text(COLLADA, encoding="utf-8")
    before = set(bpy.data.objects)
    import_collada(tmp_path / "a.dae")
    # The list, the triangle, the strip, the fan, and a square whole and with a hole.
    faces = 3 + 1 + 2 + 2 + 2 + 7
    assert [len(obj.data.polygons) for obj in set(bpy.data.objects) - before] == [faces, faces]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('<skin source="#g"/>', "", "refers to"),
        ('<triangles><input semantic="VERTEX"/>', "<triangles><input/>", "no input of vertices"),
        ("9 9 0", "9 1e308 0", "bad vertex"),
        ("1 2 1", "1 1e200 1", "too large"),
        ("0 1 0 90", "0 1 0 inf", "not a number"),
        ("1 2 1", "2", "COLLADA"),
    ],
)
def test_damaged_collada_is_refused(scene, tmp_path, old, new, message):
    assert old in COLLADA
    (tmp_path / "a.dae").write_text(COLLADA.replace(old, new), encoding="utf-8")
    with pytest.raises(InputError, match=message):
        import_collada(tmp_path / "a.dae")


def test_a_zip_that_asks_for_more_memory_than_there_is_is_refused(tmp_path, monkeypatch):
    def run_out(*arguments, **options):
        raise MemoryError

    (tmp_path / "a.zip").write_bytes(zip_files({"a.obj": "v 0 0 0"}, zipfile.ZIP_LZMA))
    monkeypatch.setattr(lzma, "LZMADecompressor", run_out)
    with pytest.raises(InputError, match="not a zip that can be"), unpack_model(tmp_path / "a.zip", [".obj"]):
        pass
