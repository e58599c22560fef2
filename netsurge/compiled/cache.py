"""Where compiled kernels are kept between processes.

numba checks only the file that defines a function, and so misses a change in a helper from
another file. The folder is therefore named after all the source that can reach a kernel. It lies
in the user's cache, never in the install, which may be read-only.
"""

import contextlib
import functools
import hashlib
import os
import platform
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numba
import platformdirs

_PATIENCE = 300
"""Seconds to wait for another process's compiler."""
_PACKAGES = ("compiled", "physics", "devices", "schemes", "hydraulics", "transient", "curtain")
_MARKS = (b"@kernel", b"@helper", b"Struct")


@functools.cache
def _root() -> Path:
    package = Path(__file__).parents[1]
    setting = (package, sys.version, platform.machine(), numba.__version__)
    digest = hashlib.sha256(repr((*setting, numba.config.BOUNDSCHECK)).encode())
    for name in _PACKAGES:
        for file in sorted((package / name).rglob("*.py")):
            source = file.read_bytes()
            if name in ("compiled", "physics") or any(mark in source for mark in _MARKS):
                digest.update(source)
    base = os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_dir("netsurge")
    return Path(base) / digest.hexdigest()[:16]


def folder_for(name: str) -> Path | None:
    """The folder for one kernel, or None if nothing can be written there."""
    folder = _root() / name
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return None
    return folder


def _holds_kernel(folder: Path | None) -> bool:
    return folder is not None and any(folder.glob("*/*.nbc"))


@contextlib.contextmanager
def kept_in(folder: Path | None) -> Iterator[bool]:
    """Point numba's cache at `folder`, for this block only, and say whether the kernel is there.

    If it is not, one process at a time goes on, so that the first compiles it and the rest load it.
    """
    with contextlib.ExitStack() as stack:
        if folder is not None and not _holds_kernel(folder):
            import filelock

            # Where a lock cannot be had, compiling twice does no harm.
            with contextlib.suppress(OSError, NotImplementedError):
                stack.enter_context(filelock.FileLock(folder / "lock", timeout=_PATIENCE))
        stack.callback(setattr, numba.config, "CACHE_DIR", numba.config.CACHE_DIR)
        numba.config.CACHE_DIR = str(folder or numba.config.CACHE_DIR)
        yield _holds_kernel(folder)
