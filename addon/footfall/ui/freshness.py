"""Keeps what the panel and the viewport say of a scene up to date. It looks once the user has paused."""

import contextlib
from typing import Any, NamedTuple

import bpy

from simcore import InputError

from ..blender.datablocks import is_generated
from ..inside.head_count import HeadCount, count_people
from ..inside.interior import forget_interior, forget_interiors, prepare_interior
from ..inside.survey import get_survey, is_survey_of
from ..inside.view import WHOLE, get_view
from ..scene.digest import digest_scene, is_outdated
from ..storage import get_run_collection, get_study, get_summary, stored
from . import session
from .base import redraw_sidebars

_PAUSE = 0.4  # s
_BETWEEN_POLLS = 0.1  # s


class Verdict(NamedTuple):
    made_from: str = ""  # of the run that it is about
    inputs: str = ""  # the digest of the scene, if it has anything that can be out of date
    is_outdated: bool = False
    is_survey_stale: bool = False
    is_surface_stale: bool = False
    fault: str = ""  # of the exits or the doorways, as reading ahead has found
    head_count: HeadCount | None = None  # None while a marker is faulty


_verdicts: dict[int, Verdict] = {}  # by scene
_to_check: set[int] = set()
_revision = 0


def get_revision() -> int:
    """A number that changes whenever Blender's data does."""
    return _revision


def get_verdict(scene: Any) -> Verdict:
    """For drawing, which must be quick and may not evaluate the scene."""
    verdict = _verdicts.get(scene.session_uid)
    if verdict is None or verdict.made_from != stored(scene).made_from:
        _to_check.add(scene.session_uid)
        verdict = Verdict(head_count=verdict and verdict.head_count)
    if scene.session_uid in _to_check and not bpy.app.timers.is_registered(_check):
        bpy.app.timers.register(_check, first_interval=_PAUSE)
    return verdict


def judge(context: Any) -> Verdict:
    """Look at the context's scene now, and bring its view inside up to date."""
    scene = context.scene
    survey = get_survey(scene)
    live = session.find_live(scene)
    verdict = Verdict(stored(scene).made_from)
    if survey or live or get_run_collection(scene) is not None or get_study(scene).summary:
        digests = digest_scene(context)
        is_stale = survey is not None and not is_survey_of(scene, digests.ways)
        verdict = verdict._replace(
            inputs=digests.inputs,
            is_outdated=is_outdated(context, digests),
            is_survey_stale=is_stale,
            is_surface_stale=get_summary(scene).ways != digests.ways,
        )
        if get_view(scene).storey != WHOLE and context.mode == "OBJECT":
            if is_stale and session.work.task is None and scene.library is None:
                session.keep_engine().read_ahead(context, digests)
                verdict = verdict._replace(fault=session.engine.get_fault(digests))
            try:
                prepare_interior(context, digests.building, None if live is None else live.summary())
            except InputError as error:
                session.work.error = session.describe_error(error)
    else:
        forget_interior(scene)
    with contextlib.suppress(InputError):  # Simulate says what is wrong
        verdict = verdict._replace(head_count=count_people(context, survey))
    _verdicts[scene.session_uid] = verdict
    _to_check.discard(scene.session_uid)
    return verdict


def _check() -> float | None:
    if bpy.app.is_job_running("RENDER"):
        return _PAUSE
    forget_interiors(but=bpy.data.scenes)
    for window in bpy.context.window_manager.windows:
        if window.scene.session_uid in _to_check and not is_generated(window.scene):
            with bpy.context.temp_override(window=window):
                judge(bpy.context)
    redraw_sidebars(bpy.context, "WINDOW")
    if session.engine.is_reading and not bpy.app.timers.is_registered(_await_reading):
        bpy.app.timers.register(_await_reading)
    return None


def _await_reading() -> float | None:
    if not bpy.app.is_job_running("RENDER") and session.engine.collect():
        note_change()
        _check()
    return _BETWEEN_POLLS if session.engine.is_reading else None


def _stop_awaiting() -> None:
    if bpy.app.timers.is_registered(_await_reading):
        bpy.app.timers.unregister(_await_reading)


def _stop_checking() -> None:
    if bpy.app.timers.is_registered(_check):
        bpy.app.timers.unregister(_check)


@bpy.app.handlers.persistent
def note_change(*_: object) -> None:
    global _revision
    _revision += 1
    _to_check.update(_verdicts)
    if _to_check and not bpy.app.is_job_running("RENDER"):
        _stop_checking()
        redraw_sidebars(bpy.context, "WINDOW")


@bpy.app.handlers.persistent
def _forget(*_: object) -> None:
    _verdicts.clear()
    _to_check.clear()


_EVENTS = bpy.app.handlers
HANDLERS = (
    *(
        (event, note_change)
        for event in (_EVENTS.depsgraph_update_post, _EVENTS.undo_post, _EVENTS.redo_post)
    ),
    (_EVENTS.load_pre, _forget),
)
CLEAN_UP = (_stop_checking, _stop_awaiting, _forget)
