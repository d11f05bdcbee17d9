"""Dates and times in tables, however they are spelled."""

import datetime
import re
from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeVar

import numpy as np

from vegsim.errors import InputError, listed
from vegsim.forcing.sources import Dated
from vegsim.forcing.tables import Table, key
from vegsim.processes.numerics import Array

T = TypeVar("T")
_STARTS = ("timestampstart", "timestart", "starttime")
_ENDS = ("timestampend", "timeend", "endtime")
_WHOLE = (*_STARTS, *_ENDS, "datetime", "timestamp", "date", "datum")
_PARTS = {
    "year": ("year", "yr"),
    "month": ("month", "mon"),
    "day": ("day",),
    "doy": ("doy", "dayofyear", "yday"),
    "hour": ("hour", "hr"),
    "minute": ("minute",),
}
TIME_NAMES = (*_WHOLE, "time", *(name for names in _PARTS.values() for name in names))

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_WEEKDAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
_CLOCK = re.compile(
    r"(?:^|[T\s,_])(\d\d?):(\d\d)(?::(\d\d)(?:[.,]\d+)?)?\s*([ap]m)?\s*(Z|UTC|GMT|[-+]\d\d(?::?\d\d)?)?$",
    re.I,
)
_PACKED = re.compile(r"(\d{4})(\d\d)(\d\d)(?:T?(\d\d)(\d\d)?(\d\d)?)?")
_SPREADSHEET_EPOCH = datetime.date(1899, 12, 30)


class Times(NamedTuple):
    """When each row is. `unit` is the finest that the rows state: Y, M, D or s."""

    values: Array
    unit: str
    stamp: str | None = None  # start or end, if the column's name tells
    utc_offset: float | None = None  # if the times carry one; they are then all on that clock


def time_columns(table: Table, source: Dated, setting: str) -> dict[str, int]:
    """The columns that tell the time, by their role."""
    if source.time:
        named = [table.require(name, f"{setting}.time")[0] for name in source.time]
        roles = [next((r for r, names in _PARTS.items() if key(n) in names), None) for n in source.time]
        if all(roles):
            return dict(zip(map(str, roles), named, strict=True))
        if len(named) > 2:
            raise InputError(f"{setting}.time: name a date column and a time column, or {listed(_PARTS)}.")
        return dict(zip(("date", roles[-1] if len(named) == 2 and roles[-1] else "clock"), named, strict=False))
    parts = {role: found[0] for role, names in _PARTS.items() if (found := table.find(names))}
    whole, clock = table.find(_WHOLE), table.find(["time"])
    if whole:
        if key(table.header[whole[0]]) not in ("date", "datum"):
            return {"date": whole[0]}
        within: dict[str, int] = (
            {"clock": clock[0]} if clock else {r: parts[r] for r in ("hour", "minute") if r in parts}
        )
        return {"date": whole[0], **within}
    if "year" in parts:
        return parts | ({"clock": clock[0]} if clock and "hour" not in parts else {})
    if lone := clock or table.find(["day", "month"]):
        return {"date": lone[0]}
    raise InputError(
        f"{table.path}: no column of dates was recognised among {listed(table.header, 12)}. "
        f"Name it with {setting}.time, or check that the file has a header row."
    )


def read_times(table: Table, columns: dict[str, int], rows: Array, source: Dated, setting: str) -> Times:
    if "date" in columns:
        times = _from_text(table, columns["date"], rows, source, setting)
    else:
        times = _from_parts(table, columns, rows)
    if times.unit != "D":
        return times
    seconds = np.zeros(len(rows))
    for role, length, most in (("hour", 3600, 24), ("minute", 60, 59)):
        if role in columns:
            seconds += length * _part(table, columns[role], rows, 0, most)
    if "clock" in columns:
        seconds = np.array(_each(table, columns["clock"], rows, _time_of_day, "a time of day, like 13:30"))
    if not seconds.any():
        return times
    return times._replace(values=times.values + np.rint(seconds).astype("m8[s]"), unit="s")


