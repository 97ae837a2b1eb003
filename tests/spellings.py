"""One known run, and the many ways in which a table could hold it. Each way follows from a seed."""

import gzip
import re
from dataclasses import dataclass, field
from datetime import datetime, timedelta

import numpy as np

from exports import zip_files

DT = 0.2  # s
_METRES = {"m": 1, "cm": 0.01, "mm": 0.001, "ft": 0.3048}
_UNIT_WORDS = {"m": "metres", "cm": "centimeters", "mm": "mm", "ft": "feet"}
_EPOCH = 1_717_199_995  # s; five before a midnight that ends a month
_MOMENT = datetime(2024, 5, 31, 23, 59, 55)
_NAMES = {
    "id": ["id", "ID", "person_id", "Track ID", "pedestrianId", "agent", "AgentName"],
    "t": ["t", "time", "Timestamp", "sim_time"],
    "frame": ["frame", "Frame No", "step"],
    "axis": ["{}", "pos_{}", "Position {}", "{}_coord", "{}Center"],
    "level": ["floor", "Level", "storey_name", "current floor"],
}


def _clock(t, form):
    return (_MOMENT + timedelta(seconds=t)).strftime(form)


_TIMES = {  # what follows the column's name, and how a time is written
    "seconds": ("", lambda t: f"{t:.1f}"),
    "stated seconds": (" (s)", lambda t: f"{t + 30:.2f}"),
    "stated ms": (" [ms]", lambda t: f"{1000 * t:.0f}"),
    "stated minutes": ("_min", lambda t: f"{t / 60:.10f}"),
    "bare ms": ("", lambda t: f"{1000 * t:.0f}"),
    "seconds since 1970": ("", lambda t: f"{_EPOCH + t:.3f}"),
    "ms since 1970": ("", lambda t: str(_EPOCH * 10**3 + round(t * 1e3))),
    "us since 1970": ("", lambda t: str(_EPOCH * 10**6 + round(t * 1e6))),
    "ns since 1970": ("", lambda t: str(_EPOCH * 10**9 + round(t * 1e9))),
    "spreadsheet days": ("", lambda t: f"{45443.5 + t / 86400:.11f}"),
    "m:ss": ("", lambda t: f"{int(t + 55) // 60}:{(t + 55) % 60:04.1f}"),
    "mm:ss over the hour": (" (mm:ss)", lambda t: _clock(t, "%M:%S.%f")[:-5]),
    "hh:mm:ss over midnight": ("", lambda t: _clock(t, "%H:%M:%S.%f")),
    "twelve hours": ("", lambda t: _clock(t, "%I:%M:%S.%f ") + ("PM" if t < 5 else "AM")),
    "ISO": ("", lambda t: _clock(t, "%Y-%m-%dT%H:%M:%S.%f+02:00")),
    "day first": ("", lambda t: _clock(t, "%d.%m.%Y %H:%M:%S.%f")),
    "month first": ("", lambda t: _clock(t, "%m/%d/%Y %H:%M:%S.%f")),
    "pandas": ("", lambda t: f"0 days 00:00:{t:09.6f}"),
}
_FLOORS = [("0", "1"), ("L1", "L2"), ("Ground", "First"), ("EG", "1.OG"), ("Floor 9", "Floor 10")]
# What makes a table unreadable, and the words that must name it.
_FAULTS = {
    "no time": "no column for t",
    "only row numbers": "numbers rows and not people",
    "two runs": "repeats id",
    "timecode": "has the time",
    "pixels": "is in pixels",
}


def make_known_rows():
    """(rows, 5) person, frame, x, y and z of seven people on curved paths. Two are a storey up."""
    rng = np.random.default_rng(20)
    rows = []
    for person in range(7):
        frame = np.arange(rng.integers(6) if person else 0, rng.integers(40, 56))
        heading = rng.uniform(0, 2 * np.pi) + rng.normal(0, 0.06, len(frame)).cumsum()
        moves = np.column_stack([np.cos(heading), np.sin(heading)]) * rng.uniform(0.9, 1.5) * DT
        plan = (rng.uniform(-6, 6, 2) + moves.cumsum(axis=0)).round(3)
        rows += [(person, k, x, y, 3.0 * (person >= 5)) for k, (x, y) in zip(frame, plan, strict=True)]
    return np.array(rows)


