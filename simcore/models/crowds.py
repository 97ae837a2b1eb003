"""The fitted parameters of the default model. `python -m benchmarks.fit` prints them anew."""

CROWDS: dict[str, dict[str, float]] = {
    "measured": {},
    "design": {"time_gap": 1.0},
}
