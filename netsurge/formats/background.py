"""Encodes and writes files on a second thread, while the first solves or makes the report."""

import contextlib
import functools
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any


class Background:
    """Does jobs one after another, in the order given.

    Only arrow and NumPy let other threads run meanwhile, so a job should do little else. It must
    not touch a frame, since pandas is not safe to share between threads.
    """

    def __init__(self) -> None:
        self._thread = ThreadPoolExecutor(1, "netsurge-writer")
        self._failure: BaseException | None = None
        self._shared: list[tuple[Future[None], Callable[[], None]]] = []
        self._may_work = threading.Event()
        self.resume()

    def pause(self) -> None:
        """Let the jobs queue up, while other work needs every core."""
        self._may_work.clear()

    def resume(self) -> None:
        """Go on with them."""
        self._may_work.set()

    def _do(self, job: Callable[..., None], *args: Any) -> None:
        self._may_work.wait()
        try:
            if self._failure is None:
                job(*args)
        except BaseException as error:
            self._failure = error

    def _check(self) -> None:
        if self._failure is not None:
            raise self._failure

    def add(self, job: Callable[..., None], *args: Any) -> Future[None]:
        """Queue a call. If one fails, the rest are dropped, and the next `add` or `wait` raises
        its error."""
        self._check()
        return self._thread.submit(self._do, job, *args)

    def share(self, job: Callable[..., None], *args: Any) -> None:
        """Queue a call that may be made out of its turn, by whoever would otherwise `wait`."""
        self._shared.append((self.add(job, *args), functools.partial(self._do, job, *args)))

    def wait(self) -> None:
        """Return once all the jobs are done."""
        self.resume()
        while self._shared:
            queued, do_it = self._shared.pop()
            if queued.cancel():
                do_it()
        self.add(lambda: None).result()
        self._check()

    def stop(self) -> None:
        """Drop the jobs that have not begun, and end the thread."""
        self._thread.shutdown(wait=False, cancel_futures=True)
        self.resume()
        self._thread.shutdown()


@contextlib.contextmanager
def in_background() -> Iterator[Background]:
    """At its end all the jobs are done; or if there is an error, none is still running."""
    background = Background()
    try:
        yield background
        background.wait()
    finally:
        background.stop()
