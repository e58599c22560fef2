"""Chooses a trace's columns of times and of values, and reads them."""

import datetime
import re
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from netsurge.core import capture
from netsurge.errors import InputError, counted, listing, suggest
from netsurge.formats.files import AnyPath, as_path
from netsurge.formats.reading import Reading
from netsurge.formats.spelling import split_header, squeezed
from netsurge.formats.tables import csv_files, workbook
from netsurge.formats.tables.numbers import Numbers, is_number
from netsurge.formats.tables.sheet import Faults, Sheet
from netsurge.formats.traces import counts
from netsurge.formats.traces.gaps import is_gap, sentinels
from netsurge.formats.traces.headers import (
    DATE,
    QUANTITIES,
    TIME,
    headers_and_rows,
    is_datum,
    preamble_says_absolute,
    quantity_in,
    time_unit,
    unit_in,
)
from netsurge.formats.traces.stamps import DAY, Stamp, Stamps, stamp_in
from netsurge.formats.units.conversion import conversion

_COUNTER = re.compile(
    r"(rec(ord)?|sample|scan|row|line|reading|seq(uence)?|index|idx|id|n|unnamed0)?(no|nr|num(ber)?)?"
)
_HOUSEKEEPING = re.compile(r"temp|batt|volt|signal|rssi|status|quality|flag|°[cf]|[\[(]v[])]", re.I)
_MILLISECONDS = re.compile(r"ms|msecs?|milli(s|secs?|seconds?|tm)")
_FIRST_SERIAL = datetime.date(1899, 12, 30)


def _date_in(cell: Any) -> Stamp | None:
    """That in a column of dates, which may also be a count of days, or written as 20240301."""
    if re.fullmatch("[0-9]{1,5}", str(cell)):
        cell = _FIRST_SERIAL + datetime.timedelta(int(cell))
    return stamp_in(re.sub(r"^(\d{4})(\d\d)(\d\d)$", r"\1-\2-\3", str(cell)))


