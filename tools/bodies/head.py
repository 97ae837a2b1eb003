"""The head: skin, a face that is laid on it, and hair."""

from typing import Any, NamedTuple

import numpy as np

from .nude import Nude
from .pieces import Piece, halve, loft, make_lump
from .roster import Character

_COLUMNS = (0, 5, 11, 19, 29, 42, 58, 76, 98, 124, 152, 180)  # degrees from the nose
_NECK = (1.5, 1.15)  # the most that the lowest rings reach, as a share of the neck's half width
_JAW_RISE = (0.0, 0.02, 0.024, 0.02, 0.012, 0.006)  # m by which the lowest rings rise towards the ear
_FAR = 0.4  # m from which rays come in
_AZIMUTHS = (0, 35, 55, 75, 100, 125, 180)  # degrees from the nose


class Hairstyle(NamedTuple):
    ends: tuple[float, ...]  # cm above the eyes at each of _AZIMUTHS, on a head of usual size
    thickness: float  # m
    hangs: bool = False
    starts: float = 0.0  # as a share of the way down from the crown


_SHORT = (6.3, 6.3, 3.5, -0.5, 2.0, -4.0, -7.0)
HAIRSTYLES = {
    "short": Hairstyle((5.3, 5.6, *_SHORT[2:]), 0.013),
    "cropped": Hairstyle(_SHORT, 0.009),
    "balding": Hairstyle(_SHORT, 0.009, starts=0.55),
    "bun": Hairstyle((6.0, 5.2, 2.8, 1.0, 1.2, -4.0, -7.0), 0.01),
    "ponytail": Hairstyle((6.0, 5.0, 2.8, 1.0, 1.2, -4.0, -7.0), 0.01),
    "curly": Hairstyle((5.6, 5.0, 1.5, -3.5, -4.5, -6.0, -7.5), 0.036),
    "bob": Hairstyle((3.4, 3.0, -7.0, -10.0, -10.5, -10.5, -10.0), 0.014, hangs=True),
    "long": Hairstyle((6.0, 3.6, -10.0, -15.0, -16.0, -19.0, -21.0), 0.013, hangs=True),
}


