"""The Smoke panel."""

from typing import Any

import bpy

from simcore.scenario import EVEN_QUANTITIES, LIMITS

from ...actions.measure import get_measures
from ...storage import get_table
from ..operators.smoke import FOOTFALL_OT_assess_smoke
from .widgets import BuildingSidebar, amount, draw_figures, draw_message, draw_progress, draw_table_settings

_VERDICTS = {"in time": "CHECKMARK", "in doubt": "QUESTION", "too late": "ERROR"}
_FOLDS = {
    "Place and Time": ("offset", "turn", "start", "height"),
    "How People React": ("speed_law", "noticed_at", "avoidance", "incapacitating_dose"),
    "Limits": (*LIMITS, "visibility_factor"),
    "Even Smoke, With No File": EVEN_QUANTITIES,
}


def draw_smoke_verdict(layout: Any, context: Any) -> None:
    if smoke := (get_measures(context.scene) or {}).get("smoke"):
        draw_message(
            layout, context, smoke["text"], f"Smoke: {smoke['verdict']}", _VERDICTS[smoke["verdict"]]
        )


class FOOTFALL_PT_smoke(BuildingSidebar, bpy.types.Panel):
    bl_label = "Smoke"
    bl_order = 52
    bl_options = {"DEFAULT_CLOSED"}

    def draw_header(self, context: Any) -> None:
        self.layout.prop(get_table(context.scene, "smoke"), "is_used", text="")

    def draw(self, context: Any) -> None:
        layout: Any = self.layout
        if draw_progress(layout, context, FOOTFALL_OT_assess_smoke):
            return
        properties = get_table(context.scene, "smoke")
        column = layout.column()
        column.active = properties.is_used
        column.prop(properties, "file", text="", placeholder="FDS case (.smv)")
        for number, (title, names) in enumerate(_FOLDS.items()):
            header, body = layout.panel(f"footfall_smoke_{number}", default_closed=True)
            header.label(text=title)
            if body:
                draw_table_settings(body, properties, names)
        layout.operator("footfall.assess_smoke", icon="OUTLINER_DATA_VOLUME")
        layout.operator("footfall.copy_slices", icon="COPYDOWN")
        if smoke := (get_measures(context.scene) or {}).get("smoke"):
            figures = {
                "Lowest margin": ("≥ " if smoke["margin_is_at_least"] else "")
                + amount(smoke["lowest_margin"], 0, "s"),
                "Below zero": amount(smoke["area_below_zero"], 0, "m²"),
                "Unknown": amount(smoke["area_unknown"], 0, "m²"),
                "Worst visibility": amount(smoke["worst_visibility"], 1, "m"),
                "Highest dose": amount(smoke["highest_dose"], 2),
            }
            draw_figures(layout.box(), figures)


CLASSES = (FOOTFALL_PT_smoke,)
