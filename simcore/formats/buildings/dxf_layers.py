"""What a DXF's layers and blocks hold, by their names."""

import re
from functools import lru_cache

from ...geometry import find_kinds
from .dxf_drawing import Stroke

_XREF_PREFIX = re.compile(r".*(\$\d+\$|\|)")


def _match_words(words: str) -> re.Pattern[str]:
    """Whole words, where a * stands for the rest of a compound."""
    choices = "|".join(word.replace("*", r"\w*") for word in words.split())
    return re.compile(rf"\b(?:{choices})\b")


# JuPedSim's plans call their walls "walkablearea" and "obstacles".
_WALLS = _match_words(
    "*wall *walls partition* prht *wand *wände *waende mauer* muur muren *wanden vägg* væg* vegg* mur murs "
    "cloison* pared* muro muros muri tabique* parete pareti alvenaria ścian* scian* stěn* duvar* стен* "
    "перегород* *墙* *壁* *벽* walkable* obstacle*"
)
_COLUMNS = _match_words(
    "col cols column* pillar* stütze* stuetze* kolom* poteau* pilar* pilastr* колонн* *柱* *기둥*"
)
_OPENINGS = _match_words("opening* opng* öffnung* oeffnung* ouverture* menuiserie* carpinter* hueco* проем*")
_WINDOWS = _match_words("glaz glazing glass win wind wdw curtain*")
# What is drawn over a plan, or lies above or below the cut.
_OVERLAYS = _match_words(
    "dim dims dimension* anno* ann* text* txt note* iden tag tags label* grid* axis axes achse* raster "
    "*bemaßung *bemassung cot cota* cote* hatch* patt pattern* schraffur* head header* lintel* sturz "
    "beam* roof* dach* ovhd overhead above below hidden ceiling* clng foot* fndn foundation* fundament* "
    "stem slab* demo demolition* abbruch* elev elevation* section* title* defpoints elec* light* "
    "furn* case* fixt* area areas stair* strs *treppe* escal*"
)


def strip_xref(name: str) -> str:
    return _XREF_PREFIX.sub("", name)


@lru_cache(maxsize=4096)
def classify_name(name: str) -> str | None:
    """One of "overlay", "opening", "door", "window", "wall" and "column", or None if it does not say."""
    plain = strip_xref(name)
    words = re.sub(r"(?<=[a-z])(?=[A-Z])|[\W\d_]+", " ", plain[:200]).lower()
    kinds = find_kinds(plain)
    is_window = "window" in kinds or bool(_WINDOWS.search(words))
    if "walkable" not in words and (_OVERLAYS.search(words) or "furniture" in kinds):
        return "overlay"
    if "door" in kinds:
        return "opening" if "window" in kinds else "door"
    if is_window:
        return "window"
    if _OPENINGS.search(words):
        return "opening"
    if _WALLS.search(words):
        return "wall"
    return "column" if _COLUMNS.search(words) else None


def classify_stroke(stroke: Stroke) -> str | None:
    """A block's name is more exact than its layer's."""
    kinds = [classify_name(name) for name in stroke.blocks]
    by_layer = classify_name(stroke.layer)
    if by_layer == "overlay":
        return by_layer
    return next((kind for kind in kinds if kind in ("door", "window")), by_layer)
