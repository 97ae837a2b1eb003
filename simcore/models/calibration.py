"""The default model's calibrated parameters for each crowd. docs/validation.md says how they were found."""
M = dict(relaxation=.3,strength=150.,reach=.14,time_gap=.62,standing_gap=.03,lane_edge=1.5,crowding=1.0,crowding_reach=1.3,wall_crowding=.5,merging=1.35,spreading=4.,wall_strength=800.,slope_crowding=.3,passing=3.,holding_back=.7,oncoming=.3)
CROWDS = {"measured": M, "design": M}
