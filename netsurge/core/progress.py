"""A progress bar that appears only if the work takes a while. A log gets a line now and then."""

import contextlib
import os
import sys
import time
from collections.abc import Callable, Iterator
from typing import Any

_PATIENCE = 1.0
"""Seconds before it appears."""
_FIRST_LINE = 60.0
"""Seconds before the first line in a log. Each later one comes after twice as long."""


def _is_log() -> bool:
    """Whether it is plain, without the time that rich takes to load, that no bar can be shown."""
    is_forced = "FORCE_COLOR" in os.environ or "TTY_COMPATIBLE" in os.environ
    is_terminal = sys.stderr is not None and sys.stderr.isatty()
    return not (is_terminal or is_forced or "IPython" in sys.modules)


def _bar(title: str) -> Any:
    from rich.console import Console
    from rich.markup import escape
    from rich.progress import Progress

    bar = Progress(console=Console(stderr=True), transient=True)
    bar.add_task(escape(title), total=1.0)
    return bar


@contextlib.contextmanager
def progress_bar(title: str) -> Iterator[Callable[[float], None]]:
    """Gives a function to call with the share that is done."""
    bar: Any = None
    began, next_line = time.monotonic(), _FIRST_LINE

    def show(done: float) -> None:
        nonlocal bar, next_line
        if (elapsed := time.monotonic() - began) > _PATIENCE:
            bar = bar or (None if _is_log() else _bar(title))
            if bar and (bar.console.is_terminal or bar.console.is_jupyter):
                bar.update(bar.task_ids[0], completed=done)
                bar.start()
            elif elapsed >= next_line:
                next_line = 2 * elapsed
                print(f"{title}: {100 * done:.0f} % after {elapsed / 60:.0f} min.", file=sys.stderr)

    try:
        yield show
    finally:
        if bar and bar.live.is_started:
            bar.stop()