@dataclass
class Spelling:
    rows: np.ndarray  # those of the known run that it holds, with z = 0 if it has no heights
    content: bytes = b""
    options: dict = field(default_factory=dict)
    cause: str | None = None  # of the refusal that is due


def spell(seed):
    rng = np.random.default_rng(seed)

    def pick(choices):
        return list(choices)[rng.integers(len(choices))]

    rows = make_known_rows()
    rows = rows[rng.random(len(rows)) >= pick([0, 0, 0.05, 0.3, 0.55])]
    rows = rows[
        pick([np.arange(len(rows)), np.argsort(rows[:, 1], kind="stable"), rng.permutation(len(rows))])
    ]
    spelling = Spelling(rows)
    write = _write_bare if rng.random() < 0.15 else _write_named
    text = write(spelling, rng, pick).replace("\n", pick(["\n", "\r\n"]))
    content = text.encode(pick(["utf-8", "utf-8-sig", "utf-16"]))
    spelling.content = pick([bytes, bytes, gzip.compress, lambda data: zip_files({"a/run": data})])(content)
    return spelling


def _write_bare(spelling, rng, pick):
    """No names: id and frame in either order, x, y, and perhaps each person's height."""
    unit = pick(["m", "cm", "mm"])
    spelling.rows[:, 4] = 0
    person, frame, x, y, _ = spelling.rows.T
    columns = [*(person + 1, frame)[:: pick([1, -1])], x / _METRES[unit], y / _METRES[unit]]
    comments = [pick(["", "# project: hall_50fps.pet\n", "# description: 2 cameras, 3 m up\n"])]
    if rng.random() < 0.5:
        height_unit = pick(["m", "cm"])
        columns.append((1.55 + 0.06 * person) / _METRES[height_unit])
        comments.append(pick(["", f"# body height in {height_unit}\n"]))
    comments.append(pick(["", f"# x and y in {_UNIT_WORDS[unit]}\n", f"# unit: {unit}\n"]))
    comments.append(pick(["# framerate: 5 fps\n", "# fps = 5.00\n", "# dt: 0.2 s\n", ""]))
    if not comments[-1]:
        spelling.options["frame_rate"] = 5
    separator = pick(" \t,;")
    lines = (separator.join(f"{value:.8g}" for value in row) for row in zip(*columns, strict=True))
    return "".join(rng.permutation(comments)) + "\n".join(lines) + "\n"


