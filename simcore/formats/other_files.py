"""Files that are neither a run nor a scenario, and what to do with each."""

import re

from ..files import decode
from .markup import find_root_name

_AS_GEOMETRY = "Footfall uses it only for the walls of a run: name it with --geometry."
_AS_MODEL = "it is a model, not a run or a scenario. Open it in Blender, or give it to `footfall evacuate`."
_SIGNATURES = {
    (
        *(b"BZh%d1AY" % level for level in range(1, 10)),
        b"\xfd7zXZ",
        b"7z\xbc\xaf",
        b"Rar!\x1a",
    ): "it is compressed with neither gzip nor zip. Unpack it.",
    (
        b"\x28\xb5\x2f\xfd",
    ): "it is a .blend or a Zstandard file, not a run or a scenario. Open it in Blender, or unpack it.",
    (b"\xd0\xcf\x11\xe0",): "it is a spreadsheet or a document. Save its table as CSV.",
    (b"PAR1\x15", b"ARROW1"): "it is a Parquet or Arrow table. Save it as CSV.",
    (
        b"MATLAB 5.0 MAT",
        b"\x93NUMPY",
    ): "it is a bare array of MATLAB or NumPy. Save it as CSV, with a header.",
    (b"\xff\xd8\xff", b"%PDF-"): "it is a JPEG or a PDF. Save a plan as PNG, and name that in a .conf.",
    (b"BLENDER-v", b"BLENDER_v", b"BLENDER17", b"glTF\x02", b"ISO-10303-21", b"Kaydara FBX"): _AS_MODEL,
}
_SUMO_ROOTS = ("tripinfos", "routes", "net", "netstate", "full-export", "summary", "sumoconfiguration")
_XML_ADVICE = {
    "geometry": f"it is a JuPedSim geometry. {_AS_GEOMETRY}",
    "jupedsim": "it is a JuPedSim project file, which Footfall cannot simulate. Import its trajectory file.",
    "collada": _AS_MODEL,
    **dict.fromkeys(
        _SUMO_ROOTS, "it is a SUMO file, but not of people's positions. Choose what --fcd-output writes."
    ),
}
_WKT = re.compile(
    r'\s*+"?(SRID=\d+;)?\s*((MULTI)?POLYGON|GEOMETRYCOLLECTION)\s*+[ZM]{0,2}\s*\(', re.IGNORECASE
)
_OTHER_WKT = re.compile(  # of lines, or below comments and a row of names
    r'(?:[ \t]*(?:#.*)?\n)*+(?:[^\d\n(]*\n)?[ \t]*"?(MULTI)?(POLYGON|LINESTRING)\s*+[ZM]{0,2}\s*\(',
    re.IGNORECASE,
)
_TEXT_MODEL = re.compile(
    r"\s*+(?:999\n.*\n\s*+)*+0[ \t]*\nSECTION\b"  # DXF
    r"|ply\nformat |#usda |\s*+solid\b.*\n\s*+facet "  # PLY, USD and STL
    r"|(?:(?:#|mtllib |[og] ).*\n|\n)*+v[ \t]+-?\d"  # OBJ
    r'|\s*+\{\s*+"asset"\s*:'  # glTF
)
_JSON = re.compile(r'\s*(\{\s*["}]|\[\s*(\{|\[\s*[-\d]))')
_VADERE = re.compile(r'"(topography|processWriters)"\s*:')


def advise_on(head: bytes) -> str | None:
    """What a file is and what it is good for, if it is of a kind that no reader takes."""
    if head[257:263] in (b"ustar\0", b"ustar "):
        return "it is a tar archive. Unpack it, and choose the file in it."
    for signatures, advice in _SIGNATURES.items():
        if head.startswith(signatures):
            return advice
    if (root := find_root_name(head)) is not None:
        kind = f"of an unknown kind, <{root[:30]}>" if root else "with no element near its start"
        return _XML_ADVICE.get(
            root,
            f"it is XML {kind}. Choose a JuPedSim trajectory, SUMO's --fcd-output or a PEDSIM scene.",
        )
    text = decode(head, exact=False)
    if _WKT.match(text):
        return (
            "it is a WKT plan, which has no people or exits. "
            "Name it as the [geometry] file of a scenario, or with --geometry for the walls of a run."
        )
    if _OTHER_WKT.match(text):
        return (
            "it holds WKT, and is no run or scenario. Save the floor's POLYGON alone in a file, and name "
            "that as the [geometry] file of a scenario, or with --geometry."
        )
    if _TEXT_MODEL.match(text):
        return _AS_MODEL
    if _JSON.match(text) and _VADERE.search(text):
        return f"it is a Vadere scenario. {_AS_GEOMETRY} Its run is the file postvis.traj."
    if _JSON.match(text):
        return (
            "it is JSON of an unknown kind. "
            "Choose Pathfinder's detailed occupant output, or save it as a table of id, t, x, y."
        )
    return None
