import bpy
import pytest

import footfall
from footfall.scene.model_files import open_empty


@pytest.fixture(scope="session", autouse=True)
def add_on():
    footfall.register()
    yield
    footfall.unregister()


@pytest.fixture
def scene():
    open_empty()
    return bpy.context.scene
