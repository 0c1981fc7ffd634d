"""The numbers behind an exhibit, as rows and as CSV."""

import csv
import io
import math
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from headrace.app.charts.spec import Axis, Band, Bars, Chart, Exhibit, Heatmap, Table, Values

Cell = str | float | None


def rows_of(exhibit: Exhibit) -> list[list[Cell]]:
    """A header row, then the data, unrounded."""
    if isinstance(exhibit, Table):
        return [[column.title for column in exhibit.columns], *map(_cells, exhibit.rows)]
    if isinstance(exhibit, Heatmap):
        return _heatmap_rows(exhibit)
    columns = list(_columns(exhibit))
    x_title, y_title = _title(exhibit.x), _title(exhibit.y)
    names = Counter(name for name, _, _ in columns)
    if columns and all(x == columns[0][1] for _, x, _ in columns) and max(names.values()) == 1:
        header = [f"{name}: {y_title}" if name else y_title for name, _, _ in columns]
        body = zip(columns[0][1], *(y for _, _, y in columns), strict=True)
        return [[x_title, *header], *map(list, body)]
    return [
        ["Series", x_title, y_title],
        *([name, *point] for name, x, y in columns for point in zip(x, y, strict=True)),
    ]


def csv_bytes(rows: Sequence[Sequence[Cell]]) -> bytes:
    """CSV that a spreadsheet opens with its accents intact and without running any of it."""
    text = io.StringIO()
    csv.writer(text).writerows([inert(cell) for cell in row] for row in rows)
    return text.getvalue().encode("utf-8-sig")


def inert(cell: Cell) -> Cell:
    """Text that a spreadsheet would take for a formula gets the apostrophe that marks text."""
    dangerous = isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@"))
    return f"'{cell}" if dangerous else cell


def _columns(chart: Chart) -> Iterator[tuple[str, list[Cell], list[Cell]]]:
    for series in chart.series:
        if isinstance(series, Band):
            parts = {"low": series.low, "high": series.high}
        elif isinstance(series, Bars) and series.base is not None:
            parts = {"from": series.base, "to": np.add(series.base, series.y)}
        else:
            parts = {"": series.y}
        for part, values in parts.items():
            yield ", ".join(filter(None, [series.name, part])), _cells(series.x), _cells(values)


def _heatmap_rows(chart: Heatmap) -> list[list[Cell]]:
    def shown(cell: Any) -> Cell:
        return chart.categories[int(cell)][0] if chart.categories and cell is not None else cell

    xs = _cells(chart.xs)
    return [
        [_title(chart.x), _title(chart.y), chart.legend or "Outcome"],
        *(
            [x, y, shown(cell)]
            for y, row in zip(_cells(chart.ys), chart.cells, strict=True)
            for x, cell in zip(xs, _cells(row), strict=True)
        ),
    ]


def _title(axis: Axis) -> str:
    return f"{axis.title}, as a fraction" if axis.percent else axis.title


def _cells(values: Values) -> list[Cell]:
    if isinstance(values, np.ndarray) and values.dtype.kind == "M":
        return [str(moment).replace("T", " ") for moment in values]
    plain = (value.item() if isinstance(value, np.generic) else value for value in values)
    return [None if isinstance(v, float) and not math.isfinite(v) else v for v in plain]
