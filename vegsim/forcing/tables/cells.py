"""Blocks of lines cut into the cells of chosen columns. Cells stay bytes until they are needed."""

import csv
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np

from vegsim.errors import InputError, counted
from vegsim.processes.numerics import Array

_LONGEST_CELL = 200  # bytes; no number or date is as long, and a longer name is cut
_ROWS_AT_ONCE = 20_000


class Batch(NamedTuple):
    lines: Array  # their numbers in the file
    cells: list[Array]  # for each chosen column
    short: list[int]  # lines with fewer cells than the header


def split_rows(lines: Iterable[str], separator: str) -> Iterator[tuple[int, list[str]]]:
    """Each row with the number of its last line. A space as separator stands for any run of blanks."""
    if separator == " ":
        lines = (line.strip(" \t\n").replace("\t", " ") for line in lines)
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    return ((reader.line_num, row) for row in reader)


class Cutter(NamedTuple):
    name: str
    separator: str
    header: Sequence[str]
    columns: Sequence[int]

    def _at_once(self, block: bytes, first_line: int) -> Batch | None:
        """With array operations, for a block without quotes in which every row has all its cells."""
        if self.separator == " " or b'"' in block:
            return None
        data, width = np.frombuffer(block, np.uint8), len(self.header)
        marks = np.flatnonzero((data == ord(self.separator)) | (data == ord("\n")))
        last = np.flatnonzero(data[marks] == ord("\n"))
        starts = np.r_[0, marks[last[:-1]] + 1]
        whole = (np.diff(last, prepend=-1) == width) & (data[starts] != ord("#"))
        # A row of data has a digit. The others are few, and are looked at one by one.
        digits = np.logical_or.reduceat(data - np.uint8(ord("0")) < 10, starts)
        repeats_header = data[starts] == (self.header[0].encode() or b"\0")[0]
        for row in np.flatnonzero(~whole | ~digits | repeats_header):
            cells = block[starts[row] : marks[last[row]]].decode("latin-1").split(self.separator)
            if self._is_no_data(cells):
                whole[row] = False
            elif not whole[row]:
                return None
        edges, first = np.r_[-1, marks], last[whole] - width + 1
        cells_by_column = [_gather(data, edges[first + c] + 1, edges[first + c + 1]) for c in self.columns]
        return Batch(first_line + np.flatnonzero(whole), cells_by_column, [])

    def _is_no_data(self, row: list[str]) -> bool:
        """An empty row, a comment, or the header again, as where files were pasted together."""
        if not "".join(row).strip() or row[0].startswith("#"):
            return True
        return row[0].strip() == self.header[0] and [cell.strip() for cell in row[1:3]] == list(self.header[1:3])

    def _checked(self, lines: Iterable[str], first_line: int) -> Iterator[tuple[int, list[str]]]:
        width, line = len(self.header), first_line - 1
        try:
            for number, row in split_rows(lines, self.separator):
                spans_lines = first_line - 1 + number > line + 1
                if spans_lines and any("\n" in cell and cell.count(self.separator) >= width - 1 for cell in row):
                    raise csv.Error("it swallows the rows below")
                line = first_line - 1 + number
                if self._is_no_data(row):
                    continue
                if "".join(row[width:]).strip() or (len(row) < width and self.separator == " "):
                    raise InputError(
                        f"{self.name}, line {line}: {counted(len(row), 'cell')}, but the header has {width}. "
                        "Look for a missing cell, a stray separator or a decimal comma."
                    )
                yield line, row
        except csv.Error as error:
            raise InputError(f"{self.name}, line {line + 1}: a quotation mark is not closed ({error}).") from error

    def _row_by_row(self, rest: Iterable[bytes], first_line: int) -> Iterator[Batch]:
        # Latin-1 keeps every byte as it is.
        lines = (line + "\n" for block in rest for line in block.decode("latin-1").split("\n")[:-1])
        numbers, rows, short = list[int](), list[list[str]](), list[int]()
        for line, row in chain(self._checked(lines, first_line), [(0, [])]):
            if len(rows) == _ROWS_AT_ONCE or (rows and not line):
                cells = [
                    [cell[:_LONGEST_CELL].encode("latin-1") for cell in column] for column in zip(*rows, strict=True)
                ]
                yield Batch(np.array(numbers), [np.array(column) for column in cells], short)
                numbers, rows, short = [], [], []
            if len(row) < len(self.header):
                short += [line] * any(self.header[len(row) :])
                row += [""] * len(self.header)
            numbers.append(line)
            rows.append([row[column] for column in self.columns])

    def batches(self, blocks: Iterable[bytes], first_line: int) -> Iterator[Batch]:
        """The rows from `first_line` on, counted from 1."""
        rest, line = iter(blocks), 1
        for block in rest:
            skipped = min(max(first_line - line, 0), count := block.count(b"\n"))
            if skipped < count:
                body = block.split(b"\n", skipped)[-1]
                if (batch := self._at_once(body, line + skipped)) is None:
                    yield from self._row_by_row(chain([body], rest), line + skipped)
                    return
                yield batch
            line += count


def _gather(data: Array, starts: Array, stops: Array) -> Array:
    width = min(int((stops - starts).max(initial=1)), _LONGEST_CELL)
    places = starts[:, None] + np.arange(width)
    return (data.take(places, mode="clip") * (places < stops[:, None])).view(f"S{width}").ravel()
