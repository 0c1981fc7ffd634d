"""The values of a series in one table, with every row accounted for."""

import re

import numpy as np

from headrace.core.arrays import Floats
from headrace.core.prices.reading import words
from headrace.core.prices.reading.base import NONE, counted, quoted
from headrace.core.prices.reading.catalogue import Piece
from headrace.core.prices.reading.numbers import Numbers, read_numbers
from headrace.core.prices.reading.table import Table
from headrace.core.prices.reading.timing import Timing

_LARGEST = 1e12


def read_column(table: Table, timing: Timing, column: int) -> tuple[Numbers, list[str]]:
    """The numbers of a column, once each row without a time is known to be no data, and notes."""
    beside = (
        c for at, c in enumerate(table.columns) if at != column and table.kinds[at] == "number"
    )
    numbers = read_numbers(table.columns[column], beside)
    return numbers, _check_mark(table, column, numbers, timing) + _check_untimed(
        table, timing, numbers
    )


def piece_values(piece: Piece, numbers: Numbers) -> Floats:
    """The values in the piece's rows; NaN where the file says that there is none."""
    value = numbers.value[piece.rows]
    if (bad := numbers.unreadable[piece.rows]).any():
        mark = "point" if numbers.mark == "." else "comma"
        others = f" ({counted(int(bad.sum()), 'cell')} like it)" if bad.sum() > 1 else ""
        raise piece.table.fault(
            piece.rows[bad.argmax()],
            piece.column,
            f"is not a number with a decimal {mark}{others}. Correct it, or empty it to leave a gap.",
        )
    if (huge := np.abs(value) > _LARGEST).any():
        raise piece.table.fault(piece.rows[huge.argmax()], piece.column, "is too large to be real.")
    return value


def _check_mark(table: Table, column: int, numbers: Numbers, timing: Timing) -> list[str]:
    """Where all marked numbers look like 1,234, the separator and the other cells must decide."""
    timed = timing.day != NONE
    doubtful = numbers.doubtful & timed
    if not doubtful.any():
        return []
    row = doubtful.argmax()
    whole = (timed & ~doubtful & (np.abs(numbers.value) > 0)).sum()
    if table.separator == "," and numbers.mark == ".":
        if not whole:
            return []
    elif table.separator == "," or whole > 0.05 * doubtful.sum():
        raise table.fault(
            row,
            column,
            "could have a thousands mark or a decimal mark, and no other cell settles it. Save the "
            "numbers without thousands marks, or with two decimals.",
        )
    cell = quoted(table.columns[column][row])
    return [f"{cell} is read as {numbers.value[row]:g}: its mark is taken as the decimal mark."]


def _check_untimed(table: Table, timing: Timing, numbers: Numbers) -> list[str]:
    """A number without a time is a total, or a footer's; anywhere else it is a fault."""
    timed = timing.day != NONE
    stray = np.flatnonzero(~timed & ~np.isnan(numbers.value))
    if not stray.size:
        return []
    last = np.full(len(table.sources), -1)
    last[table.source[timed]] = np.flatnonzero(timed)
    lines = set()
    for row in stray:
        if (line := (table.source[row], table.line[row])) in lines:
            continue
        lines.add(line)
        cells = [table.columns[at][row] for at in timing.shown]
        text = " ".join(column[row] for column in table.columns[: max(timing.shown) + 2])
        in_footer = row > last[table.source[row]] and not any(
            re.match(r"\d", cell) for cell in cells
        )
        after_data = in_footer and (any(cells) or len(lines) <= 3)
        is_header = bool(cells[0]) and cells[0] == table.labels[timing.shown[0]]
        if not (after_data or is_header or words.SUMMARY(text)):
            raise table.fault(
                row,
                _faulty(table, timing, int(row)),
                "is not a date or time like the others, but its row has a value. Correct it, or "
                "delete the row.",
            )
    return [
        f"Left out as totals or footers: {counted(len(lines), 'row')} with a number but no time, "
        f"from {table.place(stray[0])}."
    ]


def _faulty(table: Table, timing: Timing, row: int) -> int:
    return timing.shown[-1] if timing.within[row] == NONE else timing.shown[0]
