"""The sections of a run's report about the design: assumptions, three answers, rooms, fixes and losses."""

from typing import Any

from ..analysis.measures import Measures
from ..rooms import GUESSED
from ..scenario.project import CODES, Occupancy, Project
from .client_page import tabulate_fixes
from .page import NONE, Html, bullets, clip_text, format_number, join_html, note, section, table, tag

_SECOND_HAND = (
    "The code's figures were taken from quotations of it, and leave out its conditions and exceptions. They "
    "are a guide, and no check against the code."
)
_CROWDS = {
    "measured": "People walk and pass doors as fit adults did in experiments. Design practice is slower.",
    "design": "People pass doors and stairs at the cautious flows of design practice.",
}
_ROOMS_SHOWN = 40
_BY_CONCERN = ("no way out", "over", "needs two directions", "under")


def _name_code(code: str) -> str:
    return CODES[code].replace("The ", "the ")


def assumptions_section(measures: Measures, figures: dict[str, Any]) -> Html:
    run = measures.run
    if run.outcome is None:
        return Html()
    occupancy = run.occupancy or Occupancy()
    if occupancy.loads in CODES:
        guessed = sum(
            room["use_known"] == GUESSED and room["people"] > 0 for room in figures.get("rooms", ())
        )
        people = f"Each room is filled by its use, according to {_name_code(occupancy.loads)}."
        people += f" The use of {guessed:,} rooms is a guess." if guessed else ""
    else:
        people = (
            "The numbers in the rooms are the model's own."
            if occupancy.loads == "model"
            else "Their numbers and places were given."
        )
    waiting = (
        f"Pre-movement times are drawn from the preset “{occupancy.pre_movement}”."
        if occupancy.pre_movement
        else ""
    )
    doors = [f"{door.name} opens or shuts at a set time." for door in run.layout.doors[:5]]
    return section(
        "Assumptions",
        bullets(
            [
                f"There are {run.people:,} people. {people}",
                *filter(None, [waiting, _CROWDS.get(figures["crowd"], "")]),
                "Every door is open, and every exit and stair can be used, unless it is named here or under "
                "Settings.",
                *doors,
                *([] if run.exposure else ["There is no smoke."]),
                f"The figures below are those of one run, with seed {figures['seed']} and the "
                f"{figures['model']} model.",
            ]
        ),
    )


def answers_section(figures: dict[str, Any]) -> Html:
    if not figures.get("passages"):
        return Html()
    reasons = list(dict.fromkeys(row["reason"] for row in figures["passages"] if row["reason"]))
    rows = [
        (
            clip_text(row["name"]),
            format_number(row["width"], 2),
            format_number(row["code_capacity"]),
            *(
                format_number(row[key], digits)
                for key, digits in (("hand_people", 0), ("hand_flow", 2), ("hand_last", 0))
            ),
            *(
                format_number(row[key], digits)
                for key, digits in (("people", 0), ("peak_flow", 2), ("last", 0))
            ),
            reasons.index(row["reason"]) + 1 if row["reason"] else "",
        )
        for row in figures["passages"]
    ]
    heading = (
        *("Exit, stair or doorway", "Width, m", "Code: for people"),
        *("By hand: people", "flow, /s", "last, s"),
        *("Simulated: people", "peak flow, /s", "last, s", "Note"),
    )
    totals = (
        f"By hand, everyone is out in {format_number(figures['hand_time'], 0, 's')}. In this run it takes "
        f"{format_number(figures['evacuation_time'], 0, 's')}."
    )
    if figures["hand_left_out"]:
        totals += f" By hand, no way was found for {figures['hand_left_out']:,} people, who are left out."
    method = f"The code is {_name_code(figures['code'])}. {_SECOND_HAND} " + (
        "A stair is sized for one storey's people."
        if figures["code"] == "ibc"
        else "It sizes exits with the widest one lost, and its table for stairs is not included."
    )
    return section(
        "Three answers",
        tag("p", totals),
        tag("div", table(heading, rows), class_="answers"),
        tag("ol", *(tag("li", reason) for reason in reasons), class_="note"),
        note(method),
        note(
            "By hand is the hydraulic method of the SFPE Handbook. Everyone takes the shortest way, in "
            "straight lines from door to door, after the same pre-movement times. It knows no corridor's "
            "width, lift, escalator or smoke."
        ),
        id="answers",
    )


def rooms_section(measures: Measures, figures: dict[str, Any]) -> Html:
    rooms = [room for room in figures.get("rooms", ()) if room["people"] or room["travel"]]
    if not rooms:
        return Html()
    rooms.sort(key=lambda room: (_BY_CONCERN.index(room["travel_verdict"]), -(room["travel"] or 0)))
    rows = [
        (
            clip_text(room["name"]),
            f"{room['use']} ({room['use_known']})",
            format_number(room["area"]),
            format_number(room["area_each"], 2) if room["area_each"] else NONE,
            format_number(room["people"]),
            format_number(room["travel"]),
            " or ".join(f"{limit:g}" for limit in (room["limit_one_way"], room["limit"]) if limit),
            room["travel_verdict"],
        )
        for room in rooms[:_ROOMS_SHOWN]
    ]
    heading = ("Room", "Use", "Area, m²", "m² each", "People", "Travel, m", "Limit, m", "Beside the limit")
    over = sum(room["travel_verdict"] == "over" for room in rooms)
    one_way = sum(room["travel_verdict"] == "needs two directions" for room in rooms)
    two_ways = (
        f" {one_way:,} are too far unless their people can escape in two directions, which is not checked."
    )
    project = measures.run.project or Project()
    source = (
        "The limit is the project's own."
        if project.travel_limit
        else f"The limit is that of {_name_code(figures['code'])} for the room's use. {_SECOND_HAND}"
    )
    rest = f" These are the first {len(rows)} of {len(rooms):,} rooms, and the tables list all." * (
        len(rows) < len(rooms)
    )
    return section(
        "Rooms and travel distances",
        tag(
            "p",
            f"{over or 'None'} of {len(rooms):,} rooms {'is' if over < 2 else 'are'} further from a storey "
            "exit than the limit.",
            two_ways * bool(one_way),
        ),
        tag("div", table(heading, rows, (0, 1, 7)), class_="long"),
        note(
            "Travel is the walk from a room's furthest point to an exit or into a stairwell, round the "
            f"furniture that the model has. Every stairwell is assumed to be protected. {source}{rest}"
        ),
        id="rooms",
    )


def advice_sections(advice: dict[str, Any] | None) -> Html:
    if advice is None:
        return Html()
    about = note(
        f"{advice['text']} The changes were chosen on some seeds, and these figures are from others. The "
        "mean saving of as many further runs lies in the likely range 95 times in 100. That covers chance, "
        "and not the errors of the model. Savings do not add up."
    )
    losses = [
        (
            clip_text(loss["name"]),
            format_number(loss["stranded"]),
            format_number(loss["seconds_lost"]),
            NONE
            if loss["ci_low"] is None
            else f"{format_number(loss['ci_low'])} to {format_number(loss['ci_high'])}",
            loss["text"].partition(" shut, ")[2].capitalize(),
        )
        for loss in advice["worst_case"]
    ]
    heading = ("Shut", "No way out", "Lost, s", "Likely, s", "Outcome")
    return join_html(
        [
            section("Fixes", tabulate_fixes(advice["fixes"]), about, id="fixes") if advice["fixes"] else "",
            section(
                "The worst case",
                table(heading, losses, (0, 4)),
                note("Each is shut from the start, and everyone knows it."),
                id="worst-case",
            )
            if losses
            else "",
        ]
    )
