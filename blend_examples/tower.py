"""Makes tower.blend: six storeys of offices with two stairs and two lifts.

Some of its people use wheelchairs, and a family visits the top floor.

Usage: python -m blend_examples.tower [OUT.blend]
"""

import bpy

from footfall.scene.markers import add_group
from footfall.scene.transport import add_lift
from footfall.storage import get_look
from simcore import Group, Lift

from . import tower_shape as shape
from .modelling import add_boxes, open_on, rectangle, save_example

STOREYS = 6
OFFICE = rectangle((4, 26), (1, 11))


def make_tower() -> None:
    scene = bpy.context.scene
    site = scene.collection
    heights = [storey * shape.STOREY_HEIGHT for storey in range(STOREYS)]
    for storey, z in enumerate(heights):
        add_boxes(site, "IfcSlab/Floor", "Floor", shape.make_slab(storey), z)
        add_boxes(site, "IfcWall/Walls", "Wall", shape.make_walls(storey), z)
        for stairwell in shape.STAIRWELLS if storey + 1 < STOREYS else ():
            add_boxes(site, "IfcStair/Stair", "Stair", shape.make_stair(*stairwell), z)
    roof = ((-0.3, shape.LENGTH + 0.3), (-0.3, shape.DEPTH + 0.3), (-shape.SLAB, 0))
    add_boxes(site, "IfcRoof/Roof", "Floor", [roof], STOREYS * shape.STOREY_HEIGHT)
    add_boxes(site, "IfcSite/Ground", "Ground", [((-6, shape.LENGTH + 6), (-8, 0), (-0.3, 0))])
    for name, x in zip("AB", shape.CARS, strict=True):
        add_lift(
            scene, Lift(name=f"Lift {name}", polygon=rectangle(x, shape.CAR_Y), capacity=13, speed=2.5), 0
        )
    groups = [
        Group(name="Staff", count=180, delay={"min": 0, "max": 20}),  # type: ignore[arg-type]
        Group(name="Older staff", count=18, profile="woman-impaired-1", use_lifts=True),
        Group(
            name="Wheelchairs", polygon=OFFICE, z=heights[3], count=2, profile="wheelchair", use_lifts=True
        ),
        Group(name="Parents", polygon=rectangle((20, 22), (3, 5)), z=heights[-1], count=2, party="Visitors"),
        Group(
            name="Children",
            polygon=rectangle((20, 22), (3, 5)),
            z=heights[-1],
            count=2,
            party="Visitors",
            profile="child",
        ),
    ]
    for group in groups:
        add_group(scene, group, {})
    get_look(scene).colour_by = "group"
    open_on((shape.LENGTH / 2, shape.DEPTH / 2, 10), 60, see_through=True)


if __name__ == "__main__":
    save_example(make_tower, "tower.blend")
