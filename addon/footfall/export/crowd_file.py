"""Writing the scene's run as an animated crowd, in the format that the file's ending names."""

import logging
import tempfile
import uuid
from pathlib import Path
from typing import Any

import bpy
import numpy as np

from simcore import InputError, Run
from simcore.files import check_writable, write_atomically

from .. import compat
from ..blender.datablocks import DataOwner
from ..blender.scenes import scratch_scene
from ..blender.units import frames_a_second
from ..playback.bake import load_baked_run
from ..playback.colours import compute_colours, make_legend
from ..playback.figures import Figures, choose_figures, make_scene_poses
from ..playback.focus import EVERYWHERE
from ..playback.keyframes import KeyedTracks
from ..playback.motion import Motion
from ..playback.palette import least_tint, make_tint_nodes, palette, set_palette
from ..storage import FOCUS_KEY, get_look
from .alembic import TIMELINE, write_alembic
from .gltf import write_gltf
from .performance import RATE, Performance
from .usd import write_usd

FORMATS = {".glb": "glTF", ".usdc": "USD", ".abc": "Alembic"}
_MAX_BYTES = 2e9
_MAX_DETAILED_BYTES = 500e6  # of Alembic, beyond which people are simple figures
_BYTES_A_SAMPLE = {".glb": 160, ".usdc": 480, ".abc": 200}
_BYTES_A_VERTEX = 12


def check_can_export(path: Path) -> None:
    ending = path.suffix.lower()
    if ending not in FORMATS:
        raise InputError(f"{path}: end the name with .glb for glTF, .usdc for USD, or .abc for Alembic.")
    options: Any = bpy.app.build_options
    is_built = {".usdc": options.usd and compat.import_usd_library() is not None, ".abc": options.alembic}
    if not is_built.get(ending, True):
        raise InputError(
            f"{path}: this Blender cannot write {FORMATS[ending]}. Use .glb, or a Blender from blender.org."
        )
    if ending == ".glb" and not hasattr(bpy.types, "EXPORT_SCENE_OT_gltf"):
        raise InputError(f"{path}: the glTF exporter is off. Turn it on in Edit > Preferences > Add-ons.")


def _count_samples(run: Run) -> float:
    return len(run.person) * run.dt * RATE


def _weigh_alembic(run: Run, meshes: list[Any]) -> float:
    return _count_samples(run) * _BYTES_A_VERTEX * float(np.mean([len(mesh.vertices) for mesh in meshes]))


def _check_size(run: Run, path: Path, figures: Figures) -> None:
    size = _count_samples(run) * _BYTES_A_SAMPLE[path.suffix.lower()]
    cure = "Export a run with fewer people"
    if path.suffix.lower() == ".abc" and figures.poses.gaits:
        size += _weigh_alembic(run, figures.poses.standing)
        cure = "Use .glb or .usdc, which are far smaller"
    if size > _MAX_BYTES:
        raise InputError(
            f"{path}: it would take {size / 1e9:.1f} GB, and {_MAX_BYTES / 1e9:g} GB is the most. {cure}."
        )


def _choose_detail(stage: Any, run: Run, figures: Figures, warnings: list[str]) -> None:
    walkers = figures.walkers
    size = _weigh_alembic(run, walkers.near) if walkers is not None and walkers.troupe.is_real else 0
    stage[FOCUS_KEY] = (0.0, 0.0, 0.0, EVERYWHERE if size <= _MAX_DETAILED_BYTES else 0.0)
    if size > _MAX_DETAILED_BYTES:
        warnings.append(
            f"Real bodies would take {size / 1e9:.1f} GB as Alembic, so the people are simple figures. "
            "The .glb and .usdc files have real bodies."
        )


def export_crowd(scene: Any, path: Path) -> list[str]:
    """From the stored run and the scene's Look, so either bake gives the same file. Returns warnings."""
    check_can_export(path)
    check_writable(path)
    owner = DataOwner(uuid.uuid4().hex)
    logging.disable(logging.INFO)  # the glTF exporter logs every mesh
    try:
        with write_atomically(path) as draft, tempfile.TemporaryDirectory(dir=draft.parent) as folder:
            return _export(owner, scene, path, draft, Path(folder))
    except RuntimeError as error:  # how Blender's exporters and USD fail
        reason = str(error).strip().splitlines()[0].removeprefix("Error: ")
        raise InputError(
            f"{path} cannot be written ({reason}). Free some space, or choose another place."
        ) from None
    finally:
        logging.disable(logging.NOTSET)
        owner.remove_unused()


def _export(owner: DataOwner, scene: Any, path: Path, draft: Path, folder: Path) -> list[str]:
    run = load_baked_run(scene)
    ending = path.suffix.lower()
    warnings = []
    meaning = get_look(scene).colour_by
    if meaning in {"speed", "density"}:
        warnings.append(
            f"Colours by {meaning} change with time, which an export cannot show. People wear their clothes."
        )
        meaning = "clothing"
    motion = Motion.of(run)
    tracks = KeyedTracks(motion, TIMELINE) if ending == ".abc" else None
    motion = motion if tracks is None else tracks.motion
    materials = palette(owner)
    tint = make_tint_nodes(owner, materials)
    set_palette(tint, materials, legend := make_legend(run, meaning))
    figures = choose_figures(owner, scene, motion, make_scene_poses(owner, scene, run, 1.0), tint, 1.0)
    _check_size(run, path, figures)
    colour = np.zeros(run.people, np.int64)
    colour[motion.person] = compute_colours(motion, meaning)[motion.first_state[:-1]]
    with scratch_scene() as stage:
        performance = Performance(owner, stage, motion, figures, colour, materials, least_tint(legend))
        if tracks is not None:
            _choose_detail(stage, run, figures, warnings)
            write_alembic(performance, tracks, draft, folder)
        elif ending == ".usdc":
            write_usd(
                performance, draft, folder, frames_a_second(scene), path.with_name(f"{path.stem}_textures")
            )
        else:
            write_gltf(performance, draft, folder)
    return warnings
