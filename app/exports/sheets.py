"""Writing cells so that text stays text, in the workbook and in the data of the slides' charts."""

import io
import math
import re
from collections.abc import Container, Iterable, Sequence
from typing import Any

import numpy as np
import xlsxwriter

from headrace.app.exports.branding import Branding
from headrace.app.exports.text import printable

Sheet = Any  # XlsxWriter has no type annotations
Style = Any

_LONGEST_NAME = 31
_A4 = 9
_MUTED = "#566575"


class Book:
    """A workbook in memory."""

    def __init__(self) -> None:
        self._file = io.BytesIO()
        base = {"font_name": "Arial", "font_size": 10}
        options = {"in_memory": True, "default_format_properties": base}
        self.raw = xlsxwriter.Workbook(self._file, options)
        self._styles: dict[frozenset[tuple[str, object]], Style] = {}
        self._names = {"history"}  # which Excel keeps for itself

    def style(self, **properties: object) -> Style:
        """A cell format with XlsxWriter's properties."""
        key = frozenset(properties.items())
        if key not in self._styles:
            self._styles[key] = self.raw.add_format(properties)
        return self._styles[key]

    def sheet(self, title: str) -> Sheet:
        """A new sheet, named as nearly `title` as Excel allows."""
        allowed = " ".join(re.sub(r"[\[\]:*?/\\']", " ", printable(title)).split()) or "Sheet"
        name, copy = _cut(allowed, _LONGEST_NAME), 1
        while name.casefold() in self._names:
            copy += 1
            name = f"{_cut(allowed, _LONGEST_NAME - 4)} {copy}"
        self._names.add(name.casefold())
        return self.raw.add_worksheet(name)

    def content(self) -> bytes:
        """Finish the file."""
        self.raw.close()
        return self._file.getvalue()


class Report(Book):
    """A workbook for people to read, in the firm's colour."""

    def __init__(self, ink: str) -> None:
        super().__init__()
        self.ink = ink
        self.text = self.style(align="left", indent=1)
        self.prose = self.style(text_wrap=True, valign="top")
        self.heading = self.style(bold=True, font_size=11, font_color=ink)
        self.caption = self.style(bold=True, text_wrap=True)
        self.note = self.style(font_color=_MUTED, font_size=9, text_wrap=True, valign="top")

    def number(self, shown: str, **more: object) -> Style:
        """The format of a figure."""
        return self.style(num_format=shown, align="right", **more)

    def head(self, right: bool) -> Style:
        """The format of a column's title."""
        side = {"align": "right"} if right else {"align": "left", "indent": 1}
        return self.style(bold=True, font_color="white", bg_color=self.ink, text_wrap=True, **side)

    def header(self, sheet: Sheet, row: int, titles: Sequence[str], right: Container[int]) -> None:
        """Write the titles of columns; those at the positions in `right` stand over figures."""
        for column, title in enumerate(titles):
            put(sheet, row, column, title, self.head(column in right))

    def page(self, name: str, note: str, widths: Sequence[float], heading: str = "") -> Sheet:
        """A sheet with a heading and a note in its first two rows, which prints on A4."""
        sheet = self.sheet(name)
        sheet.hide_gridlines(2)
        sheet.set_paper(_A4)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        for column, width in enumerate(widths):
            sheet.set_column(column, column, width)
        put(sheet, 0, 0, heading or name, self.style(bold=True, font_size=14, font_color=self.ink))
        put(sheet, 1, 0, note, self.style(font_color=_MUTED))
        return sheet

    def add_logo(self, sheet: Sheet, column: int, branding: Branding) -> None:
        """Put the firm's logo at the top of a column."""
        scale = branding.logo_scale(180, 54)
        picture = {"image_data": io.BytesIO(branding.logo), "x_scale": scale, "y_scale": scale}
        sheet.insert_image(0, column, "logo.png", picture | {"description": "Logo"})


def put(sheet: Sheet, row: int, column: int, value: object, style: Style = None) -> None:
    """Write a number, a truth value or text, and never a formula or a link."""
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, bool):
        sheet.write_boolean(row, column, value, style)
    elif isinstance(value, int | float) and math.isfinite(value):
        sheet.write_number(row, column, value, style)
    elif isinstance(value, str) and value:
        sheet.write_string(row, column, printable(value), style)
    else:
        sheet.write_blank(row, column, None, style)


def put_row(sheet: Sheet, row: int, values: Iterable[object], style: Style = None) -> None:
    """Write `values` from the first column on."""
    for column, value in enumerate(values):
        put(sheet, row, column, value, style)


def number_format(spec: str) -> str:
    """A Python format such as ",.1f" or ".0%" as a spreadsheet's."""
    found = re.fullmatch(r"\+?(,?)(?:\.(\d+))?([f%d])", spec)
    if not found:
        return "General"
    decimals = "." + "0" * int(found[2]) if int(found[2] or 0) else ""
    return ("#,##0" if found[1] else "0") + decimals + "%" * (found[3] == "%")


def _cut(name: str, length: int) -> str:
    """Excel counts in UTF-16, where an emoji takes two places."""
    return name.encode("utf-16-le")[: 2 * length].decode("utf-16-le", "ignore").strip()
