"""Seeded buildings with the faults of real models, and what is true of them by construction."""

import itertools
from dataclasses import dataclass, field

import numpy as np

from joinery import DOORS, WINDOWS, make_door, make_window
from shapes import box, turned
from simcore import Building, Role

ROOM = 7.0  # m between the middles of walls
STOREY = 3.0  # m
OUTSIDE = "outside"
WAYS = (*DOORS, "opening")
OUTER_BARRIERS = ("wall", "window", "glazing", "slit", *WINDOWS)
BARRIERS = (*OUTER_BARRIERS, "railing", "hatch")
FRONTS = ("bare", "canopy", "bridge", "posts", "porch", "recess", "trees", "terrace")
UPSTAIRS = ("balcony", "flight into the air", "sheer drop")
STAIRS = ("straight", "open risers", "first step missing", "last step missing", "u", "spiral", None)


def wedge(centre, radii, angles, z):
    """A tread of a spiral stair."""
    radius, angle, height = np.moveaxis(box(radii, angles, z), -1, 0)
    return np.stack([centre[0] + radius * np.cos(angle), centre[1] + radius * np.sin(angle), height], axis=-1)


def stair(kind):
    """Solids that climb one storey in a room at the origin, and the hole that they need: (x, y) ranges."""
    rise = STOREY / 16
    if kind == "u":
        up = [box((2 + 0.28 * k, 2.28 + 0.28 * k), (0.4, 1.5), (k * rise, (k + 1) * rise)) for k in range(7)]
        back = [
            box((3.68 - 0.28 * k, 3.96 - 0.28 * k), (1.7, 2.8), ((k + 8) * rise, (k + 9) * rise))
            for k in range(7)
        ]
        return [*up, box((3.96, 5.2), (0.4, 2.8), (7 * rise, 8 * rise)), *back], ((2, 5.2), (0.4, 2.8))
    if kind == "spiral":
        turns = np.linspace(np.pi / 2, 2 * np.pi, 16) + np.pi / 2
        treads = [
            wedge((3, 1.6), (0.1, 1.2), turns[k : k + 2], ((k + 1) * rise - 0.05, (k + 1) * rise))
            for k in range(15)
        ]
        top = box((1.8, 3), (1.7, 2.8), (STOREY - 0.05, STOREY))
        return [*treads, top, box((2.9, 3.1), (1.5, 1.7), (0, STOREY))], ((1.8, 4.2), (0.4, 2.8))
    steps = range(kind == "first step missing", 15 - (kind == "last step missing"))
    depth = 0.04 if kind == "open risers" else rise
    treads = [
        box((1.4 + 0.27 * k, 1.67 + 0.27 * k), (0.4, 1.6), ((k + 1) * rise - depth, (k + 1) * rise))
        for k in steps
    ]
    return treads, ((1.4 + 0.27 * steps[0], 1.67 + 0.27 * steps[-1]), (0.4, 1.6))


@dataclass
class Generated:
    parts: list = field(default_factory=list)  # (triangles, role)
    rooms: dict = field(default_factory=dict)  # (column, row, storey): a point
    ways: list = field(default_factory=list)  # pairs of rooms
    exits: list = field(default_factory=list)  # (point, width)
    building: Building = None
    is_named: bool = True  # or else door leaves are known only by their shape
    has_slabs: bool = True
    kinds: set = field(default_factory=set)

    def add(self, solids, role=Role.SOLID, place=lambda solid: solid):
        self.parts += [(place(solid), role) for solid in solids]

    def joined_to(self, start):
        found = {start}
        while more := {b for way in self.ways for a, b in (way, way[::-1]) if a in found} - found:
            found |= more
        return found


