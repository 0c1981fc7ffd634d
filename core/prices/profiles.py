"""Average days by the market's local clock, weighted by time."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import datetime
from functools import lru_cache
from zoneinfo import ZoneInfo

import numpy as np

from headrace.core.arrays import Bools, Floats, Ints
from headrace.core.prices.series import PriceSeries
from headrace.core.prices.years import DAY, HOUR

_QUARTER = HOUR // 4  # clocks change on a quarter of an hour


@dataclass(frozen=True, eq=False)
class DayProfiles:
    """Mean prices from local midnight, one a step. A step with no observation is NaN."""

    step_seconds: int  # divides an hour
    weekday: Floats  # Monday to Friday, public holidays included
    weekend: Floats
    every_day: Floats

    @property
    def step_hours(self) -> float:
        return self.step_seconds / HOUR

    @property
    def hours(self) -> Floats:
        """The hour of the day at which each step begins."""
        return np.arange(self.weekday.size, dtype=np.float64) * self.step_hours


def day_profiles(
    series: PriceSeries,
    years: Collection[int] = (),
    *,
    where: Bools | None = None,
    native: bool = False,
) -> DayProfiles:
    """The average weekday, weekend day and day of `series`, from observed prices only.

    `years` keeps those local calendar years (none: all), and `where` the intervals that it marks.
    Steps are hours or, if `native`, the finest step among the intervals kept. Each price counts for
    as long as it held: the doubled autumn hour twice, and an hour as much as four quarters.
    """
    keep = np.ones(series.start.size, bool) if where is None else where
    if years:
        keep = keep & np.isin(local_months(series) // 12, list(years))
    seconds = series.seconds[keep]
    step = max(60, int(np.gcd.reduce(seconds, initial=HOUR))) if native else HOUR
    slot, held, price = pieces(local_start(series)[keep], seconds, series.price[keep], step)
    day, time = np.divmod(slot, steps := DAY // step)
    cell = time + steps * ((day + 3) % 7 >= 5)  # day 0, 1 January 1970, was a Thursday
    weight = np.bincount(cell, held, 2 * steps).reshape(2, steps)
    total = np.bincount(cell, held * price, 2 * steps).reshape(2, steps)
    with np.errstate(invalid="ignore"):
        weekday, weekend = total / weight
        return DayProfiles(step, weekday, weekend, total.sum(0) / weight.sum(0))


def pieces(start: Ints, seconds: Ints, price: Floats, step: int) -> tuple[Ints, Ints, Floats]:
    """Intervals cut at each multiple of `step`: every piece's multiple, seconds and price."""
    first = start // step
    counts = (start + seconds - 1) // step - first + 1
    if counts.max(initial=1) == 1:
        return first, seconds, price
    owner = np.repeat(np.arange(start.size), counts)
    slot = (first - (np.cumsum(counts) - counts))[owner] + np.arange(owner.size)
    end = np.minimum((start + seconds)[owner], (slot + 1) * step)
    return slot, end - np.maximum(start[owner], slot * step), price[owner]


def local_clock(moments: Ints, timezone: str) -> Ints:
    """What a zone's clock showed at each of these Unix times, in seconds since 1970."""
    zone = ZoneInfo(timezone)

    def offsets(times: Ints) -> Ints:
        ahead = (datetime.fromtimestamp(time, zone).utcoffset() for time in times.tolist())
        return np.array([offset.total_seconds() if offset else 0 for offset in ahead], np.int64)

    # Ask the zone once a day, and for each quarter-hour only on the days when its answer changes.
    days = np.arange(moments.min() // DAY, moments.max() // DAY + 2) * DAY
    changing = days[:-1][np.diff(offsets(days)) != 0]
    marks = np.append(days[0], changing[:, None] + np.arange(_QUARTER, DAY + 1, _QUARTER))
    return moments + offsets(marks)[np.searchsorted(marks, moments, "right") - 1]


@lru_cache(maxsize=16)
def local_start(series: PriceSeries) -> Ints:
    """Each interval's start by the market's clock; read-only."""
    local = local_clock(series.start, series.timezone)
    local.flags.writeable = False
    return local


@lru_cache(maxsize=16)
def local_months(series: PriceSeries) -> Ints:
    """Each interval's month by the local clock, as 12 × year + month − 1; read-only."""
    months = local_start(series).astype("datetime64[s]").astype("datetime64[M]").astype(np.int64)
    months += 12 * 1970
    months.flags.writeable = False
    return months