def _each(table: Table, column: int, rows: Array, parse: Callable[[str], T], what: str) -> list[T]:
    """Parse each distinct cell once."""
    texts, parsed = table.texts(column, rows), {}
    for text in dict.fromkeys(texts):
        try:
            parsed[text] = parse(text)
        except (ValueError, OverflowError):
            shown = f"'{text[:40]}' is not" if text else "the cell is empty, but should be"
            place = table.place(rows[texts.index(text)], column)
            raise InputError(f"{place}: {shown} {what}. Correct it or remove the row.") from None
    return [parsed[text] for text in texts]


def _part(table: Table, column: int, rows: Array, least: float, most: float | Array) -> Array:
    values = table.numbers(column, rows)
    if len(wrong := np.flatnonzero(~((values >= least) & (values <= most)))):
        text = table.texts(column, rows[wrong[:1]])[0]
        raise InputError(f"{table.place(rows[wrong[0]], column)}: '{text}' is not possible in this column.")
    return values


def _from_parts(table: Table, columns: dict[str, int], rows: Array) -> Times:
    start = (_part(table, columns["year"], rows, 100, 9999).astype(int) - 1970).astype("M8[Y]")
    if "month" in columns and ("day" in columns or "doy" not in columns):
        start = start.astype("M8[M]") + (_part(table, columns["month"], rows, 1, 12).astype(int) - 1)
    column = columns.get("day" if start.dtype == "M8[M]" else "doy", columns.get("day"))
    if column is None:
        return Times(start.astype("M8[s]"), np.datetime_data(start.dtype)[0])
    days = ((start + 1).astype("M8[D]") - start.astype("M8[D]")).astype(int)
    seconds = np.rint((_part(table, column, rows, 1, days + 0.9999) - 1) * 1440) * 60
    return Times(start.astype("M8[s]") + seconds.astype("m8[s]"), "s" if (seconds % 86400).any() else "D")


def _split_clock(text: str) -> tuple[str, int | None, int | None]:
    """The date's text, the seconds after midnight, and the seconds by which the clock is ahead of UTC."""
    if packed := _PACKED.fullmatch(text):
        clock = f" {packed[4]}:{packed[5] or '00'}:{packed[6] or '00'}" if packed[4] else ""
        text = f"{packed[1]}-{packed[2]}-{packed[3]}{clock}"
    found = _CLOCK.search(text[:80])
    if not found:
        return text, None, None
    hour, minute, second, half, zone = int(found[1]), int(found[2]), int(found[3] or 0), found[4], found[5]
    if half:
        hour = hour % 12 + 12 * (half.lower() == "pm")
    seconds = 3600 * hour + 60 * minute + second
    if minute > 59 or second > 59 or seconds > 86400:
        raise ValueError(text)
    offset = None
    if zone:
        digits = re.sub(r"\D", "", zone).ljust(4, "0")
        offset = (3600 * int(digits[:2]) + 60 * int(digits[2:])) * (-1 if zone[0] == "-" else 1)
    return text[: found.start()].strip(), seconds, offset


def _time_of_day(text: str) -> int:
    if re.fullmatch(r"\d{1,4}", text):
        raise ValueError(text)  # 130 could be 1:30, and 13 could be 0:13
    rest, seconds, offset = _split_clock(text)
    if rest or seconds is None or offset is not None:
        raise ValueError(text)
    return seconds


def _fields(text: str) -> list[str]:
    return re.findall(r"\d+|[^\W\d_]+", re.sub(r"(?<=\d)(st|nd|rd|th)\b", "", text[:60]))


def _full_year(text: str) -> int:
    if len(text) not in (2, 4):
        raise ValueError(text)
    return int(text) if len(text) == 4 else int(text) + (1900 if int(text) >= 69 else 2000)


