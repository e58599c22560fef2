"""Writes files whole or not at all, and never over anything that netsurge did not write.

A file is ours while it has the checksum that we gave it, so one that a user has edited is safe.
A lone file carries that checksum near its end. A folder keeps a ledger of them.

A folder's new files are written to a scratch folder inside it. Renaming that is the one step that
commits them. They are then moved into place, and whoever next opens the folder finishes the move
if a crash has cut it short. Two writers commit in turn, and the later one's files stand.
"""

import contextlib
import errno
import hashlib
import json
import os
import re
import secrets
import shutil
import socket
import sys
import tempfile
from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextvars import ContextVar
from pathlib import Path, PurePosixPath

from netsurge.errors import InputError, listing

SEAL = "netsurge checksum " + "0" * 32
"""A writer puts this within the last few bytes of a lone file, for the checksum to replace."""

_SEALED = re.compile(rb"netsurge checksum ([0-9a-f]{32})")
_TAIL = 256
_LEDGER, _READY, _STALE = ".netsurge.json", ".netsurge-ready", ".netsurge-stale.json"
_HOST = hashlib.sha256(socket.gethostname().encode()).hexdigest()[:6]
_CURES = {
    **dict.fromkeys((errno.ENOSPC, errno.EDQUOT), "Make room on the disk"),
    **dict.fromkeys((errno.ENOTEMPTY, errno.EEXIST), "If another run is writing there, let it end"),
    **dict.fromkeys(
        (errno.EACCES, errno.EPERM, errno.EROFS),
        "Close any program that has it open, check that you may write there",
    ),
}
_HAS_TURN = ContextVar("has_turn", default=False)

Ledger = dict[str, tuple[str, str]]
"""By a file's path within the folder: the group that it was written with, and its checksum."""


@contextlib.contextmanager
def explained(path: Path) -> Iterator[None]:
    """Turn a failure of the disk into an `InputError`."""
    try:
        yield
    except OSError as error:
        cure = _CURES.get(error.errno or 0, "Close any program that has it open")
        raise InputError(
            f"{path}: it could not be written ({error.strerror or error}). Nothing that was there "
            f"is lost. {cure}, or choose another place."
        ) from None


@contextlib.contextmanager
def _taking_turns(folder: Path) -> Iterator[None]:
    """Let one writer at a time commit its files, where the system can lock a folder."""
    with contextlib.ExitStack() as stack:
        if sys.platform != "win32" and not _HAS_TURN.get():
            import fcntl

            with contextlib.suppress(OSError):
                handle = os.open(folder, os.O_RDONLY)
                stack.callback(os.close, handle)
                fcntl.flock(handle, fcntl.LOCK_EX)
                stack.callback(_HAS_TURN.reset, _HAS_TURN.set(True))
        yield


def _sync(file: Path) -> None:
    with file.open("r+b") as stream:
        os.fsync(stream.fileno())


def sync_ahead(scratch: Path) -> None:
    """Put on the disk what a scratch folder holds so far, so that committing it takes less time."""
    for file in filter(Path.is_file, scratch.rglob("*")):
        _sync(file)


def _scratch_in(folder: Path) -> Path:
    """A new scratch folder. Those that a dead process left are removed."""
    folder.mkdir(parents=True, exist_ok=True)
    for left in folder.glob(f".netsurge-partial-{_HOST}-*-*"):
        import psutil

        process = left.name.split("-")[3]
        if process.isdecimal() and not psutil.pid_exists(int(process)):
            shutil.rmtree(left, ignore_errors=True)
    scratch = folder / f".netsurge-partial-{_HOST}-{os.getpid()}-{secrets.token_hex(4)}"
    scratch.mkdir()
    return scratch


def sealed(data: bytes) -> bytes:
    """`data` with its right checksum, if it has a place for one."""
    found = _SEALED.search(data, max(len(data) - _TAIL, 0))
    if found is None:
        return data
    before, after = memoryview(data)[: found.start(1)], data[found.end(1) :]
    checksum = hashlib.sha256(before)
    checksum.update(after)
    return b"".join([before, checksum.hexdigest()[:32].encode(), after])


def _is_sealed(file: Path) -> bool:
    if file.is_symlink() or not file.is_file():
        return False
    with file.open("rb") as stream:
        stream.seek(max(file.stat().st_size - _TAIL, 0))
        return bool(_SEALED.search(stream.read())) and sealed(d := file.read_bytes()) == d


def _refusal(place: Path, what: str) -> InputError:
    return InputError(
        f"{place} {what}, which netsurge did not write, or which was edited since. It is kept. "
        "Move it, or choose another place."
    )


def check_file(path: Path) -> None:
    """Raise an `InputError` unless `write_file` could write there with nothing lost."""
    with explained(path):
        if os.path.lexists(path) and not _is_sealed(path):
            raise _refusal(path, "is already there")


def write_file(path: Path, data: bytes) -> None:
    """Write a lone file, which has a `SEAL`."""
    check_file(path)
    with explained(path):
        scratch = _scratch_in(path.parent)
        try:
            (scratch / "new").write_bytes(sealed(data))
            _sync(scratch / "new")
            (scratch / "new").replace(path)
        finally:
            shutil.rmtree(scratch, ignore_errors=True)


