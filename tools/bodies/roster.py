"""Who the people are, and what they wear."""

from typing import NamedTuple


class Character(NamedTuple):
    sex: str
    years: float
    ancestry: str  # as MakeHuman names its targets
    height: float  # m
    muscle: float  # from 0 to 1
    weight: float
    skin: str  # sRGB
    hair: str
    hairstyle: str  # one of head.HAIRSTYLES
    trousers: str
    shoes: str
    wears: str = ""  # any of: short-sleeves, jacket, skirt, shorts, rucksack, beard


# Each has its shape on one line, and its looks on the next.
ROSTER = (
    Character(
        "male", 30, "caucasian", 1.81, 0.6, 0.5,
        "e3b08e", "4a3222", "short", "2f4468", "3a2c24",
    ),
    Character(
        "female", 26, "caucasian", 1.68, 0.5, 0.45,
        "f1c9a9", "b98a48", "long", "3d5a80", "e8e6e1",
    ),
    Character(
        "male", 27, "african", 1.83, 0.7, 0.5,
        "7d5236", "17130f", "cropped", "30323a", "e8e6e1", "short-sleeves",
    ),
    Character(
        "female", 34, "asian", 1.6, 0.45, 0.45,
        "e6bb94", "1b1716", "bob", "30323a", "26262b", "skirt jacket",
    ),
    Character(
        "male", 48, "caucasian", 1.76, 0.4, 1.0,
        "dba584", "5c5148", "short", "5a5148", "26262b", "jacket beard",
    ),
    Character(
        "female", 31, "african", 1.7, 0.5, 0.65,
        "8a5a3b", "17130f", "curly", "c2b394", "5a3a28", "short-sleeves",
    ),
    Character(
        "male", 24, "asian", 1.73, 0.5, 0.35,
        "dcb088", "15120f", "short", "4d6a92", "d9d6cf", "rucksack",
    ),
    Character(
        "female", 45, "caucasian", 1.64, 0.35, 1.0,
        "e8b999", "6b3520", "bun", "2b3a5c", "26262b",
    ),
    Character(
        "male", 40, "african", 1.78, 0.5, 0.75,
        "a06c47", "1f1a18", "cropped", "6b6f76", "3a2c24", "jacket",
    ),
    Character(
        "female", 22, "asian", 1.65, 0.5, 0.5,
        "c08f66", "211712", "ponytail", "23262e", "e8e6e1", "short-sleeves rucksack",
    ),
    Character(
        "male", 74, "caucasian", 1.72, 0.35, 0.7,
        "e2b094", "c9c9c9", "balding", "6e6757", "3a2c24", "jacket",
    ),
    Character(
        "female", 72, "caucasian", 1.58, 0.35, 0.7,
        "ecc2a8", "d6d4d0", "bob", "4f4a5c", "3a2c24", "skirt",
    ),
    Character(
        "male", 70, "african", 1.72, 0.4, 0.5,
        "75503a", "a9a9a6", "cropped", "3b4048", "26262b", "beard",
    ),
    Character(
        "female", 76, "asian", 1.54, 0.35, 0.55,
        "dcb592", "9b9b9d", "bun", "55504a", "26262b",
    ),
    Character(
        "male", 10, "caucasian", 1.38, 0.5, 0.5,
        "efc4a2", "8a5f30", "short", "3d5a80", "e8e6e1", "shorts short-sleeves",
    ),
    Character(
        "female", 10, "african", 1.36, 0.5, 0.5,
        "8f5f3f", "17130f", "bun", "2b3a5c", "e8e6e1", "rucksack",
    ),
    Character(
        "male", 11, "asian", 1.43, 0.5, 0.6,
        "d9ab80", "15120f", "short", "4a4f45", "26262b", "rucksack",
    ),
    Character(
        "female", 10, "caucasian", 1.32, 0.5, 0.5,
        "f1c9a9", "a8582a", "ponytail", "5b3a58", "3a2c24", "skirt",
    ),
)  # fmt: skip
