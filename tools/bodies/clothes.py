"""Everything below the head. Skin that clothes hide is left out."""

from dataclasses import replace

import numpy as np

from footfall.playback.walking.skeleton import BONE_INDEX

from .nude import Nude
from .pieces import Piece, bind, halve, loft, make_lump

_UP = (0, 0, 1)
_DOWN = (0, 0, -1)
_HAND = ("hand", "index", "middle", "ring", "pinky", "thumb")
_OVERLAP = 0.03  # m by which one piece goes on under another


class Tailor:
    def __init__(self, nude: Nude, wears: str) -> None:
        self._nude = nude
        self._wears = wears.split()
        self._size = nude.size
        self._joints = nude.joints
        self._of_arm = nude.share_of("upperarm", "lowerarm", *_HAND)
        self._height = nude.vertices[:, 2]
        self._is_left = nude.vertices[:, 1] > 0
        self._hem = self._joints.hip[2] + 0.01 * self._size

    def _take(self, made_of: str, group: str, is_in: np.ndarray) -> Piece:
        nude = self._nude
        whole = Piece(made_of, nude.vertices, halve(nude.source.faces[group]), nude.weights)
        return whole.keep(lambda faces: is_in[faces].any(axis=1))

    def _get_cuff(self) -> float:
        """The height at which the sleeves end."""
        if "short-sleeves" in self._wears:
            return self._joints.elbow[2] + 0.07 * self._size
        return self._nude.at("hand_l")[2] + 0.025 * self._size

    def _make_top(self) -> list[Piece]:
        nude = self._nude
        is_trunk = (self._of_arm < 0.5) & (self._height > self._hem - 0.04)
        is_sleeve = (self._of_arm >= 0.5) & (self._height > self._get_cuff() - 0.04)
        cloth = self._take("top", "helper-tights", is_trunk | is_sleeve).drape(40, 0.007 * self._size)
        over_trousers = np.clip((self._hem + 0.2 - cloth.vertices[:, 2]) / 0.12, 0, 1) * ~self._is_arm(cloth)
        cloth = replace(cloth, vertices=cloth.vertices + 0.012 * over_trousers[:, None] * cloth.normals)
        cloth = self._end_at(cloth.decimate(600), np.array([self._hem, self._get_cuff()]))
        cloth = cloth.cut(nude.at("neck_01") + np.array([0, 0, 0.02]), (0.5, 0, 1))
        # The neck's opening is shut, for renderers that leave out the backs of faces.
        closed = cloth.close()
        sides = {frozenset(face) for face in map(tuple, cloth.faces)}
        lid = closed.keep(
            lambda faces: np.array([frozenset(face) not in sides for face in map(tuple, faces)])
        )
        lid = lid.keep(lambda faces: lid.vertices[faces, 2].min(axis=1) > self._joints.shoulder[2] - 0.05)
        if "jacket" not in self._wears:
            return [cloth, lid]
        front = cloth.cut((nude.at("neck_01")[0] + 0.035, 0, 0), (-1, 0, 0))
        for side in (1, -1):
            front = front.cut((0, side * 0.025, self._hem), (0, side, -0.045))
        return [
            cloth,
            lid,
            replace(front, made_of="shirt", vertices=front.vertices + np.array([0.003, 0, 0])),
        ]

    @staticmethod
    def _is_arm(piece: Piece) -> np.ndarray:
        arms = [index for name, index in BONE_INDEX.items() if "rm_" in name]
        return piece.weights[:, arms].sum(axis=1) > 0.5

    def _end_at(self, top: Piece, ends: np.ndarray) -> Piece:
        """Cut the trunk at the first height and the sleeves at the second, by one plane."""

        def lift(piece: Piece, sign: int) -> Piece:
            return replace(
                piece, vertices=piece.vertices + np.outer(sign * ends[self._is_arm(piece) * 1], _UP)
            )

        lowered = lift(top, -1)
        # The shoulders are far above both, so the plane meets only the hem and the cuffs.
        return lift(lowered.cut((0, 0, 0), _DOWN), 1)

    def _make_arm(self) -> list[Piece]:
        wrist = self._nude.at("hand_l")[2]
        is_arm = (self._of_arm > 0.5) & self._is_left
        hand = self._take("skin", "body", is_arm).cut((0, 0, wrist + 0.04), _UP).close()
        hand = hand.remesh(0.005).decimate(110, is_symmetric=False)
        hand = replace(hand, weights=bind(len(hand.vertices), Forearm_L=1))
        if "short-sleeves" not in self._wears:
            return [hand]
        arm = self._take("skin", "body", is_arm).cut((0, 0, self._get_cuff() + _OVERLAP), _UP).close()
        whole = arm.remesh(0.005).decimate(190, is_symmetric=False)
        in_sleeve = np.clip((whole.vertices[:, 2] - self._get_cuff()) / 0.1 + 1, 0, 1)
        whole = replace(whole, vertices=whole.vertices - 0.011 * in_sleeve[:, None] * whole.normals)
        below_elbow = np.clip((self._joints.elbow[2] - whole.vertices[:, 2]) / 0.08 + 0.5, 0, 1)
        return [
            replace(whole, weights=bind(len(below_elbow), Forearm_L=below_elbow, UpperArm_L=1 - below_elbow))
        ]

    def _make_trousers(self, end: float) -> Piece:
        is_in = (self._of_arm < 0.5) & (self._height < self._hem + 0.07) & (self._height > end - 0.04)
        cloth = self._take("trousers", "helper-tights", is_in).drape(12, 0.003)
        # A trouser leg hangs straight from the knee.
        vertices = cloth.vertices.copy()
        axis = self._joints.knee[:2] * np.column_stack([np.ones(len(vertices)), np.sign(vertices[:, 1])])
        away = vertices[:, :2] - axis
        reach = np.linalg.norm(away, axis=1)
        heights = (self._joints.ankle[2], self._joints.knee[2], self._joints.knee[2] + 0.15)
        least = np.interp(vertices[:, 2], heights, (0.056, 0.061, 0.055), right=0) * self._size
        vertices[:, :2] = axis + away * np.maximum(least / reach, 1)[:, None]
        cloth = (
            replace(cloth, vertices=vertices).cut((0, 0, end), _DOWN).cut((0, 0, self._hem + _OVERLAP), _UP)
        )
        return self._decimate_legs(cloth, 340 if end < self._joints.knee[2] else 200)

    def _decimate_legs(self, piece: Piece, triangles: int) -> Piece:
        """Decimating a straight leg would drop the rings that it needs to bend, so its knee is bent."""
        knee = self._joints.knee[2]

        def bend(each: Piece, sign: int) -> Piece:
            rounded = np.hypot(each.vertices[:, 2] - knee, 0.05)
            return replace(each, vertices=each.vertices - np.outer(sign * 0.5 * rounded, (1, 0, 0)))

        return bend(bend(piece, 1).decimate(triangles, is_symmetric=piece.vertices[:, 1].min() < -0.05), -1)

    def _make_skirt(self, end: float) -> Piece:
        hips = self._take(
            "", "helper-tights", (self._of_arm < 0.5) & (np.abs(self._height - self._hem) < 0.2)
        )
        around = np.linspace(0, 2 * np.pi, 14, endpoint=False)
        directions = np.column_stack([np.cos(around), np.sin(around), 0 * around])
        rings = []
        for height in np.linspace(end, self._hem + _OVERLAP, 5):
            held = hips.vertices[
                (hips.vertices[:, 2] < self._hem + _OVERLAP) & (hips.vertices[:, 2] > height - 0.03)
            ]
            low, high = held.min(axis=0), held.max(axis=0)
            radii = (high - low) / 2 * (0.97, 0.97, 0) + 0.15 * (self._hem + _OVERLAP - height)
            rings.append((low + high) / 2 * (1, 0, 0) + directions * radii + (0, 0, height))
        _, y, z = np.concatenate(rings).T
        of_legs = np.clip((self._hem - z) / (self._hem - end) * 1.5, 0, 0.92)
        of_left = np.clip(0.5 + y / 0.16, 0, 1)
        shares = {"Pelvis": 1 - of_legs, "Thigh_L": of_legs * of_left, "Thigh_R": of_legs * (1 - of_left)}
        return loft("trousers", np.array(rings), is_closed=True, **shares)

    def _make_leg(self, top: float) -> Piece:
        leg = self._take("skin", "body", self._is_left & (self._of_arm < 0.5) & (self._height < top + 0.03))
        leg = self._decimate_legs(
            leg.cut((0, 0, top), _UP).cut((0, 0, self._joints.ankle[2] - 0.01), _DOWN), 110
        )
        under_cloth = np.clip((leg.vertices[:, 2] - top) / 0.12 + 1, 0, 1)
        return replace(leg, vertices=leg.vertices - 0.022 * under_cloth[:, None] * leg.normals * (1, 1, 0))

    def _make_shoe(self) -> Piece:
        joints = self._joints
        foot = self._nude.left_foot
        toe = foot[:, 0].max() + 0.012
        ankle = joints.ankle[2]
        half = 0.047 * self._size
        sections = np.array(  # x, half width, height
            [
                (joints.heel[0] - 0.004, 0.5 * half, 0.8 * ankle),
                (joints.heel[0] + 0.025, 0.88 * half, ankle + 0.018),
                (joints.ankle[0] + 0.045, 0.92 * half, ankle + 0.022),
                (joints.ball[0], 1.03 * half, 0.056 * self._size),
                (toe - 0.025, 0.85 * half, 0.044 * self._size),
                (toe, 0.4 * half, 0.03 * self._size),
            ]
        )
        across = np.array([-0.95, 0.95, 1, 0.55, -0.55, -1])
        up = np.array([0, 0, 0.45, 1, 1, 0.45])
        x, width, height = sections.T[:, :, None]
        rings = np.stack([x + 0 * up, joints.hip[1] + width * across, height * up], axis=-1)
        of_toes = np.repeat([0, 0, 0, 0.5, 1, 1], len(up))
        return loft("shoes", rings, is_closed=True, Foot_L=1 - of_toes, Toes_L=of_toes).close()

    def _make_rucksack(self, top: Piece) -> Piece:
        height = self._joints.shoulder[2] - 0.17 * self._size
        back = top.tree.ray_cast((-1, 0.05, height), (1, 0, 0))[0].x
        radii = self._size * np.array([0.075, 0.14, 0.19])
        return make_lump("bag", (back - 0.7 * radii[0], 0, height), radii, "Chest", boxiness=0.5)

    def list_pieces(self) -> list[Piece]:
        above_knee = self._joints.knee[2] + 0.05 * self._size
        pieces = self._make_top()
        left = [*self._make_arm(), self._make_shoe()]
        if "skirt" in self._wears:
            pieces.append(self._make_skirt(above_knee - 0.03))
        else:
            pieces.append(
                self._make_trousers(above_knee if "shorts" in self._wears else self._joints.ankle[2])
            )
        if {"skirt", "shorts"}.intersection(self._wears):
            left.append(self._make_leg(above_knee + 2 * _OVERLAP))
        if "rucksack" in self._wears:
            pieces.append(self._make_rucksack(pieces[0]))
        return [*pieces, *left, *(piece.mirror() for piece in left)]