def _write_named(spelling, rng, pick):
    fault = pick(_FAULTS) if rng.random() < 0.1 else None
    spelling.cause = _FAULTS.get(fault)
    person, frame = spelling.rows[:, :2].T.astype(int)
    count = len(person)
    comments = [pick(["", "Drill in the foyer\n", "# file: C:\\runs\\hall 50fps.mp4\n", "# speed in m/s\n"])]
    id_form = pick(["{}", "{}", "10{}", "p{}"])
    id_name = pick(_NAMES["id"])
    columns = {id_name: [id_form.format(each) for each in person]}
    if fault == "only row numbers":
        columns[id_name] = list(map(str, range(count)))
    elif id_name.lower() != "id" and rng.random() < 0.3:
        columns["id"] = list(map(str, range(count)))
    if fault == "timecode":
        columns["time"] = [f"00:00:{k // 5:02}:{k % 5:02}" for k in frame]
    elif fault == "no time":
        columns["when"] = list(map(str, frame))
    elif rng.random() < 0.2:
        columns[pick(_NAMES["frame"])] = list(map(str, frame))
        comments.append(
            pick(["# framerate: 5\n", "# video frame rate: 50\n# frame rate: 5 fps\n", "# 5 Hz\n"])
        )
    else:
        suffix, write_time = _TIMES[pick(_TIMES)]
        columns[pick(_NAMES["t"]) + suffix] = [write_time(round(k * DT, 6)) for k in frame]
    positions = _spell_positions(spelling, comments, fault, rng, pick)
    columns |= positions
    extras = {
        "speed (km/h)": [f"{value:.2f}" for value in rng.uniform(3, 5, count)],
        "height (cm)": [str(160 + 4 * each) for each in person],
        "note": [pick(["ok", "lost, then found", "a b"]) for _ in person],
        "name": ["visitor"] * count,
        "vx": ["0.5"] * count,
        "u (px)": [str(each) for each in rng.integers(1920, size=count)],
    }
    columns |= {name: values for name, values in extras.items() if rng.random() < 0.25}
    table = [[name, *columns[name]] for name in map(str, rng.permutation(list(columns)))]
    lines = [list(line) for line in zip(*table, strict=True)]
    if not fault and rng.random() < 0.15:
        _mark_unseen(spelling, lines, positions, rng, pick)
    if fault == "two runs":
        x = lines[0].index(next(iter(positions)))
        lines += [[*line[:x], "0.123", *line[x + 1 :]] for line in lines[1:]]
    return "".join(comments) + _join(lines, pick)


def _mark_unseen(spelling, lines, positions, rng, pick):
    """A tracker writes one number for every axis where it sees nobody."""
    is_unseen = rng.random(len(spelling.rows)) < 0.05
    mark = pick(["-9999", "0", "-1", "NaN", ""])
    for row in np.flatnonzero(is_unseen):
        for name in positions:
            if re.search(r"(?<![a-z])[xyz]", name):
                lines[row + 1][lines[0].index(name)] = mark
    spelling.rows = spelling.rows[~is_unseen]


def _spell_positions(spelling, comments, fault, rng, pick):
    x, y, z = spelling.rows[:, 2:].T
    heights = pick(["none", "z", "z", "y up", "floors"])
    axes = {"none": {"x": x, "y": y}, "z": {"x": x, "y": y, "z": z}, "y up": {"x": x, "y": z, "z": y}}
    values = axes.get(heights, axes["none"])
    stated = pick(["in names", "in names", "in a comment", "nowhere"])
    units = dict.fromkeys(values, pick(["m", "cm", "mm"] if stated == "nowhere" else _METRES))
    if stated != "nowhere" and rng.random() < 0.4:
        units[pick(values)] = pick(_METRES)
    if stated == "in a comment":
        comments.append("# " + ", ".join(f"{axis} in {_UNIT_WORDS[units[axis]]}" for axis in values) + "\n")
    name = pick(_NAMES["axis"])
    label = pick([" ({})", " [{}]", "_{}", "/{}"]) if stated == "in names" else ""
    columns = {
        name.format(axis) + (" (px)" if fault == "pixels" else label.format(units[axis])): [
            f"{value / _METRES[units[axis]]:.4f}" for value in values[axis]
        ]
        for axis in values
    }
    if heights == "floors":
        floors = pick(_FLOORS)
        columns[pick(_NAMES["level"])] = [floors[int(each > 0)] for each in z]
    if heights == "none":
        spelling.rows[:, 4] = 0
    return columns


def _join(lines, pick):
    separator = pick([",", ",", ";", "\t", " "])
    labels = pick([None, None, "R", "pandas"])
    if labels:
        lines = [lines[0] if labels == "R" else ["", *lines[0]]] + [
            [str(number), *line] for number, line in enumerate(lines[1:], 1)
        ]
    mark = pick(".,") if separator in ";\t" else "."

    def write_cell(cell):
        if cell.lstrip("-").replace(".", "", 1).isdigit():
            return cell.replace(".", mark)
        return f'"{cell}"' if separator in cell or labels == "R" or (not cell and separator == " ") else cell

    return "".join(separator.join(map(write_cell, line)) + "\n" for line in lines)
