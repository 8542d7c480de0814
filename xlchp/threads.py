"""Sharing work among the processor's cores."""

import os
import threading
from collections import deque
from collections.abc import Callable, Iterable
from concurrent.futures import CancelledError, ThreadPoolExecutor, wait
from contextlib import suppress
from typing import Any, TypeVar

_Task = TypeVar("_Task")
_One = TypeVar("_One")
_Other = TypeVar("_Other")
_SECONDS_BETWEEN_TICKS = 0.5
_own = threading.local()


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def stop_if_abandoned() -> None:
    """End a shared task if its caller has failed, or has been stopped by the user."""
    if hasattr(_own, "abandoned") and _own.abandoned.is_set():
        raise CancelledError


class Threads:
    """So many threads, of which the caller's is number 0. The others end when this is dropped."""

    def __init__(self, count: int, tick: Callable[[], None] = lambda: None) -> None:
        """The caller's thread calls `tick` now and then while it waits for the others."""
        self._count, self._tick, self._pool = count, tick, ThreadPoolExecutor(max(count - 1, 1))

    def share(self, work: Callable[[_Task, int], object], tasks: Iterable[_Task]) -> None:
        """Call `work` with each task and a thread's number. The first task is the caller's."""
        waiting, abandoned = deque(tasks), threading.Event()
        first = [waiting.popleft() for _ in range(min(self._count, len(waiting)))]

        def take(task: _Task, thread: int) -> None:
            while not abandoned.is_set():
                work(task, thread)
                try:
                    task = waiting.popleft()
                except IndexError:
                    return

        def assist(task: _Task, thread: int) -> None:
            _own.abandoned = abandoned
            with suppress(CancelledError):
                take(task, thread)

        others = [self._pool.submit(assist, task, thread) for thread, task in enumerate(first) if thread]
        try:
            if first:
                take(first[0], 0)
            while others and wait(others, _SECONDS_BETWEEN_TICKS).not_done:
                self._tick()
            for other in others:
                other.result()
        finally:
            abandoned.set()


def both(one: Callable[[], _One], other: Callable[[], _Other], threads: Threads) -> tuple[_One, _Other]:
    """The answers of two calls. The first is made by the caller's thread."""
    calls, answers = (one, other), dict[int, Any]()
    threads.share(lambda place, _: answers.update({place: calls[place]()}), range(2))
    return answers[0], answers[1]
