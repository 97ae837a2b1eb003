"""The report of many runs, and of designs side by side."""

from pathlib import Path
from typing import Any

import numpy as np

from ..ensemble.results import Design, Ensemble
from ..ensemble.run_summary import SHARES
from . import page
from .charts import MAX_SERIES, TIME_AXIS, chart, curve, label, list_values
from .page import COLOURS, NONE, Html, clip_text, format_number, note, section, table, tag

_MAX_DOTS = 200  # for each design
_FEW_RUNS = 20
_ONE_JAM = 3.0  # m
_VERDICTS = {"faster": "Faster", "slower": "Slower", "noise": "Within noise", "undecided": "Undecided"}


def write_ensemble_report(ensemble: Ensemble, path: str | Path, title: str) -> None:
    figures = ensemble.summary()
    first = ensemble.designs[0]
    seeds = sorted([*(trial.seed for trial in first.trials), *(seed for seed, _ in first.failures)])
    several = len(ensemble.designs) > 1
    subtitle = (
        f"Evacuation report. {len(seeds):,} run{('s' if len(seeds) > 1 else '')}"
        + (f" of each of {len(ensemble.designs)} designs" if several else "")
        + f", with the {figures['crowd']} crowd."
    )
    verdicts = (tag("p", each["text"], class_="verdict") for each in figures["comparisons"])
    parts = [
        page.join_html(verdicts) if several else _headline(figures["designs"][0]),
        page.warning_box(figures["warnings"]),
        _times(ensemble, figures),
        _differences(figures),
        _smoke(figures),
        _over_time(ensemble),
        _queues(ensemble, figures),
        _exits(ensemble),
        _failures(figures),
        _settings(ensemble, seeds),
        page.limits(
            "The seeds draw people's places, speeds and delays. The intervals cover that chance alone, and "
            "not the errors of the model or of the assumptions. More runs narrow an interval, but not the "
            "spread.",
            *(
                [f"With fewer than {_FEW_RUNS} runs, the 95th percentile is little more than the worst run."]
                if len(seeds) < _FEW_RUNS
                else []
            ),
        ),
    ]
    page.write_page(path, title, subtitle, parts)


def _interval(figures: dict[str, Any], sign: bool = False) -> str:
    if figures["ci_low"] is None:
        return NONE
    return " to ".join(
        ("+" if sign and figures[end] > 0 else "") + format_number(figures[end], 1)
        for end in ("ci_low", "ci_high")
    )


def _headline(design: dict[str, Any]) -> Html:
    times = design["evacuation_time"]
    interval = "One run gives no interval" if times["sd"] is None else f"95 % interval: {_interval(times)} s"
    return page.tiles(
        (
            "Mean evacuation time",
            ("≥ " if design["unfinished"] else "") + format_number(times["mean"], 1, "s"),
            interval,
        ),
        ("Spread", format_number(times["sd"], 1, "s"), "Standard deviation"),
        ("95th percentile", format_number(times["p95"], 1, "s"), "One run in 20 is slower"),
        ("Worst run", format_number(times["max"], 1, "s"), f"Seed {design['worst_seed']}"),
    )


