"""Helpers for tests of any part."""

import os

import numpy as np
import pandas as pd
import pytest

from headrace.core.prices.series import PriceSeries


def unavailable(reason):
    """Skip for want of something outside the project, except in CI, which must have it."""
    if os.environ.get("CI") == "true":
        pytest.fail(reason)
    pytest.skip(reason)


def make_series(price, first="2021-01-01T00:00Z", minutes=60, **described):
    """A gapless series from `first`; NaN prices become gaps."""
    price = np.asarray(price, dtype=float)
    start = int(pd.Timestamp(first).timestamp()) + 60 * minutes * np.arange(price.size)
    there = ~np.isnan(price)
    return PriceSeries(
        start=start[there],
        seconds=np.full(there.sum(), 60 * minutes),
        price=price[there],
        **{"name": "Test", "currency": "EUR"} | described,
    )
