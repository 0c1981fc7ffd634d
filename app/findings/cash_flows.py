"""The cash-flow topic, for any model that appraises a plant."""

from collections.abc import Callable, Sequence

from headrace.app.charts.cash_flows import (
    cash_chart,
    metrics_table,
    npv_histogram,
    payback_chart,
    statement_table,
)
from headrace.app.charts.spec import Exhibit
from headrace.app.findings.base import Choice, Topic
from headrace.core.finance.appraisal import Appraisal
from headrace.core.finance.terms import Finance


def cash_flow_topic(
    appraisal_of: Callable[[int], Appraisal],
    names: Sequence[str],
    currency: str,
    *,
    default: int = 0,
    first_year: int | None = None,
) -> Topic:
    """Cash flows, metrics and statement of one of the plants in `names`, picked by its position."""

    def build(index: int, nominal: bool) -> list[Exhibit]:
        appraisal, name = appraisal_of(index), names[index]
        risk = [npv_histogram(appraisal, currency, name)] if appraisal.path_npv.size > 1 else []
        return [
            cash_chart(appraisal, currency, name, nominal, first_year),
            payback_chart(appraisal, currency, name, first_year),
            metrics_table(appraisal, currency, name),
            *risk,
            statement_table(appraisal, currency, nominal, first_year),
        ]

    money = {False: "Real: today's money", True: "Nominal: money of the day"}
    choices = [
        Choice("Plant", range(len(names)), default, text=names.__getitem__),
        Choice("Money", list(money), False, text=money.__getitem__),
    ]
    return Topic("Cash flows", build, choices)


def currency_warnings(finance: Finance, currency: str) -> list[str]:
    """A warning if the costs were written in another currency than the prices are in."""
    written = finance.cost_currency.upper()
    if not written or not currency or written == currency:
        return []
    warning = (
        f"The costs were written in {written} and the prices are in {currency}. Nothing is "
        f"converted: enter the costs in {currency}, and change their currency under Finance."
    )
    return [warning]
