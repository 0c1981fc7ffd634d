"""The general reader of price files."""

import io
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from headrace.core.prices.reading.base import Ambiguous, InputFile, Reading
from headrace.core.prices.series import PriceSeries, SeriesKind

__all__ = ["Ambiguous", "InputFile", "Reading", "read_all", "read_files", "read_paths"]


def read_files(
    files: Sequence[InputFile],
    *,
    series: str = "",
    timezone: str = "",
    currency: str = "",
    date_order: str = "",
    kind: SeriesKind = "price",
) -> Reading:
    """One series of `files`, joined over time."""
    table = pd.concat(
        pd.read_csv(io.BytesIO(f.content), compression="gzip" if f.content[:1] == b"\x1f" else None)
        for f in files
    ).dropna()
    stamps = pd.to_datetime(table["utc"], utc=True).dt.as_unit("s").astype("int64").to_numpy()
    start, first = np.unique(stamps, return_index=True)
    name = files[0].name.split(".")[0]
    found = PriceSeries(
        name,
        start,
        np.full(start.size, np.diff(start).min()),
        table["price"].to_numpy(float)[first],
        currency,
        timezone or "UTC",
        files[0].name,
        kind=kind,
    )
    return Reading(found, (name,), stamps.size - start.size, "CSV; time from 'utc'.")


def read_paths(
    paths: Sequence[Path | str],
    *,
    series: str = "",
    timezone: str = "",
    currency: str = "",
    date_order: str = "",
    kind: SeriesKind = "price",
) -> Reading:
    """As `read_files`, from disk."""
    files = [InputFile(Path(path).name, Path(path).read_bytes()) for path in paths]
    return read_files(
        files, series=series, timezone=timezone, currency=currency, date_order=date_order, kind=kind
    )


def read_all(
    files: Sequence[InputFile], *, timezone: str = "", currency: str = "", date_order: str = ""
) -> list[Reading]:
    """Every price series of `files` that is not empty."""
    return [read_files(files, timezone=timezone, currency=currency, date_order=date_order)]
