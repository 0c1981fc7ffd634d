"""The facts by which a user judges whether a series was read rightly and is fit to value."""

from dataclasses import dataclass
from datetime import datetime
from zoneinfo import ZoneInfo

import numpy as np

from headrace.core.prices.series import PriceSeries
from headrace.core.prices.years import HOUR, complete_years, missing_hours

LISTED_GAPS = 10


@dataclass(frozen=True)
class Stretch:
    start: int  # Unix seconds
    hours: float


@dataclass(frozen=True)
class YearCover:
    year: int
    missing_hours: float
    complete: bool  # so little is missing that it is filled, and the year can be valued


@dataclass(frozen=True)
class Quality:
    """All times are Unix seconds. Figures rest on observed prices only: nothing is filled."""

    start: int
    end: int
    steps: tuple[tuple[int, int], ...]  # each step in seconds, and when it first occurs
    mean: float  # weighted by time
    minimum: float
    minimum_at: int  # the start of the first such interval
    maximum: float
    maximum_at: int
    negative_hours: float
    gap_count: int
    gap_hours: float
    longest_gaps: tuple[Stretch, ...]  # at most LISTED_GAPS, the longest first
    longest_flat: Stretch  # of one unchanging value, which is how some files hide a gap
    years: tuple[YearCover, ...]

    @property
    def hours(self) -> float:
        """From the first start to the last end, gaps included."""
        return (self.end - self.start) / HOUR

    @property
    def complete_years(self) -> tuple[int, ...]:
        return tuple(year.year for year in self.years if year.complete)


def assess(series: PriceSeries) -> Quality:
    """The quality report of a series."""
    start, seconds, end, price = series.start, series.seconds, series.end, series.price
    gaps = start[1:] - end[:-1]
    before = np.flatnonzero(gaps)
    longest = before[np.argsort(-gaps[before], kind="stable")[:LISTED_GAPS]]
    lengths, firsts = np.unique(seconds, return_index=True)
    runs = np.flatnonzero(np.append(True, (np.diff(price) != 0) | (gaps > 0)))
    held = np.add.reduceat(seconds, runs)
    complete = complete_years(series)
    return Quality(
        start=int(start[0]),
        end=int(end[-1]),
        steps=tuple((int(lengths[i]), int(start[firsts[i]])) for i in np.argsort(firsts)),
        mean=float(np.average(price, weights=seconds)),
        minimum=float(price.min()),
        minimum_at=int(start[price.argmin()]),
        maximum=float(price.max()),
        maximum_at=int(start[price.argmax()]),
        negative_hours=int(seconds[price < 0].sum()) / HOUR,
        gap_count=before.size,
        gap_hours=int(gaps.sum()) / HOUR,
        longest_gaps=tuple(Stretch(int(end[i]), int(gaps[i]) / HOUR) for i in longest),
        longest_flat=Stretch(int(start[runs[held.argmax()]]), int(held.max()) / HOUR),
        years=tuple(
            YearCover(int(year), hours, year in complete)
            for year, hours in missing_hours(series).items()
        ),
    )


def local_time(moment: int, timezone: str, *, clock: bool = True) -> str:
    """A Unix time as the market saw it: "12 Dec 2024 17:00", or its date alone."""
    local = datetime.fromtimestamp(int(moment), ZoneInfo(timezone))
    return f"{local.day} {local:%b %Y}" + (f" {local:%H:%M}" if clock else "")