def _day(text: str, day_first: bool) -> tuple[datetime.date, str, int]:
    """The date, its unit, and the seconds that a spreadsheet's serial number adds to it."""
    if re.fullmatch(r"[1-7]\d{4}([.,]\d+)?", text):
        whole, part = divmod(float(text.replace(",", ".")), 1)
        return _SPREADSHEET_EPOCH + datetime.timedelta(whole), "D", round(part * 1440) * 60
    fields = _fields(text)
    if fields and fields[0][:3].lower() in _WEEKDAYS:
        fields.pop(0)
    if words := [field for field in fields if not field.isdigit()]:
        fields.remove(words[0])
        month = str(_MONTHS.index(words[0][:3].lower()) + 1)
        fields.insert(1, month) if len(fields) == 2 else fields.append(month)
        day_first = True
    if len(fields) == 3:
        if len(fields[0]) == 4:
            fields.reverse()
        elif not day_first:
            fields[:2] = fields[1::-1]
        return datetime.date(_full_year(fields[2]), int(fields[1]), int(fields[0])), "D", 0
    if not 1 <= len(fields) <= 2 or len(year := max(fields, key=len)) != 4 or re.search(r"\d{4}[.,]", text):
        raise ValueError(text)
    fields.remove(year)
    return datetime.date(int(year), int(fields[0]) if fields else 1, 1), "M" if fields else "Y", 0


def _is_day_first(dates: Sequence[str], place: Callable[[str], str], source: Dated, setting: str) -> bool:
    if source.date_order:
        return source.date_order == "day_first"
    pairs = {d: (int(f[1]), int(f[2])) for d in dates if (f := re.match(r"(\d\d?)\W+(\d\d?)\W+\d\d", d))}
    day_first = next((date for date, (first, _) in pairs.items() if first > 12), None)
    month_first = next((date for date, (_, second) in pairs.items() if second > 12), None)
    if day_first and month_first:
        raise InputError(
            f"{place(month_first)}: '{month_first}' has the month first, but '{day_first}' has the day first. "
            "Write all dates as year-month-day."
        )
    if not (day_first or month_first) and (doubtful := next((d for d, (a, b) in pairs.items() if a != b), None)):
        raise InputError(
            f"{place(doubtful)}: '{doubtful}' could have the day or the month first, and no date in the file "
            f"settles it. Set {setting}.date_order to day_first or month_first."
        )
    return not month_first


def _from_text(table: Table, column: int, rows: Array, source: Dated, setting: str) -> Times:
    what = "a date, like 2013-01-31 or 2013-01-31 13:30"
    split = _each(table, column, rows, _split_clock, what)
    dates = [date for date, _, _ in split]

    def place(date: str) -> str:
        return table.place(rows[dates.index(date)], column)

    day_first = _is_day_first(list(dict.fromkeys(dates)), place, source, setting)
    days = {}
    for date in dict.fromkeys(dates):
        try:
            day, unit, extra = _day(date, day_first)
        except ValueError:
            shown = f"'{date[:40]}' is not" if date else "the cell is empty, but should be"
            raise InputError(f"{place(date)}: {shown} {what}. Correct it or remove the row.") from None
        days[date] = ((day - datetime.date(1970, 1, 1)).days * 86400 + extra, unit)
    if len(units := {unit: date for date, (_, unit) in reversed(days.items())}) > 1:
        odd = units["Y" if "Y" in units else "M"]
        raise InputError(f"{place(odd)}: '{odd}' is less complete than other dates in the column.")

    offsets = {offset for _, _, offset in split}
    if None in offsets and len(offsets) > 1:
        raise InputError(f"{table.path}, column {table.header[column]}: only some times have a UTC offset.")
    standard = min(offset or 0 for offset in offsets)
    seconds = np.array([days[date][0] + (clock or 0) - (offset or 0) + standard for date, clock, offset in split])
    name = key(table.header[column])
    return Times(
        seconds.astype("M8[s]"),
        "s" if (seconds % 86400).any() else next(iter(units)),
        "start" if name in _STARTS else "end" if name in _ENDS else None,
        None if None in offsets else standard / 3600,
    )
