"""Reads a text file, however it was saved."""

import codecs
from pathlib import Path
from typing import NamedTuple

from netsurge.errors import InputError, suggest

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_CONTROL = dict.fromkeys([*range(9), *range(14, 26), *range(27, 32)])


class Text(NamedTuple):
    """A file's text, with plain line feeds."""

    text: str
    guessed: bool
    """It is not Unicode, and was taken as Windows-1252."""


def read_bytes(path: Path) -> bytes:
    """A file's contents, or an `InputError` that says why they cannot be had."""
    try:
        return path.read_bytes()
    except FileNotFoundError:
        beside = [file.name for file in path.parent.iterdir()] if path.parent.is_dir() else []
        raise InputError(f"{path}: there is no such file.{suggest(path.name, beside)}") from None
    except OSError as error:
        raise InputError(f"{path}: it cannot be read ({error.strerror}).") from None


def _encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = (data[first:4096:2].count(0) for first in (0, 1))
    if max(even, odd) > len(data[:4096]) / 4 > 4 * min(even, odd):
        return "utf-16-le" if odd > even else "utf-16-be"
    return "utf-8"


def read_text(path: Path) -> Text:
    """Decode a file by its byte-order mark, or as UTF-8, UTF-16 or else Windows-1252."""
    data = read_bytes(path)
    try:
        text, guessed = data.decode(_encoding(data)), False
    except UnicodeDecodeError:
        # Latin-1 stands in for the five bytes that Windows-1252 leaves undefined.
        table = {byte: bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(256)}
        text, guessed = data.removeprefix(codecs.BOM_UTF8).decode("latin-1").translate(table), True
    text = text.rstrip("\0\x1a")
    sample = text[:65536]
    if "\0" in text or len(sample.translate(_CONTROL)) < 0.99 * len(sample):
        raise InputError(
            f"{path}: this is a binary file, not text. If it is an EPANET project (.net), "
            "use File > Export > Network in EPANET to get an INP file."
        )
    return Text(text.replace("\r\n", "\n").replace("\r", "\n"), guessed)
