"""The lines to add to an FDS input, so that its results hold what Footfall needs."""

from collections.abc import Iterable

_QUANTITIES = (
    "QUANTITY='EXTINCTION COEFFICIENT'",
    "QUANTITY='TEMPERATURE'",
    *(
        f"QUANTITY='VOLUME FRACTION', SPEC_ID='{gas}'"
        for gas in ("CARBON MONOXIDE", "CARBON DIOXIDE", "OXYGEN")
    ),
)


def write_slice_lines(floors: Iterable[float], height: float, offset: float = 0.0) -> list[str]:
    """For storeys at these z in the model, `height` m above each. The case's origin is at the z `offset`."""
    levels = (round(z + height - offset, 2) + 0 for z in floors)
    return [f"&SLCF PBZ={level:.2f}, {quantity} /" for level in levels for quantity in _QUANTITIES]
