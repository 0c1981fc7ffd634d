"""Reserve prices on the steps of the energy prices."""

from collections.abc import Sequence

import numpy as np

from headrace.core.arrays import Floats
from headrace.core.dispatch.limits import Reserves
from headrace.core.errors import InputError
from headrace.core.prices.series import PriceSeries
from headrace.core.prices.source import load_series
from headrace.core.prices.years import FILLED_HOURS, PriceYear


def reserve_prices(reserves: Reserves, years: Sequence[PriceYear]) -> list[list[Floats]]:
    """The price in each step of each year: up, then down."""
    sides = [
        (reserves.up_price, reserves.up_series, "reserves.up_series"),
        (reserves.down_price, reserves.down_series, "reserves.down_series"),
    ]
    return [
        [
            _on_steps(load_series(where, field), year, field)
            if where.source
            else np.full(year.price.size, constant)
            for year in years
        ]
        for constant, where, field in sides
    ]


def _on_steps(series: PriceSeries, year: PriceYear, field: str) -> Floats:
    """The mean of `series` over each step. Time without a price earns nothing."""
    edges = year.start + year.step_seconds * np.arange(year.price.size + 1)
    at = np.maximum(np.searchsorted(series.start, edges, "right") - 1, 0)
    into = np.clip(edges - series.start[at], 0, series.seconds[at])

    def in_each_step(rate: Floats) -> Floats:
        before = np.cumsum(rate * series.seconds) - rate * series.seconds
        return np.asarray(np.diff(before[at] + rate[at] * into) / year.step_seconds)

    missing = (1 - in_each_step(np.ones(series.price.size))).sum() * year.step_hours
    if missing > FILLED_HOURS:
        raise InputError(
            f"'{series.name}' lacks {missing:,.0f} hours of {year.year}, and at most "
            f"{FILLED_HOURS} may be missing. Give reserve prices for that year, or leave it out "
            "of prices.years.",
            f"{field}.source",
        )
    return in_each_step(series.price)
