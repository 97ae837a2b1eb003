"""IFC files, the names of rooms and storeys, and what is left out of a building."""

import zipfile

import bpy
import numpy as np
import pytest
import shapely

from footfall.importers.models import open_model
from footfall.importers.scenarios import add_scenario
from footfall.scene.building import read_building, read_parts
from footfall.scene.marker_reader import read_passages
from scenes import add_mesh
from shapes import box, rectangle, room_with_door
from simcore import Building, Role, Scenario
from simcore.geometry import Labels, SpaceLabel, StoreyLabel

ROOM = np.concatenate(room_with_door())


def write_ifc(path, east=0, schema="IFC2X3", wall_name="'Wall'", wall_depth="2600.", machines=()):
    """In mm: a storey at 3 m with a slab, a wall, a door, two spaces and three turned copies of one stool."""
    lines = []

    def add(text):
        lines.append(f"#{len(lines) + 1}={text};")
        return f"#{len(lines)}"

    def axes(x, y, z, heading="$"):
        return add(f"IFCAXIS2PLACEMENT3D({add(f'IFCCARTESIANPOINT(({x}.,{y}.,{z}.))')},{up},{heading})")

    def body(width, depth, height):
        middle = add(f"IFCAXIS2PLACEMENT2D({add(f'IFCCARTESIANPOINT(({width // 2}.,{depth // 2}.))')},$)")
        profile = add(f"IFCRECTANGLEPROFILEDEF(.AREA.,$,{middle},{width}.,{depth}.)")
        solid = add(f"IFCEXTRUDEDAREASOLID({profile},{origin},{up},{height})")
        return add(f"IFCSHAPEREPRESENTATION({context},'Body','SweptSolid',({solid}))")

    def product(kind, name, place, shape, rest):
        placement = add(f"IFCLOCALPLACEMENT({level},{place})")
        definition = add(f"IFCPRODUCTDEFINITIONSHAPE($,$,({shape}))")
        add(f"{kind}('{len(lines):022}',$,{name},$,$,{placement},{definition},{rest})")

    up = add("IFCDIRECTION((0.,0.,1.))")
    along_x = add("IFCDIRECTION((1.,0.,0.))")
    along_y = add("IFCDIRECTION((0.,1.,0.))")
    origin = axes(0, 0, 0, along_x)
    context = add(f"IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,1.E-05,{origin},$)")
    units = add(f"IFCUNITASSIGNMENT(({add('IFCSIUNIT(*,.LENGTHUNIT.,.MILLI.,.METRE.)')}))")
    add(f"IFCPROJECT('{1:022}',$,'P',$,$,$,$,({context}),{units})")
    level = add(f"IFCLOCALPLACEMENT($,{axes(east, 0, 3000, along_x)})")
    add(f"IFCBUILDINGSTOREY('{2:022}',$,'First floor',$,$,{level},$,$,.ELEMENT.,3000.)")
    product("IFCSLAB", "'Slab'", axes(0, 0, -200, along_x), body(8000, 6000, "200."), "$,.FLOOR.")
    product("IFCWALL", wall_name, origin, body(3000, 200, wall_depth), "$")
    product("IFCDOOR", "'Door'", axes(3000, 0, 0, along_x), body(900, 40, "2100."), "$,$,$")
    product("IFCSPACE", "'2.14'", origin, body(4000, 6000, "2600."), "'Office',.ELEMENT.,.INTERNAL.,$")
    product(
        "IFCSPACE", "'T'", axes(4000, 0, 0, along_x), body(4000, 6000, "2600."), "$,.ELEMENT.,.EXTERNAL.,$"
    )
    for name, place, size, rest in machines:
        product("IFCTRANSPORTELEMENT", f"'{name}'", axes(*place, along_x), body(*size), rest)
    stool = add(f"IFCREPRESENTATIONMAP({origin},{body(400, 200, '500.')})")
    same = add(f"IFCCARTESIANTRANSFORMATIONOPERATOR3D($,$,{add('IFCCARTESIANPOINT((0.,0.,0.))')},1.,$)")
    for x in (1234, 2234, 3234):
        item = add(f"IFCMAPPEDITEM({stool},{same})")
        shape = add(f"IFCSHAPEREPRESENTATION({context},'Body','MappedRepresentation',({item}))")
        product("IFCFURNISHINGELEMENT", "'Stool'", axes(x, 2000, 0, along_y), shape, "$")
    header = (
        f"FILE_DESCRIPTION((''),'2;1');\nFILE_NAME('','',(''),(''),'','','');\nFILE_SCHEMA(('{schema}'));"
    )
    parts = ["ISO-10303-21;", "HEADER;", header, "ENDSEC;", "DATA;", *lines, "ENDSEC;", "END-ISO-10303-21;\n"]
    path.write_text("\n".join(parts), encoding="utf-8")
    return path


