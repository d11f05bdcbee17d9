"""Tables as people save them: any separator, a title above the header, a row of units, empty rows."""

import csv
import io
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import islice
from pathlib import Path

import numpy as np

from vegsim.errors import InputError, counted, listed, suggest
from vegsim.files import read_text
from vegsim.processes.numerics import Array

LARGEST_TABLE = 256 * 2**20  # bytes
_HEADER_WITHIN = 200  # lines
_MISSING = {
    "",
    "na",
    "nan",
    "n/a",
    "#n/a",
    "#na",
    "null",
    "none",
    "-",
    "--",
    ".",
    "missing",
    "\u2013",
    "\u2014",
}
_MISSING_CODES = (-9999.0, -9999.9, -99999.0, -999.0, -999.9, -999.99, -99.9, -99.99, -6999.0)
_BRACKETED = re.compile(r"(.*?)\s*[(\[]([^()\[\]]*)[)\]]\s*")
_BOUND = re.compile(r"(<=|>=|<|>)\s*([-+]?\d+\.?\d*)")
_COMPARE = {"<=": np.less_equal, ">=": np.greater_equal, "<": np.less, ">": np.greater}
_SUFFIX_UNITS = {
    **{unit.lower(): unit for unit in ("m", "cm", "mm", "m2", "K", "Pa", "hPa", "kPa", "ppm", "degC")},
    **{"c": "degC", "pct": "%", "percent": "%", "fraction": "1", "ms": "m s-1", "wm2": "W m-2"},
    **{"umolm2s": "umol m-2 s-1", "m3m3": "m3 m-3", "m2m2": "m2 m-2", "kgkg": "kg kg-1"},
}


def key(name: str) -> str:
    """A column name without its case, spaces and punctuation."""
    return re.sub(r"[\W_]+", "", name.casefold())


def readings(header: str) -> list[tuple[str, str | None]]:
    """The names that a header may stand for, each with the unit that it then carries; the plainest first."""
    found: list[tuple[str, str | None]] = [(key(header), None)] if "%" not in header else []
    if bracketed := _BRACKETED.fullmatch(header[:200]):
        return [*found, (key(bracketed[1]), bracketed[2].strip() or None)]
    if "%" in header:
        return [(key(header), "%")]
    words = re.split(r"[\s_]+", header[:200].strip())
    for cut in range(len(words) - 1, 0, -1):
        if unit := _SUFFIX_UNITS.get(key("".join(words[cut:]))):
            found.append((key("".join(words[:cut])), unit))
    return found


def _rows(text: Iterable[str], separator: str) -> Iterable[tuple[int, list[str]]]:
    if separator == " ":
        text = (line.strip().replace("\t", " ") for line in text)
    reader = csv.reader(text, delimiter=separator, skipinitialspace=True)
    return ((reader.line_num, row) for row in reader)


def _is_unit_row(row: Sequence[str]) -> bool:
    cells = [cell.strip() for cell in row if cell.strip().casefold() not in _MISSING | {"1"}]
    return bool(cells) and not any(re.match(r"[-+\u2212]?[.,]?\d|[A-Za-z]+\.? \d+,? \d", cell) for cell in cells)


