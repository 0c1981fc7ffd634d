import csv
import io

import numpy as np

from headrace.app.charts.data import csv_bytes, rows_of
from headrace.app.charts.figure import figure
from headrace.app.charts.spec import Axis, Band, Bars, Chart, Column, Line, Table
from headrace.app.fragments import table_html

AXES = (Axis("Year"), Axis("MW"))


def test_series_on_one_x_become_columns():
    series = [Line("A", [1, 2], np.array([3, np.nan]), ""), Band("B", [1, 2], [0, 1], [5, 6], "")]
    assert rows_of(Chart("", *AXES, series)) == [
        ["Year", "A: MW", "B, low: MW", "B, high: MW"],
        [1, 3, 0, 5],
        [2, None, 1, 6],
    ]


def test_series_on_different_xs_become_rows():
    series = [Line("A", [1], [3], ""), Bars("B", [2], [4], "", base=[10])]
    assert rows_of(Chart("", *AXES, series))[1:] == [
        ["A", 1, 3],
        ["B, from", 2, 10],
        ["B, to", 2, 14],
    ]


def test_users_text_stays_text():
    written = csv_bytes([["=1+1", "@x", " -2+3", "é, x", -2.5]]).decode("utf-8-sig")
    assert next(csv.reader(io.StringIO(written))) == ["'=1+1", "'@x", "' -2+3", "é, x", "-2.5"]
    assert "<b>" not in table_html(Table("", [Column("<b>x</b>")], [["<b>x</b>"]]))
    bars = Bars("<b>x</b>", ["<b>x</b>"], [1], "#000000", labels=["<b>x</b>"])
    assert "<b>" not in str(figure(Chart("", Axis("<b>x</b>"), Axis(""), [bars])))
