"""A series as a file that spreadsheets open and that Headrace reads back unchanged."""

import numpy as np

from headrace.core.prices.series import PriceSeries


def csv_bytes(series: PriceSeries) -> bytes:
    """Both ends of each interval in UTC, so that neither a gap nor a step has to be inferred."""
    unit = f" ({series.currency}/MWh)" if series.currency else ""
    title = f"price{unit}" if series.kind == "price" else "value"
    starts, ends = (
        np.datetime_as_string(times.astype("datetime64[s]"), timezone="UTC").tolist()
        for times in (series.start, series.end)
    )
    rows = (
        f"{start},{end},{price!r},{series.timezone}\n"
        for start, end, price in zip(starts, ends, series.price.tolist(), strict=True)
    )
    return f"start_utc,end_utc,{title},timezone\n{''.join(rows)}".encode()
