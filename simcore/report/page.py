"""The frame of a report, and the pieces that it is made of. Text is escaped unless it is marked as Html."""

import html
import json
from collections.abc import Iterable, Sequence
from importlib import metadata, resources
from pathlib import Path
from typing import Any

from ..files import write_atomically
from ..scenario.settings import Settings
from ..schema import list_settings

# Okabe and Ito's palette, which the colour-blind can tell apart.
COLOURS = ("#0072b2", "#e69f00", "#009e73", "#d55e00", "#56b4e9", "#cc79a7", "#b8a800", "#555555")
NONE = "\N{EN DASH}"
_MAX_ROWS = 100
_MAX_LETTERS = 600
_POLICY = "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data:"
_NOT_CERTIFIED = (
    "Footfall is not certified for fire-safety approval. These figures support an engineer's judgement and "
    "do not replace it."
)
_MODEL_LIMITS = (
    "It models walking. Smoke, lifts and helping others count only where they were set, and opening doors "
    "never. Times include the pre-movement times that were set, and no other time for detection or alarm.",
    "The measured crowd follows laboratory experiments with fit adults. The design crowd keeps to the lower "
    "door flows of design practice, and takes longer.",
)


class Html(str):
    """Markup that is ready for the page."""


def clip_text(text: str, letters: int = 60) -> str:
    return text if len(text) <= letters else text[: letters - 1] + "\N{HORIZONTAL ELLIPSIS}"


def tag(name: str, *children: object, **attributes: object) -> Html:
    """An element. `class_` stands for class, and `data_time` for data-time."""
    given = "".join(
        f' {key.rstrip("_").replace("_", "-")}="{html.escape(str(value))}"'
        for key, value in attributes.items()
    )
    return Html(f"<{name}{given}>" + ("" if name == "input" else f"{join_html(children)}</{name}>"))


def join_html(parts: Iterable[object]) -> Html:
    return Html(
        "".join(p if isinstance(p, Html) else html.escape(clip_text(str(p), _MAX_LETTERS)) for p in parts)
    )


def format_number(value: float | None, digits: int = 0, unit: str = "") -> str:
    if value is None:
        return NONE
    return f"{round(float(value), digits) + 0:,.{digits}f}\N{NO-BREAK SPACE}{unit}".strip().replace(
        "-", "\N{MINUS SIGN}"
    )


def clock(seconds: float) -> str:
    minutes, rest = divmod(round(seconds), 60)
    return f"{minutes} min {rest:02d} s"


def note(*text: object) -> Html:
    return tag("p", *text, class_="note")


def section(title: str, *parts: object, **attributes: object) -> Html:
    return tag("section", tag("h2", title), *parts, **attributes)


def tiles(*figures: tuple[str, str, str]) -> Html:
    """Headline figures, each as its name, its value and a remark."""
    shown = (
        tag("div", tag("span", name), tag("b", value), tag("small", more)) for name, value, more in figures
    )
    return tag("div", *shown, class_="tiles")


def table(heading: Sequence[str], rows: Sequence[Sequence[object]], words: Sequence[int] = (0,)) -> Html:
    """The columns listed in `words` hold text, and the others figures."""

    def line(cells: Sequence[object], name: str) -> Html:
        kinds = ({"class_": "words"} if column in words else {} for column in range(len(cells)))
        return tag("tr", *(tag(name, cell, **kind) for cell, kind in zip(cells, kinds, strict=True)))

    body = tag("tbody", *(line(row, "td") for row in rows[:_MAX_ROWS]))
    return join_html([tag("table", tag("thead", line(heading, "th")), body), _left_out(len(rows))])


def _left_out(count: int) -> Html:
    return note(f"The first {_MAX_ROWS} of {count:,} are shown.") if count > _MAX_ROWS else Html()


def bullets(items: Sequence[str]) -> Html:
    return join_html([tag("ul", *(tag("li", item) for item in items[:_MAX_ROWS])), _left_out(len(items))])


def warning_box(warnings: Sequence[str]) -> Html:
    return tag("div", tag("h3", "Warnings"), bullets(warnings), class_="warnings") if warnings else Html()


def swatch(colour: str, label: str) -> Html:
    return tag("span", tag("i", style=f"background:{colour}"), label, class_="swatch")


def limits(*more: str, simulated: bool = True) -> Html:
    return section(
        "Limits of the method", bullets([_NOT_CERTIFIED, *_MODEL_LIMITS * simulated, *more]), id="limits"
    )


def setting_text(value: object) -> str:
    return (
        ("on" if value else "off")
        if isinstance(value, bool)
        else f"{value:g}"
        if isinstance(value, float)
        else str(value)
    )


def settings_in_use(settings: dict[str, Any]) -> dict[str, Any]:
    """Without those that only another model reads."""
    unused = {
        name
        for name, each in list_settings(Settings).items()
        if each.model not in ("", settings.get("model"))
    }
    return {name: value for name, value in settings.items() if name not in unused and value != ""}


def settings_table(settings: dict[str, Any], *more: tuple[str, str, str]) -> Html:
    declared = list_settings(Settings)
    rows = []
    for name, value in settings.items():
        unit, meaning = (declared[name].unit, declared[name].help) if name in declared else ("", "")
        rows.append((name, f"{setting_text(value)} {unit}", meaning))
    own = ("version", f"Footfall {_version()}", "The version that wrote this report")
    return table(("Setting", "Value", "Meaning"), [*rows, *more, own], (0, 1, 2))


def data(value: Any, **attributes: object) -> Html:
    """JSON for the page's scripts."""
    text = json.dumps(value, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c")
    return tag("script", Html(text), type="application/json", **attributes)


def _version() -> str:
    for package in ("simcore", "footfall"):  # the extension's name for it, and pip's
        try:
            return metadata.version(package)
        except metadata.PackageNotFoundError:
            continue
    return "unknown"


def _asset(name: str, package: str = __package__) -> Html:
    return Html(resources.files(package).joinpath(name).read_text(encoding="utf-8"))


def _read_plotly() -> Html:
    """The extension carries plotly.js alone, since the rest of that package is large and never used."""
    if resources.files(__package__).joinpath("plotly.min.js").is_file():
        return _asset("plotly.min.js")
    return _asset("package_data/plotly.min.js", "plotly")


def write_page(path: str | Path, title: str, subtitle: str, parts: Iterable[Html], *scripts: str) -> None:
    head = tag(
        "head",
        Html('<meta charset="utf-8"><meta name="viewport" content="width=1000">'),
        Html(
            f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}"><link rel="icon" href="data:,">'
        ),
        tag("title", title),
        tag("style", _asset("report.css")),
    )
    body = tag(
        "body",
        tag("main", tag("header", tag("h1", title), tag("p", subtitle)), *parts),
        tag("script", _read_plotly()),
        *(tag("script", _asset(name)) for name in ("charts.js", *scripts)),
    )
    with write_atomically(path) as draft:
        draft.write_text(f"<!doctype html>{tag('html', head, body, lang='en')}", "utf-8", errors="replace")
