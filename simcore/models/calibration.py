"""The default model's calibrated parameters for each crowd. docs/validation.md says how they were found."""

M = {
    "relaxation": 0.3,
    "strength": 150.0,
    "reach": 0.14,
    "time_gap": 0.62,
    "standing_gap": 0.03,
    "lane_edge": 1.5,
    "crowding": 1.0,
    "crowding_reach": 1.3,
    "wall_crowding": 0.5,
    "merging": 1.35,
    "spreading": 6.0,
    "wall_strength": 800.0,
    "slope_crowding": 0.3,
    "passing": 3.0,
    "holding_back": 0.7,
    "oncoming": 0.3,
}
CROWDS = {"measured": M, "design": M}