def _side(made, rng, kind, half, place, has_ground):
    """A wall along x, `half` m to each side of y = 0, with something in it, whose width is returned."""
    made.kinds.add(kind)
    width = rng.uniform(0.02, 0.3) if kind == "slit" else rng.uniform(0.7, 1.3)
    sill, head = {"wall": (2.1, 2.1), "window": (0.9, 2.1), "hatch": (0, 1.3)}.get(kind, (0, 2.1))
    if kind in DOORS or kind in WINDOWS:
        width, sill, head, infill = (make_door if kind in DOORS else make_window)(kind, rng, half)
        role = Role.SOLID if not made.is_named else Role.DOOR if kind in DOORS else Role.OBSTACLE
        made.add([solid + np.array([4.6, 0, 0]) for solid in infill], role, place)
    gap, across = (4.6 - width / 2, 4.6 + width / 2), (-half, half)
    solids = [box(along, across, (0, STOREY)) for along in ((-half, gap[0]), (gap[1], ROOM + half))]
    solids += [box(gap, across, (head, STOREY))] + [box(gap, across, (0, sill))] * (sill > 0)
    if (has_ground or rng.random() < 0.5) and made.has_slabs:
        solids.append(box((0, ROOM), across, (-0.2, 0)))
    if kind == "glazing":
        solids.append(box(gap, (0, 0), (0, head)))
    if kind == "railing":
        solids.append(box(gap, (-0.01, 0.01), (0.96, 1.0)))
    made.add(solids, place=place)
    return width


def _upstairs(made, kind, outward, half, place):
    """What lies outside an upper door, none of which is a way out."""
    out = sorted((outward * half, outward * 2))
    rails = [box((x, x), out, (0, 1)) for x in (3, 6.2)] + [box((3, 6.2), (outward * 2,) * 2, (0, 1))]
    deck = box((3, 6.2), out, (-0.2, 0))
    treads = [
        box(
            (2.72 - 0.28 * k, 3 - 0.28 * k), (outward * 0.8, outward * 2), (-0.4 - 0.18 * k, -0.18 - 0.18 * k)
        )
        for k in range(4)
    ]
    solids = {"balcony": [deck, *rails], "flight into the air": [deck, *rails[1:], *treads]}
    made.add(solids.get(kind, []), place=place)
    made.kinds.add(kind)


def _front(made, kind, outward, half, place):
    """What stands outside an outer door. `outward` is 1 or -1, along y."""

    def out(near, far):
        return sorted((outward * near, outward * far))

    posts = [box((x, x + 0.25), out(y, y + 0.25), (0, 2.6)) for x in (3.1, 5.85) for y in (1.3, 3.5)]
    canopy = box((2.8, 6.4), out(half, 3.8), (2.6, 2.75))
    solids = {
        "canopy": [canopy],
        "bridge": [box((1, 6.8), out(half, 5), (2.8, 5))],
        "posts": posts,
        "porch": [canopy, *posts],
        "recess": [box((x, x + 0.2), out(half, 4), (0, STOREY)) for x in (2.7, 6.3)],
        "trees": [box((x, x + 0.7), out(y, y + 0.7), (0, 4)) for x, y in ((2.6, 2), (4.2, 3.4), (5.9, 2.2))],
        "terrace": [
            *(box((x, x + 0.2), out(half, 5), (0, 2.2)) for x in (1.2, 6.6)),
            *(box((x, x + 0.8), out(y, y + 0.8), (0, 0.75)) for x in (2.2, 5.4) for y in (1.2, 3.2)),
            *(box((x, x + 0.5), out(4.4, 4.9), (0, 1.9)) for x in (1.9, 3.3, 5.6)),
        ],
    }
    made.add(solids.get(kind, []), place=place)
    made.kinds.add(kind)


def _floor(made, half, hole, place):
    inner = (half, ROOM - half)
    xs, ys = ((inner[0], *cut, inner[1]) for cut in hole or ((), ()))
    for i, j in itertools.product(range(len(xs) - 1), range(len(ys) - 1)):
        if (i, j) != (1, 1):
            made.add([box(xs[i : i + 2], ys[j : j + 2], (-0.2, 0))], place=place)


