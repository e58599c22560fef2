"""Finds the line of a key in a TOML file. tomllib gives the values but not their places."""

import re
from collections import Counter

Key = tuple[str | int, ...]

_NAME = r"""[\w\-."' ]+?"""
_HEADER = re.compile(rf"\s*(\[\[?)\s*({_NAME})\s*\]")
_ASSIGNMENT = re.compile(rf"\s*({_NAME})\s*=")


def _parts(dotted: str) -> Key:
    return tuple(part.strip("\"' ") for part in dotted.split("."))


class Lines:
    """The lines of tables and keys, such as ``("events", 0, "start")``."""

    def __init__(self, text: str) -> None:
        self._lines: dict[Key, int] = {}
        table: Key = ()
        seen: Counter[Key] = Counter()
        for number, line in enumerate(text.split("\n"), start=1):
            if header := _HEADER.match(line):
                table = _parts(header[2])
                if header[1] == "[[":
                    seen[table] += 1
                    table = (*table, seen[table] - 1)
                self._note(table, number)
            elif assignment := _ASSIGNMENT.match(line):
                self._note((*table, *_parts(assignment[1])), number)

    def _note(self, key: Key, line: int) -> None:
        for length in range(1, len(key) + 1):
            self._lines.setdefault(key[:length], line)

    def find(self, key: Key) -> int | None:
        """The line of `key`, or of the nearest table that holds it."""
        found = (self._lines.get(key[:length]) for length in range(len(key), 0, -1))
        return next(filter(None, found), None)
