"""Each storey's plan as SVG, with its maps. Units are m from the maps' north-west corner, and y runs down."""

import base64
import struct
import zlib
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..analysis.density import Area
from ..analysis.flow import Line
from ..analysis.jams import Jam
from ..analysis.level_of_service import LEVELS
from ..analysis.maps import StoreyMap
from ..analysis.measures import Measures
from .page import Html, clip_text, format_number, join_html, swatch, tag

JAMS_SHOWN = 10
_PAGE_WIDTH = 920  # px
LEVEL_COLOURS = ("#c6dbef", "#8fd0d6", "#a6d96a", "#fee05b", "#f58b3c", "#c81e2b")
_DENSITY_COLOURS = ("#fff3c4", "#fed976", "#fea24c", "#f4622e", "#c81e2b", "#6e0a35")
_DENSITY_LIMITS = (0.5, 1, 2, 3, 4)  # people/m²
_USE_COLOURS = ("#e3f3d6", "#a6dcb5", "#6cc5bd", "#3aa3c2", "#2272b0", "#23408e")
_ROUND_FIGURES = np.outer(10.0 ** np.arange(-3, 9), (1, 2, 5)).ravel()
# on all storeys
_MAX_LINES = 60_000
_MAX_TREADS = 30_000
_MAX_EXITS = 1000
_MAX_NAMED = 16
_MAX_CORNERS = 24
_TALLEST = 520  # px
_TALL = 1.4  # times its width
_DOTTED = "radial-gradient(#2b3138 0.7px, #fff 1.1px) 0 0 / 4px 4px"


class Raster(NamedTuple):
    bands: np.ndarray  # (rows, columns) from the south-west: an index into the colours, or -1 for none
    colours: Sequence[str]
    corner: tuple[float, float]  # m
    cell: float  # m


class Pin(NamedTuple):
    rank: int
    position: Sequence[float]  # m
    name: str = ""


def list_jam_pins(jams: Sequence[Jam]) -> list[Pin]:
    return [Pin(rank, jam.position) for rank, jam in enumerate(jams, 1)]


def storey_name(measures: Measures, shown: StoreyMap) -> str:
    return f"{measures.name_storey(shown.storey - 1)}, at {format_number(shown.z, 1, 'm')}"


