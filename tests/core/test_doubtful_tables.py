"""Tables from trackers and scripts, whose plain reading would be wrong with no word said."""

import numpy as np
import pytest

from simcore import InputError, ReadOptions, read_run

NAMES = "id,t,x (m),y (m)"
ROWS = [  # id, frame, x and y of four people at 1.25 m/s, ten frames a second
    (id, k, round(1 + id + 0.1 * k, 3), round(3 * id + 0.075 * k, 3)) for k in range(30) for id in range(1, 5)
]


def read(folder, header, write_row, **options):
    lines = [header, *(write_row(*row) for row in ROWS)]
    (folder / "run").write_text("\n".join(lines) + "\n", encoding="utf-8")
    return read_run(folder / "run", ReadOptions(**options))


def said(run):
    return " ".join(run.warnings)


def check_walk(run, heights=(0, 0, 0, 0)):
    due = np.array(sorted(ROWS))
    z = np.take(heights, due[:, 0].astype(int) - 1)
    assert (run.people, run.dt) == (4, 0.1)
    assert np.allclose(run.tracks().position, np.column_stack([due[:, 2:], z]), atol=1e-5)


@pytest.mark.parametrize("mark", [0, -1, -9999, 99999])
def test_a_place_that_means_not_seen_is_a_gap(tmp_path, mark):
    def write_row(id, k, x, y):
        return f"{id},{k / 10}," + (f"{mark},{mark}" if id == 2 and k in (7, 8, 20) else f"{x},{y}")

    run = read(tmp_path, NAMES, write_row)
    assert len(run.person) == len(ROWS) - 3 and "3 such rows are left out, first line 31" in said(run)


@pytest.mark.parametrize("order", ["{id} {k} {t} {x} {y}", "{k} {id} {t} {x} {y}", "{id} {k} {x} {y} {t}"])
@pytest.mark.parametrize("rate", [10, 30])
def test_a_time_with_no_header_is_not_taken_for_a_coordinate(tmp_path, order, rate):
    with pytest.raises(InputError, match="seems to be a time"):
        read(tmp_path, "", lambda id, k, x, y: order.format(id=id, k=k, t=round(5 + k / rate, 2), x=x, y=y))


def test_people_who_walk_abreast_are_no_clock(tmp_path):
    run = read(tmp_path, "# fps: 10", lambda id, k, x, y: f"{id} {k} {0.12 * k:.2f} {id} 0")
    assert run.summary()["people"] == 4 and np.ptp(run.tracks().position[:, 0]) == pytest.approx(3.48)


def test_a_walk_through_the_origin_is_kept(tmp_path):
    run = read(tmp_path, NAMES, lambda id, k, x, y: f"{id},{k / 10},{x - 3:.3f},{y - 3.75:.3f}")
    assert (run.tracks().position == 0).all(axis=1).any()
    assert len(run.person) == len(ROWS) and not run.warnings


@pytest.mark.parametrize(
    ("header", "write_row", "doubt"),
    [
        (
            NAMES,
            lambda id, k, x, y: f"{(id + k // 15) % 4},{k / 10},{x},{y}",
            "leap further than anyone runs",
        ),
        (NAMES, lambda id, k, x, y: f"{id},{k},{x},{y}", "If they count frames"),
        (NAMES, lambda id, k, x, y: f"{id},00:{k // 10:02}:{k % 10:02},{x},{y}", "If they count frames"),
        (f"Trial No,{NAMES}", lambda id, k, x, y: f"{id % 2},{id},{k / 10},{x},{y}", "several runs"),
        (
            f"on_floor,{NAMES}",
            lambda id, k, x, y: f"{id % 2},{id},{k / 10},{x},{y}",
            "'on_floor' is not used",
        ),
        ("# fps: 10", lambda id, k, x, y: f"{id} {k} {x} {y} {id % 2}", "all are put on one floor"),
    ],
)
def test_what_no_crowd_does_is_said(tmp_path, header, write_row, doubt):
    assert doubt in said(read(tmp_path, header, write_row))


