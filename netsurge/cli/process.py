"""Settings of the whole process that shorten a command. The library never makes them."""

import atexit
import contextlib
import functools
import gc
import importlib.util
import os
import sys
from collections.abc import Callable, Iterator

from netsurge.core.collector import collector_paused

_UNUSED = ("f2py", "testing")
"""Parts of NumPy that are slow to load, and that SciPy imports without using them."""


def prepare() -> None:
    """Call this before the libraries are imported."""
    # Our matrices are small, and the library's idle threads would spin on the solver's cores.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # pydantic would search every installed package for plugins.
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "__all__")
    # Python's collector would walk the libraries again and again as they load, and at the exit.
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)


def run_as_program(main: Callable[[], None]) -> None:
    """Call `main`, and end the process without unloading the libraries, which is slow."""
    statuses: list[int] = []

    @atexit.register  # It is the first to be registered, and so the last to run.
    def leave() -> None:
        with contextlib.suppress(OSError, ValueError):  # Python then reports the fault itself.
            sys.stdout.flush()
            sys.stderr.flush()
            for status in statuses:
                os._exit(status)

    try:
        main()
    except SystemExit as stop:
        if isinstance(stop.code, int):
            statuses.append(stop.code)
        raise


def _load_when_used(part: str) -> None:
    import numpy

    name = f"numpy.{part}"
    if name not in sys.modules and (spec := importlib.util.find_spec(name)) and spec.loader:
        spec.loader = importlib.util.LazyLoader(spec.loader)
        module = sys.modules[name] = importlib.util.module_from_spec(spec)
        spec.loader.exec_module(module)
        setattr(numpy, part, module)


_freeze_once = functools.cache(gc.freeze)


@contextlib.contextmanager
def importing() -> Iterator[None]:
    """For the imports of a command. They last as long as the process, so the collector is told to
    pass over them."""
    with collector_paused():
        for part in _UNUSED:
            _load_when_used(part)
        yield
        _freeze_once()
