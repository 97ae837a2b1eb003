"""Writing made-up air as an FDS case of one mesh, for the example, the standard cases and the benchmarks."""

import struct
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

import numpy as np

from ...files import write_atomically

# From the time in s and the x, y and z of nodes in m, which broadcast, to the values there in FDS's unit.
Quantity = Callable[[float, np.ndarray, np.ndarray, np.ndarray], np.ndarray | float]


def _record(data: bytes) -> bytes:
    length = struct.pack("<i", len(data))
    return length + data + length


def write_case(
    path: Path,
    nodes: Sequence[np.ndarray],
    times: Sequence[float],
    quantities: Mapping[str, Quantity],
    *,
    heights: Sequence[float] | None = None,
    obstacles: Sequence[Sequence[float]] = (),
) -> None:
    """Write the .smv at `path`, and slices beside it: at each of the `heights`, or else of the whole mesh.

    `nodes` are the grid's x, y and z. An obstacle is x, x, y, y, z, z. All are in m.
    """

    def snap(box: Sequence[float]) -> list[int]:
        return [int(np.abs(nodes[place // 2] - value).argmin()) for place, value in enumerate(box)]

    def join(numbers: Sequence[float]) -> str:
        return "".join(f" {number:.9g}" for number in numbers)

    whole = [float(end) for axis in nodes for end in (axis[0], axis[-1])]
    lines = ["TIMES", join([times[0], times[-1]]), "GRID", join([len(axis) - 1 for axis in nodes])]
    lines += ["PDIM", join(whole)]
    for name, axis in zip("XYZ", nodes, strict=True):
        lines += [f"TRN{name}", " 0", *(join(node) for node in enumerate(axis.tolist()))]
    lines += ["OBST", join([len(obstacles)]), *map(join, obstacles), *(join(snap(box)) for box in obstacles)]
    boxes = [snap(whole)] if heights is None else [snap([*whole[:4], z, z]) for z in heights]
    slices = [(box, name) for box in boxes for name in quantities]
    for number, (box, name) in enumerate(slices, 1):
        file = path.with_name(f"{path.stem}_1_{number}.sf")
        lines += [f"SLCF 1 &{join(box)}", f" {file.name}", f" {name}", " made-up", " "]
        _write_slice(file, name, box, nodes, times, quantities[name])
    with write_atomically(path) as draft:
        draft.write_text("\n".join(lines) + "\n", encoding="utf-8")


def _write_slice(
    path: Path,
    name: str,
    box: list[int],
    nodes: Sequence[np.ndarray],
    times: Sequence[float],
    quantity: Quantity,
) -> None:
    z, y, x = np.ix_(*(nodes[axis][box[2 * axis] : box[2 * axis + 1] + 1] for axis in (2, 1, 0)))
    shape = np.broadcast_shapes(x.shape, y.shape, z.shape)
    with write_atomically(path) as draft, draft.open("wb") as file:
        for text in (name, "made-up", ""):
            file.write(_record(text.encode()[:30].ljust(30)))
        file.write(_record(struct.pack("<6i", *box)))
        for time in times:
            values = np.broadcast_to(quantity(time, x, y, z), shape).astype("<f4", order="C")
            file.write(_record(struct.pack("<f", time)) + _record(values.tobytes()))
