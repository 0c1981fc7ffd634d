"""A series as a table that other tools open and that Headrace reads back unchanged."""

from datetime import datetime, timedelta, timezone
from zoneinfo import ZoneInfo

from headrace.core.prices.series import PriceSeries


def csv_bytes(series: PriceSeries) -> bytes:
    """Both ends of each interval, the start with its zone in brackets as RFC 9557 writes it."""
    unit = f" ({series.currency}/MWh)" if series.currency else ""
    title = f"price{unit}" if series.kind == "price" else "value"
    zone = ZoneInfo(series.timezone)
    lines = [f"start,end,{title}\n"]
    columns = (series.start.tolist(), series.end.tolist(), series.price.tolist())
    for start, end, price in zip(*columns, strict=True):
        begins = datetime.fromtimestamp(start, zone)
        # At the start's offset, so that the two clock times differ by the length on any day.
        ends = datetime.fromtimestamp(end, timezone(begins.utcoffset() or timedelta()))
        lines.append(f"{begins.isoformat()}[{series.timezone}],{ends.isoformat()},{price!r}\n")
    return "".join(lines).encode()