def read():
    warnings = []
    return read_building(bpy.context, warnings), warnings


@pytest.mark.parametrize("east", [0, 5_400_000_000])
def test_copies_stand_where_they_should_and_share_a_mesh_near_the_origin(tmp_path, east):
    open_model(write_ifc(tmp_path / "a.ifc", east))
    building, _ = read()
    stools = building.triangles[building.roles == Role.OBSTACLE] - (east / 1000, 0, 0)
    assert np.allclose(
        [stools.min(axis=(0, 1)), stools.max(axis=(0, 1))], [(1.034, 2, 3), (3.234, 2.4, 3.5)], atol=1e-3
    )
    assert east or len({obj.data for obj in bpy.data.objects if "Stool" in obj.name}) == 1


def test_labels_come_from_an_old_schema_in_an_ifczip_outlast_saving_and_follow_the_unit(tmp_path):
    with zipfile.ZipFile(tmp_path / "a.ifczip", "w") as archive:
        archive.write(write_ifc(tmp_path / "a.ifc", schema="IFC2X_FINAL"), "a.ifc")
    open_model(tmp_path / "a.ifczip")
    assert all(obj.hide_render for obj in bpy.data.objects if obj.name.startswith("IfcSpace"))
    assert len(read_parts(bpy.context)) == 6
    bpy.data.objects["IfcSpace/2.14"].hide_viewport = True
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "a.blend"))
    open_model(tmp_path / "a.blend", unit=1.1)
    labels = read()[0].labels
    assert [(each.name, each.use, each.z, each.is_outdoors) for each in labels.spaces] == [
        ("Office 2.14", "Office", 3.3, False),
        ("T", "", 3.3, True),
    ]
    assert shapely.Polygon(labels.spaces[0].outline).equals(shapely.box(0, 0, 4.4, 6.6))
    assert (labels.storeys, labels.lists_doors) == ((StoreyLabel(name="First floor", z=3.3),), True)


@pytest.mark.parametrize("name", ["*", "12"])
def test_an_element_with_a_malformed_name_is_recovered(tmp_path, name):
    open_model(write_ifc(tmp_path / "a.ifc", wall_name=name))
    assert (read()[1], "IfcWall/Unnamed" in bpy.data.objects) == ([], True)


@pytest.mark.parametrize("depth", ["0.", "$", "*"])
def test_an_element_that_cannot_be_meshed_is_named(tmp_path, depth):
    open_model(write_ifc(tmp_path / "a.ifc", wall_depth=depth))
    (warning,) = read()[1]
    assert "1 IfcWall, such as 'Wall'" in warning
    assert "at (0, 0, 3)" in warning


@pytest.mark.parametrize(
    "saved",
    [
        lambda text: text.replace("\n", "\r\n").encode(),
        lambda text: text.encode("utf-8-sig"),
        lambda text: text.encode("utf-16"),
        lambda text: text.replace("IFC2X3", "Ifc2x3_TC1").encode(),
    ],
)
def test_an_ifc_reads_the_same_however_it_was_saved(tmp_path, saved):
    path = write_ifc(tmp_path / "a.ifc")
    path.write_bytes(saved(path.read_text(encoding="utf-8")))
    open_model(path)
    building, warnings = read()
    assert (len(building.triangles), warnings) == (72, [])


def test_an_ifc_that_is_cut_short_says_so(tmp_path):
    path = write_ifc(tmp_path / "a.ifc")
    path.write_bytes(path.read_bytes().rpartition(b"\n#")[0])
    open_model(path)
    assert "ends too early" in read()[1][-1]


@pytest.mark.parametrize("is_exported", [False, True])
def test_a_scene_named_as_bonsai_does_has_labels(scene, tmp_path, is_exported):
    storey = bpy.data.collections.new("IfcBuildingStorey/Upper")
    scene.collection.children.link(storey)
    add_mesh("IfcWall/Walls", np.add(np.concatenate(room_with_door()[1:]), (0, 0, 4)), storey)
    add_mesh("IfcDoor/Door", box((8.08, 8.12), (2.5, 3.5), (4, 6.1)), storey)
    for x in ((0, 4), (4, 8)):
        add_mesh("IfcSpace/Seminar 1", box(x, (0, 6), (4, 6.6)), storey).hide_set(True)
    if is_exported:
        bpy.ops.export_scene.gltf(filepath=str(tmp_path / "a.glb"), export_hierarchy_full_collections=True)
        open_model(tmp_path / "a.glb")
    labels = read()[0].labels
    assert [(each.name, each.use, each.z) for each in labels.spaces] == [("Seminar 1", "Seminar", 4)] * 2
    assert (labels.storeys, labels.lists_doors) == ((StoreyLabel(name="Upper", z=4),), True)