class Head:
    def __init__(self, nude: Nude) -> None:
        self._nude = nude
        groups = ("body", "helper-l-eye", "helper-r-eye")
        faces = halve([face for group in groups for face in nude.source.faces[group]])
        self._tree = Piece("skin", nude.vertices, faces, nude.weights).tree
        self._eye = nude.points_of("helper-l-eye").mean(axis=0)
        crown = nude.points_of("body")[:, 2].max()
        self._size = (crown - self._eye[2]) / 0.11
        self._middle = np.array([self._eye[0] - 0.072 * self._size, 0, self._eye[2] + 0.01])
        teeth = nude.points_of("helper-upper-teeth")
        self._mouth = teeth[teeth[:, 0] > teeth[:, 0].max() - 0.01, 2].min() + 0.003
        self._skin = self._wrap()
        self._skin_tree = self._skin.tree

    def _axis(self, height: float) -> np.ndarray:
        """The middle of the neck or the head at a height."""
        neck = self._nude.at("neck_01")
        x = np.interp(height, (neck[2], self._middle[2]), (neck[0] + 0.012, self._middle[0]))
        return np.array([x, 0, height])

    def _aim(self, azimuth: float, level: float) -> tuple[np.ndarray, np.ndarray]:
        """A point inside, and a direction out. `level` is rad above the middle, or else m below it."""
        rise = max(level, 0)
        direction = np.array([np.cos(azimuth) * np.cos(rise), np.sin(azimuth) * np.cos(rise), np.sin(rise)])
        return self._axis(self._middle[2] + min(level, 0)), direction

    def _reach(self, azimuth: float, level: float) -> float:
        """How far the skin is from the axis."""
        inside, out = self._aim(azimuth, level)
        hit = self._tree.ray_cast(inside + _FAR * out, -out, _FAR)[0]
        return float(np.linalg.norm(np.array(hit) - inside)) if hit else _FAR

    def _list_levels(self) -> np.ndarray:
        """Those of the rings of the skin, from the collar up. They pass through the chin, lips and nose."""
        size = self._size
        eyes = self._eye[2] - self._middle[2]
        mouth = self._mouth - self._middle[2]
        nose = max(np.linspace(mouth + 0.015, eyes, 30), key=lambda level: self._reach(0, level))
        below = np.linspace(mouth - 0.018 * size, mouth - 0.08 * size, 60)
        reach = np.array([self._reach(0, level) for level in below])
        chin = below[np.argmax(reach < reach[0] - 0.02 * size)] + 0.004
        collar = self._nude.at("neck_01")[2] - 0.035 * size - self._middle[2]
        neck = [min(collar, chin - 0.04), chin - 0.016 * size]
        face = [chin, chin + 0.014 * size, mouth - 0.017 * size, mouth, nose - 0.014 * size, nose]
        return np.array([*neck, *face, (nose + eyes) / 2, eyes, 0.1, 0.45, 0.8, 1.15, 1.45])

    def _wrap(self) -> Piece:
        """What is seen from outside, so that no triangle is spent on the mouth's or the eyes' hollows."""
        levels = self._list_levels()
        azimuths: list[float] = np.radians(_COLUMNS).tolist()
        neck = self._reach(np.pi / 2, levels[2])
        rings = np.zeros((len(levels), len(azimuths), 3))
        for row, column in np.ndindex(rings.shape[:2]):
            azimuth = azimuths[column]
            jaw = _JAW_RISE[row] * self._size * min(azimuth / 1.5, 1) ** 2 if row < len(_JAW_RISE) else 0
            level = levels[row] + jaw
            # At the sides, the nearer of several rays passes by the ear.
            beside = (-0.25, 0, 0.3) if 1.3 < azimuth < 2.1 and level < 0.3 else (0,)
            reach = min(self._reach(azimuth + turn, level) for turn in beside)
            inside, out = self._aim(azimuth, level)
            rings[row, column] = inside + out * min(reach, neck * _NECK[row] if row < len(_NECK) else _FAR)
        rings = np.concatenate([rings, rings[:, -2:0:-1] * (1, -1, 1)], axis=1)
        of_head = np.repeat([0, 0.6, *np.ones(len(levels) - 2)], rings.shape[1])
        return loft("skin", rings, Head=of_head, Chest=1 - of_head).close()

    def _make_ear(self) -> Piece:
        inside, out = self._aim(1.66, self._eye[2] - 0.014 * self._size - self._middle[2])
        hit = self._skin_tree.ray_cast(inside + _FAR * out, -out)[0]
        return make_lump("skin", np.array(hit), self._size * np.array([0.016, 0.01, 0.029]), "Head", sides=5)

    def _lay(self, made_of: str, outline: Any, height: float, lift: float) -> Piece:
        """A patch on the face, from (2, n, 2) points of its lower and upper edge: y, and z above `height`."""
        rings = np.zeros((*np.shape(outline)[:2], 3))
        for at in np.ndindex(rings.shape[:2]):
            y, z = np.array(outline)[at] * self._size
            around = [(y + dy, height + z + dz) for dy in (-0.002, 0.002) for dz in (-0.002, 0.002)]
            x = max(self._skin_tree.ray_cast((_FAR, *each), (-1, 0, 0))[0].x for each in around)
            rings[at] = (x + lift, y, height + z)
        return loft(made_of, rings, is_closed=False, Head=1)

    def _make_face(self, is_female: bool) -> list[Piece]:
        y = self._eye[1] / self._size
        eyes = self._eye[2]

        def strip(across: Any, lower: Any, upper: Any) -> np.ndarray:
            return np.array([np.column_stack([across, edge]) for edge in (lower, upper)]) / 1000

        at_eye = 1000 * y + np.array([-13, -5, 5, 14])
        at_iris = 1000 * y + np.array([-6, -3, 3, 6])
        at_brow = 1000 * y + np.array([-17, -3, 10, 22])
        brow = np.array([14, 17, 17.5, 13])
        left = [
            self._lay("eyes", strip(at_eye, (-1.5, -4, -4, -0.5), (-0.5, 4, 4, 0.5)), eyes, 0.0008),
            self._lay("pupils", strip(at_iris, (-1.5, -4, -4, -1.5), (4, 4.5, 4.5, 4)), eyes, 0.002),
            self._lay("pupils", strip(at_eye, (-0.5, 4, 4, 0), (0.5, 5.6, 5.8, 2)), eyes, 0.0016),
            self._lay(
                "hair",
                strip(at_brow, brow, brow + np.array([5, 5, 4, 1.5]) * (0.7 if is_female else 1.1)),
                eyes,
                0.001,
            ),
        ]
        lips = strip((-23, -9, 0, 9, 23), (0, -5.5, -6.5, -5.5, 0), (1.2, 4.2, 3.2, 4.2, 1.2))
        return [*left, *(piece.mirror() for piece in left), self._lay("lips", lips, self._mouth, 0.0005)]

    def _level_at(self, centimetres: float, azimuth: float) -> float:
        """The level, as `_aim` takes it, at which the scalp is so far above the eyes."""
        above = self._eye[2] + centimetres / 100 * self._size - self._middle[2]
        return above if above < 0 else float(np.arcsin(min(above / (0.098 * self._size), 0.95)))

    def _make_hair(self, style: Hairstyle) -> Piece:
        half = np.array([18, 35, 46, 55, 66, 75, 100, 112, 125, 150]) if not style.starts else None
        degrees = (
            np.linspace(72, 288, 13) if half is None else np.concatenate([[0], half, [180], 360 - half[::-1]])
        )
        rows = 7
        rings = np.zeros((rows, len(degrees), 3))
        radius = 0.09 * self._size
        for column, degree in enumerate(degrees):
            azimuth = np.radians(degree)
            end = self._level_at(np.interp(min(degree, 360 - degree), _AZIMUTHS, style.ends), azimuth)
            last = end if end > 0 else max(end / radius, -1.0)
            widest = 0.0
            for row, share in enumerate(np.linspace(0, 1, rows)):
                turn = np.interp(share, (0, 0.92, 1), (1.5 - 1.6 * style.starts, last + 0.12, last))
                inside, out = self._aim(azimuth, turn if turn > 0 else turn / last * end)
                hit = self._skin_tree.ray_cast(inside + _FAR * out, -out)[0]
                reach = min(np.linalg.norm(np.array(hit) - inside), 1.25 * radius) if hit else 0
                if style.hangs and turn < 0:
                    inside[0] = self._middle[0]
                    reach = widest * (1 + 0.1 * turn)
                else:
                    widest = reach + 0.008
                is_edge = (row == rows - 1 and not (style.hangs and turn < 0)) or (style.starts and not row)
                rings[rows - 1 - row, column] = inside + out * (
                    reach + (0.003 if is_edge else style.thickness)
                )
        hair = loft("hair", rings, is_closed=not style.starts, Head=1)
        if style.starts:
            return hair
        crown = np.arange(len(degrees)) + (rows - 1) * len(degrees)
        lid = np.column_stack([np.full(len(crown) - 2, crown[0]), crown[1:-1], crown[2:]])
        hair = Piece("hair", hair.vertices, np.vstack([hair.faces, lid]), hair.weights)
        if not style.hangs:
            return hair
        # Hanging hair is seen from inside too, and a renderer may leave out the backs of faces.
        low = hair.keep(lambda faces: hair.vertices[faces, 2].min(axis=1) < self._eye[2] - 0.03)
        lining = low.faces[:, ::-1] + len(hair.vertices)
        vertices = np.vstack([hair.vertices, low.vertices - 0.002 * low.normals])
        return Piece(
            "hair", vertices, np.vstack([hair.faces, lining]), np.vstack([hair.weights, low.weights])
        )

    def _make_beard(self) -> Piece:
        eyes = self._eye[2]
        size = self._size
        jaw = self._skin.cut((self._eye[0], 0, eyes - 0.083 * size), (0.62, 0, 1))
        jaw = jaw.cut((self._eye[0] - 0.02, 0, eyes - 0.132 * size), (-0.75, 0, -1))
        jaw = jaw.cut((self._eye[0] - 0.062 * size, 0, 0), (-1, 0, 0))
        return Piece("hair", jaw.vertices + 0.004 * jaw.normals, jaw.faces, jaw.weights)

    def list_pieces(self, character: Character) -> list[Piece]:
        size = self._size
        pieces = [self._skin, *self._make_face(character.sex == "female")]
        pieces.append(self._make_hair(HAIRSTYLES[character.hairstyle]))
        if not HAIRSTYLES[character.hairstyle].hangs:
            pieces += [self._make_ear(), self._make_ear().mirror()]
        knots = {
            "bun": ((-0.105, 0, 0.045), (0.042, 0.045, 0.04)),
            "ponytail": ((-0.118, 0, -0.045), (0.028, 0.032, 0.11)),
        }
        if character.hairstyle in knots:
            place, radii = size * np.array(knots[character.hairstyle])
            pieces.append(make_lump("hair", self._middle + place, radii, "Head"))
        if "beard" in character.wears:
            pieces.append(self._make_beard())
        return pieces
