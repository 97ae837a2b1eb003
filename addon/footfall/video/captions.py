"""The bar across the top of the picture: the clock, the count of people out, and the legends.

It hangs on the camera and is laid out in points, of which the picture is WIDTH wide.
"""

from typing import Any

import numpy as np

from .. import compat
from ..blender.fcurves import CONSTANT, add_curve
from ..blender.nodes import Graph, add_modifier
from ..playback.colours import Legend
from ..playback.timeline import Timeline
from ..storage import MOVES_KEY, NOT_IN_STILLS_KEY
from .text import GREEN, GREY, NIGHT, TRACK, WHITE, Lettering, shorten

WIDTH = 1280
_MARGIN = 28
_ROW = 31
_TOP_ROW = 62
# heights of a capital
_LARGE = 22
_SMALL = 11.5
_SWATCH = 13
_RAMP_STEP = 42


def add_captions(lettering: Lettering, legends: list[Legend], people: int) -> tuple[Any, float]:
    """Make all but the figures that change. Returns the bar, with its origin top left, and its height."""
    bar = lettering.object("Captions", None, None)
    legends = [legend for legend in legends if legend.labels]
    taken = _count_at(people)[1] + 60
    rows = [_legend_row(lettering, bar, legend) for legend in legends]
    beside = [row for row in rows if row[1] <= WIDTH - _MARGIN - taken][:2]
    for number, (row, width) in enumerate(beside):
        row.location[:2] = (WIDTH - _MARGIN - width, -39 + 13 * (len(beside) - 1) - _ROW * number)
    height = _TOP_ROW + 10 * (len(beside) > 1)
    for row, width in (row for row in rows if row not in beside):
        shrink = min((WIDTH - 2 * _MARGIN) / width, 1)
        row.location[:2] = (_MARGIN, -height - 14)
        row.scale = (shrink, shrink, 1)
        height += _ROW
    lettering.plate(bar, (-WIDTH, -height, 3 * WIDTH, height + WIDTH), NIGHT, layer=0)
    return bar, height


def _count_at(people: int) -> tuple[float, float]:
    """Where the count of people out starts and ends."""
    return 230, 230 + max(150, 72 + 31 * len(str(people)))


def _legend_row(lettering: Lettering, bar: Any, legend: Legend) -> tuple[Any, float]:
    row = lettering.object(f"Legend {legend.title}", None, bar)
    x = lettering.extent(lettering.text(legend.title, row, (0, 0), _SMALL, GREY))[0] + 16
    if len(legend.labels) < len(legend.colours):
        for number, colour in enumerate(legend.colours):
            lettering.plate(row, (x + number * _RAMP_STEP, 7, _RAMP_STEP - 1, 8), colour)
        for number, label in enumerate(legend.labels, 1):
            lettering.text(label, row, (x + number * _RAMP_STEP, -7), 10, WHITE).data.align_x = "CENTER"
        return row, x + len(legend.colours) * _RAMP_STEP
    for colour, label in zip(legend.colours, legend.labels, strict=True):
        lettering.plate(row, (x, -1, _SWATCH, _SWATCH), colour)
        name = lettering.text(shorten(label, 18), row, (x + _SWATCH + 6, 0), _SMALL, WHITE)
        x += _SWATCH + 22 + lettering.extent(name)[0]
    return row, x - 16


def _add_changing_text(
    lettering: Lettering, graph: Graph, words: list[Any], bar: Any, at: tuple[float, float], height: float
) -> None:
    text = graph(
        "StringJoin", "", [graph("FunctionNodeInputString", string=w) if type(w) is str else w for w in words]
    )
    letters = graph.node("StringToCurves", text, height / lettering.capital).outputs[0]
    faces = graph("FillCurve", graph("SetSplineResolution", graph("RealizeInstances", letters), None, 4))
    tree = graph.finish(graph("SetMaterial", faces, None, lettering.material(WHITE)))
    name = tree.name.removeprefix("Footfall ").partition(".")[0]
    obj = lettering.object(name, lettering.owner.new("meshes", tree.name), bar, at, layer=2)
    obj[MOVES_KEY] = "figures"
    add_modifier(obj, tree)


