"""Processes that read files, so that a load uses every core.

They are plain interpreters on pipes. Unlike those of `multiprocessing`, they neither fork nor
import the user's script again. Each ends when its pipe closes, as it does if the load is killed.
"""

import gc
import os
import pickle
import subprocess
import sys
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar

Job = TypeVar("Job")
#: One writer cannot keep up with more.
_MOST = 8


def available() -> int:
    """How many workers are worth starting. A host such as QGIS has no interpreter to start."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    is_python = Path(sys.executable or "").name.lower().startswith("python")
    return min(cores, _MOST) if cores and cores > 1 and is_python else 0


class Workers:
    """Calls a function of ours in other processes, which start when they are first needed."""

    def __init__(self, count: int) -> None:
        self.count = count
        self._threads = ThreadPoolExecutor(max(count, 1))
        self._own = threading.local()
        self._processes: list[subprocess.Popen[bytes]] = []
        self._lock = threading.Lock()
        self._is_closed = False

    def map(
        self, function: Callable[[Any], Any], jobs: Iterable[Job], argument: Callable[[Job], Any]
    ) -> Iterator[tuple[Job, Any]]:
        """Each job in order with its result, which is None if no worker gave one.

        No worker is asked if ``argument`` returns None or raises.
        """
        asked: deque[tuple[Job, Future[bytes]]] = deque()

        def oldest() -> tuple[Job, Any]:
            job, answer = asked.popleft()
            return job, None if answer.exception() else pickle.loads(answer.result())

        for job in jobs:
            asked.append((job, self._threads.submit(self._ask, function, argument, job)))
            if len(asked) > 2 * self.count:
                yield oldest()
        while asked:
            yield oldest()

    def close(self) -> None:
        """End the workers, whatever they are doing."""
        with self._lock:
            self._is_closed = True
        for process in self._processes:
            process.kill()
        self._threads.shutdown(cancel_futures=True)
        for process in self._processes:
            with suppress(OSError), process:
                pass

    def _ask(self, function: Any, argument: Callable[[Job], Any], job: Job) -> bytes:
        if (given := argument(job)) is None:
            return pickle.dumps(None)
        process = self._own.process = getattr(self._own, "process", None) or self._start()
        assert process.stdin
        assert process.stdout
        try:
            pickle.dump((function, given), process.stdin)
            process.stdin.flush()
            answer: bytes = pickle.load(process.stdout)
        except Exception:
            process.kill()  # Or its next answer might be taken for another job's.
            raise
        return answer

    def _start(self) -> "subprocess.Popen[bytes]":
        paths = [str(Path(__file__).parents[2]), *filter(None, sys.path)]
        with self._lock:
            if self._is_closed:
                raise BrokenPipeError
            self._processes.append(
                subprocess.Popen(
                    [sys.executable, "-P", "-m", __name__],
                    stdin=subprocess.PIPE,
                    stdout=subprocess.PIPE,
                    stderr=subprocess.DEVNULL,
                    env=os.environ | {"PYTHONPATH": os.pathsep.join(paths)},
                    # Ctrl-C is for the load, which then ends its workers.
                    start_new_session=True,
                    creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
                )
            )
            return self._processes[-1]


def _serve() -> None:
    gc.set_threshold(1_000_000)
    questions, answers = os.fdopen(0, "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # What a library prints must not reach the pipe.
    while questions.peek(1):
        function, argument = pickle.load(questions)
        pickle.dump(pickle.dumps(function(argument)), answers)
        answers.flush()


if __name__ == "__main__":
    _serve()
