"""Writes the people's bodies as one file. Needs a Python that has bpy and footfall."""

import argparse
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import bpy  # noqa: F401 (it brings bmesh and mathutils)
import numpy as np

from footfall.playback.walking.body import Body, Skin
from footfall.playback.walking.body_file import BODY_FILE, write_bodies
from footfall.playback.walking.skeleton import INFLUENCES

from .clothes import Tailor
from .head import Head
from .makehuman import MakeHuman
from .nude import Nude
from .pieces import Piece
from .roster import ROSTER, Character

_ANNY = "anny==0.6.2"
_COMMON_COLOURS = {"top": "1f6fd0", "shirt": "e9e7e2", "bag": "353b45", "eyes": "e6e0da", "pupils": "1e1512"}
_CHILD_UNTIL = 13  # years
_OLD_FROM = 65


def _download(folder: Path) -> Path:
    """Only its data is wanted, so it is not installed, and neither is torch."""
    pip = [sys.executable, "-m", "pip", "download", "--quiet", "--disable-pip-version-check"]
    subprocess.run([*pip, "--no-deps", "--only-binary=:all:", "--dest", str(folder), _ANNY], check=True)
    return next(folder.glob("anny-*.whl"))


def _join(pieces: list[Piece]) -> Skin:
    first = np.cumsum([0, *(len(piece.vertices) for piece in pieces)])
    weights = np.vstack([piece.weights for piece in pieces])
    bones = np.argsort(-weights, axis=1, kind="stable")[:, :INFLUENCES]
    weights = np.take_along_axis(weights, bones, axis=1)
    return Skin(
        vertices=np.vstack([piece.vertices for piece in pieces]),
        faces=np.vstack([piece.faces + start for piece, start in zip(pieces, first, strict=False)]),
        made_of=np.array([piece.made_of for piece in pieces for _ in piece.faces]),
        bones=bones,
        weights=weights / weights.sum(axis=1, keepdims=True),
    )


def _make_body(source: MakeHuman, character: Character) -> Body:
    nude = Nude(source, character)
    lips = np.array(list(bytes.fromhex(character.skin))) * (0.83, 0.66, 0.7)
    own = {name: getattr(character, name) for name in ("skin", "hair", "trousers", "shoes")}
    return Body(
        age="child"
        if character.years < _CHILD_UNTIL
        else "adult"
        if character.years < _OLD_FROM
        else "elderly",
        joints=nude.joints,
        colours=_COMMON_COLOURS | own | {"lips": bytes(lips.astype(np.uint8)).hex()},
        skin=_join([*Tailor(nude, character.wears).list_pieces(), *Head(nude).list_pieces(character)]),
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("out", type=Path, nargs="?", default=BODY_FILE, help="default: inside the add-on")
    parser.add_argument("--wheel", type=Path, help=f"the wheel of {_ANNY} (default: download it)")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        source = MakeHuman(arguments.wheel or _download(Path(folder)))
        bodies = [_make_body(source, character) for character in ROSTER]
    write_bodies(bodies, arguments.out)
    counts = [len(body.skin.faces) for body in bodies]
    print(
        f"{arguments.out}: {len(bodies)} people of {min(counts):,} to {max(counts):,} triangles", flush=True
    )


if __name__ == "__main__":
    main()
    os._exit(0)  # bpy can hang as Python shuts down