class Plans:
    def __init__(self, measures: Measures) -> None:
        first = measures.maps[0]
        self._measures = measures
        self.size = np.array(first.use.shape[::-1]) * first.cell  # m
        self.north_west = np.array(first.corner) + np.array([0, self.size[1]])
        trodden = np.concatenate([each.use[each.level_of_service >= 0] for each in measures.maps])
        top = int(np.searchsorted(_ROUND_FIGURES, np.percentile(trodden, 99) if len(trodden) else 1, "right"))
        self._use_limits = _ROUND_FIGURES[max(top - 5, 0) :][:5].tolist()

    def placed(self, points: np.ndarray | Sequence) -> np.ndarray:
        return (np.array(points, float)[..., :2] - self.north_west) * (1, -1)

    def _path(self, shapes: np.ndarray | Sequence, end: str = "") -> str:
        digits = 2 if self.size.max() < 1000 else 0
        return "".join(
            "M" + " ".join(f"{value:g}" for value in self.placed(shape).round(digits).ravel().tolist()) + end
            for shape in shapes
        )

    def definitions(self) -> Html:
        """The walls, stairs and exits of each storey, which the maps and the replay both draw."""
        layout = self._measures.run.layout
        storeys = self._measures.storeys
        lines = layout.lines
        paths = []
        ends = self.placed(lines[:, :4].reshape(-1, 2, 2))
        lines = lines[((ends.max(axis=1) >= 0) & (ends.min(axis=1) <= self.size)).all(axis=1)]
        lines = lines[np.argsort(-np.hypot(*(lines[:, 2:4] - lines[:, :2]).T), kind="stable")]
        treads = layout.stairs[:: len(layout.stairs) // _MAX_TREADS + 1]
        walls = [storeys.lines_on(storey, lines) for storey in range(len(storeys))]
        share = _MAX_LINES / max(sum(map(len, walls)), _MAX_LINES)
        for storey, own in enumerate(walls):
            exits = [exit.polygon for exit in layout.exits[:_MAX_EXITS] if storeys.at(exit.z or 0) == storey]
            drawn = {
                "walls": self._path(own[: int(len(own) * share)].reshape(-1, 2, 2)),
                "stairs": self._path(treads[storeys.at(treads[:, 2]) == storey, None], "h0"),
                "exits": self._path([_few_corners(polygon) for polygon in exits], "Z"),
            }
            paths += [tag("path", id=f"{kind}-{storey}", d=d) for kind, d in drawn.items()]
        return tag("svg", tag("defs", *paths), class_="definitions")

    def storey(self, shown: StoreyMap) -> Html:
        """A storey's three maps."""
        used = shown.level_of_service >= 0
        ramps = (
            ("Peak density, people/m²", shown.peak_density, _DENSITY_LIMITS, _DENSITY_COLOURS),
            ("Use, person-seconds/m²", shown.use, self._use_limits, _USE_COLOURS),
        )
        others = []
        for title, values, limits, colours in ramps:
            bands = np.where(used, np.digitize(values, limits), -1)
            drawing = self.draw(shown, Raster(bands, colours, shown.corner, shown.cell), is_main=False)
            others.append(tag("figure", tag("figcaption", title), drawing, _ramp(colours, limits)))
        layout = self._measures.run.layout
        legend = list(map(swatch, LEVEL_COLOURS, LEVELS))
        legend += [swatch("#00843d", "Exit")] if layout.exits else []
        legend += [swatch(_DOTTED, "Stair or ramp")] if len(layout.stairs) else []
        raster = Raster(shown.level_of_service, LEVEL_COLOURS, shown.corner, shown.cell)
        levels = tag(
            "figure",
            tag("figcaption", "Peak level of service, and jams"),
            self.draw(shown, raster, is_main=True, pins=list_jam_pins(self._measures.jams[:JAMS_SHOWN])),
            tag("div", *legend, class_="legend"),
        )
        return self.arrange(storey_name(self._measures, shown), levels, others)

    @property
    def _is_tall(self) -> bool:
        """Then three maps fit side by side."""
        return bool(self.size[1] > _TALL * self.size[0])

    def arrange(self, title: str, main: Html, others: list[Html]) -> Html:
        """A storey's main map, and two smaller ones."""
        row = tag("div", *([main] if self._is_tall else []), *others, class_="row")
        return tag("div", tag("h3", title), "" if self._is_tall else main, row, class_="storey")

    def draw(
        self,
        shown: StoreyMap,
        raster: Raster,
        *,
        is_main: bool,
        pins: Sequence[Pin] = (),
        room: tuple[int, int] | None = None,
    ) -> Html:
        """A main map has names and a scale. `room` is the most px that it may take, across and down."""
        if room is None:
            room = (_PAGE_WIDTH, _TALLEST) if is_main else (_PAGE_WIDTH // 2 - 10, _TALLEST // 2)
            room = (_PAGE_WIDTH // 3 - 14, _TALLEST) if self._is_tall else room
        width, height = self.size.tolist()
        index = shown.storey - 1
        pixel = max(width / room[0], height / room[1])  # m
        picture = base64.b64encode(_png(raster.bands[::-1], raster.colours)).decode()
        down, across = np.array(raster.bands.shape) * raster.cell
        x, y = self.placed((raster.corner[0], raster.corner[1] + down)).round(3)
        parts = [
            tag("image", href=f"data:image/png;base64,{picture}", x=x, y=y, width=across, height=down),
            tag("use", href=f"#stairs-{index}", class_="stairs"),
            tag("use", href=f"#exits-{index}", class_="exits", stroke_width=pixel),
            tag(
                "use", href=f"#walls-{index}", class_="walls", stroke_width=pixel * (1.1 if is_main else 0.7)
            ),
            *(self._marks(index, pixel, pins) if is_main else ()),
        ]
        box = {
            "viewBox": f"0 0 {width:g} {height:g}",
            "width": round(width / pixel),
            "height": round(height / pixel),
        }
        return tag(
            "svg", *parts, class_="map", role="img", aria_label=storey_name(self._measures, shown), **box
        )

    def _marks(self, index: int, pixel: float, pins: Sequence[Pin]) -> list[Html]:
        measures = self._measures
        marks = []
        bar = _ROUND_FIGURES[np.searchsorted(_ROUND_FIGURES, 100 * pixel) - 1]

        def is_here(z: float | None) -> bool:
            return z is None or measures.storeys.at(z) == index

        def text(words: str, x: float, y: float, kind: str) -> Html:
            half = (3.6 * len(words) + 3) * pixel
            x = min(max(x, half), self.size[0] - half)
            y = min(max(y, 9 * pixel), self.size[1] - 9 * pixel)
            place = f"translate({x:.3f} {y:.3f}) scale({pixel:.5g})"
            return tag("text", words, transform=place, class_=kind)

        gauges: list[tuple[Line | Area, Sequence]] = [
            (each.line, (each.line.start, each.line.end)) for each in measures.lines
        ]
        for gauge, corners in [*gauges, *((each.area, each.area.polygon) for each in measures.areas)]:
            if is_here(gauge.z):
                outline = self._path([_few_corners(corners)], ("Z" if len(corners) > 2 else ""))
                x = self.placed(corners).mean(axis=0)[0]
                y = self.placed(corners).min(axis=0)[1]
                marks.append(tag("path", d=outline, class_="gauge", stroke_width=2 * pixel))
                marks.append(text(clip_text(gauge.name, 24), x, y - 9 * pixel, "gauge-name"))
        exits = sorted(
            (exit for exit in measures.exits if is_here(exit.position[2])), key=lambda exit: -exit.people
        )
        for exit in exits[:_MAX_NAMED]:
            x, y = self.placed(exit.position)
            marks.append(text(clip_text(exit.name, 24), x, y + 22 * pixel, "exit-name"))
        for pin in reversed([pin for pin in pins if is_here(pin.position[2])]):
            x, y = self.placed(pin.position).round(3)
            marks += [tag("circle", cx=x, cy=y, r=9 * pixel, class_="jam"), text(str(pin.rank), x, y, "rank")]
            marks += [text(clip_text(pin.name, 44), x, y - 19 * pixel, "pin-name")] if pin.name else []
        left = 10 * pixel
        base = self.size[1] - 6 * pixel
        scale = f"M{left:g} {base - 4 * pixel:g}V{base:g}h{bar:g}v{-4 * pixel:g}"
        marks.append(tag("path", d=scale, class_="walls", stroke_width=pixel))
        return [*marks, text(f"{bar:g} m", left + bar / 2, base - 8 * pixel, "scale")]


def _few_corners(corners: Sequence) -> Sequence:
    return corners[:: len(corners) // _MAX_CORNERS + 1]


def _ramp(colours: Sequence[str], limits: Sequence[float]) -> Html:
    labels = [f"under {limits[0]:g}", *(f"{limit:g}+" for limit in limits)]
    return tag("div", join_html(map(swatch, colours, labels)), class_="legend")


def _png(bands: np.ndarray, colours: Sequence[str]) -> bytes:
    """A picture with a colour for each band, and clear where the band is -1."""
    rows = np.pad((bands + 1).astype(np.uint8), ((0, 0), (1, 0)))  # each row starts with its filter: none
    chunks = {
        b"IHDR": struct.pack(">IIBBBBB", bands.shape[1], bands.shape[0], 8, 3, 0, 0, 0),
        b"PLTE": bytes.fromhex("ffffff" + "".join(colour[1:] for colour in colours)),
        b"tRNS": b"\0",
        b"IDAT": zlib.compress(rows.tobytes()),
        b"IEND": b"",
    }
    return b"\x89PNG\r\n\x1a\n" + b"".join(
        struct.pack(">I", len(body)) + kind + body + struct.pack(">I", zlib.crc32(kind + body))
        for kind, body in chunks.items()
    )
