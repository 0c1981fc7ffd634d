"""Calendar years on a regular grid, as dispatch needs them.

Days and years are counted in the market's standard time, so every day has 24 hours.
"""

from dataclasses import dataclass
from datetime import UTC, datetime
from functools import lru_cache
from zoneinfo import ZoneInfo

import numpy as np

from headrace.core.arrays import Bools, Floats, Ints
from headrace.core.prices.series import PriceSeries

HOUR = 3600
DAY = 24 * HOUR
INTERPOLATED_HOURS = 3  # up to here a gap is bridged by a straight line
FILLED_HOURS = 168  # the most that may be missing from a year, in all


@dataclass(frozen=True, eq=False)
class PriceYear:
    """One whole year at its finest step, with short gaps filled."""

    year: int
    price: Floats  # one a step, from midnight on 1 January; read-only
    step_seconds: int  # divides an hour
    start: int  # Unix seconds
    filled_hours: float

    @property
    def step_hours(self) -> float:
        return self.step_seconds / HOUR

    @property
    def steps_per_day(self) -> int:
        return DAY // self.step_seconds

    @property
    def month_starts(self) -> Ints:
        """The first step of each month, and the number of steps as a thirteenth entry."""
        months = np.datetime64(f"{self.year:04d}-01") + np.arange(13)
        days = months.astype("datetime64[D]").astype(np.int64)
        return np.asarray((days - days[0]) * self.steps_per_day)


def standard_offset(series: PriceSeries) -> int:
    """Seconds by which the market's standard time is ahead of UTC, at the end of the series."""
    year = datetime.fromtimestamp(int(series.start[-1]), UTC).year
    moments = (datetime(year, month, 1, tzinfo=ZoneInfo(series.timezone)) for month in (1, 7))
    return min(int(m.replace(tzinfo=UTC).timestamp() - m.timestamp()) for m in moments)


@lru_cache(maxsize=32)
def missing_hours(series: PriceSeries) -> dict[int, float]:
    """For each year that the series touches, how many of its hours have no price."""
    offset = standard_offset(series)
    edges = np.array([series.start[0], series.end[-1] - 1]) + offset
    first, last = edges.astype("datetime64[s]").astype("datetime64[Y]").astype(np.int64) + 1970
    missing = {}
    for year in range(first, last + 1):
        start, end, _ = _within(series, year)
        if covered := int((end - start).sum()):
            missing[year] = (_new_year(year + 1) - _new_year(year) - covered) / HOUR
    return missing


def complete_years(series: PriceSeries) -> tuple[int, ...]:
    """The years that can be valued: those with no more than a week missing."""
    return tuple(year for year, hours in missing_hours(series).items() if hours <= FILLED_HOURS)


@lru_cache(maxsize=64)
def price_year(series: PriceSeries, year: int) -> PriceYear:
    """One of `complete_years`. Where the step changes, longer intervals are repeated."""
    start, end, observed = _within(series, year)
    step = int(np.gcd.reduce(np.concatenate([start, end, [HOUR]])))
    price = np.full((_new_year(year + 1) - _new_year(year)) // step, np.nan)
    counts = (end - start) // step
    firsts = np.repeat(start // step - (np.cumsum(counts) - counts), counts)
    price[firsts + np.arange(counts.sum())] = np.repeat(observed, counts)
    absent = np.isnan(price)
    _fill(price, absent, HOUR // step)
    price.flags.writeable = False
    origin = _new_year(year) - standard_offset(series)
    return PriceYear(year, price, step, origin, float(absent.sum()) * step / HOUR)


def _new_year(year: int) -> int:
    return int(datetime(year, 1, 1, tzinfo=UTC).timestamp())


def _within(series: PriceSeries, year: int) -> tuple[Ints, Ints, Floats]:
    """The intervals of `year`, cut to it, in seconds from its beginning."""
    offset = standard_offset(series)
    begins, ends = _new_year(year) - offset, _new_year(year + 1) - offset
    low, high = np.searchsorted(series.start, [begins, ends])
    if low and series.start[low - 1] + series.seconds[low - 1] > begins:
        low -= 1
    start = series.start[low:high] - begins
    end = start + series.seconds[low:high]
    return np.maximum(start, 0), np.minimum(end, ends - begins), series.price[low:high]


def _fill(price: Floats, absent: Bools, steps_per_hour: int) -> None:
    """Bridge short gaps; give longer ones the same hours of the nearest week, earlier first."""
    if not absent.any():
        return
    week = 168 * steps_per_hour
    edges = np.flatnonzero(np.diff(absent, prepend=False, append=False))
    for first, after in edges.reshape(-1, 2):
        if after - first <= INTERPOLATED_HOURS * steps_per_hour:
            left = price[first - 1] if first else price[after]
            right = price[after] if after < price.size else left
            price[first:after] = np.linspace(left, right, after - first + 2)[1:-1]
    for weeks in sorted(range(-52, 53), key=abs):
        gap = np.flatnonzero(np.isnan(price))
        if not gap.size:
            return
        source = gap + weeks * week
        usable = (source >= 0) & (source < price.size)
        price[gap[usable]] = price[source[usable]]
