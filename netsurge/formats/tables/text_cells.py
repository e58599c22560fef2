"""Text in a cell: it stays text in a spreadsheet, and comes back unchanged.

A leading apostrophe marks text that would otherwise be run as a formula, or be taken for a number.
Text that a cell cannot hold as it is follows the apostrophe as a JSON string.
"""

import json
import math
import re
import unicodedata
from typing import Any

_FORMULA = ("=", "+", "-", "@")
_WHOLE = re.compile(r"-?(0|[1-9][0-9]{0,30})")
_REAL = re.compile(r"-?(0|[1-9][0-9]*)(\.[0-9]+([eE][-+]?[0-9]+)?|[eE][-+][0-9]+)")
_SPECIAL = re.compile(r"^```|_x[0-9A-Fa-f]{4}_")
"""A code fence, and a workbook's own escape."""
_ORDINARY = re.compile(r"[A-Za-z0-9][-A-Za-z0-9 ./\[\]]*(?<! )")
"""Most names and headers, which need no mark."""
_TRUTHS = {"true": True, "false": False}


def trimmed(cell: str) -> str | None:
    """Without the space around it, and with plain spaces in it. None if that leaves nothing."""
    return (cell if cell.isascii() else cell.replace("\xa0", " ")).strip() or None


def _from_json(text: str) -> Any:
    try:
        return json.loads(text)
    except (ValueError, RecursionError):
        return text


def value_of(text: str) -> Any:
    """What a cell of the user's own column holds: a number, a truth, a JSON list or text."""
    if _WHOLE.fullmatch(text):
        return int(text)
    if _REAL.fullmatch(text) and math.isfinite(float(text)):
        return float(text)
    if text.startswith(("[", "{")):
        return _from_json(text)
    return _TRUTHS.get(text.casefold(), unmarked(text))


def _looks_marked(text: str) -> bool:
    """``'s-Hertogenbosch`` does not."""
    rest = text[1:]
    if not text.startswith("'") or not rest:
        return False
    return rest.startswith((*_FORMULA, "'", '"')) or not isinstance(value_of(rest), str)


def unmarked(text: str) -> str:
    """The text that a cell stands for."""
    if not _looks_marked(text):
        return text
    quoted = _from_json(text[1:]) if text[1] == '"' else None
    return quoted if isinstance(quoted, str) else text[1:]


def marked(text: str, *, in_csv: bool, among_values: bool = False) -> str:
    """The cell for a text. `among_values`, it must not pass for a number either."""
    if not among_values and _ORDINARY.fullmatch(text):
        return text
    is_plain = text.isprintable() and trimmed(text) == text and not _SPECIAL.search(text)
    if not (is_plain and unicodedata.is_normalized("NFC", text)) or _looks_marked(text):
        return "'" + json.dumps(text).replace("_x", "\\u005fx")
    if (in_csv and text.startswith(_FORMULA)) or (among_values and value_of(text) != text):
        return f"'{text}"
    return text
