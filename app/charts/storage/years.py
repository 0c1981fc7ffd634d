"""How the years of a valuation are named: by the calendar if the scenario gives a first year."""

import numpy as np

from headrace.app.charts.spec import Axis
from headrace.core.arrays import Ints
from headrace.core.models.storage import StorageResult


def year_name(result: StorageResult, date: int) -> str:
    """Decision date 0 as "2027" or "year 1"."""
    first = result.scenario.option.first_year
    return str(first + date) if first else f"year {date + 1}"


def year_numbers(result: StorageResult, count: int) -> Ints:
    """The first `count` years, for an axis."""
    return (result.scenario.option.first_year or 1) + np.arange(count)


def year_axis(result: StorageResult, title: str = "Year of the decision") -> Axis:
    return Axis(title if result.scenario.option.first_year else f"{title} (1 is now)", whole=True)


def likely_date(result: StorageResult) -> int:
    """The mean date of building, or the last date if nothing is built."""
    return round(result.mean_invest_year or result.scenario.option.decision_years) - 1


def likely_time(result: StorageResult) -> str:
    """Such as "in 2034" if most paths that build do so then, or else "around 2034"."""
    by_date = result.valuation.chances.sum(axis=1)
    if by_date.max() > by_date.sum() / 2:
        return f"in {year_name(result, int(by_date.argmax()))}"
    return f"around {year_name(result, likely_date(result))}"
