import struct
import zlib

import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image

from saved_files import (
    DOWN,
    ENCODINGS,
    EXIT,
    MATRIX,
    OBSTACLES,
    PEDSIM,
    RUNS,
    SEQ,
    START,
    TABLE_FORMS,
    UP,
    WALL,
    paint_floors,
)
from shapes import SAMPLES, track
from simcore import InputError, Settings, read_run, read_scenario, simulate
from simcore.formats import is_scenario
from simcore.formats.png import read_png

GROUND = [(START, 10, 60, 40, 90), (EXIT, 2, 10, 10, 40)]
UPPER = [(START, 10, 60, 40, 90)]
TEXTS = ("matrix.txt", "obstacles.txt", "seq.txt", "scene.xml", "plan.conf", "scenario.toml")


@pytest.fixture
def folder(tmp_path):
    """A scenario of each kind, under a path that is not ASCII."""
    folder = tmp_path / "Pläne 图"
    folder.mkdir()
    conf = paint_floors(folder, GROUND)
    toml = (SAMPLES / "scenario_v1.toml").read_text(encoding="utf-8")
    for name, text in zip(TEXTS, (MATRIX, OBSTACLES, SEQ, PEDSIM, conf, toml), strict=True):
        (folder / name).write_text(text, encoding="utf-8")
    return folder


def resaved(folder, name, save):
    clean = read_scenario(folder / name)
    (folder / name).write_bytes(save((folder / name).read_text(encoding="utf-8")))
    return clean, read_scenario(folder / name)


@pytest.mark.parametrize("form", TABLE_FORMS)
@pytest.mark.parametrize("name", TEXTS[:3])
def test_an_srp_plan_reads_the_same_however_it_was_saved(folder, name, form):
    clean, again = resaved(folder, name, TABLE_FORMS[form])
    assert again == clean


@pytest.mark.parametrize("form", ENCODINGS)
@pytest.mark.parametrize("name", TEXTS[3:])
def test_other_scenarios_read_the_same_however_they_were_saved(folder, name, form):
    clean, again = resaved(folder, name, ENCODINGS[form])
    if (name, form) == ("scenario.toml", "capitals"):  # its names are in capitals now
        assert np.array_equal(again.marked_points(), clean.marked_points())
    else:
        assert again == clean


@pytest.mark.parametrize(("encoding", "word"), [("cp1252", "Büro"), ("gbk", "一层")])
def test_code_pages_and_decimal_commas_are_read_or_named(folder, encoding, word):
    (folder / f"{word}.png").write_bytes((folder / "floor1.png").read_bytes())
    for name, save in (
        ("plan.conf", lambda text: f"{word}\n" + text.replace("floor1", f".\\{word}").replace("0.1", "0,1;")),
        ("scene.xml", lambda text: text.replace("east", word).replace("8.5", "8,5")),
    ):
        clean, again = resaved(folder, name, lambda text, save=save: save(text).encode(encoding))
        assert again == clean
    with pytest.raises(InputError, match="line 1 is not UTF-8"):
        resaved(folder, "scenario.toml", lambda text: f"# {word}\n{text}".encode(encoding, "replace"))


@pytest.mark.parametrize("name", [*TEXTS, "floor1.png"])
@given(
    share=st.floats(0, 1),
    junk=st.none() | st.binary(max_size=3) | st.sampled_from([b"9e99", b"nan", b"\n", b"-"]),
)
def test_a_scenario_cut_or_garbled_anywhere_is_read_or_refused_by_name(folder, name, share, junk):
    content = (folder / name).read_bytes()
    at = int(share * len(content))
    (folder / name).write_bytes(content[:at] + (b"" if junk is None else junk + content[at + 1 :]))
    try:
        assert read_scenario(folder / name.replace("floor1.png", "plan.conf")).settings.duration > 0
    except InputError as error:
        assert folder.name in str(error)
    finally:
        (folder / name).write_bytes(content)


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("matrix.txt", "1\n", "\n", "line 1 has 79 values where 80"),
        ("seq.txt", "5.0 0", "5.0 -1", "line 2 needs a place, a goal and a time"),
        ("scene.xml", 'n="4"', 'n="4000000000"', "limit of 2,000,000"),
        ("scene.xml", '<addwaypoint id="east"', '<addwaypoint id="easy"', "line 4 .* Did you mean 'east'"),
        ("scene.xml", "<waypoint", "<a>" * 100_000, "nested deeper than the limit of 20"),
        ("scene.xml", "<welcome>", '<!DOCTYPE a [<!ENTITY b "c">]><welcome>', "declares an entity"),
        ("plan.conf", "floor1.png", "other.png", "line 5: there is no file 'other.png'"),
        ("plan.conf", "floor_count = 1", "floor_count = 2", "no floor_2_build"),
        ("plan.conf", "= 6", "= 6e9", "line 1: agents_per_floor"),
    ],
)
def test_damage_is_named(folder, name, old, new, message):
    with pytest.raises(InputError, match=message):
        resaved(folder, name, lambda text: text.replace(old, new, 1).encode())


