"""HiGHS on a thread, for programs that take less time to solve than a process takes to start.

A thread cannot be ended. One that overruns is told to stop and is left behind.
"""

import threading
from concurrent.futures import Future, wait

from placement.engine.solvers.clock import GRACE_SECONDS, POLL_SECONDS, Clock
from placement.engine.solvers.highs import run_highs
from placement.engine.solvers.program import Answer, Request


def run_on_thread(request: Request, clock: Clock) -> Answer:
    deadline = clock.elapsed + request.seconds + GRACE_SECONDS
    stop, found, result = threading.Event(), [Answer()], Future[Answer]()

    def work() -> None:
        try:
            result.set_result(run_highs(request, stop.is_set, found.append))
        except Exception as error:
            result.set_exception(error)

    thread = threading.Thread(target=work, daemon=True)
    thread.start()
    try:
        while not wait([result], POLL_SECONDS).done:
            clock.raise_if_cancelled()
            if clock.elapsed > deadline:
                return found[-1]
        return result.result()
    finally:
        stop.set()
        thread.join(3 * POLL_SECONDS)
