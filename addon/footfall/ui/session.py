"""What the panel shows that is not saved: the simulation under way, and the last error."""

from typing import Any

from simcore import BackgroundSimulation, InputError

simulation: BackgroundSimulation | None = None
error = ""


def stop_simulation() -> None:
    global simulation
    if simulation is not None:
        simulation.cancel()
    simulation = None


def refuse(operator: Any, problem: InputError) -> set[Any]:
    """Show bad input in the panel and as the operator's error."""
    global error
    error = str(problem)
    operator.report({"ERROR"}, error)
    return {"CANCELLED"}


def succeed(operator: Any, warnings: tuple[str, ...] = ()) -> set[Any]:
    global error
    error = ""
    for warning in warnings:
        operator.report({"WARNING"}, warning)
    return {"FINISHED"}
