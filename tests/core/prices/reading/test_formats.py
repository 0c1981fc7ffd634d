"""Containers, encodings, layouts and limits."""

import gzip
import io
import json

import pandas as pd
import pytest
import xlsxwriter

from headrace.core.errors import InputError
from headrace.core.prices import parquet
from headrace.core.prices.reading import limits, read_files, read_paths
from tests.price_files import (
    EUROPE_AUTUMN,
    assert_reads_as,
    by_day,
    html,
    known,
    notes,
    read,
    text,
    xls,
    xlsx,
    zipped,
)

ROWS = known(EUROPE_AUTUMN)
CSV = text("utc,price", ROWS, lambda r: f"{r.utc:%F %R},{r.price:.2f}")
CELLS = [["utc", "price"], *([r.utc.tz_localize(None).to_pydatetime(), r.price] for r in ROWS)]
FRAME = pd.DataFrame({"price": [r.price for r in ROWS]}, index=[r.start for r in ROWS])
TABLE = FRAME.rename_axis("time").reset_index()


def records(rows):
    return [{"at": r.start.isoformat(), "price": r.price} for r in rows]


def spreadsheet_xml():
    rows = "".join(
        f'<Row><Cell><Data>{at}</Data></Cell><Cell ss:Index="3"><Data>{price}</Data></Cell></Row>'
        for at, price in CELLS
    )
    space = "urn:schemas-microsoft-com:office:spreadsheet"
    return f'<?xml version="1.0"?><Workbook xmlns="{space}"><Table>{rows}</Table></Workbook>'


FORMS = {
    "gz": lambda: gzip.compress(CSV.encode()),
    "zip": lambda: zipped({"a/x.csv": CSV, "__MACOSX/._x.csv": b"\0\5", "read me.txt": "Hello"}),
    "zip-of-xlsx": lambda: zipped({"x.xlsx": xlsx({"Prices": CELLS})}),
    "xlsx-off-the-corner": lambda: xlsx(
        {"P": [[], ["", "My prices"], *([None, *row] for row in CELLS)]}
    ),
    "xlsx-in-one-column": lambda: xlsx({"Prices": [[line] for line in CSV.splitlines()]}),
    "xls": lambda: xls(CELLS),
    "html": lambda: html(CELLS),
    "html-from-pandas": TABLE.to_html,
    "spreadsheet-xml": spreadsheet_xml,
    "parquet": FRAME.to_parquet,
    "parquet-of-text": TABLE.astype(str).to_parquet,
    "csv-from-pandas": FRAME.to_csv,
    "csv-of-a-bare-series": FRAME["price"].rename(None).to_csv,
    "csv-with-row-numbers": TABLE.to_csv,
    "json-records": lambda: json.dumps(records(ROWS)),
    "json-lines": lambda: text("", records(ROWS), json.dumps),
    "json-by-time": lambda: json.dumps({r.start.isoformat(): r.price for r in ROWS}),
    "json-pairs": lambda: json.dumps(
        {"series": [[r.start.timestamp() * 1000, r.price] for r in ROWS]}
    ),
    "json-by-day": lambda: json.dumps([{"hours": records(day)} for day in by_day(ROWS)]),
    "json-in-parts": lambda: json.dumps({"today": records(ROWS[:24]), "later": records(ROWS[24:])}),
    **{
        f"json-{orient}": lambda orient=orient: FRAME.to_json(orient=orient, date_format="iso")
        for orient in ("columns", "index", "split", "table")
    },
    "no-header": lambda: FRAME.to_csv(header=False),
    "tabs": lambda: CSV.replace(",", "\t"),
    "bars": lambda: CSV.replace(",", " | "),
    "spaces": lambda: CSV.replace(",", " "),
    "aligned": lambda: CSV.replace(",", "    "),
    "sep-line": lambda: "sep=;\n" + CSV.replace(",", ";"),
    "quoted-whole": lambda: text("", CSV.splitlines(), '"{}"'.format),
    "quoted-with-spaces": lambda: text(
        "", CSV.splitlines(), lambda line: '"' + line.replace(",", '", "') + '"'
    ),
    "old-mac": lambda: CSV.replace("\n", "\r"),
    "blank-rows": lambda: CSV.replace("\n", "\r\n\r\n,\r\n"),
    "trailing-separators": lambda: CSV.replace("\n", ",,\n"),
    "no-last-line-end": CSV.strip,
    "titles": lambda: (
        f'Prices, hourly\nFrom,2024-10-25\n25.10.2024\nRows,97\n"Two\nlines"\n\n{CSV}'
    ),
    "footers": lambda: f"{CSV}\nAverage,55.5\nSource: us, 2024\n",
    "repeated-header": lambda: CSV.replace("\n2024-10-26 00", "\nutc,price\n2024-10-26 00"),
    "subtotals": lambda: CSV.replace("\n2024-10-26 00", "\nTotal,1234.5\n2024-10-26 00"),
    **{
        encoding: lambda encoding=encoding: CSV.encode(encoding)
        for encoding in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")
    },
}


@pytest.mark.parametrize("form", FORMS)
def test_the_content_decides_the_format(form):
    assert_reads_as(read(FORMS[form](), name="prices.xls"), ROWS)


