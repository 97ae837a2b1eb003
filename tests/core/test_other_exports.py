"""Other programs' exports, packed files, and files that are neither a run nor a scenario."""

import bz2
import gzip
import io
import tarfile
import zipfile

import numpy as np
import pytest
from PIL import Image

from exports import CASES, EXPORTS, JUPEDSIM_GEOMETRY, OLD_JUPEDSIM, SUMO_TABLE, zip_files
from saved_files import ENCODINGS, EXIT, MATRIX, OBSTACLES, PEDSIM, RUNS, SEQ, START, paint_floors
from shapes import SAMPLES, track
from simcore import InputError, Measures, ReadOptions, read_run, read_scenario, write_run
from simcore.formats import is_scenario

WALK = 1.5 + 0.125 * np.arange(12)
ROOM = "POLYGON ((0 0, 8 0, 8 6, 0 6, 0 0))"
ALL_EXPORTS = EXPORTS | {"jupedsim-xml in cm": OLD_JUPEDSIM, "sumo as a table": SUMO_TABLE}


def save(folder, content, name="run.dat"):
    (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return folder / name


def check_walk(run):
    assert (run.ids.tolist(), run.dt) == ([3, 7], pytest.approx(0.1))
    assert np.allclose(track(run, 0)[1], np.column_stack([WALK, np.full(12, 2.25), np.zeros(12)]))


@pytest.mark.parametrize("format", ALL_EXPORTS)
def test_an_export_reads_the_same_however_it_was_saved_or_packed(tmp_path, format):
    text = ALL_EXPORTS[format]
    saved = [encode(text) for name, encode in ENCODINGS.items() if name != "capitals"]
    for content in (*saved, gzip.compress(text.encode()), zip_files({"a/b": text, "Read me": "A drill."})):
        run = read_run(save(tmp_path, content))
        check_walk(run)
        assert run.format == format.split()[0] and not is_scenario(tmp_path / "run.dat")
        with pytest.raises(InputError, match="not a scenario"):
            read_scenario(tmp_path / "run.dat")


@pytest.mark.parametrize("format", ["jupedsim-xml", "sumo"])
def test_xml_that_is_cut_short_keeps_its_whole_frames(tmp_path, format):
    run = read_run(save(tmp_path, EXPORTS[format][:-60]))
    assert run.frames == 11 and "cut short" in run.warnings[0]


def test_jupedsims_geometry_gives_walls_storeys_and_exits(tmp_path):
    save(tmp_path, JUPEDSIM_GEOMETRY, "hall.xml")
    for content in (EXPORTS["jupedsim-xml"], "#geometry: C:\\a\\hall.xml\n" + RUNS["juelich-text"]):
        run = read_run(save(tmp_path, content))
        assert len(run.layout.lines) == 4 + 3 + 1 + 2 and run.layout.storeys.tolist() == [0, 3]
        assert [8, 0, 14, 0, 0, 3] in run.layout.lines.tolist()
        assert [exit.name for exit in Measures(run).exits] == ["West"]
    assert read_run(save(tmp_path, OLD_JUPEDSIM)).layout.lines[:, :4].tolist() == [[0, 0, 8, 0], [8, 0, 8, 6]]


def test_viswalks_centre_is_found_in_any_of_its_columns(tmp_path):
    heading = "$VISION\n$PEDESTRIAN:NO;SIMSEC;{}\n"
    for names, row in (("COORDCENTY;COORDCENTX", "2;{0}"), ("COORDFRONT;COORDREAR", "{0} 2.2 0;{0} 1.8 0")):
        rows = "".join(f"1;{k};{row.format(k)}\n" for k in range(3))
        run = read_run(save(tmp_path, heading.format(names) + rows))
        assert np.allclose(run.tracks().position, [(0, 2, 0), (1, 2, 0), (2, 2, 0)])


def test_a_packed_run_finds_its_walls_and_its_side_file(tmp_path):
    assert read_run(save(tmp_path, zip_files({"a.csv": RUNS["csv"], "a.wkt": ROOM}))).layout.walkable
    packed = save(tmp_path, gzip.compress(RUNS["csv"].encode()), "b.csv.gz")
    walls = save(tmp_path, gzip.compress(ROOM.encode()), "walls.gz")
    assert read_run(packed, ReadOptions(geometry=walls)).layout.walkable
    save(tmp_path, ROOM, "b.wkt")
    assert read_run(packed).layout.walkable
    write_run(read_run(packed, ReadOptions(offset=(-50, 0))), tmp_path / "out.txt")
    run = read_run(save(tmp_path, gzip.compress((tmp_path / "out.txt").read_bytes()), "out.txt.gz"))
    assert run.at_frame(0)[1][0, 0] == pytest.approx(-48.5)
    assert read_run(
        save(tmp_path, zip_files({"../../run.npz": (SAMPLES / "run_v1.npz").read_bytes()}))
    ).people


def test_a_packed_plan_is_simulated(tmp_path):
    toml = '[geometry]\nfile = "room.wkt"\n[[groups]]\ncount = 2\n'
    pictures = {path.name: path.read_bytes() for path in CASES.glob("near_black*")}
    srp = {"matrix.txt": MATRIX, "obstacles.txt": OBSTACLES, "seq.txt": SEQ}
    for files, groups in (({"a": PEDSIM}, 1), ({"a": toml, "room.wkt": ROOM}, 1), (pictures, 1), (srp, 2)):
        path = save(tmp_path, zip_files(files))
        assert is_scenario(path) and len(read_scenario(path).groups) == groups


def make_tar():
    packed = io.BytesIO()
    with tarfile.open(fileobj=packed, mode="w:gz") as archive:
        archive.addfile(tarfile.TarInfo("run.csv"))
    return packed.getvalue()


REFUSED = {
    "a WKT plan.*\\[geometry\\] file.*--geometry": lambda: (CASES / "bare_plan.wkt").read_bytes(),
    "a Vadere scenario.*walls of a run": lambda: (CASES / "vadere_room.scenario").read_bytes(),
    "a JuPedSim geometry": lambda: JUPEDSIM_GEOMETRY,
    "XML of an unknown kind, <svg>": lambda: '<?xml version="1.0"?><!-- a --><svg><rect x="1"/></svg>',
    "XML of an unknown kind, <log>": lambda: '<log><step t="0"><agent id="1" x="1" y="2"/></step></log>',
    "a JuPedSim project": lambda: '<JuPedSim><agents><agent x="1" y="2"/></agents></JuPedSim>',
    "it holds WKT": lambda: 'WKT,id\n"POLYGON ((0 0, 8 0, 8 6, 0 0))",1\n',
    "POLYGON alone": lambda: "# walls\nMULTILINESTRING ((0 0, 8 0, 8 6, 3 4), (1 1, 2 2, 3 3, 4 4))",
    "it is a model": lambda: "  0\nSECTION\n  2\nHEADER\n  9\n$ACADVER\n  1\nAC1015\n  0\nENDSEC\n",
    "Open it in Blender": lambda: "# a wall\nv 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nf 1 2 3 4\n",
    "neither gzip nor zip": lambda: bz2.compress(RUNS["csv"].encode(), 1),
    "what --fcd-output writes": lambda: "<tripinfos><personinfo id='a'/></tripinfos>",
    "JSON of an unknown kind": lambda: '[{"id": 1, "x": 2}]',
    "a spreadsheet": lambda: zip_files({"[Content_Types].xml": "<Types/>"}),
    "a tar archive": make_tar,
    "several to choose from: a.csv, b.csv": lambda: zip_files({"a.csv": RUNS["csv"], "b.csv": RUNS["csv"]}),
    "an archive inside an archive": lambda: gzip.compress(gzip.compress(b"1")),
    "damaged or cut short": lambda: gzip.compress(RUNS["csv"].encode())[:-20],
    "250 times its own size": lambda: gzip.compress(bytes(10**6)) * 2000,
    "unpacks to more than the limit": lambda: zip_files({"a": bytes(6 * 10**7)}),
    "limit of 1,000 files": lambda: zip_files(dict.fromkeys(map(str, range(1001)), "")),
    "an unusual way": lambda: zip_files({"a": "1"}, zipfile.ZIP_BZIP2),
}


@pytest.mark.parametrize("message", REFUSED)
def test_other_files_are_named_for_what_they_are(tmp_path, message):
    path = save(tmp_path, REFUSED[message]())
    for read in (read_run, read_scenario):
        with pytest.raises(InputError, match=message):
            read(path)


@pytest.mark.parametrize(
    ("format", "old", "new", "message"),
    [
        ("jupedsim-xml", 'x="1.625"', 'x="1.6x"', "line 10: <agent> has x='1.6x'"),
        ("jupedsim-xml", "<frame ", "<a>" * 50, "nested deeper"),
        ("sumo", "<person ", "<container ", "no person on foot"),
        ("sumo", 'time="0.1"', 'time="soon"', "line 10 has 'soon'"),
        ("pathfinder-json", '"x": 1.625', '"east": 1.625', "occupant '3' has no position .* '0.1'"),
        ("pathfinder-json", "1.625", "[" * 100_000, "nested"),
        ("viswalk", "$PEDESTRIAN", "$VEHICLE", "a table of VEHICLE"),
        ("viswalk", ";COORDCENT", ";SPEED", "no column of coordinates"),
        ("viswalk", "1.625 2.25", "1.625", "line 9 has '1.625 0.000'"),
    ],
    ids=lambda value: value[:20],
)
def test_damage_to_an_export_is_named(tmp_path, format, old, new, message):
    with pytest.raises(InputError, match=message):
        read_run(save(tmp_path, EXPORTS[format].replace(old, new)))


def test_a_table_of_four_columns_is_not_offered_as_obstacles():
    with pytest.raises(InputError, match="a table, not a scenario"):
        read_scenario(CASES / "minutes_seconds.csv")


def test_a_pedsim_agent_needs_no_box():
    (group,) = read_scenario(CASES / "pedsim_no_box.xml").groups
    assert group.count == 10 and np.ptp(group.polygon, axis=0).prod() == pytest.approx(8, rel=0.01)


def test_near_black_walls_are_walls(tmp_path):
    picture = np.array(Image.open(CASES / "near_black_wall.png").convert("RGB"))
    picture[(picture == (0x23, 0x1F, 0x20)).all(axis=2)] = 0
    Image.fromarray(picture).save(tmp_path / "near_black_wall.png")
    black = read_scenario(save(tmp_path, (CASES / "near_black_wall.conf").read_bytes()))
    warnings = []
    assert read_scenario(CASES / "near_black_wall.conf", warnings=warnings).geometry == black.geometry
    assert "231f20" in warnings[0]


def test_shifted_colours_count_and_dark_floor_is_reported(tmp_path):
    def read(wall, exit):
        boxes = [(START, 5, 5, 30, 30), (exit, 110, 40, 118, 60), (wall, 60, 2, 61, 70)]
        warnings = []
        return read_scenario(save(tmp_path, paint_floors(tmp_path, boxes)), warnings=warnings), warnings

    pure = read((0, 0, 0), EXIT)[0]
    shifted = read((40, 50, 60), (10, 240, 20))[0]
    assert (shifted.geometry, shifted.exits) == (pure.geometry, pure.exits)
    assert "are dark, and are floor" in read((90, 90, 90), EXIT)[1][0]
    assert not read((200, 200, 200), EXIT)[1]
