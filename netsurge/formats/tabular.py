"""Reads and writes a network that is kept as tables: CSV files, a workbook, GeoJSON or a long
section. The path and the headers tell which."""

from pathlib import Path
from typing import Any

from netsurge.errors import InputError
from netsurge.formats import atomic, geojson
from netsurge.formats.long_section import recognition
from netsurge.formats.long_section.reader import read_section
from netsurge.formats.reading import Reading, give_wave_speed
from netsurge.formats.tables import csv_files, roles, workbook
from netsurge.formats.tables.reader import read_tables
from netsurge.formats.tables.sheet import Faults, Sheet
from netsurge.formats.tables.writer import Tables
from netsurge.model.checks import Elements
from netsurge.model.network import Network

_OTHER_SHEETS = (".xls", ".xlsb", ".ods", ".numbers")
_OTHER_MAPS = (".shp", ".gpkg", ".dbf", ".gdb")


def _sheets(path: Path, reading: Reading, faults: Faults) -> list[Sheet] | None:
    """The sheets of a network that is kept as tables. A CSV file stands for its folder."""
    suffix = path.suffix.lower()
    if path.is_dir() or (suffix in (".csv", ".tsv") and path.is_file()):
        folder = path if path.is_dir() else path.parent
        atomic.settle(folder)
        sheets, titles = [], roles.roles()
        for file in csv_files.csv_paths(folder):
            try:
                sheets.append(csv_files.read_csv(file, reading.encoding, faults.notes))
            except InputError as error:
                if roles.by_word(file.stem, titles):
                    raise
                faults.notes.append(f"{error} It is left out.")
        return sheets
    if suffix in workbook.SUFFIXES:
        return workbook.read_workbook(path)
    if suffix in _OTHER_SHEETS + _OTHER_MAPS:
        cure = ".xlsx" if suffix in _OTHER_SHEETS else "GeoJSON"
        raise InputError(
            f"{path}: {suffix} files are not read. Save it as {cure}, or as CSV files."
        )
    if suffix in geojson.SUFFIXES:
        return geojson.read_geojson(path, reading.encoding, faults.notes, reading.columns)
    return None


def _lone_section(path: Path, reading: Reading, faults: Faults) -> Sheet | None:
    """A text file that can only be a long section, so that nothing beside it need be read."""
    suffix = path.suffix.lower()
    if suffix not in csv_files.SUFFIXES or not path.is_file():
        return None
    if roles.by_word(path.stem, roles.roles()) and suffix != ".txt":
        return None
    notes: list[str] = []
    try:
        sheet = csv_files.read_csv(path, reading.encoding, notes)
    except InputError:
        if suffix == ".txt":  # It may be an INP file.
            return None
        raise
    sheet.meanings = reading.columns or {}
    if suffix == ".txt":
        is_alone = not any(row and str(row[0]).upper().startswith("[PIPES") for row in sheet.rows)
    else:
        is_alone = not recognition.names_elements(sheet)
    if not (is_alone and recognition.has_chainage(sheet)):
        return None
    faults.notes += notes
    return sheet


def _section(path: Path, sheets: list[Sheet], faults: Faults) -> Sheet | None:
    """The long section among the sheets that a path stands for, if that is what it means."""
    if path.suffix.lower() in geojson.SUFFIXES:
        return None
    named = next((sheet for sheet in sheets if sheet.is_csv and sheet.place == str(path)), None)
    section = recognition.section_among(str(path), sheets, named)
    if section and named:
        faults.notes[:] = [note for note in faults.notes if note.startswith(named.place)]
    elif section:
        others = (sheet for sheet in sheets if sheet.rows and sheet is not section)
        faults.notes += [f"{s.place} is not the long section, and is left out." for s in others]
    return section


def read_tabular(path: Path, reading: Reading, options: dict[str, Any]) -> Network | None:
    """None if the path is not that of any tables."""
    faults = Faults()
    section = _lone_section(path, reading, faults)
    sheets = [section] if section else _sheets(path, reading, faults)
    if sheets is None:
        return None
    for sheet in sheets:
        sheet.meanings = reading.columns or {}
    if reading.at is not None:
        raise InputError(f"{path}: at is for an INP file. Tables hold one time only.")
    if section := section or _section(path, sheets, faults):
        network = read_section(section, faults, reading.decimal, options)
    else:
        network = read_tables(str(path), sheets, faults, reading.decimal, options)
    give_wave_speed(network, reading.wave_speed)
    return network


def _write_folder(tables: Tables, folder: Path) -> None:
    """Another table that lay there would be read as part of this network."""
    beside = csv_files.csv_paths(folder) if folder.is_dir() else []
    rivals = [file.name for file in beside if roles.by_word(file.stem, roles.roles())]
    atomic.check_folder(folder, [*rivals, *(f"{title}.csv" for title in tables.sheets)])
    with atomic.replacing(folder, "tables") as scratch:
        for title, rows in tables.sheets.items():
            csv_files.write_rows(scratch / f"{title}.csv", rows)


def write_tabular(elements: Elements, path: Path) -> list[str]:
    """Write a network, and list what the format could not hold."""
    suffix = path.suffix.lower()
    if suffix in geojson.SUFFIXES:
        return geojson.write_geojson(elements, path)
    if suffix[1:].isalpha() and suffix != ".xlsx" and not path.is_dir():
        raise InputError(
            f"{path}: a network is not written as {suffix}. Give a name that ends in .inp, .xlsx "
            "or .geojson, or a folder for CSV files."
        )
    tables = Tables(elements, in_csv=suffix != ".xlsx")
    if suffix == ".xlsx":
        workbook.write_workbook(path, tables.sheets)
    else:
        _write_folder(tables, path)
    return tables.losses
