"""A curtain's ``depth``, where that is a file of soundings."""

import re
from pathlib import Path
from typing import Any

import numpy as np

from netsurge.compiled import Floats
from netsurge.errors import InputError, Problem, counted, listing
from netsurge.formats import limits
from netsurge.formats.case.keys import SoundingsFile, Table
from netsurge.formats.case.toml_text import CaseText
from netsurge.formats.declared import build, with_known_keys
from netsurge.formats.long_section.headers import columns_of, without_datum
from netsurge.formats.reading import Reading
from netsurge.formats.tables import csv_files, table, workbook
from netsurge.formats.tables.columns import Vocabulary
from netsurge.formats.tables.numbers import is_number
from netsurge.formats.tables.sheet import Faults, Sheet
from netsurge.formats.tables.values import is_nothing
from netsurge.formats.text import read_text
from netsurge.formats.units.conversion import conversion, split_amount

_HEIGHTS = ("depth", "level", "z")
_WORDS = Vocabulary(
    {},
    dict.fromkeys(("x", "y", *_HEIGHTS), "m"),
    {
        "x": "easting east e xcoord rechtswert",
        "y": "northing north n ycoord hochwert",
        "depth": "waterdepth sounding tiefe wassertiefe profondeur profundidad profundidade "
        "profondità profondita diepte",
        "level": "elevation elev bedlevel seabedlevel bedelevation height",
    },
)
_NO_DATA = (-999.0, -9999.0, 9999.0, -99999.0, -32768.0)
_SPACED = re.compile(r"^ *[-+\d.,]*\d( +[-+\d.,]*\d){2} *\r?$", re.M)


def _is_bare(row: list[Any]) -> bool:
    return len(row) == 3 and all(map(is_number, row))


def _sheet(path: Path, reading: Reading, notes: list[str]) -> Sheet:
    if path.suffix.lower() in workbook.SUFFIXES:
        sheets = [sheet for sheet in workbook.read_workbook(path) if sheet.rows]
    elif (spaced := _SPACED.search(text := read_text(path, reading.encoding)[0], 0, 5000)) and (
        ", " not in spaced[0]
    ):
        limits.check_count(path, text.count("\n"), limits.ROWS, "rows")
        lines = (re.sub(r" +(?=[\[(])", "", line.lstrip("# ")) for line in text.splitlines())
        sheets = [Sheet(str(path), path.stem, [line.split() for line in lines], is_csv=True)]
    else:
        sheets = [csv_files.read_csv(path, reading.encoding, notes)]
    for sheet in sheets:
        sheet.meanings = reading.columns or {}
    found = [sheet for sheet in sheets if {"x", "y"} <= columns_of(sheet, _WORDS)] or sheets
    if len(found) != 1:
        titles = listing(sheet.title for sheet in found) or "none"
        raise InputError(f"{path}: it must have one sheet of soundings, and has {titles}.")
    sheet = found[0]
    first = next((number for number, row in enumerate(sheet.rows) if _is_bare(row)), None)
    above = [row for row in sheet.rows[:first] if sum(cell is not None for cell in row) == 3]
    if first is not None and not above and not {"x", "y"} <= columns_of(sheet, _WORDS):
        # With no header, a row's number in messages is kept by counting from this one.
        rows = [["x", "y", "z"], *([[]] * first), *sheet.rows[first:]]
        return _Headless(sheet.place, sheet.title, rows, sheet.decimal, is_csv=sheet.is_csv)
    return sheet


class _Headless(Sheet):
    """A sheet whose header was put in, and so is not one of the file's rows."""

    def row_of(self, row: int) -> tuple[str, int]:
        return super().row_of(row - 1)


def _points(found: table.Table, height: str) -> Floats:
    points, gaps = [], 0
    for number, row in found:
        point = []
        for name in ("x", "y", height):
            column = found.known[name]
            try:
                if name == height and is_nothing(row[column.position]):
                    break
                amount, unit = found.numbers.amount(row[column.position])
                if name == height and amount in _NO_DATA:
                    break
                unit = unit or without_datum(column.unit or "m")
                point.append(amount if unit == "m" else conversion(unit, "m", name)(amount))
            except InputError as error:
                fault = str(error) if str(error).startswith(name) else f"{name} {error}"
                found.faults.add(found.sheet.row_place(number), fault, alike=(found.place, name))
        points += [point] * (len(point) == 3)
        gaps += len(point) < 3
    found.faults.check()
    if not points:
        raise InputError(f"{found.place}: it has no soundings. Fill it in.")
    if gaps:
        found.faults.notes.append(f"{found.place}: {counted(gaps, 'row')} with no depth: left out.")
    return np.array(points)


def _read(path: Path, water_level: float | None, reading: Reading) -> tuple[Floats, list[str]]:
    faults = Faults()
    sheet = _sheet(path, reading, faults.notes)
    if not {"x", "y"} <= (names := columns_of(sheet, _WORDS)) or not names & set(_HEIGHTS):
        raise InputError(
            f"{sheet.place}: soundings need the columns x, y and depth, with x and y as lengths "
            "on the curtain's own map. Rename them, or say what they mean in columns."
        )
    found = table.Table(sheet, _WORDS, faults, reading.decimal)
    height = next(name for name in _HEIGHTS if name in found.known)
    found.drop_total("y")
    points = _points(found, height)
    place, is_level = found.place, height != "depth" and water_level is not None
    cure = f'write depth = {{ file = "{path.name}", water_level = "0 m" }}, with your own level.'
    if height == "level" and not is_level:
        raise InputError(f"{place}: it has levels of the bed. To turn them into depths, {cure}")
    points[:, 2] = (water_level or 0.0) + points[:, 2] * (-1 if is_level else 1)
    dry = int((points[:, 2] <= 0).sum())
    if 2 * dry >= len(points) and is_level:
        raise InputError(
            f"{place}: most of the bed is above the water_level. If these are depths, leave that "
            "out, or name the column depth."
        )
    if 2 * dry >= len(points):
        lead = "name the column level, and " * (height == "depth")
        raise InputError(
            f"{place}: its depths are negative, and must be measured down from the surface. If "
            f"they are levels of the bed, {lead}{cure}"
        )
    notes = [f"{counted(dry, 'sounding')} at or above the surface: kept as dry."] * bool(dry)
    notes += ["z is taken as the depth of the water."] * (height == "z" and not is_level)
    if bare := [name for name in ("x", "y", height) if not found.known[name].unit]:
        notes.append(f"with no unit given, metres are taken for {listing(bare)}.")
    return points, [*faults.notes, *(f"{place}: {note}" for note in notes)]


def with_soundings(case: CaseText, curtain: Table, reading: Reading) -> Table:
    """``[curtain]``, with rows of (x, y, depth) in place of any file of them."""
    curtain = with_known_keys(curtain, ["depth"])
    typed = curtain.get("depth")
    if isinstance(typed, str) and (
        not split_amount(typed) or re.search(r"\.[A-Za-z]{3,4}$", typed)
    ):
        typed = {"file": typed}
    if not isinstance(typed, dict):
        return curtain
    try:
        source = build(SoundingsFile, typed)
        if (
            key := ("soundings", source.file, source.water_level, repr(reading))
        ) not in case.traces:
            case.traces[key] = _read(case.beside(source.file), source.water_level, reading)
    except InputError as error:
        raise InputError(*(Problem(text, "depth") for text in error.problems)) from None
    points, notes = case.traces[key]
    case.notes += notes
    return curtain | {"depth": points}
