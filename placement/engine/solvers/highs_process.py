"""HiGHS in a process of its own, which can be ended when it ignores its time limit.

A plain subprocess, because the daemonic workers that run jobs may not use multiprocessing.
"""

import contextlib
import os
import pickle
import queue
import subprocess
import sys
import threading
from pathlib import Path
from typing import IO, Any

from placement.engine.solvers.clock import GRACE_SECONDS, POLL_SECONDS, Clock
from placement.engine.solvers.highs import run_highs
from placement.engine.solvers.program import Answer, Request, SolverFailure


class HighsProcess:
    def __init__(self) -> None:
        paths = [str(Path(__file__).parents[3]), os.environ.get("PYTHONPATH", "")]
        try:
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-m", __name__],
                env={**os.environ, "PYTHONPATH": os.pathsep.join(filter(None, paths))},
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            )
        except OSError as error:
            raise SolverFailure(f"HiGHS could not be started: {error}") from error
        self._replies: queue.SimpleQueue[tuple[Answer, bool] | None] = queue.SimpleQueue()
        self._listener = threading.Thread(target=self._listen, daemon=True)
        self._listener.start()

    @property
    def is_running(self) -> bool:
        return self._process.poll() is None

    def run(self, request: Request, clock: Clock) -> Answer:
        """Past the deadline, end the process and answer with the best that it had reported."""
        deadline = clock.elapsed + request.seconds + GRACE_SECONDS
        # On a thread, since a process that hangs would never empty the pipe.
        threading.Thread(target=self._ask, args=[request], daemon=True).start()
        best = Answer()
        while clock.elapsed < deadline:
            clock.raise_if_cancelled()
            try:
                reply = self._replies.get(timeout=POLL_SECONDS)
            except queue.Empty:
                continue
            if reply is None:
                raise SolverFailure(f"HiGHS ended with status {self._process.wait()}")
            best, is_last = reply
            if is_last:
                return best
        self.close()
        return best

    def close(self) -> None:
        self._process.kill()
        self._process.wait()
        self._listener.join()
        for pipe in filter(None, (self._process.stdin, self._process.stdout)):
            with contextlib.suppress(OSError):
                pipe.close()

    def _ask(self, request: Request) -> None:
        assert self._process.stdin
        with contextlib.suppress(OSError, ValueError):  # The listener reports a dead process.
            _send(self._process.stdin, request)

    def _listen(self) -> None:
        assert self._process.stdout
        _forward(self._process.stdout, self._replies)
        self._replies.put(None)


def _send(pipe: IO[bytes], message: object) -> None:
    pickle.dump(message, pipe)
    pipe.flush()


def _forward(pipe: IO[bytes], messages: queue.SimpleQueue[Any]) -> None:
    with contextlib.suppress(EOFError, OSError, pickle.UnpicklingError):
        while True:
            messages.put(pickle.load(pipe))


def _serve() -> None:
    # Whatever HiGHS prints must not land among the replies.
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    requests: queue.SimpleQueue[Request] = queue.SimpleQueue()

    def listen() -> None:
        _forward(sys.stdin.buffer, requests)
        os._exit(0)  # The parent is gone, so stop even in mid-search.

    threading.Thread(target=listen, daemon=True).start()
    while True:
        answer = run_highs(requests.get(), lambda: False, lambda a: _send(replies, (a, False)))
        _send(replies, (answer, True))


if __name__ == "__main__":
    _serve()