def test_plans_and_runs_are_told_apart_by_content(folder):
    in_pixels = "".join(f"{id} {frame} {10 * frame} 40\n" for id in (1, 2) for frame in range(9))
    for text in (*RUNS.values(), in_pixels):
        (folder / "obstacles.dat").write_text(text)
        assert not is_scenario(folder / "obstacles.dat")
    with pytest.raises(InputError, match="it is a run or"):
        read_scenario((folder / "obstacles.dat").replace(folder / "tracks.txt"))
    for name in TEXTS:
        assert is_scenario((folder / name).replace(folder / "output.dat"))
        with pytest.raises(InputError, match="not a run"):
            read_run(folder / "output.dat")
    with pytest.raises(InputError, match="not a scenario"):
        read_scenario(SAMPLES / "run_v1.npz")


def test_srp_people_enter_on_time_and_go_round_dear_floor(folder):
    (folder / "obstacles.txt").unlink()
    time, way = track(simulate(read_scenario(folder)), 0)
    assert time[0] == pytest.approx(2.5, abs=0.21) and np.hypot(*way[-1, :2] - (7, 1.5)) < 1
    assert way[np.abs(way[:, 0] - 4) < 0.3, 1].min() > 3.7


def test_walls_alone_get_the_stock_people_and_say_so(folder, data):
    warnings = []
    stock = read_scenario(data / "plans/srp/matrix.txt", warnings=warnings)
    assert (sum(group.count for group in stock.groups), stock.settings.duration) == (500, 150)
    assert [group.goal for group in stock.groups] == [(x, y) for y in (22, 34, 56) for x in (5, 33)]
    assert sum(shapely.Polygon(zone.polygon).area for zone in stock.zones) == pytest.approx(451.63)
    assert "stock scenario" in warnings[0] and "seq.txt" in warnings[0]


def test_pedsim_people_loop_round_an_obstacle_in_open_space(folder):
    way = track(simulate(read_scenario(folder / "scene.xml", defaults=Settings(duration=60))), 0)[1]
    crossings = np.flatnonzero(np.diff(np.sign(way[:, 0])))
    assert len(crossings) >= 3 and np.abs(way[crossings, 1]).min() > 3


BOX = (70, 30, 90, 70)
ALCOVE = {"north": (68, 30, 92, 72), "south": (68, 28, 92, 70), "west": (70, 28, 92, 72)}


@pytest.mark.parametrize(
    ("below", "above"), [("north", "south"), ("north", "north"), ("west", "north"), (None, None)]
)
def test_painted_stairs_are_walked_down_wherever_they_open(tmp_path, below, above):
    ground, upper = (
        [*floor, *([(WALL, *ALCOVE[side])] if side else []), (colour, *BOX)]
        for floor, side, colour in ((GROUND, below, UP), (UPPER, above, DOWN))
    )
    (tmp_path / "plan.conf").write_text(paint_floors(tmp_path, ground, upper))
    run = simulate(read_scenario(tmp_path / "plan.conf"))
    way = track(run, 11)[1]
    assert (run.people, run.summary()["evacuated"], way[0, 2]) == (12, 12, pytest.approx(3))
    assert np.abs(np.diff(way[:, 2])).max() < 0.3 and way[0, 1] < 4  # no jump, and the plan is not mirrored


