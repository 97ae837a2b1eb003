"""What rooms are used for, and how long people wait before they move: the tables that [occupancy] reads.

The figures were taken from quotations of the codes, not from the codes themselves, so users can replace them.
"""

import re
import unicodedata
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from ..errors import InputError
from ..schema import Setting, check_settings, flag, items, names, number, setting
from .distributions import Distribution

CIRCULATION = ("corridor", "stair", "toilet")  # which hold nobody of their own

_RUN_TOGETHER_FROM = 5  # letters; such a word may start or end a longer one, and a shorter must stand alone


def _two_limits(value: Any, declared: Setting) -> tuple[float, ...]:
    limits = tuple(number(item, declared) for item in items(value, "[18, 45]"))
    if len(limits) != 2 or limits[0] > limits[1]:
        raise InputError("give two distances, the shorter first, such as [18, 45].")
    return limits


def _area_each(help: str) -> Any:
    return setting(number, None, f"{help}; 0 holds nobody", unit="m²", low=0, high=10_000)


def _travel(default: tuple[float, float], help: str) -> Any:
    return setting(_two_limits, default, help, unit="m", low=1, high=1000)


@dataclass(frozen=True, kw_only=True)
class Use:
    """A row of the table of uses."""

    ibc: float | None = _area_each("Floor for each person by the IBC")
    gross: bool = setting(flag, False, "Whether that figure also covers corridors, stairs and toilets")
    adb: float | None = _area_each("Floor for each person by Approved Document B")
    ibc_travel: tuple[float, ...] = _travel((61, 76), "The longest travel, without and with sprinklers")
    adb_travel: tuple[float, ...] = _travel((18, 45), "The longest travel, in one direction and in more")
    words: tuple[str, ...] | None = setting(names, None, "Words in a room's name that tell this use")

    def __post_init__(self) -> None:
        check_settings(self)
        if self.ibc is None and self.adb is None:
            raise InputError("it needs the m² for each person. Give ibc or adb.")
        if any(area and area < 0.2 for area in (self.ibc, self.adb)):
            raise InputError("nobody stands on less than 0.2 m². Give the m² for each person, not a density.")


def _use(ibc: float | None, adb: float | None, words: str, **others: Any) -> Use:
    return Use(ibc=ibc, adb=adb, words=tuple(words.split()), **others)


_STORAGE: dict[str, Any] = {"gross": True, "adb_travel": (25, 45)}
# IBC table 1004.5 and Approved Document B's table D1, in m². Words are in lower case, without accents.
USES = {
    "office": _use(
        13.94,
        6,
        "office buro buero buroraum einzelburo bureau kantoor oficina ufficio study arbeit admin",
        gross=True,
        ibc_travel=(61, 91),
    ),
    "classroom": _use(1.86, None, "classroom seminar klasse unterricht training teaching aula"),
    "workshop": _use(4.65, None, "workshop werkstatt laboratory labor lab"),
    "meeting": _use(1.39, 1, "meeting conference besprechung konferenz boardroom lounge vergader"),
    "dining": _use(1.39, 1, "dining restaurant canteen cafeteria cafe kantine mensa speisesaal"),
    "assembly": _use(0.65, 0.5, "assembly auditorium lecture theatre theater horsaal saal ballroom"),
    "standing": _use(0.46, 0.3, "standing bar dancefloor"),
    "waiting": _use(1.39, 0.7, "waiting concourse warte"),
    "exhibition": _use(2.79, 1.5, "exhibition ausstellung"),
    "museum": _use(2.79, 5, "museum"),
    "day-care": _use(3.25, None, "daycare nursery kindergarten kita creche"),
    "reading": _use(4.65, 1, "reading library bibliothek lesesaal"),
    "stacks": _use(9.29, 7, "stacks", gross=True),
    "exercise": _use(4.65, None, "exercise gym gymnasium fitness turnhalle", gross=True),
    "dormitory": _use(4.65, 5, "dormitory schlafsaal", gross=True),
    "shop": _use(5.57, 2, "shop retail sales verkauf laden", gross=True),
    "factory": _use(9.29, 5, "factory production produktion", **_STORAGE),
    "outpatients": _use(9.29, None, "outpatient consulting", gross=True, adb_travel=(9, 18)),
    "ward": _use(11.15, None, "ward patient", gross=True, adb_travel=(9, 18)),
    "treatment": _use(22.3, None, "treatment behandlung", gross=True, adb_travel=(9, 18)),
    "kitchen": _use(18.58, 7, "kitchen kuche kueche kochen cuisine keuken cocina cucina", gross=True),
    "dwelling": _use(
        18.58,
        None,
        "dwelling living apartment wohn wohnen wohnung wohnzimmer essen sejour woonkamer",
        gross=True,
    ),
    "bedroom": _use(18.58, 8, "bedroom schlaf kinderzimmer kind chambre slaapkamer dormitorio", gross=True),
    "car-park": _use(18.58, 30, "parking garage carport", **_STORAGE),
    "store": _use(
        27.87, 30, "store storage storeroom archive closet utility lager abstell keller archiv", **_STORAGE
    ),
    "warehouse": _use(46.45, 30, "warehouse lagerhalle", **_STORAGE),
    "plant": _use(27.87, 0, "plant mechanical electrical server boiler technik heizung", **_STORAGE),
    "corridor": _use(
        0,
        0,
        "corridor hallway lobby foyer entrance vestibule landing circulation passage flur gang diele "
        "eingang windfang couloir lift elevator aufzug shaft schacht",
    ),
    "stair": _use(0, 0, "stair treppe escalier trappenhuis"),
    "toilet": _use(
        0, 0, "toilet wc restroom washroom lavatory bathroom bath shower bad badezimmer dusche sanitar"
    ),
}


