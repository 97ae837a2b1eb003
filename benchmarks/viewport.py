"""How long a change takes to play again, and a switch of storeys, in a model with 400 people.

It does what the buttons do, without a window, so Blender's own drawing and its undo step are not counted.
"""

import argparse
import math
import os
import statistics
import time
from collections.abc import Callable, Iterator
from typing import Any

import bpy
import psutil

import footfall
from footfall.actions.engine import Engine
from footfall.actions.inside import require_interior, show_storey
from footfall.actions.measure import get_measures
from footfall.actions.places import find_places
from footfall.actions.simulate import start_simulation_task
from footfall.inside.places import set_width
from footfall.scene.digest import digest_scene
from footfall.storage import stored
from footfall.ui.drawing.scenery import collect_marks

from .table import Row, show

PEOPLE = 400
_REPEATS = 5
_WIDER = 0.3  # m


def _count_processor_seconds() -> float:
    """Of this process and its children."""
    own = psutil.Process()
    return sum(sum(each.cpu_times()[:2]) for each in (own, *own.children(recursive=True)))


def _time(
    name: str, target: float, work: Callable[[int], object], before: Callable[[], object] = tuple
) -> Row:
    walls = []
    processor = []
    for repeat in range(_REPEATS):
        before()
        used = _count_processor_seconds()
        began = time.perf_counter()
        work(repeat)
        walls.append(time.perf_counter() - began)
        processor.append(_count_processor_seconds() - used)
    median = f"{statistics.median(walls):.2f} s ({statistics.median(processor):.2f} s CPU)"
    return Row(name, f"{median}, first {walls[0]:.2f} s, slowest {max(walls):.2f} s", f"{target:g} s")


def measure(model: str) -> Iterator[Row]:
    context: Any = bpy.context
    operators: Any = bpy.ops
    operators.footfall.open_building(filepath=model)
    scene = context.scene
    engine = Engine()

    def prepare_picture(storey: int) -> None:
        interior = require_interior(context)
        assert interior.survey is not None and interior.crowd is not None
        interior.model.paint(storey, interior.survey.reveals)
        collect_marks(context, interior, 1.0)
        interior.crowd.at(1.0, "clothing")

    def play_again() -> None:
        start_simulation_task(context, math.inf, engine).conclude()
        scene.frame_set(scene.frame_start + 1)
        prepare_picture(0)

    def change_people(repeat: int) -> None:
        stored(scene).people = PEOPLE + _REPEATS - 1 - repeat
        play_again()

    def widen() -> None:
        places: Any = find_places(context)
        # No width comes twice, since the engine keeps the buildings that it has read.
        set_width(
            scene,
            places.doorway_at(busiest["position"]),
            busiest["width"] + _WIDER * (1 - time.time() % 1 / 2),
        )
        context.view_layer.update()

    def settle() -> None:
        while engine.is_reading and not engine.collect():
            time.sleep(0.01)

    def change_width(repeat: int) -> None:
        widen()
        play_again()

    def read_ahead() -> None:
        settle()
        widen()
        engine.read_ahead(context, digest_scene(context))
        settle()

    def switch_storey(repeat: int) -> None:
        storey = repeat % len(require_interior(context).extent.storeys)
        show_storey(context, storey)
        prepare_picture(storey)

    change_people(-1)  # which compiles and reads the building
    operators.footfall.show_storey()
    yield _time(f"A change of people to playing again, {PEOPLE} people", 2, change_people)
    measures: Any = get_measures(scene)
    busiest = max(measures["exits"], key=lambda exit: exit["people"])
    yield _time("A change of a door's width to playing again", 3, change_width, settle)
    yield _time("The same, once the change has been read ahead", 3, lambda _: play_again(), read_ahead)
    yield _time("A switch of storeys", 0.3, switch_storey)
    engine.close()


if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="python -m benchmarks.viewport", description=__doc__)
    parser.add_argument("model", help="a building with no groups of its own")
    footfall.register()
    show(measure(parser.parse_args().model))
    os._exit(0)  # bpy can hang as Python shuts down
