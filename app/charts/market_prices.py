"""Charts of what drives the value of storage in a market."""

import numpy as np

from headrace.app.charts import palette
from headrace.app.charts.spec import Axis, Chart, Line
from headrace.app.numbers import number, symbol
from headrace.core.arrays import Floats
from headrace.core.prices.profiles import DayProfiles

CLOCK = Axis("Hour of the day, local time", whole=True, limits=(0, 24))


def price_axis(currency: str, what: str = "Price") -> Axis:
    return Axis(f"{what} ({symbol(currency)}/MWh)")


def per_mwh(price: float, currency: str) -> str:
    """A price in a sentence, such as "78.5 €/MWh"."""
    return f"{number(price)}\N{NO-BREAK SPACE}{symbol(currency)}/MWh"


def clock_time(hour: float) -> str:
    """18.25 as "18:15"."""
    return "{:02d}:{:02d}".format(*divmod(round(hour * 60), 60))


def profile_chart(profiles: DayProfiles, currency: str) -> Chart:
    """The average weekday and weekend day."""
    days = [("Weekday", profiles.weekday), ("Weekend", profiles.weekend)]
    lines = [
        _day_line(name, prices, palette.nth(index))
        for index, (name, prices) in enumerate(days)
        if np.isfinite(prices).any()
    ]
    weekdays = np.isfinite(profiles.weekday).any()
    kind, prices = ("weekday", profiles.weekday) if weekdays else ("weekend day", profiles.weekend)
    if swing := _swing(prices):
        low, high = (profiles.hours[pick(prices)] for pick in (np.nanargmin, np.nanargmax))
        title = (
            f"An average {kind} is {per_mwh(swing, currency)} dearer at {clock_time(high)} "
            f"than at {clock_time(low)}"
        )
    else:
        title = f"The price is the same all through an average {kind}"
    return Chart(title, CLOCK, price_axis(currency), lines)


def _day_line(name: str, prices: Floats, colour: str) -> Line:
    hours = np.linspace(0, 24, prices.size + 1)
    return Line(name, hours, np.append(prices, prices[-1]), colour, steps=True)


def _swing(prices: Floats) -> float:
    """Dearest less cheapest, without the rounding noise of averaging."""
    known = prices[np.isfinite(prices)]
    return round(float(np.ptp(known)), 6) if known.size else 0.0
