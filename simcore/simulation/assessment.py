"""Laying smoke over a run, simulated or imported, and saying what the case leaves unknown."""

from dataclasses import replace

import numpy as np

from ..analysis.dose import has_gases
from ..analysis.exposure import Survey
from ..errors import list_some
from ..formats.fds.air import Air
from ..formats.fds.probes import Probes
from ..formats.fds.slice_lines import write_slice_lines
from ..run import Run
from ..scenario.hazards import Smoke

_GASES_OF_ANY_FIRE = ("carbon_monoxide", "carbon_dioxide", "oxygen")
_OFF_HEIGHT = 0.45  # m
_SOME = 0.05  # of a storey's visited floor


def assess_smoke(run: Run, smoke: Smoke) -> Run:
    """Work out the margins, and each person's worst visibility and dose. Nobody moves otherwise for it.

    Args:
        run: A simulated or an imported run.
        smoke: The FDS case, its place on the model, and the limits.

    Returns:
        The run with its `exposure`, in metres and seconds, which reports and tables then show.

    Raises:
        InputError: The case cannot be read, or lies nowhere over the run's floor.
    """
    notes = []
    if run.outcome is not None and (run.outcome.incapacitated_at is None or _is_other_fire(run, smoke)):
        notes.append(
            "This smoke was laid over a finished run, so nobody in it is slowed or turned back by it."
        )
    elif run.start:
        notes.append(
            f"The run's first frame, at {run.start:.10g} s of its file, is taken as {smoke.start:g} s of the "
            "fire. Set the smoke's start if that is wrong."
        )
    return add_exposure(run, Air(smoke), notes=notes)


def _is_other_fire(run: Run, smoke: Smoke) -> bool:
    return run.exposure is None or run.exposure.smoke.with_limits_of(smoke) != smoke


def add_exposure(run: Run, air: Air, doses: np.ndarray | None = None, notes: list[str] | None = None) -> Run:
    """`doses` are those of gases and of heat that a simulation has summed, (2, people)."""
    survey = Survey(run, air.smoke, air.probe)
    assert isinstance(survey.probes, Probes)
    air.check_reaches(survey.probes, survey.visits.points)
    exposure = survey.measure()
    if doses is not None:
        gas, heat = np.where(np.isnan([exposure.gas_dose, exposure.heat_dose]), np.nan, doses).astype(
            np.float32
        )
        exposure = replace(exposure, gas_dose=gas, heat_dose=heat)
    warnings = [*(notes or ()), *air.warnings]
    if air.case is not None:
        warnings += _describe_end(run, survey) + _describe_quantities(survey.probes.quantities)
        warnings += _describe_storeys(run, survey, survey.probes)
    earlier = () if run.exposure is None else run.exposure.warnings
    kept = [warning for warning in run.warnings if warning not in earlier]
    return replace(run, exposure=replace(exposure, warnings=tuple(warnings)), warnings=(*kept, *warnings))


def _describe_end(run: Run, survey: Survey) -> list[str]:
    visits = survey.visits
    ends = survey.ends[visits.place]
    if not (is_late := visits.time > ends).any():
        return []
    late = len(np.unique(visits.person[is_late]))
    return [
        f"The case ends at {ends[is_late].min():.0f} s of the run, which lasts {run.duration:.0f} s. The "
        f"{late:,} people who are then inside meet its last frame from there on, and real smoke would "
        "thicken. Raise T_END in the FDS input."
    ]


def _describe_quantities(quantities: tuple[str, ...]) -> list[str]:
    lacks = []
    if "extinction" not in quantities:
        lacks.append("no smoke, so visibility is unknown and slows nobody")
    if "temperature" not in quantities:
        lacks.append("no temperature, so heat is left out")
    absent = [gas.replace("_", " ") for gas in _GASES_OF_ANY_FIRE if gas not in quantities]
    if not has_gases(quantities):
        lacks.append("no gases, so their dose is unknown")
    elif absent:
        lacks.append(f"no {' or '.join(absent)}, so doses are too low")
    if not lacks:
        return []
    return [
        f"Over the floor the case has {'; '.join(lacks)}. `simcore slices` prints the lines to add to it."
    ]


def _describe_storeys(run: Run, survey: Survey, probes: Probes) -> list[str]:
    smoke = survey.smoke
    storeys = survey.grid.storeys
    places = np.unique(survey.visits.place[survey.needs_data])
    storey_of = storeys.at(survey.feet[places, 2])
    has = {quantity: probes.has(quantity) for quantity in probes.quantities}
    warnings = []
    for storey, z in enumerate(storeys.heights.tolist()):
        own = places[storey_of == storey]
        own = own[np.abs(survey.feet[own, 2] - z) < _OFF_HEIGHT]
        if not len(own):
            continue
        name = run.layout.graph.name_storey(z) or f"Storey {storey + 1}"
        line = write_slice_lines([z], smoke.height, smoke.offset[2])[0]
        is_known = np.isfinite(survey.ends[own])
        if not is_known.any():
            warnings.append(
                f"{name} has no slice of smoke, so it is unknown, and people walk there as in clear air. "
                f"Add {line} to the FDS input."
            )
            continue
        if not is_known.all():
            warnings.append(
                f"{name}: {max(100 * (1 - is_known.mean()), 1):.0f} % of the floor that people use lies "
                "outside the case or in its obstacles. It is unknown, and people walk there as in clear air. "
                "Check the smoke's offset and turn."
            )
        own = own[is_known]
        if lacking := [each.replace("_", " ") for each in has if (~has[each][own]).mean() > _SOME]:
            warnings.append(
                f"{name} lacks {list_some(lacking)} on some or all of its floor, so doses are too low."
            )
        if (apart := float(np.median(probes.apart[own]))) > _OFF_HEIGHT:
            warnings.append(
                f"{name} takes its smoke from a slice {apart:.1f} m off the height of {smoke.height:g} m. "
                f"Add {line} to the FDS input."
            )
    return warnings
