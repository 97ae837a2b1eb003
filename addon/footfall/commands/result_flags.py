"""The flags that say what to write, and how it looks."""

import argparse
from pathlib import Path


def add_result_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "-o", "--output", type=Path, metavar="DIR", required=True, help="for scene.blend and run.npz"
    )
    parser.add_argument("--bake", choices=["keyframes"], default="keyframes", help="how people are animated")
    parser.add_argument("--video", action="store_true", help="also render DIR/video.mp4")
    parser.add_argument("--speed-up", type=int, metavar="N", help="default: enough for a video of 20 s")
