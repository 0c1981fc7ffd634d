"""Monthly revenue of a unit. This is the way into dispatch for the models.

Every function takes years in any order, with repeats. A year that follows its calendar predecessor
carries on from it, with its level and its last two weeks of prices; any other starts afresh.
For step-by-step trajectories see `schedule.rolling` and `schedule.perfect`.
"""

import hashlib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, fields
from functools import lru_cache

import numpy as np

from headrace.core.arrays import Floats
from headrace.core.cache import cached
from headrace.core.dispatch import schedule
from headrace.core.dispatch.plant import DispatchRules, Unit
from headrace.core.dispatch.schedule import Schedule
from headrace.core.parallel import parallel_map
from headrace.core.prices.years import PriceYear


@dataclass(frozen=True, eq=False)
class Monthly:
    """Totals as [..., year, month] arrays, at the market's end of the line, after availability."""

    cash: Floats  # sales less purchases, fees, variable cost and price impact
    bought_mwh: Floats
    sold_mwh: Floats
    purchases: Floats  # paid for the energy bought, with its fee and its price impact
    impact: Floats  # lost to the plant's own effect on prices, buying and selling


def rolling_revenue(years: Sequence[PriceYear], unit: Unit, rules: DispatchRules) -> Monthly:
    """Rolling dispatch on historical prices, as [year, month]. Cached."""
    key = ("rolling revenue", years_key(years), unit, rules)
    return Monthly(**cached(key, lambda: vars(path_revenue(years, unit, rules))))


def perfect_revenue(years: Sequence[PriceYear], unit: Unit, rules: DispatchRules) -> Monthly:
    """Dispatch with perfect foresight over each run of years, as [year, month]. Cached."""
    key = ("perfect revenue", years_key(years), unit, rules)
    return Monthly(
        **cached(key, lambda: vars(account(years, unit, schedule.perfect(years, unit, rules))))
    )


def stretched_revenue(
    years: Sequence[PriceYear], unit: Unit, rules: DispatchRules, betas: Floats
) -> Monthly:
    """`path_revenue` for each entry of `betas`, as [entry, year, month]. Cached, on all cores.

    `betas` is [entry], [entry, month] or [entry, year, month].
    """
    betas = np.asarray(betas, dtype=float)

    def compute() -> dict[str, Floats]:
        each = parallel_map(
            lambda beta: path_revenue(years, unit, rules, beta), betas, "Dispatching the plant"
        )
        return {f.name: np.array([getattr(one, f.name) for one in each]) for f in fields(Monthly)}

    return Monthly(**cached(("stretched revenue", years_key(years), unit, rules, betas), compute))


def path_revenue(
    years: Sequence[PriceYear], unit: Unit, rules: DispatchRules, beta: Floats | float = 1.0
) -> Monthly:
    """Rolling dispatch with prices stretched around each month's mean, as [year, month].

    `beta` is anything that broadcasts to [year, month]. Nothing is cached and one thread is used,
    with the GIL released: this is the entry for many paths inside `parallel_map`.
    """
    betas = np.broadcast_to(beta, (len(years), 12))
    prices = [stretched(year, row) for year, row in zip(years, betas, strict=True)]
    return account(years, unit, schedule.rolling(years, unit, rules, prices=prices), prices)


def stretched(year: PriceYear, beta: Floats) -> Floats:
    """The year's prices with each month's distances from its mean multiplied by that month's beta."""
    starts = year.month_starts
    steps = np.diff(starts)
    shift = np.add.reduceat(year.price, starts[:-1]) / steps * (1 - beta)
    return np.asarray(year.price * np.repeat(beta, steps) + np.repeat(shift, steps))


def account(
    years: Sequence[PriceYear],
    unit: Unit,
    schedules: Iterable[Schedule],
    prices: Sequence[Floats] | None = None,
) -> Monthly:
    """What `schedules` earn, one for each year, at `prices` or else the years' own."""
    totals = np.empty((len(fields(Monthly)), len(years), 12))
    delivered = 1 - unit.transmission_loss
    for at, (year, one) in enumerate(zip(years, schedules, strict=True)):
        price = year.price if prices is None else prices[at]
        bought, sold = one.pumped / delivered, one.generated * delivered
        raised = _impact(unit, bought, unit.pump_mw / delivered, year.step_hours)
        lowered = _impact(unit, sold, unit.power_mw * delivered, year.step_hours)
        purchases = bought * (price + unit.fee_per_mwh_bought) + raised
        cash = sold * (price - unit.cost_per_mwh_sold) - lowered - purchases
        columns = [cash, bought, sold, purchases, raised + lowered]
        totals[:, at] = np.add.reduceat(columns, year.month_starts[:-1], axis=1)
    return Monthly(*totals * unit.availability)


def years_key(years: Sequence[PriceYear]) -> list[str]:
    """What stands for these years in a cache key."""
    return [_digest(year) for year in years]


@lru_cache(maxsize=128)
def _digest(year: PriceYear) -> str:
    return f"{year.year} {hashlib.sha256(year.price.tobytes()).hexdigest()}"


def _impact(unit: Unit, mwh: Floats, most_mw: float, hours: float) -> Floats:
    if not unit.price_impact_per_gw or not most_mw:
        return np.zeros_like(mwh)
    tranche = most_mw * hours / unit.tranches
    whole = np.floor(mwh / tranche)
    square = tranche * ((2 * whole + 1) * mwh - whole * (whole + 1) * tranche)
    return np.asarray(unit.price_impact_per_gw / 1000 / hours * square)
