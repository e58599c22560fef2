"""Excel workbooks."""

import io
import re
import unicodedata
import warnings
import zipfile
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from netsurge.errors import InputError
from netsurge.formats import atomic, limits
from netsurge.formats.extras import extra
from netsurge.formats.tables.sheet import Sheet
from netsurge.formats.tables.text_cells import trimmed
from netsurge.formats.text import read_bytes

SUFFIXES = (".xlsx", ".xlsm")
MOST_ROWS, MOST_COLUMNS, _LONGEST_TEXT = 1_048_576, 16_384, 32_767
_UNCALCULATED = re.compile(rb'<c r="(\w+)"(?![^>]*t="str")[^>]*><f[^<]*</f>(?:<v ?/>|<v></v>|</c>)')


def _check_archive(path: Path, data: bytes) -> None:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        size = sum(member.file_size for member in archive.infolist())
        limits.check_count(path, size, limits.FILE_BYTES, "bytes once it is unpacked")
        for name in archive.namelist():
            if "worksheets/" in name and (found := _UNCALCULATED.search(archive.read(name))):
                raise InputError(
                    f"{path}: the formula in {found[1].decode()} of sheet number "
                    f"{Path(name).stem.removeprefix('sheet')} has never "
                    "been calculated. Open the workbook in a spreadsheet program, and save it."
                )


def _shown(cell: Any) -> Any:
    """A cell's value; or its text, where its format changes what it says."""
    value = cell.value
    if isinstance(value, str):
        return trimmed(unicodedata.normalize("NFC", value))
    if type(value) in (int, float) and cell.has_style:
        form = cell.number_format or ""
        if form.endswith("%"):
            return f"{100 * value:.12e} %"
        if len(form) > 1 and not form.strip("0") and value == int(value):
            return f"{int(value):0{len(form)}}"
    return value


def _sheet(path: Path, worksheet: Any) -> Sheet:
    place, rows = f"{path}, sheet {worksheet.title}", list[list[Any]]()
    worksheet.reset_dimensions()  # Many programs state them wrongly.
    for cells in worksheet.iter_rows():
        row = list(map(_shown, cells))
        while row and row[-1] is None:
            row.pop()
        rows.append(row)
        limits.check_count(place, len(rows), limits.ROWS, "rows")
        limits.check_count(place, len(row), limits.COLUMNS, "columns")
    return Sheet(place, worksheet.title, rows if any(rows) else [])


def read_workbook(path: Path) -> list[Sheet]:
    """Every sheet, with the values that its formulas last had."""
    openpyxl, data = extra("openpyxl"), read_bytes(path)
    try:
        _check_archive(path, data)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # They concern styles and extensions, not values.
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            return [_sheet(path, worksheet) for worksheet in book.worksheets]
    except InputError:
        raise
    except Exception as error:  # openpyxl passes on whatever its parsers raise.
        raise InputError(
            f"{path}: it is damaged, has a password, or is not an .xlsx workbook "
            f"({type(error).__name__}). Save it again as .xlsx, or as CSV files."
        ) from None


def _cell(worksheet: Any, value: Any, make: Any) -> Any:
    is_text = isinstance(value, str)
    if is_text and len(value) > _LONGEST_TEXT:
        raise InputError(f"A cell cannot hold {value!r:.40}…, which is too long. Use CSV files.")
    # openpyxl would take such text for a formula or an error, and round such a number.
    is_rounded = isinstance(value, float) and float(f"{value:.16g}") != value
    if not (is_rounded or (is_text and value.startswith(("=", "+", "-", "@", "#")))):
        return value
    cell = make(worksheet, value if is_text else repr(value))
    cell.data_type = "s" if is_text else "n"
    if is_text:
        cell.quotePrefix = True
    return cell


def write_workbook(path: Path, sheets: Mapping[str, Iterable[Iterable[Any]]]) -> None:
    """Write rows of marked cells, under a header that stays in view."""
    openpyxl, data = extra("openpyxl"), io.BytesIO()
    atomic.check_file(path)
    book, make = openpyxl.Workbook(write_only=True), openpyxl.cell.WriteOnlyCell
    with atomic.explained(path):
        for title, rows in sheets.items():
            worksheet = book.create_sheet(title)
            worksheet.freeze_panes = "B2"
            for number, row in enumerate(map(list, rows)):
                for place, text in enumerate(row[: 50 * (not number)], start=1):
                    letter = openpyxl.utils.get_column_letter(place)
                    worksheet.column_dimensions[letter].width = max(14, len(str(text)) + 2)
                worksheet.append([_cell(worksheet, value, make) for value in row])
        book.save(data)
    with zipfile.ZipFile(data, "a") as archive:
        archive.comment = atomic.SEAL.encode()
    atomic.write_file(path, data.getvalue())