class _Trace:
    def __init__(self, sheet: Sheet, decimal: str | None) -> None:
        self.sheet, self.faults = sheet, Faults()
        self.headers, self.rows = headers_and_rows(sheet)
        self.places = range(len(self.headers))
        self.stamps = [stamp_in(self._first(place)) for place in self.places]
        self.time = self._time_column()
        self.date, self.half, self.milli = self._beside_time()
        self.numbers = Numbers(
            lambda: (
                cell
                for _, row in self.rows
                for cell, stamp in zip(row, self.stamps, strict=True)
                if not stamp
            ),
            sheet.decimal,
            decimal,
        )

    def _first(self, place: int) -> Any:
        return next((row[place] for _, row in self.rows if not is_gap(row[place])), None)

    def _has_clock(self, place: int) -> bool:
        """A workbook gives a plain date as its midnight."""
        stamps = (stamp_in(row[place]) for _, row in (*self.rows[:3], self.rows[-1]))
        return any(s and s.fields and (any(s.fields) or s.fraction or not s.date) for s in stamps)

    def _time_column(self) -> int:
        """One that its header or its cells show to be times; or else the first of only two."""
        ends = (self.rows[0][1], self.rows[-1][1])
        filled = [place for place in self.places if any(is_datum(row[place]) for row in ends)]
        headers, stamps = self.headers, self.stamps
        for is_time in (
            lambda p: TIME.search(headers[p]) and (not stamps[p] or self._has_clock(p)),
            lambda p: time_unit(headers[p]) and not _MILLISECONDS.fullmatch(squeezed(headers[p])),
            self._has_clock,
            lambda p: time_unit(headers[p]),
            lambda p: stamps[p] or DATE.search(headers[p]),
        ):
            if found := list(filter(is_time, filled)):
                return next((p for p in found if stamps[p] or time_unit(headers[p])), found[0])
        if len(filled) > 2 or any(headers):
            raise InputError(f'{self.sheet.place}: it has no column of times. Head one "time [s]".')
        return filled[0]

    def _beside_time(self) -> tuple[int | None, int | None, int | None]:
        """The columns that hold the date, AM or PM, and milliseconds, if the times lack them."""
        own, others = self.stamps[self.time], [p for p in self.places if p != self.time]
        dates = (
            place
            for place in others
            if (
                (stamp := self.stamps[place]) and stamp.date and (own or not self._has_clock(place))
            )
            or (DATE.fullmatch(split_header(self.headers[place])[0]) and self._are_days(place))
            or self._is_day_number(place)
        )
        halves = (p for p in others if squeezed(str(self._first(p))) in ("am", "pm"))
        millis = (p for p in others if _MILLISECONDS.fullmatch(squeezed(self.headers[p])))
        return (
            None if own and own.date else next(dates, None),
            next(halves, None),
            next(millis, None) if own and not own.fraction else None,
        )

    def _is_day_number(self, place: int) -> bool:
        is_named = squeezed(self.headers[place]) in ("day", "doy", "dayofyear", "julianday")
        return is_named and bool(self.stamps[self.time]) and str(self._first(place)).isdecimal()

    def _are_days(self, place: int) -> bool:
        return bool(re.fullmatch(r"\d{5}|\d{8}", str(self._first(place))))

    def _is_counter(self, place: int) -> bool:
        cells = [str(row[place]) for _, row in self.rows[:20]]
        if not _COUNTER.fullmatch(squeezed(self.headers[place])):
            return False
        are_whole = all(re.fullmatch("[0-9]{1,15}", cell) for cell in cells)
        return are_whole and bool((np.diff(list(map(int, cells))) == 1).all())

    def _likely(self, places: list[int], quantity: str | None) -> list[int]:
        """Of several columns, those that are not the logger's own records."""
        for is_likely in (
            lambda p: not self._is_counter(p),
            lambda p: not (TIME.search(self.headers[p]) and not quantity_in(self.headers[p])),
            lambda p: (
                QUANTITIES.get(quantity_in(self.headers[p]) or "")
                or not _HOUSEKEEPING.search(self.headers[p])
            ),
            lambda p: squeezed(split_header(self.headers[p])[0]) == squeezed(quantity or "?x"),
            lambda p: not quantity or quantity_in(self.headers[p]) in (quantity, None),
        ):
            places = (list(filter(is_likely, places)) if len(places) > 1 else []) or places
        return places

    def column(self, wanted: str | None, quantity: str | None) -> int:
        """The `wanted` one; or the only one of values; or that which holds the `quantity`."""
        places = [
            place
            for place in self.places
            if place not in (self.time, self.date, self.milli)
            and not self.stamps[place]
            and (
                any(is_number(row[place]) for _, row in self.rows)
                or (self._first(place) is None and quantity_in(self.headers[place]))
            )
        ]
        if not places:
            raise InputError(f"{self.sheet.place}: it has no rows of a time and a value.")
        headers = [self.headers[place] for place in places]
        if wanted:
            chosen = [
                place
                for place, header in zip(places, headers, strict=True)
                if squeezed(wanted) in (squeezed(header), squeezed(split_header(header)[0]))
            ]
        else:
            chosen = self._likely(
                [p for p in places if self._first(p) is not None] or places, quantity
            )
        if len(chosen) != 1:
            fault = f"it has no column {wanted!r}." if wanted else "say which column is meant."
            cure = suggest(wanted or "", headers) or f" It has {listing(map(repr, headers))}."
            raise InputError(f"{self.sheet.place}: {fault}{cure}")
        return chosen[0]

    def _amounts(
        self, place: int, name: str, declared: str, stated: str | None
    ) -> tuple[np.ndarray, np.ndarray]:
        """A column as it is written, and in SI."""
        written, found = [], []
        for number, row in self.rows:
            try:
                try:
                    amount, unit = self.numbers.amount(row[place])
                except InputError as error:
                    raise InputError(f"{name} {error}") from None
                found.append(conversion(unit or stated or declared, declared, name)(amount))
                written.append(amount)
            except InputError as error:
                where = self.sheet.row_place(number)
                self.faults.add(where, *error.problems, alike=(self.sheet.place, name))
        self.faults.check()
        return np.array(written), np.array(found)

    def _place(self, row: int | None) -> str:
        return self.sheet.place if row is None else self.sheet.row_place(self.rows[row][0])

    def _stamp(self, position: int, row: list[Any]) -> Stamp:
        cell = row[self.time] if self.half is None else f"{row[self.time]} {row[self.half]}"
        stamp = stamp_in(
            cell if self.stamps[self.time] else re.sub(r"^(..)(..)", r"\1:\2:", str(cell).zfill(6))
        )
        if stamp and self.date is not None and (day := row[self.date]) is not None:
            date = _date_in(day)
            stamp = date and stamp._replace(date=date.date)
        # Spreadsheets drop the time of day at midnight, but a missing date cannot be made up.
        own = self.stamps[self.time]
        if stamp is None or (own and own.date and not stamp.date):
            raise InputError(
                f"{self._place(position)}: its time must look like 14:05:00 or "
                "2024-03-01 14:05:00, as those above it do."
            )
        return stamp

    def _stamped_times(self) -> np.ndarray:
        stamps = [self._stamp(position, row) for position, (_, row) in enumerate(self.rows)]
        header = " ".join(self.headers[p] for p in (self.date, self.time) if p is not None)
        times = Stamps(stamps, header, self._place, self.faults.notes).elapsed()
        if self.milli is not None:
            extra = self._amounts(self.milli, "time", "s", "ms")[1]
            times = np.round(times + extra - extra[0], 9) if extra.max() < 1 else times
        if repeats := int((np.diff(times) == 0).sum()):
            finer = (p for p in self.places if time_unit(self.headers[p]) and not self.stamps[p])
            if (
                place := next((p for p in finer if p not in (self.milli, self.time)), None)
            ) is not None:
                elapsed = self._amounts(place, "time", "s", time_unit(self.headers[place]))[1]
                if np.abs(elapsed - elapsed[0] - times).max() < 60:
                    return np.round(elapsed - elapsed[0], 9)
            self.faults.notes.append(
                f"{self.sheet.place}: the time above is repeated in {counted(repeats, 'row')}. "
                "If the logger read more often, export its times with more digits."
            )
        return times

    def _is_compact(self, header: str) -> bool:
        """Whether its times of day are written as 140500."""
        if "hhmmss" in header.casefold():
            return True
        cells = (str(row[self.time]) for _, row in self.rows)
        is_dated = self.date is not None and not time_unit(header)
        return is_dated and all(re.fullmatch(r"[0-2]\d([0-5]\d){2}", cell) for cell in cells)

    def times(self) -> np.ndarray:
        """In seconds. Dates and times of day count from the first."""
        header = self.headers[self.time]
        if self.stamps[self.time] or self._is_compact(header):
            return self._stamped_times()
        stated = time_unit(header) or unit_in(header, "s", "time")
        if stated and re.fullmatch(
            r"(?i)(utc|gmt)[-+ \d:]*|local|unix|epoch|posix|serial|excel", stated
        ):
            stated = None
        written, seconds = self._amounts(self.time, "time", "s", stated)
        if stated or any(self.numbers.amount(row[self.time])[1] for _, row in self.rows[-2:]):
            return self._on_dates(counts.with_unit(seconds))
        if self.date is not None and written.min() >= 0 and written.max() < 1:
            days = self._midnights() / DAY
            if days.any() or not self.stamps[self.date]:
                return counts.from_serials(days + written)
        return self._on_dates(
            counts.without_unit(written, header, self.sheet.place, self.faults.notes)
        )

    def _midnights(self) -> np.ndarray:
        """The start of each row's date, in seconds from the first."""
        if self.date is None:
            return np.zeros(len(self.rows))
        dates = [_date_in(row[self.date]) for _, row in self.rows]
        stamps = [Stamp(date.date if date else "") for date in dates]
        return Stamps(stamps, self.headers[self.date], self._place, self.faults.notes).elapsed()

    def _on_dates(self, seconds: np.ndarray) -> np.ndarray:
        """Numbers beside a column of dates are times of day if they start again with each date."""
        if self.date is None or np.abs(seconds).max() > DAY:
            return seconds
        if (np.diff(seconds) < 0).any() or squeezed(self.headers[self.time]) == "hour":
            return np.round(self._midnights() + seconds - seconds[0], 9)
        if self.rows[0][1][self.date] != self.rows[-1][1][self.date]:
            self.faults.notes.append(
                f"{self.sheet.place}: its times are taken as elapsed, and its dates are not used. "
                "If they are times of day, write them as 14:05:00."
            )
        return seconds

    def _quantity(self, header: str, given: str | None) -> str:
        quantity = given or quantity_in(header)
        if quantity is None:
            raise InputError(
                f"{self.sheet.place}: what {header!r} holds is not known. Head it as in "
                '"pressure [bar]" or "head [m]", or give its quantity.'
            )
        if quantity == "opening" and re.search("clos|shut", header, re.I):
            raise InputError(
                f"{self.sheet.place}: {header!r} says how far it is closed. Give its opening, "
                "which is 100 % when it is fully open."
            )
        if quantity == "pressure" and quantity_in(header) == "absolute_pressure":
            raise InputError(
                f"{self.sheet.place}: {header!r} is an absolute pressure, and pressure is a gauge "
                'one. Give its quantity as "absolute_pressure", or take off the atmosphere\'s.'
            )
        return quantity

    def _values(self, place: int, quantity: str) -> tuple[np.ndarray, np.ndarray]:
        """Which rows have a reading, and those readings in SI."""
        notes, declared, where = self.faults.notes, QUANTITIES[quantity], self.sheet.place
        stated = unit_in(self.headers[place], declared, quantity)
        if declared and stated is None:
            notes.append(f"{where}: with no unit given, {quantity} is in {declared}.")
        kept = np.flatnonzero([not is_gap(row[place]) for _, row in self.rows])
        self.rows = [self.rows[position] for position in kept]
        written, values = self._amounts(place, quantity, declared, stated)
        are_vacuums = (values > -1.1e5) & (values < -9e4) & (quantity == "pressure")
        if (marks := sentinels(written, are_vacuums)).any():
            notes.append(
                f"{self._place(int(marks.argmax()))}: {quantity} is {written[marks][0]:.10g}, "
                f"a logger's mark for no reading. That leaves out {counted(marks.sum(), 'row')}."
            )
        if marks.all():
            raise InputError(f"{where}: it has no readings of {quantity}.")
        return kept[~marks], values[~marks]

    def series(self, wanted: str | None, quantity: str | None) -> pd.Series:
        place = self.column(wanted, quantity)
        quantity = self._quantity(self.headers[place], quantity)
        named = any(quantity_in(header) == "absolute_pressure" for header in self.headers)
        if (
            quantity == "pressure"
            and not named
            and preamble_says_absolute(self.sheet, self.rows[0][0])
        ):
            self.faults.notes.append(
                f"{self.sheet.place}: {self.headers[place]!r} is taken as a gauge pressure, though "
                "the lines above it speak of an absolute one. If it is, give its quantity as "
                '"absolute_pressure".'
            )
        if gaps := sum(is_gap(row[place]) for _, row in self.rows):
            self.faults.notes.append(
                f"{self.sheet.place}: {counted(gaps, 'row')} with no {quantity} "
                f"{'is' if gaps == 1 else 'are'} left out."
            )
        # A row with a time and no reading may be the first, from which the times count.
        self.rows = [(n, r) for n, r in self.rows if not is_gap(r[place]) or is_datum(r[self.time])]
        times = self.times()
        if len(back := np.flatnonzero(np.diff(times) < 0)):
            raise InputError(
                f"{self._place(int(back[0]) + 1)}: its time is before that of the row above. "
                "Sort the rows, or give the time zone if the clocks went back."
            )
        kept, values = self._values(place, quantity)
        return pd.Series(values, pd.Index(times[kept], name="time"), name=quantity)


