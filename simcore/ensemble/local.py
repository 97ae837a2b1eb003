"""Runs shared out among processes on this machine."""

import os
import time
from collections import deque
from collections.abc import Callable, Generator

from .run_summary import Failure, RunSummary
from .worker import POLL, PackedScenario, Worker

Request = tuple[PackedScenario, int]  # and a seed
Results = Generator[tuple[Request, RunSummary | Failure], None, None]


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _pick_request(queue: deque[Request], worker: Worker, busy: dict[Worker, Request]) -> Request:
    """A set-up can take longer than its runs, so each worker keeps to one design while there are others."""
    taken = {packed_scenario for packed_scenario, _ in busy.values()}
    own = (request for request in queue if request[0] is worker.design)
    free = (request for request in queue if request[0] not in taken)
    return next(own, None) or next(free, queue[0])


def run_locally(requests: list[Request], processes: int, waiting: Callable[[str], None]) -> Results:
    """Only one process at a time is given a design whose kernels may not be compiled yet."""
    queue = deque(requests)
    busy = dict[Worker, Request]()
    compiled = set[str]()
    idle: list[Worker] = []
    try:
        while queue or busy:
            idle += [Worker() for _ in range(min(processes, len(queue) + len(busy)) - len(idle) - len(busy))]
            compiling = any(packed_scenario.kernels not in compiled for packed_scenario, _ in busy.values())
            request = _pick_request(queue, idle[-1], busy) if idle and queue else None
            if request is not None and not (compiling and request[0].kernels not in compiled):
                worker = idle.pop()
                queue.remove(request)
                busy[worker] = request
                worker.give(*busy[worker])
                continue
            waiting("" if compiled else "The first time, the engine is also compiled")
            time.sleep(POLL)
            for worker, request in list(busy.items()):
                result = worker.take_result()
                if worker.is_stepping or isinstance(result, RunSummary):
                    compiled.add(request[0].kernels)
                if result is not None:
                    del busy[worker]
                    if worker.finished:
                        worker.cancel()
                    else:
                        idle.append(worker)
                    yield request, result
    finally:
        for worker in (*idle, *busy):
            worker.cancel()
