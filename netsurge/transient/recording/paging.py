"""Has a spare core fetch the memory for the rows that are about to be written.

The system gives a program each page of new memory when that is first written, and the time loop
waits meanwhile. With every history recorded, that can take as long as the steps themselves.
"""

import contextlib
import ctypes
import mmap
import sys
import threading
from collections.abc import Iterator

from netsurge.compiled import Floats

_LEAST_BYTES = 2**21
"""Less than this is not worth a thread."""
_POPULATE_WRITE = 23
"""Linux's MADV_POPULATE_WRITE, which leaves the contents alone. A system that lacks it refuses it,
and the time loop then fetches its own pages."""


def _fetch(rows: Floats) -> None:
    lead = rows.ctypes.data % mmap.PAGESIZE
    first, size = ctypes.c_void_p(rows.ctypes.data - lead), ctypes.c_size_t(rows.nbytes + lead)
    ctypes.CDLL(None).madvise(first, size, _POPULATE_WRITE)


@contextlib.contextmanager
def fetching(rows: Floats) -> Iterator[None]:
    """Within this, another thread fetches the pages of `rows`, which may be written meanwhile."""
    if sys.platform != "linux" or rows.nbytes < _LEAST_BYTES:
        yield
        return
    fetcher = threading.Thread(target=_fetch, args=(rows,))
    fetcher.start()
    try:
        yield
    finally:
        fetcher.join()
