"""A marker's stored properties to the fields of a scenario, and back."""

import re
from typing import Any

from simcore import Distribution, Group, InputError
from simcore.errors import at_place

from ..storage import as_typed

PERSONAL = ("speed", "radius", "mass", "delay")
OF_COMPANY = ("party_size", "ready_time")  # which also differ from person to person
ON_STAIRS = ("speed_down", "speed_up")
_CHOICES = ("profile", "loop", "use_lifts", "familiar", "helps")
TIMES = ("opens", "closes")
_TIMETABLE_ENTRY = re.compile(r"(\d+\.?\d*|\.\d+)(?::(\d{1,9}))?", re.ASCII)


def store_times(properties: Any, passage: Any) -> None:
    for name in TIMES:
        setattr(properties, f"use_{name}", getattr(passage, name) is not None)
        setattr(properties, name, getattr(passage, name) or 0)


def read_times(properties: Any) -> dict[str, Any]:
    return {name: as_typed(getattr(properties, name)) for name in TIMES if getattr(properties, f"use_{name}")}


def _store_distribution(properties: Any, value: float | Distribution) -> None:
    if not isinstance(value, Distribution):
        properties.distribution = "fixed"
        properties.mean = value
        return
    for name, item in vars(value).items():
        if item is None and name in ("min", "max"):
            item = getattr(properties.bl_rna.properties[name], f"hard_{name}")
        if item is not None:
            setattr(properties, name, item)


def _read_distribution(properties: Any) -> float | Distribution | None:
    if properties.distribution in ("usual", "fixed"):
        return as_typed(properties.mean) if properties.distribution == "fixed" else None
    own = {"uniform": (), "weibull": ("scale", "shape")}.get(properties.distribution, ("mean", "sd"))
    names = ("distribution", *own, "min", "max")
    return Distribution(**{name: as_typed(getattr(properties, name)) for name in names})


def _read_timetable(text: str) -> list[tuple[float, int]]:
    entries = [_TIMETABLE_ENTRY.fullmatch(word) for word in re.split(r"[,;]?\s+|;", text.strip())]
    if not all(entries):
        raise InputError(
            "its timetable is not a list of times. Write it like 0 4.5 60:20, for 20 people at 60 s."
        )
    return [(float(entry[1]), int(entry[2] or 1)) for entry in entries if entry]


def store_group(properties: Any, group: Group) -> None:
    """All but the group's shape, and what points to other markers."""
    properties.everywhere = group.positions is None and group.polygon is None
    has_flat_points = group.positions is None or any(len(point) == 2 for point in group.positions)
    properties.by_storey = group.storey is not None and not properties.everywhere and has_flat_points
    properties.by_height = group.z is not None and properties.everywhere
    properties.by_density = group.density is not None
    properties.entry = "RATE" if group.rate else "TIMETABLE" if group.timetable else "PRESENT"
    properties.timetable = " ".join(
        f"{time:.10g}:{people}" if people > 1 else f"{time:.10g}" for time, people in group.timetable or ()
    )
    for name in ("count", "density", "storey", "rate", "start", "party", *_CHOICES, *ON_STAIRS):
        if getattr(group, name) is not None:
            setattr(properties, name, getattr(group, name))
    for name in ON_STAIRS:
        setattr(properties, f"use_{name}", getattr(group, name) is not None)
    for name in (*PERSONAL, *OF_COMPANY):
        if getattr(group, name) is not None:
            _store_distribution(getattr(properties, name), getattr(group, name))


def read_group_settings(properties: Any) -> dict[str, Any]:
    names = [*_CHOICES, *(name for name in ON_STAIRS if getattr(properties, f"use_{name}"))]
    names += ["party"] if properties.party else []
    if properties.entry == "RATE":
        names += ["count", "rate", "start"]
    elif properties.entry == "PRESENT":
        names.append("density" if properties.by_density else "count")
    given = {name: as_typed(getattr(properties, name)) for name in names}
    if properties.entry == "TIMETABLE":
        given["timetable"] = _read_timetable(properties.timetable)
    if (properties.everywhere or properties.by_storey) and properties.storey:
        given["storey"] = properties.storey
    for name in (*PERSONAL, "party_size", *(["ready_time"] if properties.helps else [])):
        with at_place(name):
            given[name] = _read_distribution(getattr(properties, name))
    return given
