"""How the policy changes with volatility."""

import math

from headrace.core import progress
from headrace.core.models.sizing.result import SizingResult


def at_volatility(result: SizingResult, volatility: float) -> SizingResult:
    return result.scenario.model_copy(update={"volatility": volatility}).solve()


def across_volatility(result: SizingResult, volatilities: list[float]) -> list[SizingResult]:
    results = []
    for done, volatility in enumerate(volatilities):
        progress.report(done / len(volatilities), "Solving at each volatility")
        results.append(at_volatility(result, volatility))
    return results


def is_built(result: SizingResult, technology: int) -> bool:
    """Whether there is a price at which to build this technology today."""
    return any(region.technology == technology for region in result.regions)


def dropout_volatility(
    result: SizingResult, technology: int, low: float, high: float, within: float
) -> float:
    """Where a technology that is built at volatility `low`, and not at `high`, drops out."""
    while high - low > within:
        middle = (low + high) / 2
        built = is_built(at_volatility(result, middle), technology)
        low, high = (middle, high) if built else (low, middle)
    return (low + high) / 2


def limiting_volatility(result: SizingResult) -> float | None:
    """The volatility at which a plant of unlimited size loses its threshold, if there is one."""
    power, market = max(project.power for project in result.projects), result.market
    room = market.discount_rate - power * market.drift
    return math.sqrt(2 * room / (power * (power - 1))) if power > 1 and room > 0 else None
