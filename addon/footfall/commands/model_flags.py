"""The flags that say what to simulate."""

import argparse
from pathlib import Path


def add_model_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("model", type=Path, metavar="MODEL", help="a .blend, .glb, .gltf, .obj or .fbx")
    parser.add_argument(
        "--people", type=int, metavar="N", help="spread N people indoors, in place of any groups"
    )
    parser.add_argument(
        "--scenario", type=Path, metavar="FILE.toml", help="exits, groups and settings to add"
    )
