"""One series from intervals that may repeat or overlap."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from headrace.core.arrays import Floats, Ints
from headrace.core.errors import InputError
from headrace.core.prices.reading.base import counted
from headrace.core.prices.reading.times.intervals import Intervals


@dataclass(frozen=True, eq=False)
class Joined:
    start: Ints
    seconds: Ints
    value: Floats
    duplicates: int
    notes: tuple[str, ...]


def join(parts: Sequence[Intervals], tolerance: float) -> Joined:
    """Repeats are dropped, and so are means of finer intervals. Values that disagree are refused.

    Values within `tolerance` agree, since one export may be rounded and another not.
    """
    start, seconds, value = (
        np.concatenate([getattr(part, name) for part in parts])
        for name in ("start", "seconds", "value")
    )
    order = np.lexsort((-seconds, start))
    start, seconds, value = start[order], seconds[order], value[order]

    def conflict(one: int, other: int, problem: str) -> InputError:
        places = [_place(parts, int(order[at])) for at in (one, other)]
        when = str(np.datetime64(int(start[other]), "s"))[:16].replace("T", " ")
        return InputError(
            f"Two rows {problem} {when} UTC: {value[one]:g} in {places[0]}, and {value[other]:g} "
            f"in {places[1]}. Remove one, or import different markets one at a time. If it is the "
            "hour when clocks go back, check the time zone."
        )

    repeat = np.append(False, (np.diff(start) == 0) & (np.diff(seconds) == 0))
    differs = repeat & (np.abs(np.diff(value, prepend=0)) > tolerance + 1e-6 * np.abs(value))
    if differs.any():
        raise conflict(int(differs.argmax()) - 1, int(differs.argmax()), "disagree about")
    order, start, seconds, value = (each[~repeat] for each in (order, start, seconds, value))
    notes = [f"Left out as exact repeats: {counted(int(repeat.sum()), 'row')}."] * bool(
        repeat.any()
    )
    end = start + seconds
    coarse = np.append(start[1:] < end[:-1], False)
    if coarse.any():
        rows = np.flatnonzero(coarse)
        after = np.searchsorted(start, end[rows])
        time, amount = (
            np.cumsum(np.append(0, each * ~coarse)) for each in (seconds, seconds * value)
        )
        covered = time[after] - time[rows]
        mean = (amount[after] - amount[rows]) / np.maximum(covered, 1)
        fits = (covered == seconds[rows]) & (end[after - 1] == end[rows])
        wrong = ~fits | (np.abs(mean - value[rows]) > 2 * tolerance + 1e-6 * np.abs(mean))
        if wrong.any():
            at = int(rows[wrong.argmax()])
            raise conflict(at, at + 1, "of different lengths overlap and disagree at")
        notes.append(f"Left out as means of finer intervals: {counted(rows.size, 'row')}.")
    dropped = int(repeat.sum() + coarse.sum())
    return Joined(start[~coarse], seconds[~coarse], value[~coarse], dropped, tuple(notes))


def _place(parts: Sequence[Intervals], at: int) -> str:
    for part in parts:
        if at < part.index.size:
            break
        at -= part.index.size
    return part.table.place(part.index[at])
