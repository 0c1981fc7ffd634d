"""How long each interval is, where the file gives only one time for it."""

import numpy as np

from headrace.core.arrays import Bools, Ints
from headrace.core.prices.reading.base import DAY, HOUR

_RUN = 6  # so many equal spacings in a row are a step; fewer are gaps
_PERIODS_AN_HOUR = np.array([1, 2, 4, 6, 12])


def spacing_lengths(moments: Ints, *, ending: bool, longest: int) -> Ints:
    """The length of the interval that each moment begins or ends; 0 if there is only one.

    The step may change along the way. A wider spacing is a gap, unless it lasts and is at most
    `longest`, or is the usual one.
    """
    unique, place = np.unique(-moments if ending else moments, return_inverse=True)
    spacing = np.diff(unique)
    if not spacing.size:
        return np.zeros_like(moments)
    values, counts = np.unique(spacing, return_counts=True)
    usual = values[counts.argmax()]
    edges = np.flatnonzero(np.diff(spacing, prepend=0, append=0))
    lasting = np.repeat(np.diff(edges) >= _RUN, np.diff(edges))
    lasting &= (spacing <= max(longest, usual)) | (spacing >= DAY)
    step = np.where(lasting, spacing, usual)
    if lasting.any():
        step = _carried(step, lasting)
    # A few finer intervals at an end, too few to be a run, keep their spacing to the last.
    length = np.minimum(np.append(spacing, spacing[-1]), np.append(step, step[-1]))
    length[1:] = np.where(
        np.append(lasting[1:], False), length[1:], np.minimum(length[1:], spacing)
    )
    return np.asarray(length[place])


def period_lengths(day: Ints, number: Ints) -> Ints:
    """The length of periods that are numbered from 1 each day, from how many the day has.

    A day that stops early takes the length of the whole days before it.
    """
    days, place = np.unique(day, return_inverse=True)
    highest = np.zeros(days.size, np.int64)
    np.maximum.at(highest, place, number)
    fitting = np.minimum(np.searchsorted(25 * _PERIODS_AN_HOUR, highest), _PERIODS_AN_HOUR.size - 1)
    per_hour = _PERIODS_AN_HOUR[fitting]
    whole = highest >= 23 * per_hour
    # Half of a quarter-hourly day looks like a whole half-hourly one.
    whole[1:] &= (per_hour[1:] >= per_hour[:-1]) | (per_hour[1:] == np.append(per_hour[2:], 0))
    carried = _carried(per_hour, whole) if whole.any() else per_hour.max()
    return np.asarray(HOUR // np.maximum(per_hour, carried))[place]


def calendar_lengths(wall: Ints) -> tuple[Ints, Ints] | None:
    """The starts and lengths of monthly values, whichever day names each; None for others."""
    spacing = np.diff(np.unique(wall))
    if not spacing.size or not 28 * DAY - HOUR <= np.median(spacing) <= 31 * DAY + HOUR:
        return None
    month = wall.astype("datetime64[s]").astype("datetime64[M]")
    if np.unique(month).size <= spacing.size:  # every four weeks
        return None
    start, end = (each.astype("datetime64[s]").astype(np.int64) for each in (month, month + 1))
    return start, end - start


def _carried(values: Ints, valid: Bools) -> Ints:
    """Each value, or the last valid one before it; at the start, the first valid one."""
    places = np.where(valid, np.arange(valid.size), valid.argmax())
    return np.asarray(values[np.maximum.accumulate(places)])
