"""Draws docs/images/validation.png and cellular.png."""

from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np

from simcore import simulate
from simcore.verification.design import DOOR_FLOW, TOLERANCE, sfpe_flow, sfpe_speed
from simcore.verification.experiments import (
    BOTTLENECK_FLOWS,
    CORRIDOR_SPEEDS,
    SEEDS,
    bottleneck_flow,
    corridor_speed,
)
from simcore.verification.platform_case import COLUMNS, ROWS, heat_map, platform_scenario

IMAGES = Path(__file__).resolve().parents[1] / "docs" / "images"
WIDTHS = (0.5, 0.6, 0.7, 0.8, 0.9, 1.0, 1.2, 1.5, 2.0, 2.5, 3.0, 4.0, 5.0)  # m
DENSITIES = (0.25, 0.52, 0.8, 1.14, 1.63, 2.0, 2.5, 3.04, 4.0, 5.0)  # people/m²


def draw_validation() -> None:
    figure, (doors, corridors) = plt.subplots(1, 2, figsize=(10, 3.8), layout="constrained")
    for crowd, colour in (("measured", "#0072b2"), ("design", "#d55e00")):
        flows = [np.mean([bottleneck_flow(w, seed=seed, crowd=crowd) for seed in SEEDS]) for w in WIDTHS]
        speeds = [np.mean([corridor_speed(d, seed=seed, crowd=crowd) for seed in SEEDS]) for d in DENSITIES]
        print(crowd, dict(zip(WIDTHS, np.round(flows, 2).tolist(), strict=True)))
        doors.plot(WIDTHS, flows, ".-", color=colour, label=f"Footfall, {crowd}")
        corridors.plot(DENSITIES, speeds, ".-", color=colour, label=f"Footfall, {crowd}")
    widths, measured = np.array(list(BOTTLENECK_FLOWS.items())).T
    doors.errorbar(widths, measured, 0.15 * measured, fmt="ko", label="experiments, with 15 %")
    by_hand = np.array([sfpe_flow(width, DOOR_FLOW) for width in WIDTHS])
    band = ((1 - TOLERANCE) * by_hand, (1 + TOLERANCE) * by_hand)
    doors.fill_between(WIDTHS, *band, color="#d55e00", alpha=0.15, label="SFPE, with 10 %")
    corridors.errorbar(
        list(CORRIDOR_SPEEDS),
        list(CORRIDOR_SPEEDS.values()),
        0.15,
        fmt="ko",
        label="experiments, with 0.15 m/s",
    )
    corridors.plot(DENSITIES, [max(sfpe_speed(density), 0) for density in DENSITIES], "k:", label="SFPE")
    doors.set(xlabel="bottleneck width, m", ylabel="flow, people/s")
    corridors.set(xlabel="density, people/m²", ylabel="speed in a corridor, m/s")
    for axes in (doors, corridors):
        axes.legend(frameon=False)
    figure.savefig(IMAGES / "validation.png", dpi=110)


def draw_platform() -> None:
    figure, axes = plt.subplots(figsize=(7, 3.4), layout="constrained")
    heat = heat_map(simulate(platform_scenario()))
    image = axes.imshow(heat, cmap="magma", origin="lower", extent=(0.5, COLUMNS + 0.5, 0.5, ROWS + 0.5))
    figure.colorbar(image, label="steps with someone in the cell")
    axes.set(xlabel="column", ylabel="row")
    figure.savefig(IMAGES / "cellular.png", dpi=100)


if __name__ == "__main__":
    draw_validation()
    draw_platform()
