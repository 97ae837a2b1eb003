"""Runs shared out among processes on this machine."""

import os
import time
from collections import deque
from collections.abc import Callable, Generator

from .runner import POLL, Parcel, Runner
from .trial import Failure, Trial

Order = tuple[Parcel, int]  # and a seed
Answers = Generator[tuple[Order, Trial | Failure], None, None]


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def run_locally(orders: list[Order], processes: int, waiting: Callable[[str], None]) -> Answers:
    """Only one process at a time is given a design whose kernels may not be compiled yet."""
    queue, busy, compiled = deque(orders), dict[Runner, Order](), set[str]()
    idle: list[Runner] = []
    try:
        while queue or busy:
            idle += [Runner() for _ in range(min(processes, len(queue) + len(busy)) - len(idle) - len(busy))]
            compiling = any(parcel.kernels not in compiled for parcel, _ in busy.values())
            if idle and queue and not (compiling and queue[0][0].kernels not in compiled):
                runner = idle.pop()
                busy[runner] = queue.popleft()
                runner.give(*busy[runner])
                continue
            waiting("" if compiled else "The first time, the engine is also compiled")
            time.sleep(POLL)
            for runner, order in list(busy.items()):
                answer = runner.answer()
                if runner.is_stepping or isinstance(answer, Trial):
                    compiled.add(order[0].kernels)
                if answer is not None:
                    del busy[runner]
                    if runner.finished:
                        runner.cancel()
                    else:
                        idle.append(runner)
                    yield order, answer
    finally:
        for runner in (*idle, *busy):
            runner.cancel()