def _digits(graph: Graph, value: Any) -> Any:
    return graph("FunctionNodeValueToString", graph.math("FLOOR", value))


def add_clock(lettering: Lettering, bar: Any, timeline: Timeline, start: float) -> None:
    """Minutes and seconds of the run, from the scene's frame, so no speed-up can make it wrong."""
    graph = Graph(lettering.owner, "Clock")
    math = graph.math
    seconds = math(
        "MULTIPLY_ADD", math("SUBTRACT", graph.frame(), timeline.first), 1 / timeline.fps, start + 1e-3
    )
    seconds = math("MAXIMUM", seconds, 0)
    minutes, tens, ones = (
        _digits(graph, value)
        for value in (
            math("DIVIDE", seconds, 60),
            math("DIVIDE", math("MODULO", seconds, 60), 10),
            math("MODULO", seconds, 10),
        )
    )
    _add_changing_text(lettering, graph, [minutes, ":", tens, ones], bar, (_MARGIN, -43), _LARGE)


def add_speed(lettering: Lettering, bar: Any, speed_up: int) -> Any:
    words = f"{speed_up}\N{MULTIPLICATION SIGN} speed" if speed_up > 1 else "Life speed"
    text = lettering.text(words, bar, (_MARGIN + 100, -43), _SMALL, GREY)
    text[NOT_IN_STILLS_KEY] = True
    return text


def find_figures_box(aspect: float) -> tuple[float, float, float, float]:
    """Left, bottom, right and top of what holds the clock and any count, as shares of the picture."""
    return 0, max(1 - (_TOP_ROW - 6) * aspect / WIDTH, 0), (_count_at(999_999)[1]) / WIDTH, 1


def add_count(lettering: Lettering, bar: Any, timeline: Timeline, left_at: np.ndarray, people: int) -> None:
    frames, counts = np.unique(np.ceil(timeline.frames(left_at) - 1e-3), return_counts=True)
    frames = np.append(timeline.first - 1, frames)
    counts = np.append(0, np.cumsum(counts))
    left, right = _count_at(people)
    owner = lettering.owner
    graph = Graph(owner, "Count")
    out = graph.keyed("People Out", frames, counts)
    _add_changing_text(lettering, graph, [_digits(graph, out), f" of {people} out"], bar, (left, -33), 14)
    lettering.plate(bar, (left, -45, right - left, 4), TRACK)
    done = lettering.plate(bar, (left, -45, right - left, 4), GREEN, layer=2)
    done[MOVES_KEY] = "figures"
    add_curve(
        compat.new_curves(done, owner.new("actions", "Footfall Share")),
        "scale",
        0,
        frames,
        counts / people,
        CONSTANT,
    )


def hang_on_camera(bar: Any, camera: Any, aspect: float) -> None:
    """Just beyond the near clip. Drivers, simple enough to need no scripts, follow the lens."""
    distance = "near * 1.2"
    across = f"(ortho if kind == 1 else {distance} * sensor / lens)"
    bar.parent = camera
    expressions = {
        ("location", 0): f"{across} * (shift_x - 0.5)",
        ("location", 1): f"{across} * (shift_y + {0.5 / aspect})",
        ("location", 2): f"-{distance}",
        ("scale", 0): f"{across} / {WIDTH}",
        ("scale", 1): f"{across} / {WIDTH}",
        ("scale", 2): "near * (1 if kind == 1 else 0.02)",
    }
    paths = {
        "near": "clip_start",
        "ortho": "ortho_scale",
        "kind": "type",
        "sensor": "sensor_width",
        "lens": "lens",
        "shift_x": "shift_x",
        "shift_y": "shift_y",
    }
    for (path, index), expression in expressions.items():
        driver = bar.driver_add(path, index).driver
        for name, data_path in paths.items():
            if name in expression:
                variable = driver.variables.new()
                variable.name = name
                target = variable.targets[0]
                target.id_type = "CAMERA"
                target.id = camera.data
                target.data_path = data_path
        driver.expression = expression
