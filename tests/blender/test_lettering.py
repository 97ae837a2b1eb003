"""The letters of captions and cards."""

import string

import numpy as np
import pytest
import shapely

from footfall.blender.datablocks import DataOwner
from footfall.video.text import WHITE, Lettering


@pytest.fixture
def lettering(scene):
    return Lettering(DataOwner("lettering"), scene)


def fill(lettering, letter):
    mesh = lettering.text(letter, None, (0, 0), 1.0, WHITE).to_mesh()
    corners = np.array([vertex.co[:2] for vertex in mesh.vertices])
    return shapely.union_all([shapely.Polygon(corners[list(face.vertices)]) for face in mesh.polygons])


def outline(lettering, letter):
    text = lettering.text(letter, None, (0, 0), 1.0, WHITE)
    text.data.fill_mode = "NONE"
    mesh = text.to_mesh()
    corners = np.array([vertex.co[:2] for vertex in mesh.vertices])
    return shapely.MultiLineString([corners[list(edge.vertices)] for edge in mesh.edges])


def test_every_letter_is_filled_up_to_its_outline_and_no_further(lettering):
    blotted = [
        letter
        for letter in string.ascii_letters + string.digits + "øüé"
        if not outline(lettering, letter).buffer(0.01).covers(fill(lettering, letter).boundary)
    ]
    assert not blotted


def test_a_name_in_another_script_is_no_row_of_boxes(lettering):
    assert fill(lettering, "出").symmetric_difference(fill(lettering, "口")).area > 0.1