def test_stairs_that_lead_nowhere_are_named_with_those_who_have_no_route(tmp_path):
    (tmp_path / "plan.conf").write_text(paint_floors(tmp_path, [*GROUND, (UP, *BOX)], UPPER))
    warnings = []
    run = simulate(read_scenario(tmp_path / "plan.conf", warnings=warnings))
    assert "floor 1 at pixel 80, 50 are left out: nothing blue" in warnings[0]
    assert run.summary()["no_route"] == list(range(6, 12))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "people"),
    [
        ("srp", 2),
        ("colour_png/config1.conf", 200),
        ("colour_png/config2.conf", 100),
        ("colour_png/cab.conf", 900),
    ],
)
def test_real_plans_empty_but_for_those_with_no_route(data, name, people):
    figures = simulate(read_scenario(data / "plans" / name)).summary()
    assert figures["people"] == figures["evacuated"] + len(figures["no_route"]) == people
    assert figures["evacuated"] > 0.9 * people


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "people"),
    [("pedsim/scene.xml", 200), ("pedsim/scene2.xml", 200), ("srp_floors", 500), ("srp/matrix.txt", 500)],
)
def test_real_plans_that_end_at_a_time_limit_run(data, name, people):
    run = simulate(read_scenario(data / "plans" / name, defaults=Settings(duration=30)))
    moved = [np.ptp(track(run, person)[1][:, :2], axis=0).max() for person in range(0, people, 10)]
    assert run.people == people and np.median(moved) > 10


def png(width, height, rows, *, depth=8, kind=2, interlaced=0):
    header = struct.pack(">IIBBBBB", width, height, depth, kind, 0, 0, interlaced)
    return b"\x89PNG\r\n\x1a\n" + b"".join(
        struct.pack(">I", len(body)) + name + body + struct.pack(">I", zlib.crc32(name + body))
        for name, body in ((b"IHDR", header), (b"IDAT", zlib.compress(rows)), (b"IEND", b""))
    )


def on_white(path):
    with Image.open(path) as picture:
        return np.array(
            Image.alpha_composite(Image.new("RGBA", picture.size, "white"), picture.convert("RGBA"))
        )[:, :, :3]


@given(
    st.integers(0, 999),
    st.integers(1, 20),
    st.integers(1, 20),
    st.booleans(),
    st.sampled_from([(1, 0, 1), (4, 0, 1), (8, 4, 2), (8, 2, 3), (16, 2, 3), (8, 6, 4)]),
)
def test_every_filter_and_depth_decodes_as_pillow_does(tmp_path, seed, width, height, interlaced, form):
    rng, (depth, kind, channels), rows = np.random.default_rng(seed), form, b""
    seven = [(0, 0, 8, 8), (0, 4, 8, 8), (4, 0, 8, 4), (0, 2, 4, 4), (2, 0, 4, 2), (0, 1, 2, 2), (1, 0, 2, 1)]
    for top, left, down, across in seven if interlaced else [(0, 0, 1, 1)]:
        size = (len(range(left, width, across)) * channels * depth + 7) // 8
        rows += b"".join(bytes([rng.integers(5)]) + rng.bytes(size) for _ in range(top, height, down) if size)
    (tmp_path / "a.png").write_bytes(png(width, height, rows, depth=depth, kind=kind, interlaced=interlaced))
    assert np.abs(read_png(tmp_path / "a.png").astype(int) - on_white(tmp_path / "a.png")).max() <= 1


def test_a_palette_with_a_clear_colour_decodes_and_a_vast_picture_is_refused(folder):
    with Image.open(folder / "floor1.png") as picture:
        picture.quantize(4).save(folder / "palette.png", transparency=2)
    assert np.array_equal(read_png(folder / "palette.png"), on_white(folder / "palette.png"))
    (folder / "floor1.png").write_bytes(png(100_000, 100_000, b""))
    with pytest.raises(InputError, match=r"floor1\.png: it has 100,000 x 100,000 pixels"):
        read_scenario(folder / "plan.conf")
