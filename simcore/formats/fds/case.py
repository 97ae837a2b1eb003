"""An FDS case: its usable files, and what is wrong with the others."""

import functools
import hashlib
from collections import defaultdict
from pathlib import Path
from typing import Any

import numpy as np

from ...errors import InputError, at_place, list_some
from ...files import exists
from .frames import Frames, Slice, Smoke3d
from .index import Listing, read_index
from .probes import Tap
from .quantities import GASES, interpret_slice, is_soot
from .stencils import BEYOND_EDGE, Stencil, flag_obstacles, make_stencil

# Of the files that cover a point, the nearest gives its value. 3D smoke is coarse, so it counts as further.
_COARSENESS = 0.45  # m
_A_TIE = 1e-3  # m, by which finer cells and more frames decide between files that are as near
_NO_WEIGHT = 1e-9
_UNFINISHED = 0.98  # of the time that was asked of FDS


class Case:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.warnings: list[str] = []
        self._files: list[tuple[str, Frames]] = []
        with at_place(path):
            self._index = read_index(path)
            self._open_files()
        self.quantities = tuple(dict.fromkeys(quantity for quantity, _ in self._files))
        self.duration = max(float(frames.times[-1]) for _, frames in self._files)  # s
        corners = np.vstack([mesh.bounds for mesh in self._index.meshes])
        self.bounds = np.array([corners.min(axis=0), corners.max(axis=0)])  # m
        self.warnings += self._describe_doubts()

    def _find_file(self, name: str) -> Path | None:
        """Beside the .smv or in a folder under it, in whatever letter case a copy has given it."""
        folder = self.path.parent
        parts = [part for part in name.replace("\\", "/").split("/") if part not in ("", ".", "..")] or [""]
        for path in (folder.joinpath(*parts), folder / parts[-1]):
            if exists(path) and path.is_file():
                return path
        return self._neighbours.get(parts[-1].lower())

    @functools.cached_property
    def _neighbours(self) -> dict[str, Path]:
        return {path.name.lower(): path for path in self.path.parent.iterdir() if path.is_file()}

    def _open_file(self, listing: Listing, path: Path) -> tuple[str, Frames]:
        mesh = self._index.meshes[listing.mesh]
        if listing.box is not None and (meaning := interpret_slice(listing)):
            return meaning[0], Slice(path, mesh, listing, meaning[1])
        return "extinction", Smoke3d(path, mesh, listing)

    def _open_files(self) -> None:
        faults = defaultdict(list)
        for listing in dict.fromkeys(self._index.listings):  # a restart lists them again
            if not (is_soot(listing) if listing.box is None else interpret_slice(listing)):
                continue
            if (path := self._find_file(listing.file)) is None:
                faults["missing"].append(listing.file[:80])
                continue
            quantity, frames = self._open_file(listing, path)
            if len(frames.times):
                self._files.append((quantity, frames))
            if frames.is_cut_short or not len(frames.times):
                reached = f"to {frames.times[-1]:.1f} s" if len(frames.times) else "no frame"
                faults["cut short or still being written"].append(f"{frames.path.name} ({reached})")
        told = [
            f"These files of the case are {fault}: {list_some(names, 4)}." for fault, names in faults.items()
        ]
        if self._files:
            self.warnings += [
                f"{text} What they lack counts as unknown, never as clear air." for text in told
            ]
        elif told:
            raise InputError(f"{' '.join(told)} Copy its whole folder, or wait until FDS has written them.")
        else:
            held = (
                list_some(list(dict.fromkeys(each.name[:40] for each in self._index.listings))) or "no slice"
            )
            raise InputError(
                f"it has no smoke, heat or gas to read, only {held}. Add the lines that "
                "`simcore slices` prints to the FDS input, and run FDS again."
            )

    def _describe_doubts(self) -> list[str]:
        doubts = []
        planned = self._index.planned_end
        if planned is not None and self.duration < _UNFINISHED * planned:
            doubts.append(
                f"The case reaches {self.duration:.1f} s of the {planned:g} s that were asked of FDS, so "
                "FDS is still running or was stopped."
            )
        names = {listing.name.upper() for listing in self._index.listings if listing.box is not None}
        by_mass = [
            gas for gas in GASES if f"{gas} MASS FRACTION" in names and GASES[gas] not in self.quantities
        ]
        if by_mass:
            doubts.append(
                f"{list_some(by_mass).capitalize()} is given by mass, and is left out of the dose. "
                "Ask FDS for its VOLUME FRACTION."
            )
        if any(name.endswith("VISIBILITY") for name in names) and not any(
            "EXTINCTION" in name for name in names
        ):
            doubts.append(
                "Smoke is taken from VISIBILITY, assuming FDS's usual factor of 3 and most of 30 m."
            )
        if self._index.has_free_shapes:
            doubts.append(
                "The case has &GEOM obstacles, which are not read. Smoke beside them may read too thin."
            )
        return doubts

    def describe_meshes(self) -> list[dict[str, Any]]:
        return [
            {
                "number": number,
                "cells": list(mesh.cells),
                "low": mesh.bounds[0].tolist(),
                "high": mesh.bounds[1].tolist(),
            }
            for number, mesh in enumerate(self._index.meshes, 1)
        ]

    def list_slice_heights(self) -> list[float]:
        """The z in m of each level slice, to the nearest node."""
        flat = [frames for _, frames in self._files if frames.box[4] == frames.box[5]]
        return sorted({round(float(frames.mesh.nodes[2][frames.box[4]]), 3) for frames in flat})

    def digest(self) -> str:
        """A text that changes when FDS writes more, or the case is run again."""
        stamps = [
            (frames.path.name, len(frames.times), frames.path.stat().st_mtime_ns) for _, frames in self._files
        ]
        return hashlib.sha256(repr(stamps).encode()).hexdigest()

    def tap(self, points: np.ndarray, reach: np.ndarray, start: float) -> list[Tap]:
        """Choose a file for each quantity at each of the (n, 3) points. The run's time 0 is `start` s."""
        nearest = {quantity: np.full(len(points), np.inf, np.float32) for quantity in self.quantities}
        winner = {quantity: np.full(len(points), -1, np.int32) for quantity in self.quantities}
        stencils = self._make_stencils(points, reach)
        for number, stencil in stencils.items():
            quantity, frames = self._files[number]
            apart = (stencil.apart + _handicap(frames)).astype(np.float32)
            is_nearer = apart < nearest[quantity][stencil.points]
            nearest[quantity][stencil.points[is_nearer]] = apart[is_nearer]
            winner[quantity][stencil.points[is_nearer]] = number
        taps = []
        readers: dict[tuple[int, bytes], _Reader] = {}  # quantities on one plane share theirs
        for number, stencil in stencils.items():
            quantity, frames = self._files[number]
            won = winner[quantity][stencil.points] == number
            if won.any():
                own = stencil if won.all() else Stencil(*(array[won] for array in stencil))
                if (key := (id(stencil), np.packbits(won).tobytes())) not in readers:
                    readers[key] = _Reader(own)
                times = frames.times - start
                read = functools.partial(readers[key], frames)
                taps.append(Tap(quantity, own.points, own.apart, times, float(times[-1]), read))
        return taps

    def _make_stencils(self, points: np.ndarray, reach: np.ndarray) -> dict[int, Stencil]:
        """By the number of each file that covers any of the points."""
        by_mesh = defaultdict(list)
        for number, (_, frames) in enumerate(self._files):
            by_mesh[frames.mesh].append(number)
        slack = np.column_stack([np.full((len(points), 2), BEYOND_EDGE), reach]) + _A_TIE
        stencils = {}
        for mesh, numbers in by_mesh.items():
            low, high = mesh.bounds
            near = np.flatnonzero(((points >= low - slack) & (points <= high + slack)).all(axis=1))
            if not len(near):
                continue
            flags = flag_obstacles(mesh)
            made: dict[tuple[Any, ...], Stencil] = {}  # quantities on one plane share theirs
            for number in numbers:
                frames = self._files[number][1]
                if (shape := (frames.box, frames.is_centred)) not in made:
                    stencil = make_stencil(frames, flags, points[near], reach[near])
                    made[shape] = stencil._replace(points=near[stencil.points])
                stencils[number] = made[shape]
        return stencils


def _handicap(frames: Frames) -> float:
    cell = float(np.ptp(frames.mesh.nodes[0])) / frames.mesh.cells[0]
    return _COARSENESS * isinstance(frames, Smoke3d) + _A_TIE * (cell + 1 / len(frames.times))


class _Reader:
    """A stencil, laid out so that a frame is read quickly, and only as far as it is needed."""

    def __init__(self, stencil: Stencil) -> None:
        self._first = int(stencil.indices.min())
        self._stop = int(stencil.indices.max()) + 1
        counts = stencil.weights.max(axis=0) > _NO_WEIGHT
        self._indices = np.ascontiguousarray(stencil.indices.T[counts] - self._first, np.intp)
        self._weights = np.ascontiguousarray(stencil.weights.T[counts])

    def __call__(self, frames: Frames, frame: int) -> np.ndarray:
        values = frames.read(frame, self._first, self._stop)
        found = np.zeros(self._weights.shape[1], np.float32)
        for indices, weights in zip(self._indices, self._weights, strict=True):
            found += weights * values.take(indices, mode="wrap")
        return found