def _times(ensemble: Ensemble, figures: dict[str, Any]) -> Html:
    rows = []
    traces = []
    for place, (design, about) in enumerate(zip(ensemble.designs, figures["designs"], strict=True)):
        times = about["evacuation_time"]
        colour = COLOURS[place % len(COLOURS)]
        mean = ("≥ " if about["unfinished"] else "") + format_number(times["mean"], 1)
        spread = (format_number(times[key], 1) for key in ("sd", "min", "median", "p95", "max"))
        rows.append(
            (
                clip_text(design.name),
                format_number(about["people"]),
                format_number(about["runs"]),
                mean,
                _interval(times),
                *spread,
            )
        )
        dots = design.trials[:_MAX_DOTS]
        traces.append(
            {
                "x": [trial.evacuation_time for trial in dots],
                "y": list_values(place + 0.5 * ((np.arange(len(dots)) * 0.618) % 1 - 0.5)),
                "text": [f"Seed {trial.seed}" for trial in dots],
                "hoverinfo": "x+text",
                "mode": "markers",
                "marker": {"color": colour, "opacity": 0.6, "size": 7},
            }
        )
        if times["sd"] is not None:
            bar = {
                "array": [times["ci_high"] - times["mean"]],
                "color": "#1d2329",
                "thickness": 2,
                "width": 7,
            }
            marker = {"color": "#1d2329", "symbol": "diamond", "size": 10}
            traces.append(
                {"x": [times["mean"]], "y": [place], "error_x": bar, "marker": marker, "hoverinfo": "x"}
            )
    names = [label(design.name) for design in ensemble.designs]
    axis = {
        "tickvals": list(range(len(names))),
        "ticktext": names,
        "range": [len(names) - 0.5, -0.5],
        "zeroline": False,
    }
    heading = (
        "Design",
        "People",
        "Runs",
        "Mean",
        "95 % interval of the mean",
        "Standard deviation",
        "Best",
        "Median",
        "95th percentile",
        "Worst",
    )
    return section(
        "Evacuation time, s",
        table(heading, rows),
        chart(
            "Each run, and the mean with its interval",
            traces,
            "Evacuation time, s",
            "",
            showlegend=False,
            height=min(90 + 50 * len(names), 900),
            yaxis=axis,
            xaxis={"rangemode": "normal"},
        ),
    )


def _differences(figures: dict[str, Any]) -> Html:
    if not (comparisons := figures["comparisons"]):
        return Html()
    rows = [
        (
            clip_text(each["design"]),
            *(
                ("+" if (each[key] or 0) > 0 else "") + format_number(each[key], 1)
                for key in ("difference", "percent")
            ),
            _interval(each, sign=True),
            "< 0.001" if each["p_value"] == 0 else format_number(each["p_value"], 3),
            _VERDICTS[each["verdict"]],
        )
        for each in comparisons
    ]
    together = f" Intervals and p are widened to hold for all {len(rows)} comparisons together (Bonferroni)."
    return section(
        f"Compared with “{clip_text(comparisons[0]['against'])}”",
        table(("Design", "Difference, s", "%", "95 % interval, s", "p", "Verdict"), rows),
        note(
            "Evacuation times are compared seed against seed, by the paired t-test. A difference is more "
            "than noise when its interval leaves out zero.",
            together * (len(rows) > 1),
        ),
    )


def _smoke(figures: dict[str, Any]) -> Html:
    rows = [
        (
            clip_text(design["name"]),
            *(smoke[verdict] for verdict in ("in_time", "in_doubt", "too_late")),
            *(format_number(smoke["lowest_margin"][key]) for key in ("mean", "min")),
            *(format_number(smoke[key]["max"]) for key in ("people_past_limit", "incapacitated")),
        )
        for design in figures["designs"]
        if (smoke := design.get("smoke"))
    ]
    heading = (
        "Design",
        "Runs in time",
        "In doubt",
        "Too late",
        "Lowest margin, mean, s",
        "Worst, s",
        "Most people past a limit",
        "Most incapacitated",
    )
    return section("Smoke", table(heading, rows)) if rows else Html()


