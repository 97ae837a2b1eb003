"""One figure beside its criterion."""

import math
from dataclasses import dataclass


@dataclass(frozen=True)
class Check:
    case: str
    what: str
    value: float
    low: float = -math.inf
    high: float = math.inf

    @property
    def has_criterion(self) -> bool:
        return math.isfinite(self.low) or math.isfinite(self.high)

    @property
    def passed(self) -> bool | None:
        """None for a figure that is only stated."""
        return bool(self.low <= self.value <= self.high) if self.has_criterion else None

    @property
    def missed(self) -> bool:
        return self.has_criterion and not self.passed

    @property
    def criterion(self) -> str:
        if self.low == self.high:
            return f"{self.low:g}"
        if not self.has_criterion:
            return "no criterion"
        if math.isinf(self.low) or math.isinf(self.high):
            return f"at most {self.high:.4g}" if math.isinf(self.low) else f"at least {self.low:.4g}"
        return f"{self.low:.4g} to {self.high:.4g}"

    def as_table(self) -> dict[str, object]:
        value = round(float(self.value), 4) if math.isfinite(self.value) else None
        return {
            "case": self.case,
            "what": self.what,
            "value": value,
            "criterion": self.criterion,
            "passed": self.passed,
        }

    def __str__(self) -> str:
        verdict = {True: "ok", False: "MISS", None: "-"}[self.passed]
        return f"{verdict:<5}{self.case:<14}{self.what:<58}{self.value:>8.4g}   {self.criterion}"
