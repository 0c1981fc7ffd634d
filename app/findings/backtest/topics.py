"""The tabs of a backtest."""

import numpy as np

from headrace.app.charts.backtest import earnings, trajectories
from headrace.app.charts.market_prices import profile_chart
from headrace.app.charts.spec import Exhibit
from headrace.app.findings.base import Choice, Topic
from headrace.app.findings.cash_flows import cash_flow_topic
from headrace.core.models.backtest import analyses
from headrace.core.models.backtest.result import BacktestResult
from headrace.core.prices.profiles import day_profiles


def topics(result: BacktestResult) -> list[Topic]:
    currency, units = result.currency, [size.unit for size in result.sizes]
    names = [unit.name for unit in units]
    size = Choice("Size", range(len(names)), 0, text=names.__getitem__)

    def revenue(index: int) -> list[Exhibit]:
        months = [earnings.month_by_month(result, index)] if len(result.years) > 2 else []
        charts = [earnings.by_year(result, index), earnings.by_month(result, index)]
        return [*charts, earnings.sizes_table(result), *months]

    def fortnight(first_day: str, foresight: bool) -> list[Exhibit]:
        days = analyses.fortnight(result, np.datetime64(first_day), foresight)
        return [
            trajectories.price_chart(days, currency),
            trajectories.power_chart(days, units),
            trajectories.level_chart(days, units),
        ]

    def waterfall(index: int) -> list[Exhibit]:
        return [earnings.waterfall_chart(analyses.waterfall(result, index), names[index], currency)]

    def reservoir() -> list[Exhibit]:
        return [earnings.reservoir_chart(result, analyses.revenue_by_reservoir(result))]

    def prices() -> list[Exhibit]:
        profiles = day_profiles(result.history.series, result.years, native=True)
        return [profile_chart(profiles, currency)]

    def check(index: int, year: int) -> list[Exhibit]:
        earned = analyses.highs_check(result, index, year)
        return [earnings.check_table(earned, names[index], year, currency)]

    plans = {False: "Planned day by day", True: "Perfect foresight"}
    plan = Choice("Plan", list(plans), False, text=plans.__getitem__)
    year = Choice("Year", result.years, result.years[-1])
    return [
        Topic("Revenue", revenue, [size]),
        Topic("Ceiling to net", waterfall, [size]),
        Topic("A fortnight", fortnight, [_first_day(result), plan]),
        Topic("Reservoir size", reservoir),
        Topic("Daily prices", prices),
        cash_flow_topic(result.cash_flows, names, currency),
        Topic("Solver check", check, [size, year], action="Check this year with HiGHS"),
    ]


def _first_day(result: BacktestResult) -> Choice:
    """Any day; at first the last year's first Monday of March, so that no slider moves it."""
    monday = np.busday_offset(f"{result.years[-1]}-03", 0, roll="forward", weekmask="Mon")
    days = np.datetime_as_string(analyses.fortnight_starts(result)).tolist()
    return Choice("Two weeks from", days, str(monday), slider=True)