@pytest.mark.parametrize(
    ("encoding", "header", "currency"),
    [
        ("cp1252", "Österreich [€/MWh]", "EUR"),
        ("iso-8859-15", "Österreich [€/MWh]", "EUR"),
        ("mac-roman", "Österreich [€/MWh]", "EUR"),
        ("cp1250", "Cena (Kč/MWh)", "CZK"),
        ("cp1251", "Цена (BGN)", "BGN"),
    ],
)
def test_code_pages(encoding, header, currency):
    reading = read(CSV.replace("price", header).encode(encoding))
    assert header in reading.description
    assert reading.series.currency == currency


def test_a_library_file_keeps_its_market():
    stored = read(CSV, timezone="Europe/Oslo", currency="NOK").series
    assert read(parquet.encode(stored)).series.fingerprint == stored.fingerprint
    assert read(FRAME.to_parquet()).series.timezone == "Europe/Berlin"


def test_a_header_in_two_rows_with_merged_cells():
    lines = text(
        ";North;;South;\nutc;Price;Volume;Price;Volume",
        ROWS,
        lambda r: f"{r.utc:%F %R};1;2;{r.price};4",
    )
    assert_reads_as(read(lines, series="south"), ROWS)


@pytest.mark.parametrize("cut", [2, 4, 9, 15])
def test_a_last_line_that_is_cut_is_left_out_and_noted(cut):
    reading = read(CSV[:-cut])
    assert_reads_as(reading, ROWS[:-1])
    assert "cut short" in notes(reading)


@pytest.mark.parametrize(
    "form", ["gz", "zip", "xls", "html", "parquet", "json-records", "xlsx-off-the-corner"]
)
def test_half_a_file_is_refused(form):
    content = FORMS[form]()
    with pytest.raises(InputError, match=r"damaged|cut short"):
        read(content[: len(content) // 2])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "is empty"),
        (b"%PDF-1.7\n", "not a table"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "not a table"),
        ("utc,price\n", "no rows"),
        ("price\n1.5\n2.5\n", "no column of dates"),
        ("utc\n2024-01-01 00:00\n2024-01-01 01:00\n", "no column of numbers"),
        ("<html><body>Sign in</body></html>", "web page"),
        ('<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>', "entities"),
        ("[" * 100_000, "not valid JSON"),
        (
            '{"unix_seconds": [1704067200, 1704070800, 1704074400], "price": [1, 2]}',
            "differ in length",
        ),
        (CSV.replace("\n2024-10-26 00", '\n"2024-10-26 00'), "quotation mark"),
        (CSV + CSV.replace("price", "volume").replace("2024", "2025"), "another table"),
        (zipped({}), "empty archive"),
        (gzip.compress(gzip.compress(gzip.compress(gzip.compress(CSV.encode())))), "archives deep"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 22 else "",
)
def test_what_is_no_price_file_is_refused_with_its_cause(content, message):
    with pytest.raises(InputError, match=message):
        read(content)


@pytest.mark.parametrize(
    ("limit", "size", "forms"),
    [
        ("MAX_BYTES", 1000, ["tabs"]),
        ("MAX_UNPACKED_BYTES", 500, ["gz", "zip", "parquet", "xlsx-off-the-corner"]),
        ("MAX_ROWS", 50, ["tabs", "parquet", "json-records", "html", "xls"]),
        ("MAX_CELLS", 100, ["tabs", "parquet", "xls"]),
        ("MAX_FILES", 2, ["zip"]),
    ],
)
def test_limits(monkeypatch, limit, size, forms):
    monkeypatch.setattr(limits, limit, size)
    for form in forms:
        with pytest.raises(InputError, match="limit"):
            read(FORMS[form]())


def test_the_limits_admit_twenty_years_of_five_minute_prices():
    rows = 20 * 366 * 288
    assert rows < limits.MAX_ROWS
    assert 200 * rows < limits.MAX_BYTES  # bytes a row, in the widest of the portals' exports


def test_a_cell_in_the_far_corner_of_a_sheet_is_refused():
    with xlsxwriter.Workbook(buffer := io.BytesIO()) as book:
        sheet = book.add_worksheet()
        sheet.write("A1", "utc")
        sheet.write("XFD1048576", 1)
    with pytest.raises(InputError, match=r"far outside|limit"):
        read(buffer.getvalue())


def test_paths(tmp_path):
    (tmp_path / "my.prices.csv").write_text(CSV)
    assert_reads_as(read_paths([tmp_path / "my.prices.csv"]), ROWS)
    for path, message in ((tmp_path, "not a file"), (tmp_path / "absent", "cannot be read")):
        with pytest.raises(InputError, match=message):
            read_paths([path])
    with pytest.raises(InputError, match="no file"):
        read_files([])


def test_lists_side_by_side_are_series():
    written = json.dumps({"east": records(known(EUROPE_AUTUMN, seed=1)), "west": records(ROWS)})
    assert_reads_as(read(written, series="west"), ROWS)
    assert read(written, series="west").available == ("east", "west")


def test_a_line_with_other_separators_is_not_dropped():
    with pytest.raises(InputError, match="line 28 of"):
        read(CSV.replace("2024-10-26 00:00,", "2024-10-26 00:00;"))


def test_a_short_last_number_is_no_cut_in_a_small_file():
    assert read(CSV[: CSV.index("2024-10-26 00")] + "2024-10-26 00:00,5.5").series.price[-1] == 5.5