def _over_time(ensemble: Ensemble) -> Html:
    traces = []
    shares = np.array(SHARES)
    for place, design in enumerate(ensemble.designs[:MAX_SERIES]):
        times = np.array([trial.times_until for trial in design.trials], float).reshape(-1, len(shares))
        reached = np.isfinite(times).all(axis=0)
        if not (design.trials and reached.any()):
            continue
        times = times[:, reached]
        share = shares[reached]
        band = {
            "x": list_values(np.append(times.min(axis=0), times.max(axis=0)[::-1])),
            "y": list_values(np.append(share, share[::-1])),
            "fill": "toself",
            "fillcolor": COLOURS[place % len(COLOURS)] + "2e",
            "mode": "none",
            "showlegend": False,
            "hoverinfo": "skip",
        }
        traces += [band, curve(design.name, np.median(times, axis=0), share, place)]
    title = "The median, and the range of all runs"
    return section(
        "People out",
        chart(title, traces, TIME_AXIS, "% out", height=320, showlegend=len(ensemble.designs) > 1),
    )


def _usual_jam(design: Design) -> str:
    """The place that is most often the worst jam."""
    jams = [trial.worst_jam for trial in design.trials if trial.worst_jam]
    if not jams:
        return "None" if design.trials else NONE
    places = np.array([jam["position"] for jam in jams])
    counts = [int((np.linalg.norm(places - place, axis=1) < _ONE_JAM).sum()) for place in places[:_MAX_DOTS]]
    jam = jams[int(np.argmax(counts))]
    storey = f", storey {jam['storey']}" if any(each["storey"] > 1 for each in jams) else ""
    return f"{clip_text(jam['place'])}{storey}, in {max(counts)} of {len(design.trials)} runs"


def _queues(ensemble: Ensemble, figures: dict[str, Any]) -> Html:
    def spread(values: dict[str, Any], digits: int) -> str:
        return format_number(values["mean"], digits) + (
            f" ± {format_number(values['sd'], digits)}" if values["sd"] is not None else ""
        )

    rows = [
        (
            clip_text(design.name),
            spread(about["time_95"], 1),
            spread(about["mean_queued"], 1),
            spread(about["time_lost"], 0),
            _usual_jam(design),
        )
        for design, about in zip(ensemble.designs, figures["designs"], strict=True)
    ]
    heading = ("Design", "95 % out, s", "Mean time queued, s", "Person-seconds lost", "Worst jam")
    return section(
        "Queues", table(heading, rows, (0, 4)), note("Means over the runs, ± one standard deviation.")
    )


def _exits(ensemble: Ensemble) -> Html:
    rows = []
    for design in ensemble.designs:
        for name in design.trials[0].exits if design.trials else ():
            counts = [trial.exits.get(name, 0) for trial in design.trials]
            rows.append(
                (
                    clip_text(design.name),
                    clip_text(name),
                    format_number(float(np.mean(counts)), 1),
                    min(counts),
                    max(counts),
                )
            )
    heading = ("Design", "Exit", "People, mean", "Fewest", "Most")
    return section("Exits", table(heading, rows, (0, 1))) if rows else Html()


def _failures(figures: dict[str, Any]) -> Html:
    rows = [(clip_text(each["design"]), each["seed"], each["reason"]) for each in figures["failures"]]
    return section("Failed runs", table(("Design", "Seed", "Reason"), rows, (0, 1, 2))) if rows else Html()


def _settings(ensemble: Ensemble, seeds: list[int]) -> Html:
    first, *others = ensemble.designs
    shared = {
        key: value
        for key, value in first.settings.items()
        if all(each.settings.get(key) == value for each in others)
    }
    rows = []
    for design in ensemble.designs:
        own = page.settings_in_use(design.settings)
        differing = ", ".join(f"{key} = {page.setting_text(own[key])}" for key in own if key not in shared)
        picks = (design.pick(which).seed if design.trials else NONE for which in ("median", "worst"))
        rows.append((clip_text(design.name), differing or NONE, *picks))
    in_use = {key: value for key, value in page.settings_in_use(first.settings).items() if key in shared}
    return section(
        "Settings",
        page.settings_table(in_use, ("seeds", f"{seeds[0]} to {seeds[-1]}", "The same for each design")),
        table(
            ("Design", "Its own settings", "Seed of the median run", "Seed of the worst run"), rows, (0, 1)
        ),
    )