@pytest.mark.parametrize(
    ("schema", "name", "rest", "capacity"),
    [
        ("IFC2X3", "KONE 3", "$,.ELEVATOR.,630.,8.", 8),
        ("IFC4", "KONE 3", "$,.ELEVATOR.", 10),
        ("IFC4", "Personenaufzug", "$,.NOTDEFINED.", 10),
    ],
)
def test_an_ifcs_lift_becomes_one_marker_and_its_escalator_a_note(tmp_path, schema, name, rest, capacity):
    machines = [
        *((name, (6000, 4000, z), (1600, 1800, "2300."), rest) for z in (3000, 0)),
        (name, (6300, 3900, 0), (900, 60, "2100."), rest),  # its door
        (
            "Lifting platform",
            (0, 4000, 0),
            (5000, 1000, "900."),
            rest.replace("ELEVATOR", "NOTDEFINED").replace("NOTDEFINED", "ESCALATOR"),
        ),
    ]
    open_model(write_ifc(tmp_path / "lift.ifc", schema=schema, machines=machines))
    (lift,) = read_passages(bpy.context)["lifts"]
    assert shapely.Polygon(lift.polygon).bounds == pytest.approx((6.05, 4.05, 7.55, 5.75), abs=1e-3)
    assert (lift.capacity, lift.stops) == (capacity, None)
    assert all(words in " ".join(read()[1]) for words in ("lifts are now markers", "escalators stand still"))


def test_a_joined_mesh_does_not_list_its_doors(scene):
    add_mesh("IfcDoor/First", ROOM)
    assert not read()[0].labels.lists_doors


def test_a_scenarios_labels_survive_its_import(scene):
    scene.unit_settings.scale_length = 0.01
    space = SpaceLabel(name="Yard " * 20, use="Yard", outline=rectangle(0, 0, 8, 6), z=0.5, is_outdoors=True)
    labels = Labels(spaces=(space,), storeys=(StoreyLabel(name="1.001", z=0.5),), lists_doors=True)
    add_scenario(Scenario(geometry=Building(ROOM, np.zeros(len(ROOM), np.uint8), labels)), "A", bpy.context)
    building, _ = read()
    (again,) = building.labels.spaces
    assert vars(again) | {"outline": set(again.outline)} == vars(space) | {"outline": set(space.outline)}
    assert (building.labels.storeys, building.labels.lists_doors) == (labels.storeys, True)
    assert len(building.triangles) == len(ROOM)


def test_a_locked_door_is_an_obstacle(scene):
    add_mesh("Door", box((0, 1), (0, 0.04), (0, 2.1))).footfall_part.role = "LOCKED"
    assert set(read()[0].roles) == {Role.OBSTACLE}


def test_modelling_aids_are_left_out_and_named_but_real_things_stay(scene):
    host = add_mesh("Shell", box((0, 8), (0, 6), (0, 3)))
    cutters = bpy.data.collections.new("Set")
    scene.collection.children.link(cutters)
    names = ["Solid", "Member", "Wire", "Matte", "Reference Plane", "Stair", "Wall", "Desk", "Chosen"]
    added = {
        name: add_mesh(name, box((20 + n, 20.5 + n), (0, 1), (0, 1)), cutters if name == "Member" else None)
        for n, name in enumerate(names)
    }
    for name in ("Solid", "Stair"):
        host.modifiers.new(name, "BOOLEAN").object = added[name]
    modifier = host.modifiers.new("Set", "BOOLEAN")
    modifier.operand_type = "COLLECTION"
    modifier.collection = cutters
    for name, shown in (("Wire", "WIRE"), ("Wall", "WIRE"), ("Desk", "BOUNDS"), ("Chosen", "WIRE")):
        added[name].display_type = shown
    added["Matte"].is_holdout = True
    added["Chosen"].footfall_part.role = "SOLID"
    building, (warning,) = read()
    assert {int(x) - 20 for x in building.triangles[:, 0, 0] if x >= 20} == {5, 6, 7, 8}
    assert [name for name in names if repr(name) in warning] == names[:5]
