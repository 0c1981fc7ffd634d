"""Known series, and the means to write them as files. Expected times come from pandas' zones."""

import io
import zipfile
from dataclasses import dataclass

import numpy as np
import openpyxl
import pandas as pd
import xlwt

from headrace.core.prices.reading import InputFile, read_files

# Four days from local midnight, around each clock change of 2024.
EUROPE_SPRING, EUROPE_AUTUMN = "2024-03-29", "2024-10-25"
US_SPRING, US_AUTUMN = "2024-03-09", "2024-11-02"


@dataclass(frozen=True)
class Row:
    start: pd.Timestamp  # on the local clock
    end: pd.Timestamp
    price: float
    period: int  # from 1, counted from local midnight

    @property
    def utc(self):
        return self.start.tz_convert("UTC")

    @property
    def repeated(self):
        """Whether this is the second of two equal clock times."""
        return (self.start - pd.Timedelta(hours=1)).hour == self.start.hour

    @property
    def comma(self):
        return f"{self.price:.2f}".replace(".", ",")


def known(first="2024-01-13", days=4, minutes=60, zone="Europe/Berlin", seed=0):
    """Whole local days of prices with two decimals, some negative and one above a thousand."""
    edges = pd.date_range(
        first, pd.Timestamp(first) + pd.Timedelta(days=days), freq=f"{minutes}min", tz=zone
    )
    price = np.random.default_rng(seed).normal(60, 50, len(edges) - 1).round(2)
    price[5] = 1234.56
    period = (edges - edges.normalize()) // pd.Timedelta(minutes=minutes) + 1
    return [Row(*each) for each in zip(edges, edges[1:], price.tolist(), period, strict=False)]


def text(header, rows, line, footer=""):
    """A header, and a line for each row."""
    return "".join(f"{each}\n" for each in [*filter(None, [header]), *map(line, rows)]) + footer


def by_day(rows):
    days = {}
    for row in rows:
        days.setdefault(row.start.date(), []).append(row)
    return list(days.values())


def xlsx(sheets):
    book, buffer = openpyxl.Workbook(write_only=True), io.BytesIO()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(buffer)
    return buffer.getvalue()


def xls(rows):
    book, buffer = xlwt.Workbook(), io.BytesIO()
    sheet, dated = book.add_sheet("Prices"), xlwt.easyxf(num_format_str="yyyy-mm-dd hh:mm")
    for down, row in enumerate(rows):
        for across, cell in enumerate(row):
            sheet.write(down, across, cell, *[dated] * hasattr(cell, "year"))
    book.save(buffer)
    return buffer.getvalue()


def html(rows):
    cells = ("".join(f"<td>{cell}</td>" for cell in row) for row in rows)
    return (
        f"<html><body><table>{''.join(f'<tr>{each}</tr>' for each in cells)}</table></body></html>"
    )


def zipped(members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def files(*contents, name="prices.csv"):
    return [
        InputFile(
            name if at == 0 else f"{at}-{name}", each.encode() if isinstance(each, str) else each
        )
        for at, each in enumerate(contents)
    ]


def read(*contents, name="prices.csv", **options):
    return read_files(files(*contents, name=name), **options)


def assert_reads_as(reading, rows):
    """Every interval has the start, the length and the price that it was written with."""
    series = reading.series
    assert series.start.tolist() == [int(row.start.timestamp()) for row in rows]
    assert series.end.tolist() == [int(row.end.timestamp()) for row in rows]
    np.testing.assert_allclose(series.price, [row.price for row in rows], rtol=0, atol=1e-9)


def notes(reading):
    return " ".join(reading.series.notes)
