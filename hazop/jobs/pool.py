"""A worker's warm child processes."""

import multiprocessing
from collections.abc import Iterator
from contextlib import contextmanager
from multiprocessing.connection import Connection
from queue import Empty, LifoQueue

import psutil


class Child:
    def __init__(self) -> None:
        context = multiprocessing.get_context("spawn")
        self.pipe, theirs = context.Pipe()
        self.process = context.Process(target=_serve, args=[theirs], daemon=True)
        self.process.start()
        theirs.close()

    def memory_bytes(self) -> int:
        try:
            return psutil.Process(self.process.pid).memory_info().rss
        except psutil.Error:
            return 0

    def kill(self) -> None:
        self.process.kill()
        self.process.join()
        self.pipe.close()


def _serve(pipe: Connection) -> None:
    # Imported here, so that only the children load the compiled kernels.
    from hazop.jobs.child import serve

    serve(pipe)


# Last in, first out: the child that has just worked on a study still holds its diagram.
_idle: LifoQueue[Child] = LifoQueue()


def warm() -> None:
    _idle.put(Child())


@contextmanager
def borrow() -> Iterator[Child]:
    """A child for one job. One that dies or is killed is replaced at once."""
    try:
        child = _idle.get_nowait()
    except Empty:
        child = Child()
    if not child.process.is_alive():
        child = Child()
    try:
        yield child
    except BaseException:
        child.kill()
        raise
    finally:
        _idle.put(child if child.process.is_alive() else Child())