def generate(seed):
    rng, made = np.random.default_rng(seed), Generated()
    size, half = rng.integers(1, (4, 3, 4)), rng.choice([0.05, 0.1, 0.2])
    has_terrain, has_roof = rng.random(2) < 0.6
    made.is_named = rng.random() < 0.5
    # Leaving out a corner makes an L, with doors in its inner corner.
    left_out = (size[0] - 1, 1) if min(size[:2]) > 1 and rng.random() < 0.5 else None
    made.kinds |= {"inner corner"} if left_out else set()
    kind_of_stair, stair_room = rng.choice(STAIRS), tuple(rng.integers(size[:2]))
    # With neither slabs nor a stair, nothing tells an upper storey from the top of a hall.
    made.has_slabs = rng.random() < 0.8 or (size[2] > 1 and (not kind_of_stair or stair_room == left_out))
    made.kinds |= {"named" if made.is_named else "nameless", "slabs" if made.has_slabs else "no slabs"}
    made.rooms = {
        room: np.array([5.2, 4.6, 0]) + np.multiply(room, (ROOM, ROOM, STOREY))
        for room in np.ndindex(*size)
        if room[:2] != left_out
    }
    for room in made.rooms:
        corner = np.multiply(room, (ROOM, ROOM, STOREY))
        solids, hole = stair(kind_of_stair) if room[:2] == stair_room and kind_of_stair else ([], None)
        atrium = ((1, 3), (1, 3)) if rng.random() < 0.3 else None
        if made.has_slabs:
            _floor(made, half, (hole or atrium) if room[2] else None, corner.__add__)
        if solids and room[2] + 1 < size[2]:
            made.add(solids, place=corner.__add__)
            made.ways.append((room, (*room[:2], room[2] + 1)))
        made.add(
            [box((1.5, 3), (5.4, 6.2), (0.7, 0.75))], rng.choice([Role.SOLID, Role.OBSTACLE]), corner.__add__
        )
    for axis, step in enumerate(((0, 1, 0), (1, 0, 0))):
        for room in np.ndindex(*(size + step)):
            corner = np.multiply(room, (ROOM, ROOM, STOREY))
            pair = [
                each if each in made.rooms else OUTSIDE
                for each in (room, tuple(np.subtract(room, step).tolist()))
            ]
            if pair == [OUTSIDE, OUTSIDE]:
                continue
            is_way = rng.random() < (0.3 if OUTSIDE in pair else 0.65)
            is_way &= not (OUTSIDE in pair and room[2] and not has_terrain)
            is_way &= not (axis == 0 and room[:2] == stair_room)  # the stair stands along that wall
            kind = rng.choice(WAYS if is_way else OUTER_BARRIERS if OUTSIDE in pair else BARRIERS)
            outward = 1 if pair[0] == OUTSIDE else -1

            def place(solid, corner=corner, order=(axis, 1 - axis, 2)):
                return solid[..., order] + corner

            width = _side(made, rng, kind, half, place, has_terrain and not room[2])
            if is_way and OUTSIDE in pair and room[2]:
                _upstairs(made, rng.choice(UPSTAIRS), outward, half, place)
            elif is_way:
                made.ways.append(tuple(pair))
                if OUTSIDE in pair:
                    made.exits.append((place(np.array([4.6, 0, 0])), width))
                    # Fronts are deep, so two in one inner corner would block each other.
                    is_cramped = axis == 1 and room[:2] == left_out
                    _front(made, "bare" if is_cramped else rng.choice(FRONTS), outward, half, place)
    east, north, top = size * (ROOM, ROOM, STOREY)
    made.add([box((-7, east + 7), (-7, north + 7), (-0.3, -0.05))] * int(has_terrain))
    for x, y in {room[:2] for room in made.rooms} if has_roof else ():
        roof = box((-0.6, ROOM + 0.6), (-0.6, ROOM + 0.6), (top, top + 0.2))
        made.add([roof + np.array([x * ROOM, y * ROOM, 0])])
    _spoil(made, rng)
    return made


def _spoil(made, rng):
    """Turn, mirror and move the model, and flip and shuffle its faces."""
    degrees, mirror = rng.choice([0, 45, *rng.uniform(0, 360, 3)]), (rng.choice([-1, 1]), 1, 1)
    offset = rng.choice([0, 1]) * rng.uniform(-1, 1, 3) * (5e5, 5e6, 300)

    def moved(points):
        return turned(np.multiply(points, mirror), degrees) + offset

    triangles = moved(np.concatenate([solid for solid, _ in made.parts]))
    roles = np.concatenate([np.full(len(solid), role, np.uint8) for solid, role in made.parts])
    flipped, order = rng.random(len(roles)) < 0.5, rng.permutation(len(roles))
    triangles[flipped] = triangles[flipped, ::-1]
    made.building = Building(triangles[order], roles[order])
    made.rooms = {room: moved(point) for room, point in made.rooms.items()}
    made.exits = [(moved(point), width) for point, width in made.exits]