def _weibull(scale: float, shape: float) -> Distribution:
    return Distribution(distribution="weibull", scale=scale, shape=shape)


def _log_normal(mean: float, sd: float) -> Distribution:
    return Distribution(distribution="log-normal", mean=mean, sd=sd)


# In s. The first are fits to fires and drills by Lovreglio and others (2019). The rest are from PD 7974-6,
# for audited management with wardens (m1) and for ordinary good management (m2).
PRE_MOVEMENT: dict[str, Distribution | float] = {
    "office": _weibull(139.3, 1.195),
    "home": _weibull(102.5, 0.767),
    "home-poor-alarm": _weibull(724.6, 0.978),
    "hotel": _weibull(90.5, 1.79),
    "library": _weibull(84.4, 1.798),
    "lecture-hall": _weibull(28.9, 1.127),
    "theatre": _weibull(61.0, 2.579),
    "office-m1": _log_normal(53.4, 12.8),
    "office-m2": _log_normal(106.9, 25.6),
    "shop-m1": _log_normal(71.2, 25.4),
    "shop-m2": _log_normal(125.4, 38.2),
    "dwelling-m2": _log_normal(429, 64),
    "flats-m1": _log_normal(1069, 256),
    "flats-m2": _log_normal(1503, 320),
    "hotel-m1": _log_normal(1287, 193),
    "hotel-m2": _log_normal(1716, 257),
}


def spell(text: str) -> str:
    """A name as the tables have it: in lower case, without accents, and with hyphens between its words."""
    letters = unicodedata.normalize("NFKD", text.casefold())
    return "-".join(
        re.findall(r"[^\W_]+", "".join(each for each in letters if not unicodedata.combining(each)))
    )


@dataclass(frozen=True)
class Tables:
    uses: dict[str, Use] = field(default_factory=lambda: dict(USES))
    pre_movement: dict[str, Distribution | float] = field(default_factory=lambda: dict(PRE_MOVEMENT))

    @cached_property
    def _forms(self) -> list[tuple[str, int, str]]:
        """Each way in which a telling word may appear, with the word's length and its use."""
        forms = []
        for key, use in self.uses.items():
            for word in filter(None, map(spell, (*(use.words or ()), key))):
                own = (f"-{word}", f"{word}-") if len(word) >= _RUN_TOGETHER_FROM else (f"-{word}-",)
                forms += [(form, len(word), key) for form in own]
        return forms

    def recognise(self, name: str) -> str | None:
        """The use that a room's name tells. The last telling word decides, as in "Office Corridor"."""
        text = "-" + re.sub(r"\d+", "-", spell(name)) + "-"
        found = [
            (text.rfind(form) + len(form.rstrip("-")), length, key)
            for form, length, key in self._forms
            if form in text
        ]
        return max(found)[-1] if found else None

    def with_rows(self, uses: dict[str, Use], pre_movement: dict[str, Distribution | float]) -> "Tables":
        return replace(self, uses=self.uses | uses, pre_movement=self.pre_movement | pre_movement)
