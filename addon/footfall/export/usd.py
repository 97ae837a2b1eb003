"""The crowd as USD. Blender writes the figures with their materials, and UsdSkel adds the animation."""

import shutil
from pathlib import Path
from typing import Any

import bpy
import numpy as np

from .. import compat
from ..playback.timeline import EDGE
from ..playback.walking.skeleton import BONES, INFLUENCES, PARENTS, list_pivots
from .performance import Act, Costume, Performance, list_offsets

_ROOT = "/Crowd"
_TEXTURES = "textures"  # Blender's name for their folder


def _list_joint_paths() -> list[str]:
    paths: list[str] = []
    for bone, parent in zip(BONES, PARENTS, strict=True):
        paths.append(bone.name if parent < 0 else f"{paths[parent]}/{bone.name}")
    return paths


class _Writer:
    def __init__(self, path: Path, fps: float, origin: np.ndarray) -> None:
        self._usd = usd = compat.import_usd_library()
        self.stage = usd.Usd.Stage.Open(str(path))
        self._fps = fps
        self._origin = origin

    def _points(self, places: np.ndarray) -> Any:
        return self._usd.Vt.Vec3fArray.FromNumpy(places.astype(np.float32))

    def _moves(self, places: np.ndarray) -> list[Any]:
        return [self._usd.Gf.Matrix4d(1).SetTranslate(tuple(place)) for place in places.tolist()]

    def _key(self, attribute: Any, seconds: np.ndarray, values: Any) -> None:
        with self._usd.Sdf.ChangeBlock():
            layer = self.stage.GetRootLayer()
            path = attribute.GetPath()
            for frame, value in zip((seconds * self._fps).round(4).tolist(), values, strict=True):
                layer.SetTimeSample(path, frame, value)

    def make_deformable(self, costume: Costume) -> Any:
        """Moves Blender's mesh to where people can refer to it and nothing draws it. Returns its path."""
        usd = self._usd
        holder = self.stage.GetPrimAtPath(f"{_ROOT}/{costume.obj.name}")
        source = next(prim for prim in usd.Usd.PrimRange(holder) if prim.IsA(usd.UsdGeom.Mesh))
        path = self.stage.CreateClassPrim("/Figures").GetPath().AppendChild(holder.GetName())
        layer = self.stage.GetRootLayer()
        usd.Sdf.CopySpec(layer, source.GetPath(), layer, path)
        self.stage.RemovePrim(holder.GetPath())
        prim = self.stage.GetPrimAtPath(path)
        binding = usd.UsdSkel.BindingAPI.Apply(prim)
        binding.CreateGeomBindTransformAttr(usd.Gf.Matrix4d(1))
        if costume.body is not None:
            skin = costume.body.skin
            binding.CreateJointIndicesPrimvar(False, INFLUENCES).Set(skin.bones.ravel().tolist())
            binding.CreateJointWeightsPrimvar(False, INFLUENCES).Set(skin.weights.ravel().tolist())
            return path
        names = [f"Pose_{number}" for number in range(1, len(costume.poses))]
        binding.CreateJointIndicesPrimvar(True, 1).Set([0])
        binding.CreateJointWeightsPrimvar(True, 1).Set([1.0])
        binding.CreateBlendShapesAttr(names)
        for name, pose in zip(names, costume.poses[1:], strict=True):
            shape = usd.UsdSkel.BlendShape.Define(self.stage, path.AppendChild(name))
            shape.CreateOffsetsAttr(self._points(pose - costume.poses[0]))
            binding.CreateBlendShapeTargetsRel().AddTarget(shape.GetPath())
        return path

    def _add_way(self, person: Any, act: Act) -> None:
        vector = self._usd.Gf.Vec3d
        self._key(
            person.AddTranslateOp().GetAttr(), act.seconds, map(vector, (act.offset + self._origin).tolist())
        )
        self._key(person.AddRotateZOp().GetAttr(), act.seconds, np.degrees(act.heading).tolist())
        # Some programs read no visibility, so someone who is absent also has no size.
        edges = np.array([-2, -1, 1, 2]) * EDGE / self._fps
        changes = (act.stays[:, (0, 0, 1, 1)] + edges).ravel()
        is_there = np.tile([False, True, True, False], len(act.stays))
        sizes = [self._usd.Gf.Vec3f(act.size * each) for each in is_there.tolist()]
        self._key(person.AddScaleOp().GetAttr(), changes, sizes)
        self._key(
            person.CreateVisibilityAttr(), changes, np.where(is_there, "inherited", "invisible").tolist()
        )

    def add_person(self, act: Act, costume: Costume, figure: Any) -> None:
        usd = self._usd
        person = usd.UsdGeom.Xform.Define(
            self.stage, f"{_ROOT}/{act.name.replace(' ', '_').replace('-', '_')}"
        )
        self._add_way(person, act)
        root = usd.UsdSkel.Root.Define(self.stage, person.GetPath().AppendChild("Rig"))
        root.CreateExtentAttr([(-1.2, -1.2, -0.6), (1.2, 1.2, 2.5)])
        skeleton = usd.UsdSkel.Skeleton.Define(self.stage, root.GetPath().AppendChild("Skeleton"))
        animation = usd.UsdSkel.Animation.Define(self.stage, skeleton.GetPath().AppendChild("Walk"))
        usd.UsdSkel.BindingAPI.Apply(skeleton.GetPrim()).CreateAnimationSourceRel().AddTarget(
            animation.GetPath()
        )
        body = self.stage.DefinePrim(root.GetPath().AppendChild("Body"))
        body.GetReferences().AddInternalReference(figure)
        usd.UsdSkel.BindingAPI(body).CreateSkeletonRel().AddTarget(skeleton.GetPath())
        if costume.body is None:
            skeleton.CreateJointsAttr(["Root"])
            skeleton.CreateBindTransformsAttr(self._moves(np.zeros((1, 3))))
            skeleton.CreateRestTransformsAttr(self._moves(np.zeros((1, 3))))
            animation.CreateBlendShapesAttr(usd.UsdSkel.BindingAPI(body).GetBlendShapesAttr().Get())
            shares = map(usd.Vt.FloatArray.FromNumpy, np.ascontiguousarray(act.pose[:, 1:]))
            self._key(animation.CreateBlendShapeWeightsAttr(), act.seconds, shares)
            return
        offsets = list_offsets(costume.body)
        skeleton.CreateJointsAttr(_list_joint_paths())
        skeleton.CreateBindTransformsAttr(self._moves(list_pivots(costume.body.joints)))
        skeleton.CreateRestTransformsAttr(self._moves(offsets))
        animation.CreateJointsAttr(_list_joint_paths())
        animation.CreateScalesAttr([(1, 1, 1)] * len(BONES))
        places = np.tile(offsets, (len(act.seconds), 1, 1))
        places[:, 0] = act.pelvis
        self._key(animation.CreateTranslationsAttr(), act.seconds, map(self._points, places))
        turns = map(usd.Vt.QuatfArray.FromNumpy, np.ascontiguousarray(act.pose, np.float32))
        self._key(animation.CreateRotationsAttr(), act.seconds, turns)

    def finish(self, performance: Performance, textures: str) -> None:
        usd = self._usd
        run = performance.motion.run
        self.stage.SetTimeCodesPerSecond(self._fps)
        self.stage.SetFramesPerSecond(self._fps)
        self.stage.SetStartTimeCode(0)
        self.stage.SetEndTimeCode(np.ceil(run.duration * self._fps) + 1)
        usd.UsdUtils.ModifyAssetPaths(
            self.stage.GetRootLayer(), lambda path: path.replace(_TEXTURES, textures, 1)
        )


def write_usd(performance: Performance, path: Path, folder: Path, fps: float, textures: Path) -> None:
    """`folder` is for drafts. The pictures of the user's own figures go into the folder `textures`."""
    costumes = performance.make_costumes()
    figures = folder / "figures.usdc"
    bpy.ops.wm.usd_export(
        filepath=str(figures),
        root_prim_path=_ROOT,
        export_normals=False,  # they would be those of one pose
        export_custom_properties=False,
        convert_world_material=False,
    )
    writer = _Writer(figures, fps, performance.motion.run.origin)
    paths = [writer.make_deformable(costume) for costume in costumes]
    for act in performance.list_acts():
        writer.add_person(act, costumes[act.costume], paths[act.costume])
    writer.finish(performance, textures.name)
    writer.stage.GetRootLayer().Export(str(folder / "crowd.usdc"))
    if (folder / _TEXTURES).is_dir():
        shutil.copytree(folder / _TEXTURES, textures, dirs_exist_ok=True)
    shutil.move(folder / "crowd.usdc", path)
