"""A series as a table that other tools open and that Headrace reads back unchanged."""

import io

import numpy as np

from headrace.core.prices.profiles import local_start
from headrace.core.prices.series import PriceSeries

_BLOCK_ROWS = 50_000


def csv_bytes(series: PriceSeries) -> bytes:
    """Both ends of each interval, the start with its zone in brackets as RFC 9557 writes it.

    The end keeps the start's offset, so that their clock times differ by the length on any day.
    """
    unit = f" ({series.currency}/MWh)" if series.currency else ""
    title = f"price{unit}" if series.kind == "price" else "value"
    local = local_start(series)
    ahead = (local - series.start) // 60
    offsets = {
        m: f"{'-' if m < 0 else '+'}{abs(m) // 60:02d}:{abs(m) % 60:02d}"
        for m in set(ahead.tolist())
    }
    clocks = local.astype("datetime64[s]"), (local + series.seconds).astype("datetime64[s]")
    table = io.BytesIO()
    table.write(f"start,end,{title}\n".encode())
    for first in range(0, local.size, _BLOCK_ROWS):
        block = slice(first, first + _BLOCK_ROWS)
        starts, ends = (np.datetime_as_string(clock[block]).tolist() for clock in clocks)
        rows = zip(starts, ends, ahead[block].tolist(), series.price[block].tolist(), strict=True)
        lines = (
            f"{start}{offsets[minutes]}[{series.timezone}],{end}{offsets[minutes]},{price!r}\n"
            for start, end, minutes, price in rows
        )
        table.write("".join(lines).encode())
    return table.getvalue()