def _checksum(file: Path) -> str | None:
    if file.is_symlink() or not file.is_file():
        return None
    with file.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def is_inside(name: str) -> bool:
    """Whether a path from a ledger or a manifest stays within its folder."""
    parts = PurePosixPath(name).parts
    return bool(parts) and not re.search(r"^/|[\\:\0]", name) and ".." not in parts


def _read_ledger(file: Path) -> Ledger:
    try:
        listed = json.loads(file.read_text(encoding="utf-8"))["files"].items()
        return {name: (group, checksum) for name, (group, checksum) in listed if is_inside(name)}
    except (OSError, ValueError, KeyError, TypeError, AttributeError):
        return {}


def _write_ledger(file: Path, ledger: Ledger) -> None:
    about = "The files that netsurge wrote here. It replaces these, and never any other."
    file.write_text(json.dumps({"about": about, "files": ledger}, indent=1), encoding="utf-8")
    _sync(file)


def settle(folder: Path) -> None:
    """Move committed files into place. Every reader and writer of a folder calls this first."""
    ready = folder / _READY
    if not ready.is_dir():
        return
    with explained(folder), _taking_turns(folder):
        if not ready.is_dir():  # Its writer has finished meanwhile.
            return
        for name in _read_ledger(ready / _LEDGER):
            if (ready / name).is_file():
                (folder / name).parent.mkdir(parents=True, exist_ok=True)
                (ready / name).replace(folder / name)
        for name, (_, checksum) in _read_ledger(ready / _STALE).items():
            if _checksum(folder / name) == checksum:
                (folder / name).unlink()
            for parent in PurePosixPath(name).parents[:-1]:
                with contextlib.suppress(OSError):
                    (folder / parent).rmdir()
        if (ready / _LEDGER).exists():
            (ready / _LEDGER).replace(folder / _LEDGER)
        shutil.rmtree(ready)


def check_folder(folder: Path, names: Iterable[str]) -> None:
    """Raise an `InputError` unless files of these `names` can go there with nothing lost."""
    with explained(folder), _taking_turns(folder):
        settle(folder)
        nearest = next(path for path in (folder, *folder.absolute().parents) if path.exists())
        tempfile.TemporaryFile(dir=nearest).close()
        ledger = _read_ledger(folder / _LEDGER)
        foreign = {
            name: None
            for name in names
            if os.path.lexists(folder / name)
            and _checksum(folder / name) != ledger.get(name, ("", ""))[1]
            and not _is_sealed(folder / name)
        }
        parents = {str(parent) for name in names for parent in PurePosixPath(name).parents[:-1]}
        foreign |= dict.fromkeys(name for name in parents if (folder / name).is_file())
    if foreign:
        raise _refusal(folder, f"holds {listing(foreign)}")


def _commit(folder: Path, scratch: Path, group: str) -> None:
    files = {f.relative_to(scratch).as_posix(): f for f in scratch.rglob("*") if f.is_file()}
    check_folder(folder, list(files))
    with ThreadPoolExecutor(2) as threads:  # They work out checksums while the disk writes.
        checksums = threads.map(_checksum, files.values())
        for name, file in files.items():
            _sync(file)
            # Windows cannot replace a file that a spreadsheet has open.
            if (folder / name).exists():
                (folder / name).open("r+b").close()
    earlier = _read_ledger(folder / _LEDGER)
    stale = {n: entry for n, entry in earlier.items() if entry[0] == group and n not in files}
    ledger = {name: entry for name, entry in earlier.items() if name not in stale}
    ledger |= {n: (group, str(each)) for n, each in sorted(zip(files, checksums, strict=True))}
    _write_ledger(scratch / _STALE, stale)
    _write_ledger(scratch / _LEDGER, ledger)
    scratch.replace(folder / _READY)
    settle(folder)


@contextlib.contextmanager
def replacing(folder: Path, group: str) -> Iterator[Path]:
    """A scratch folder to fill. Its files then replace all of ours of the same `group`."""
    with explained(folder):
        is_new, scratch = not folder.exists(), _scratch_in(folder)
        try:
            yield scratch
            with _taking_turns(folder):
                _commit(folder, scratch, group)
        finally:
            shutil.rmtree(scratch, ignore_errors=True)
            if is_new:
                with contextlib.suppress(OSError):  # It stays if it holds anything.
                    folder.rmdir()


def file_names(names: Iterable[str]) -> list[str]:
    """A different name for each that is safe in any file system, and is never a path.

    >>> file_names(["Pump trip", "../x", "pump trip", "CON"])
    ['Pump-trip', 'x', 'pump-trip-2', 'CON-2']
    """
    devices = ("con", "prn", "aux", "nul", *(f"{k}{n}" for k in ("com", "lpt") for n in range(10)))
    taken, chosen = {*devices, "parquet"}, []
    for name in names:
        safe = stem = re.sub(r"\W+", "-", name).strip("-")[:50] or "unnamed"
        count = 1
        while safe.casefold() in taken:
            count += 1
            safe = f"{stem}-{count}"
        taken.add(safe.casefold())
        chosen.append(safe)
    return chosen