class Table:
    """A delimited text file. Its header is the row that holds the most of the `expected` names."""

    def __init__(self, path: Path, expected: Iterable[str]) -> None:
        self.path, self.warnings = path, list[str]()
        self._text = read_text(path, LARGEST_TABLE)
        self._cells: dict[int, list[str]] = {}
        self._lines: list[int] = []
        self._find_header({key(name) for name in expected})

    def _find_header(self, expected: set[str]) -> None:
        top = [line[:100_000] for line in self._text[: 2**21].split("\n", _HEADER_WITHIN)[:_HEADER_WITHIN]]
        best = (-1, 0, False)
        for separator in ",;\t| ":
            for number, line in enumerate(top, start=1):
                cells = next(iter(_rows([line.lstrip("# ")], separator)), (0, []))[1]
                names = {name for cell in cells[:2000] if cell[:1].isalpha() for name, _ in readings(cell.strip())}
                known = len(names & expected)
                # A title may use the same words, but seldom between separators.
                score = (
                    known * (len(cells) > 1),
                    separator != " " and len(cells) > 1,
                    bool(line.strip(",;\t ")),
                )
                if score > best:
                    best, self._separator, self._header_line = score, separator, number
                    self.header = [cell.strip() for cell in cells]
        if not any(self.header):
            raise InputError(f"{self.path} is empty.")
        self.units = [""] * len(self.header)
        self._first_line = self._header_line + 1
        for number, row in _rows(top[self._header_line :], self._separator):
            if any(cell.strip() for cell in row) and not row[0].startswith("#"):
                if _is_unit_row(row):
                    self.units = [cell.strip().strip("[]()") for cell in row] + self.units
                    self._first_line = self._header_line + number + 1
                break

    def find(self, names: Iterable[str]) -> tuple[int, str | None] | None:
        """The column that goes by the first of these names that occurs, and the unit that the file gives it."""
        for name in names:
            matches = [
                (rank, column, unit)
                for column, header in enumerate(self.header)
                for rank, (reading, unit) in enumerate(readings(header), start=1)
                if reading == key(name) and header
            ]
            if exact := [column for column, header in enumerate(self.header) if header == name]:
                matches = [(0, column, readings(name)[-1][1]) for column in exact]
            if matches:
                rank, column, unit = min(matches, key=lambda match: match[:2])
                if len(rivals := {c for r, c, _ in matches if r == rank}) > 1:
                    raise InputError(
                        f"{self.path}, line {self._header_line}: {len(rivals)} columns could be '{name}': "
                        f"{listed(self.header[c] for c in sorted(rivals))}. Name one in full, or rename the others."
                    )
                return column, unit or self.units[column] or None
        return None

    def require(self, name: str, setting: str) -> tuple[int, str | None]:
        """The column that the scenario's `setting` names."""
        if (found := self.find([name])) is None:
            raise InputError(
                f"{self.path}, line {self._header_line}: there is no column '{name}' ({setting}). "
                + suggest(name, [header for header in self.header if header])
            )
        return found

    def load(self, columns: Iterable[int]) -> None:
        """Read these columns in one pass."""
        cells: dict[int, list[str]] = {column: [] for column in columns if column not in self._cells}
        if not cells:
            return
        width, lines, short, line = len(self.header), [], [], self._first_line
        body = islice(io.StringIO(self._text), self._first_line - 1, None)
        try:
            for number, row in _rows(body, self._separator):
                line = self._first_line - 1 + number
                if not "".join(row).strip() or row[0].startswith("#") or row == self.header:
                    continue
                if "".join(row[width:]).strip() or (len(row) < width and self._separator == " "):
                    raise InputError(
                        f"{self.path}, line {line}: {counted(len(row), 'cell')}, but the header has {width}. "
                        "Look for a missing cell, a stray separator or a decimal comma."
                    )
                if len(row) < width:
                    short += [line] if any(self.header[len(row) :]) else []
                    row += [""] * width
                if any("\n" in cell and cell.count(self._separator) >= width - 1 for cell in row[:width]):
                    raise csv.Error("it swallows the rows below")
                lines.append(line)
                for column, values in cells.items():
                    values.append(row[column].strip())
        except csv.Error as error:
            line = lines[-1] + 1 if lines else self._first_line
            raise InputError(f"{self.path}, line {line}: a quotation mark is not closed ({error}).") from error
        if not lines:
            raise InputError(f"{self.path} has a header on line {self._header_line}, but no rows below it.")
        if short and not self._cells:
            self.warnings.append(
                f"{self.path}, line {short[0]}: {counted(len(short), 'row')} with fewer cells than the header. "
                "The last cells were taken to be empty; check that none is missing in between."
            )
        self._lines = lines
        self._cells |= cells

    def __len__(self) -> int:
        return len(self._lines)

    def line(self, row: int) -> str:
        return f"{self.path}, line {self._lines[row]}"

    def place(self, row: int, column: int) -> str:
        return f"{self.line(row)}, column {self.header[column]}"

    def texts(self, column: int, rows: Array) -> list[str]:
        """Cells as they stand; those that mean 'missing' are empty."""
        cells = self._cells[column]
        return ["" if (cell := cells[row]).casefold() in _MISSING else cell for row in rows.tolist()]

    def numbers(self, column: int, rows: Array) -> Array:
        """Cells as numbers; NaN where missing."""
        texts = self.texts(column, rows)
        try:
            values = np.array([float(text or "nan") for text in texts])
        except ValueError:
            values = self._spelled_numbers(texts, lambda i: self.place(rows[i], column))
        return np.where(np.isin(values, _MISSING_CODES), np.nan, values)

    def _spelled_numbers(self, texts: list[str], place: Callable[[int], str]) -> Array:
        """Numbers with a decimal comma, a mark between thousands, or a typeset minus."""
        plain = [re.sub(r"['\u2019]|\s(?=\d{3}\b)", "", text.replace("\u2212", "-")) for text in texts]
        with_comma = [i for i, text in enumerate(plain) if "," in text]
        grouped = {
            mark: re.compile(rf"[-+]?[1-9]\d?\d?(\{mark}\d{{3}})+(\{other}\d+)?") for mark, other in (",.", ".,")
        }
        thousands = ""
        if with_comma and all(grouped[","].fullmatch(plain[i]) for i in with_comma):
            if any("." in text for text in plain):
                thousands = ","
            elif self._separator != ";":
                raise InputError(
                    f"{place(with_comma[0])}: the comma in '{texts[with_comma[0]]}' could mark thousands or "
                    "decimals. Save the file without separators of thousands and with a decimal point."
                )
        elif any(grouped["."].fullmatch(plain[i]) for i in with_comma):
            thousands = "."
        values = np.empty(len(plain))
        for i, text in enumerate(plain):
            if thousands and grouped[thousands].fullmatch(text):
                text = text.replace(thousands, "")
            try:
                values[i] = float(text.replace(",", ".") or "nan")
            except ValueError:
                raise InputError(
                    f"{place(i)}: '{texts[i][:40]}' is not a number. Correct it, or leave the cell empty."
                ) from None
        return values

    def select(self, where: Mapping[str, Sequence[str]], setting: str, also: Iterable[int]) -> Array:
        """The rows that meet every condition. The columns `also` are read in the same pass."""
        columns = {name: self.require(name, setting)[0] for name in where}
        self.load([*columns.values(), *also])
        rows = np.arange(len(self))
        for name, allowed in where.items():
            texts = self.texts(columns[name], rows)
            bounds = [found for value in allowed if (found := _BOUND.fullmatch(value.strip()))]
            keep = np.full(len(rows), bool(bounds))
            for bound in bounds:
                keep &= _COMPARE[bound[1]](self.numbers(columns[name], rows), float(bound[2]))
            labels = {text: _label(text) for text in set(texts)}
            for value in (value for value in allowed if not _BOUND.fullmatch(value.strip())):
                if (wanted := _label(value)) not in labels.values():
                    raise InputError(
                        f"{self.path}, column {name}: no row has '{value}' ({setting}). "
                        f"It holds {listed(sorted(filter(None, labels)), 12)}."
                    )
                keep |= np.array([labels[text] == wanted for text in texts])
            if not keep.any():
                raise InputError(f"{self.path}, column {name}: no row is {listed(allowed)} ({setting}).")
            rows = rows[keep]
        return rows


def _label(text: str) -> str | float:
    """What a cell is compared by: 1, 1.0 and 1,0 are the same, and so are R1 and r1."""
    try:
        return float(text.replace(",", "."))
    except ValueError:
        return text.strip().casefold()
