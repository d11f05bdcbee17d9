"""Dates and times in tables, however they are spelled."""

import datetime
import re
from collections.abc import Callable, Sequence
from functools import cache, lru_cache
from typing import NamedTuple, TypeVar

import numpy as np

from vegsim.errors import InputError, listed
from vegsim.forcing.sources import Dated
from vegsim.forcing.tables.headers import key
from vegsim.forcing.tables.table import Table
from vegsim.processes.numerics import Array

T = TypeVar("T")
_STARTS = ("timestampstart", "timestart", "starttime", "startdate", "datetimestart")
_ENDS = ("timestampend", "timeend", "endtime", "enddate", "datetimeend")
_DATES = ("date", "datum", "fecha", "data", "yyyymmdd", "aaaammjj")
_WHOLE = (*_STARTS, *_ENDS, "datetime", "dateandtime", "timestamp", "validtime", "datetimeutc", "timeutc", *_DATES)
_CLOCKS = ("time", "hhmm", "uhrzeit", "zeit", "heure", "hora")
_PARTS = {
    "year": ("year", "yr", "yyyy", "jahr", "annee"),
    "month": ("month", "mon", "mo", "monat", "mois"),
    "day": ("day", "dy", "tag", "jour"),
    "doy": ("doy", "dayofyear", "yday", "julianday", "jday"),
    "hour": ("hour", "hr", "hh"),
    "minute": ("minute", "minutes", "min"),
}
TIME_NAMES = (*_WHOLE, *_CLOCKS, *(name for names in _PARTS.values() for name in names))

MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_WEEKDAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
_CLOCK = re.compile(
    r"[T\s,_]*(\d\d?)(?::?(\d\d)(?::?(\d\d(?:\.\d+)?))?)?\s*([ap]\.?m\.?)?\s*(Z|UTC|GMT|(?:UTC)?[-+]\d\d(?::?\d\d)?)?",
    re.I,
)
_YEAR_FIRST = re.compile(r"(\d{4})([-/.]?)(\d\d)(?:\2(\d\d))?")
_AS_ZEROS = str.maketrans("123456789", "0" * 9)
_EPOCH = datetime.date(1970, 1, 1)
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
    if "hour" not in parts:
        parts.pop("minute", None)  # it is a minimum
    whole, clock = table.find(_WHOLE), table.find(_CLOCKS)
    if whole:
        if key(table.header[whole[0]]) not in _DATES and not (clock and key(table.header[whole[0]]).startswith("date")):
            return {"date": whole[0]}
        within: dict[str, int] = (
            {"clock": clock[0]} if clock else {r: parts[r] for r in ("hour", "minute") if r in parts}
        )
        return {"date": whole[0], **within}
    if "year" in parts:
        return parts | ({"clock": clock[0]} if clock and "hour" not in parts else {})
    if lone := clock or table.find(["day", "month"]):
        return {"date": lone[0]}
    if not table.header[0] and len(table.header) > 1:
        return {"date": 0}  # as pandas and R write an index
    raise InputError(
        f"{table.name}: no column of dates was recognised among {listed(table.header, 12)}. "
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
    if "hour" in columns and "minute" not in columns:
        seconds = _times_of_day(table, columns["hour"], rows)
    elif "hour" in columns:
        seconds = 3600 * _part(table, columns["hour"], rows, 0, 24) + 60 * _part(table, columns["minute"], rows, 0, 59)
    elif "clock" in columns:
        seconds = _times_of_day(table, columns["clock"], rows)
    if not seconds.any():
        return times
    return times._replace(values=times.values + np.rint(seconds).astype("m8[s]"), unit="s")


def _parsed(texts: Sequence[str], parse: Callable[[str], T], place: Callable[[int], str], what: str) -> list[T]:
    results = []
    for text in texts:
        try:
            results.append(parse(text))
        except (ValueError, OverflowError, IndexError):
            shown = f"'{text[:40]}' is not" if text else "the cell is empty, but should be"
            raise InputError(f"{place(len(results))}: {shown} {what}. Correct it or remove the row.") from None
    return results


def _times_of_day(table: Table, column: int, rows: Array) -> Array:
    """Seconds after midnight, from 13:30, 13.5 or 1330."""
    texts, which = table.distinct(column, rows)

    def place(i: int) -> str:
        return table.place(rows[np.argmax(which == i)], column)

    numbers = [float(text.replace(",", ".")) for text in texts if re.fullmatch(r"\d+([.,]\d+)?", text)]
    packed = max(numbers, default=0) >= 100
    # A spreadsheet keeps a time as a fraction of the day, and saves that if the cell has lost its format.
    hours_in_unit = 24 if len(numbers) > 4 and max(numbers) <= 1 else 1

    def parse(text: str) -> float:
        if packed and text.isdigit():
            text = f"{int(text) // 100}:{int(text) % 100:02}"
        if ":" not in text and 0 <= (hours := hours_in_unit * float(text.replace(",", "."))) <= 24:
            return 60 * round(60 * hours)
        seconds, offset = _clock(text)
        if seconds is None or offset is not None:
            raise ValueError(text)
        return seconds

    return np.array(_parsed(texts, parse, place, "a time of day, like 13:30"))[which]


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
    if "hour" in columns and start.dtype == "M8[Y]":
        # A year of end stamps closes with hour 0 of the day after its last.
        days += _times_of_day(table, columns["hour"], rows) == 0
    seconds = np.rint((_part(table, column, rows, 1, days + 0.9999) - 1) * 1440) * 60
    return Times(start.astype("M8[s]") + seconds.astype("m8[s]"), "s" if (seconds % 86400).any() else "D")


def _cut(shape: str) -> int:
    """Where the time of day begins in a text of this shape, whose digits are all 0."""
    if re.fullmatch(r"0{8}[T_ ]?(00){1,3}(Z|[-+][0:]+)?", shape):
        return 8
    found = re.search(r"[Tt\s,_]+00?:00|(?<=00)[Tt]00$", shape)
    return found.start() if found else len(shape)


def _clock(text: str) -> tuple[int | None, int | None]:
    """Seconds after midnight, and the seconds by which the clock is ahead of UTC."""
    if not text:
        return None, None
    if not (found := _CLOCK.fullmatch(text)):
        raise ValueError(text)
    hour, minute, second, half, zone = int(found[1]), int(found[2] or 0), float(found[3] or 0), found[4], found[5]
    if half:
        hour = hour % 12 + 12 * (half[0].lower() == "p")
    seconds = 3600 * hour + 60 * minute + round(second)
    if minute > 59 or second >= 60 or seconds > 86400:
        raise ValueError(text)
    if not zone:
        return seconds, None
    digits = re.sub(r"\D", "", zone).ljust(4, "0")
    return seconds, (3600 * int(digits[:2]) + 60 * int(digits[2:])) * (-1 if "-" in zone else 1)


def _fields(text: str) -> list[str]:
    return re.findall(r"\d+|[^\W\d_]+", re.sub(r"(?<=\d)(st|nd|rd|th)\b", "", text[:60]))


def _full_year(text: str) -> int:
    if len(text) not in (2, 4):
        raise ValueError(text)
    return int(text) if len(text) == 4 else int(text) + (1900 if int(text) >= 69 else 2000)


@lru_cache(maxsize=2**14)
def _day(text: str, day_first: bool) -> tuple[datetime.date, str, int]:
    """The date, its unit, and the seconds that a spreadsheet's serial number adds to it."""
    if (plain := _YEAR_FIRST.fullmatch(text)) and (plain[4] or plain[2] != "."):
        return datetime.date(int(plain[1]), int(plain[3]), int(plain[4] or 1)), "D" if plain[4] else "M", 0
    if re.fullmatch(r"[1-7]\d{4}([.,]\d+)?", text):
        whole, part = divmod(float(text.replace(",", ".")), 1)
        return _SPREADSHEET_EPOCH + datetime.timedelta(whole), "D", round(part * 1440) * 60
    fields = _fields(text)
    if fields and fields[0][:3].lower() in _WEEKDAYS:
        fields.pop(0)
    if words := [field for field in fields if not field.isdigit()]:
        fields.remove(words[0])
        month = str(MONTHS.index(words[0][:3].lower()) + 1)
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
    """Dates and times of day are parsed apart, because far fewer of each are different."""
    texts, which = table.distinct(column, rows)
    dates, clocks, cut_of = dict[str, int](), dict[str, int](), cache(_cut)
    pairs = np.empty((len(texts), 2), int)
    for i, text in enumerate(texts):
        cut = cut_of(text.translate(_AS_ZEROS))
        pairs[i] = dates.setdefault(text[:cut], len(dates)), clocks.setdefault(text[cut:], len(clocks))
    of_date, of_clock = pairs[which].T

    def place(number: int, among: Array = of_date) -> str:
        return table.place(rows[np.argmax(among == number)], column)

    if rounded := next((text for text in dates if re.fullmatch(r"\d[.,]\d+[Ee]\+\d\d", text)), None):
        raise InputError(
            f"{place(dates[rounded])}: a spreadsheet has rounded the time to {rounded}. Use the original file."
        )
    day_first = _is_day_first(list(dates), lambda date: place(dates[date]), source, setting)
    days = _parsed(
        list(dates), lambda text: _day(text, day_first), place, "a date, like 2013-01-31 or 2013-01-31 13:30"
    )
    times = _parsed(list(clocks), _clock, lambda number: place(number, of_clock), "a time of day, like 13:30")
    if len(units := {unit: date for date, (_, unit, _) in zip(dates, days, strict=True)}) > 1:
        odd = units["Y" if "Y" in units else "M"]
        raise InputError(f"{place(dates[odd])}: '{odd}' is less complete than other dates in the column.")
    offsets = {offset for _, offset in times}
    if None in offsets and len(offsets) > 1:
        raise InputError(f"{table.name}, column {table.header[column]}: only some times have a UTC offset.")

    standard = min(offset or 0 for offset in offsets)
    seconds = np.array([(day - _EPOCH).days * 86400 + extra for day, _, extra in days])[of_date]
    seconds += np.array([(clock or 0) - (offset or 0) + standard for clock, offset in times])[of_clock]
    name = key(table.header[column])
    return Times(
        seconds.astype("M8[s]"),
        "s" if (seconds % 86400).any() else next(iter(units)),
        "start" if name.startswith(_STARTS) else "end" if name.startswith(_ENDS) else None,
        standard / 3600 if None not in offsets else 0.0 if name.endswith(("utc", "gmt")) else None,
    )
