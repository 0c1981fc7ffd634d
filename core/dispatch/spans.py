"""Years as a planner meets them: which carry on from which, and what is known around each."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from headrace.core.arrays import Floats, Ints
from headrace.core.dispatch.plant import DispatchRules, Unit
from headrace.core.prices.years import HOUR, PriceYear

REMEMBERED_HOURS = 336
NONE: Floats = np.empty(0)


@dataclass(frozen=True, eq=False)
class Stage:
    """Steps to dispatch, with the prices before and after them that the planner can see."""

    price: Floats
    cap_mw: Floats  # on pumping, one for each price; empty if there is none
    inflow_mw: Floats  # from `first` to the end of the last plan; empty if there is none
    per_hour: int  # steps
    first: int  # the index in `price` of the first step to dispatch
    months: Ints  # their edges, in steps from `first`
    means: Floats  # of the prices: in the month before, in each month, and in the month after

    @property
    def steps(self) -> int:
        return int(self.months[-1])


@dataclass(frozen=True)
class Window:
    """One plan of a stage, in steps. The kernel has its own compiled form of this."""

    done: int  # dispatched before it
    now: int  # the index of its first price
    known: int
    carried: int  # out, before the next plan is made
    horizon: int
    day: int

    def outlook(self, values: Floats) -> Floats:
        """`values` over the horizon as the planner sees them: known, and then forecast."""
        if not values.size:
            return values
        week, end = 7 * self.day, self.now + self.known
        ahead = np.arange(self.horizon - self.known)
        latest = end - week + ahead % week
        before = np.where(latest >= week, latest - week, latest)
        forecast = (values.take(latest, mode="clip") + values.take(before, mode="clip")) / 2
        if end < week:
            last_day = values[max(end - self.day, 0) : end]
            forecast = np.where(latest < 0, last_day[ahead % last_day.size], forecast)
        return np.concatenate((values[self.now : end], forecast))

    def data(self, stage: Stage) -> tuple[Floats, Floats, Floats]:
        """The plan's prices, pump caps and inflow."""
        inflow = stage.inflow_mw[self.done : self.done + self.horizon]
        return self.outlook(stage.price), self.outlook(stage.cap_mw), inflow


def windows(stage: Stage, rules: DispatchRules) -> Iterator[Window]:
    """The plans of a stage: one each midnight, and one whenever the known prices run out."""
    day, done = 24 * stage.per_hour, 0
    while done < stage.steps:
        now = stage.first + done
        known = min(rules.known_hours * stage.per_hour, stage.price.size - now)
        carried = min(known, day - done % day)
        yield Window(done, now, known, carried, rules.horizon_hours * stage.per_hour, day)
        done += carried


def runs(years: Sequence[PriceYear]) -> list[range]:
    """The positions of each run of adjacent years."""
    starts = [i for i in range(len(years)) if i == 0 or years[i].year != years[i - 1].year + 1]
    return [range(a, b) for a, b in zip(starts, [*starts[1:], len(years)], strict=True)]


def resampled(values: Floats, per_hour: int, wanted: int) -> Floats:
    """Whole hours of prices or power, at `wanted` steps an hour: repeated, or averaged."""
    if per_hour == wanted:
        return values
    common = int(np.lcm(per_hour, wanted))
    fine = np.repeat(values, common // per_hour)
    return np.asarray(fine.reshape(-1, common // wanted).mean(axis=1))


def rolling_stage(
    years: Sequence[PriceYear],
    run: range,
    at: int,
    inflow_mw: tuple[float, ...],
    rules: DispatchRules,
    prices: Sequence[Floats],
    caps_mw: Sequence[Floats] | None,
) -> Stage:
    """Year `at` of `run`, after the last two weeks of the year before and with what its last plans
    know of the next."""
    year, rate = years[at], per_hour(years[at])

    def around(values: Sequence[Floats]) -> Floats:
        before = after = NONE
        if at - 1 in run:
            theirs = per_hour(years[at - 1])
            before = resampled(values[at - 1][-REMEMBERED_HOURS * theirs :], theirs, rate)
        if at + 1 in run:
            theirs = per_hour(years[at + 1])
            after = resampled(values[at + 1][: rules.known_hours * theirs], theirs, rate)
        return np.concatenate((before, values[at], after), dtype=float)

    inflow = NONE
    if any(inflow_mw):
        inflow = np.resize(by_step(year, inflow_mw), year.price.size + rules.horizon_hours * rate)
    first = REMEMBERED_HOURS * rate if at - 1 in run else 0
    cap = NONE if caps_mw is None else around(caps_mw)
    before, own, after = (
        monthly_means(years[i if i in run else at]) for i in range(at - 1, at + 2)
    )
    means = np.concatenate((before[-1:], own, after[:1]))
    return Stage(around(prices), cap, inflow, rate, first, year.month_starts, means)


def whole_stage(
    years: Sequence[PriceYear], run: range, unit: Unit, caps_mw: Sequence[Floats] | None
) -> Stage:
    """All of `run` at its finest step, for perfect foresight."""
    price = end_to_end(years, run, [year.price for year in years])
    cap = inflow = NONE
    if caps_mw is not None:
        cap = end_to_end(years, run, caps_mw)
    if any(unit.inflow_mw):
        inflow = end_to_end(years, run, [by_step(year, unit.inflow_mw) for year in years])
    return Stage(price, cap, inflow, finest(years, run), 0, np.array([0, price.size]), np.zeros(3))


def end_to_end(years: Sequence[PriceYear], run: range, values: Sequence[Floats]) -> Floats:
    """The `values` of the years in `run` as one array, at their finest step."""
    parts = [resampled(values[at], per_hour(years[at]), finest(years, run)) for at in run]
    return np.concatenate(parts, dtype=float)


def finest(years: Sequence[PriceYear], run: range) -> int:
    """The fewest steps an hour that fit every year of `run`."""
    return int(np.lcm.reduce([per_hour(years[at]) for at in run]))


def per_hour(year: PriceYear) -> int:
    """The year's steps in an hour."""
    return HOUR // year.step_seconds


def by_step(year: PriceYear, monthly: Sequence[float] | Floats) -> Floats:
    """One value, or one for each month, in each step of `year`."""
    return np.repeat(np.resize(monthly, 12), np.diff(year.month_starts))


@lru_cache(maxsize=128)
def monthly_means(year: PriceYear) -> Floats:
    """The mean price of each month."""
    starts = year.month_starts
    return np.asarray(np.add.reduceat(year.price, starts[:-1]) / np.diff(starts))