def trace_in(
    path: Path, column: str | None, quantity: str | None, reading: Reading
) -> tuple[pd.Series, list[str]]:
    """As `read_trace`, with its notes in place of a warning."""
    if quantity not in (None, *QUANTITIES):
        cure = suggest(quantity, QUANTITIES) or f" Choose from {listing(QUANTITIES, 20)}."
        raise InputError(f"There is no quantity {quantity!r}.{cure}")
    if path.suffix.lower() in workbook.SUFFIXES:
        sheet = max(workbook.read_workbook(path), key=lambda sheet: len(sheet.rows))
    else:
        sheet = csv_files.read_csv(path, reading.encoding, [])
    trace = _Trace(sheet, reading.decimal)
    return trace.series(column, quantity), trace.faults.notes


def read_trace(
    path: AnyPath,
    *,
    column: str | None = None,
    quantity: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
) -> pd.Series:
    """A `column` of a CSV file or a workbook, in SI and by time: a schedule, or a measurement.

    The Series is named after its `quantity`, such as ``head`` or ``pressure``, which its header
    tells unless it is given.
    """
    reading = Reading(encoding=encoding, decimal=decimal)
    series, notes = trace_in(as_path(path, "read_trace"), column, quantity, reading)
    if notes:
        capture.warn(" ".join(notes))
    return series
