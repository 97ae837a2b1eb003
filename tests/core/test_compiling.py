import json
import os
import subprocess
import sys

import numba
import pytest

from simcore import Exit, Group, Scenario, Settings, Simulation
from simcore.models.social_force import TRAITS
from simcore.simulation.compiling import make_blank_world

ROOM = Scenario(
    geometry="POLYGON ((0 0, 8 0, 8 5, 0 5, 0 0))",
    exits=(Exit(polygon=((7, 2), (8, 2), (8, 3), (7, 3))),),
    groups=(Group(polygon=((1, 1), (4, 1), (4, 4), (1, 4)), count=8),),
    settings=Settings(duration=2),
)

WARM_UP = """
import importlib, json, pkgutil
from numba.core.dispatcher import Dispatcher
import simcore.routing, simcore.space
from simcore.background.warm_up import warm_up
from simcore.engine.loop import advance
from simcore.jit import kernel_for
warm_up()
names = [each.name for package in (simcore.space, simcore.routing)
         for each in pkgutil.walk_packages(package.__path__, package.__name__ + ".")]
kernels = {name: value for module in names for name, value in vars(importlib.import_module(module)).items()
           if isinstance(value, Dispatcher) and value.stats.cache_path}
print(json.dumps({
    "kernels": len(kernels), "unused": [name for name, each in kernels.items() if not each.signatures],
    "loops_loaded": sum(kernel_for(advance, "social-force").stats.cache_hits.values()),
}))
"""


def test_the_blank_world_has_the_type_of_a_real_one():
    assert numba.typeof(make_blank_world(TRAITS)) == numba.typeof(Simulation(ROOM)._driver.world)


@pytest.mark.slow
def test_warming_up_compiles_every_kernel_and_leaves_the_loop_to_another_process(tmp_path):
    environment = os.environ | {"SIMCORE_CACHE": str(tmp_path), "NUMBA_NUM_THREADS": "2"}
    found = json.loads(subprocess.check_output([sys.executable, "-c", WARM_UP], env=environment))
    assert found["kernels"] > 30 and found["unused"] == [] and found["loops_loaded"] == 1
    assert max(len(str(path.relative_to(tmp_path))) for path in tmp_path.rglob("*")) < 90
