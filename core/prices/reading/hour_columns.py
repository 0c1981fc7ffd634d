"""Which columns of a table hold the time of day, where its dates do not."""

import re
from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from headrace.core.arrays import Ints
from headrace.core.prices.reading import words
from headrace.core.prices.reading.base import DAY, HOUR, MINUTE, NONE
from headrace.core.prices.reading.date_columns import whole_numbers
from headrace.core.prices.reading.numbers import read_numbers
from headrace.core.prices.reading.stamps import Stamps, read_stamps
from headrace.core.prices.reading.table import Table

_MOST_PERIODS = 300  # 5-minute periods in a day of 25 hours


@dataclass(frozen=True, eq=False)
class HourSource:
    """A column of clock times or of numbered hours or periods, with any that refines it."""

    columns: tuple[int, ...]
    label: str
    stamps: Stamps

    @property
    def ending(self) -> bool:
        named = words.END(self.label) and not words.START(self.label)
        return (named or "he" in self.stamps.words) and bool((self.stamps.length == NONE).all())


def hour_sources(table: Table, taken: Collection[int]) -> list[HourSource]:
    """All that could give the rows' times of day, the most reliable first."""
    found = [
        source
        for at, kind in enumerate(table.kinds)
        if at not in taken and kind not in ("date", "empty") and (source := _in_column(table, at))
    ]
    found.sort(
        key=lambda source: (
            not source.label or not _names_time(source.label),
            not (source.stamps.clock != NONE).any(),
            source.ending,
            -int(source.stamps.count.max()),
        )
    )
    if found and (refined := _with_minutes(table, found[0]) or _with_intervals(found)):
        found.insert(0, refined)
    return found


def _names_time(label: str) -> bool:
    timely = words.HOUR(label) or words.PERIOD(label) or words.START(label) or words.END(label)
    if timely or "time" in words.fold(label):
        return not (
            words.PRICE(label) or words.REPEAT_FLAG(label) or re.search("/ ?[MkK]W|€", label)
        )
    return False


def _in_column(table: Table, at: int) -> HourSource | None:
    column, label, kind = table.columns[at], table.labels[at], table.kinds[at]
    named = _names_time(label)
    if words.ASIDE(label) or words.ZONE(label) or (kind != "clock" and label and not named):
        return None
    stamps = read_stamps(column)
    if kind == "number":
        _mend_numbers(stamps, read_numbers(column).value)
    given = (stamps.clock != NONE) | (stamps.count != NONE)
    if 2 * given.sum() <= column.where(bool).sum():
        return None
    if not named and kind != "clock":  # without a name, only counting through the day tells
        steps = np.diff(stamps.count[given])
        counts = stamps.count.max() <= _MOST_PERIODS and stamps.count[given].min() in (0, 1)
        if not (counts and (steps == 1).sum() >= max(0.8 * (steps != 0).sum(), 20)):
            return None
    return HourSource((at,), label, stamps)


def _mend_numbers(stamps: Stamps, value: np.ndarray) -> None:
    """Times that pass for numbers: 1.0, 130 for 01:30, and a sheet's fractions of a day."""
    known = ~np.isnan(value) & (np.abs(value) <= 2400)
    number = value[known]
    if not number.size:
        return
    if (number == np.rint(number)).all():
        if number.max() > _MOST_PERIODS and (number % 100 < 60).all() and (number % 5 == 0).all():
            stamps.count[known] = NONE
            stamps.clock[known] = number // 100 * HOUR + number % 100 * MINUTE
        else:
            stamps.count[known], stamps.clock[known] = np.where(number < 0, NONE, number), NONE
    elif number.min() >= 0 and number.max() <= 1:
        stamps.count[known] = NONE
        stamps.clock[known] = np.rint(number * DAY / MINUTE) * MINUTE
    elif number.max() <= 24 and (number * 4 % 1 == 0).all():  # 13.5 is half past one
        stamps.count[known], stamps.clock[known] = NONE, number * HOUR


def _with_minutes(table: Table, hours: HourSource) -> HourSource | None:
    named = (at for at, label in enumerate(table.labels) if len(label) < 9 and words.MINUTE(label))
    at = next(named, None)
    if at is None or not 0 < hours.stamps.count.max() <= 24:
        return None
    minute, hour = whole_numbers(table.columns[at]), hours.stamps.count.astype(np.int64)
    if minute.max() <= 0:
        return None
    stamps = Stamps.empty(len(table))
    given = (hour != NONE) & (minute >= 0) & (minute <= 60)
    stamps.clock[given] = ((hour - _first(hour)) * HOUR + minute * MINUTE)[given]
    stamps.repeated = hours.stamps.repeated
    return HourSource((*hours.columns, at), "", stamps)


def _with_intervals(found: list[HourSource]) -> HourSource | None:
    """An hour, and the number of an interval within it."""
    hours = found[0]
    within = next((s for s in found[1:] if s.stamps.count.max() in (2, 4, 6, 12)), None)
    if within is None or not 12 < hours.stamps.count.max() <= 25:
        return None
    hour, interval = hours.stamps.count, within.stamps.count
    stamps = Stamps.empty(hour.size)
    given = (hour != NONE) & (interval >= 1)
    stamps.count[given] = (hour[given] - _first(hour)) * interval.max() + interval[given]
    stamps.repeated = hours.stamps.repeated
    return HourSource((*hours.columns, *within.columns), "", stamps)


def _first(hour: Ints) -> int:
    return 0 if (hour == 0).any() else 1
