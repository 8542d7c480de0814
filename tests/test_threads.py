import threading

import pytest

from xlchp.progress import Progress
from xlchp.threads import Threads, both


@pytest.mark.parametrize("tasks", [0, 1, 50])
def test_each_task_is_done_once_and_the_first_by_the_caller(tasks):
    done = []
    Threads(3).share(lambda task, thread: done.append((task, thread)), range(tasks))
    assert sorted(task for task, _ in done) == list(range(tasks))
    assert not tasks or (0, 0) in done


def test_another_threads_error_reaches_the_caller():
    with pytest.raises(ZeroDivisionError):
        both(lambda: 1, lambda: 1 / 0, Threads(2))


def test_stopping_the_caller_while_it_waits_ends_the_other_at_its_next_report():
    started, ended = threading.Event(), threading.Event()

    def endless():
        started.set()
        try:
            while not ended.wait(0.01):
                Progress()("Still going")
        finally:
            ended.set()

    def escape():
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        both(started.wait, endless, Threads(2, escape))
    stopped = ended.wait(60)
    ended.set()
    assert stopped
