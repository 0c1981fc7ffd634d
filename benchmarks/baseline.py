"""The unit of all speed figures: one plant-year of rolling dispatch in HiGHS.

The model is built once and warm-started each day, on one thread.
"""

from benchmarks.harness import seconds
from headrace.core.dispatch import highs, schedule
from headrace.core.dispatch.plant import DispatchRules, Unit
from headrace.core.prices.source import PriceSource, load_history
from headrace.core.prices.years import PriceYear

UNIT = Unit(power_mw=1000, reservoir_mwh=10_000, pump_efficiency=0.89, generator_efficiency=0.9)
RULES = DispatchRules()


def german_2018() -> PriceYear:
    return load_history(PriceSource(years=(2018,))).years[0]


def baseline_seconds() -> float:
    years = [german_2018()]
    return seconds(lambda: list(schedule.rolling(years, UNIT, RULES, solver=highs.roll)), 3)