@pytest.mark.parametrize(
    ("header", "write_row"),
    [
        ("# fps: 10\nid,time,x,y", lambda id, k, x, y: f"{id},{k},{x},{y}"),
        ("id,t,x,y,x_m,y_m", lambda id, k, x, y: f"{id},{k / 10},{50 * x},{50 * y},{x},{y}"),
        ("id,t,x,y,world_x,world_y", lambda id, k, x, y: f"{id},{k / 10},{50 * x},{50 * y},{x},{y}"),
        ("id,track_id,t,x,y", lambda id, k, x, y: f"{(id + k) % 4},{id},{k / 10},{x},{y}"),
        ("AgentName,time,xCenter,yCenter", lambda id, k, x, y: f"a{id},{k / 10},{x},{y}"),
        ("# fps: 10\n# columns: id, frame, y, x", lambda id, k, x, y: f"{id} {k} {y} {x}"),
        ("# fps: 10\n#ID\tFR\tY\t\tX", lambda id, k, x, y: f"{id}\t{k}\t{y}\t{x}"),
        ("# fps: 10\n#ID\t FR\t Y  X", lambda id, k, x, y: f"{id}\t{k}\t{y}\t{x}"),
        ("id,t,x,y\n-,-,-,-", lambda id, k, x, y: f"{id},{k / 10},{x},{y}"),
        ("// fps: 10\n// id frame x y", lambda id, k, x, y: f"{id} {k} {x} {y}"),
        ("# id frame y x\n# fps: 10" + "\n# a note" * 9, lambda id, k, x, y: f"{id} {k} {y} {x}"),
        ("# reaction time in ms: 400\nid,t,x,y", lambda id, k, x, y: f"{id},{k / 10},{x},{y}"),
    ],
)
def test_the_right_columns_are_taken(tmp_path, header, write_row):
    check_walk(read(tmp_path, header, write_row))


@pytest.mark.parametrize(
    "comments",
    [
        "# unit: m\n# exit position in cm: 80",
        "# unit: m\n# room size x (cm): 800",
        "# marker positions in cm\n# unit: m",
        "# coordinates in m, converted from coordinates in cm",
    ],
)
def test_the_unit_of_something_else_scales_nobody(tmp_path, comments):
    run = read(tmp_path, f"# fps: 10\n{comments}", lambda id, k, x, y: f"{id} {k} {x} {y}")
    check_walk(run)
    assert not run.warnings


def test_the_name_of_a_project_states_no_rate(tmp_path):
    run = read(tmp_path, "# project: foyer 50 fps", lambda id, k, x, y: f"{id} {k} {x} {y}")
    assert run.dt != 0.02 and "does not state its frame rate" in said(run)


@pytest.mark.parametrize(
    ("names", "cells", "heights"),
    [
        ("Floor Label", ("Ground", "First"), (0, 3)),
        ("current_floor", ("0", "1"), (0, 3)),
        ("level (m)", ("0", "4"), (0, 4)),
        ("elevation", ("0", "3.5"), (0, 3.5)),
        ("z,floor", ("0.1,0", "0.1,1"), (0.1, 3.1)),
        ("z,floor", ("0,0", "4,1"), (0, 4)),
        ("z,floor", ("8,2", "8,2"), (8, 8)),
    ],
)
def test_floors_stay_apart(tmp_path, names, cells, heights):
    run = read(tmp_path, f"{NAMES},{names}", lambda id, k, x, y: f"{id},{k / 10},{x},{y},{cells[id > 2]}")
    check_walk(run, np.repeat(heights, 2))


def test_viswalks_levels_are_stacked_where_it_has_no_z(tmp_path):
    header = "$VISION\n$PEDESTRIAN:NO;SIMSEC;LEVEL;COORDCENTX;COORDCENTY"
    check_walk(
        read(tmp_path, header, lambda id, k, x, y: f"{id};{k / 10};{1 + id // 3};{x};{y}"), (0, 0, 3, 3)
    )


@pytest.mark.parametrize(
    ("header", "write_row", "message"),
    [
        ("id,t,x,y\n-,s,px,px", lambda id, k, x, y: f"{id},{k},{x},{y}", "in pixels"),
        ("id,t,lon,lat", lambda id, k, x, y: f"{id},{k},{x},{y}", "Project its longitude"),
        ("", lambda id, k, x, y: f"{4 * k + id} {id} {k} {x} {y}", "seems to number the rows"),
    ],
)
def test_a_refusal_names_the_cause(tmp_path, header, write_row, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, header, write_row)
