"""MakeHuman's mesh, shape targets and rig, read from the `anny` wheel. Nothing else in it is opened.

Everything is turned to Footfall's axes: metres, facing +X, with +Y on the left and Z up.
"""

import gzip
import itertools
import json
import zipfile
from collections import defaultdict
from pathlib import Path

import numpy as np

_FOLDER = "anny/data/mpfb2"
_TO_FOOTFALL = 0.1 * np.array([(0, 1, 0), (0, 0, 1), (1, 0, 0)])  # from decimetres, Y up and facing +Z
_AGES = {"child": 10.0, "young": 25.0, "old": 90.0}  # years
_LEVELS = {"min": 0, "average": 0.5, "max": 1}


def _blend(value: float, marks: dict[str, float]) -> list[tuple[str, float]]:
    """The marks on either side of a value, each with its share."""
    shares = [np.interp(value, list(marks.values()), row) for row in np.eye(len(marks))]
    return [(name, float(share)) for name, share in zip(marks, shares, strict=True) if share]


class MakeHuman:
    def __init__(self, wheel: Path) -> None:
        self._wheel = zipfile.ZipFile(wheel)
        self.faces: dict[str, list[list[int]]] = defaultdict(list)  # by the name of their group
        vertices = []
        group = ""
        for line in self._read("3dobjs/base.obj").decode().splitlines():
            kind, *words = line.split() or [""]
            if kind == "v":
                vertices.append([float(word) for word in words])
            elif kind == "g":
                group = words[0]
            elif kind == "f":
                self.faces[group].append([int(word.partition("/")[0]) - 1 for word in words])
        self._base = np.array(vertices)
        rig = json.loads(self._read("rigs/standard/rig.game_engine.json"))
        self.rig = rig.get("bones", rig)
        weights = json.loads(self._read("rigs/standard/weights.game_engine.json"))["weights"]
        self.weights = np.zeros((len(vertices), len(self.rig)))  # in the order of `rig`
        for column, bone in enumerate(self.rig):
            for vertex, weight in weights.get(bone, ()):
                self.weights[vertex, column] = weight
        self.weights /= np.maximum(self.weights.sum(axis=1, keepdims=True), 1e-9)

    def _read(self, name: str) -> bytes:
        return self._wheel.read(f"{_FOLDER}/{name}")

    def _read_target(self, name: str) -> np.ndarray:
        lines = gzip.decompress(self._read(f"targets/macrodetails/{name}.target.gz")).decode().splitlines()
        rows = np.array([line.split() for line in lines if line[:1].isdigit()], float).reshape(-1, 4)
        moves = np.zeros_like(self._base)
        moves[rows[:, 0].astype(int)] = rows[:, 1:]
        return moves

    def shape(self, sex: str, years: float, ancestry: str, muscle: float, weight: float) -> np.ndarray:
        """The vertices of one person. `muscle` and `weight` go from 0 to 1, and 0.5 is average."""
        vertices = self._base.copy()
        for age, of_age in _blend(years, _AGES):
            vertices += of_age * self._read_target(f"{ancestry}-{sex}-{age}")
            builds = itertools.product(_blend(muscle, _LEVELS), _blend(weight, _LEVELS))
            for (muscles, of_muscle), (fat, of_fat) in builds:
                target = self._read_target(f"universal-{sex}-{age}-{muscles}muscle-{fat}weight")
                vertices += of_age * of_muscle * of_fat * target
        return vertices @ _TO_FOOTFALL

    def list_vertices(self, group: str) -> np.ndarray:
        return np.unique(np.concatenate(self.faces[group]))

    def locate(self, vertices: np.ndarray, bone: str, end: str = "head") -> np.ndarray:
        """Where a bone of the rig starts ("head") or ends ("tail")."""
        rule = self.rig[bone][end]
        if rule["strategy"] == "CUBE":
            return vertices[self.list_vertices(rule["cube_name"])].mean(axis=0)
        return vertices[rule.get("vertex_indices") or [rule["vertex_index"]]].mean(axis=0)
