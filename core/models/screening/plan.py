"""The operating plan of an average day: its dearest time paired with its cheapest."""

from dataclasses import dataclass

import numpy as np

from headrace.core.arrays import Floats

_NOISE_HOURS = 1e-9


@dataclass(frozen=True, eq=False)
class Plan:
    """One entry for each increment, until the day is full. Revenue is per MW and day."""

    pumped_hours: Floats  # in all, at the end of the increment
    generated_hours: Floats
    pumping_price: Floats
    generating_price: Floats
    margin: Floats  # the increment's revenue per MWh sold; never rises

    @property
    def increments(self) -> Floats:
        return np.diff(self.generated_hours, prepend=0) * self.margin

    @property
    def cumulative(self) -> Floats:
        return self.increments.cumsum()

    @property
    def average_margin(self) -> Floats:
        return self.cumulative / self.generated_hours

    @property
    def paying(self) -> int:
        """How many increments earn something. The plant stops after them."""
        return int(np.count_nonzero(self.margin > 0))

    @property
    def pumping_hours(self) -> float:
        return float(self.pumped_hours[: self.paying].max(initial=0))

    @property
    def generating_hours(self) -> float:
        return float(self.generated_hours[: self.paying].max(initial=0))

    @property
    def revenue_per_mw(self) -> float:
        return float(self.increments[: self.paying].sum())

    def revenue_within(self, hours: float) -> float:
        """The revenue of a plant that can generate for no more than `hours` a day."""
        run = np.diff(np.minimum(self.generated_hours, hours), prepend=0)
        return float(run @ np.maximum(self.margin, 0))


def operating_plan(prices: Floats, efficiency: float, charge_per_mwh: float = 0.0) -> Plan:
    """The plan for a day of equal steps, at equal pumping and generating power.

    An increment ends where either side has used up a step, so both its prices are constant.
    """
    ascending, step = np.sort(prices), 24 / len(prices)
    full = 24 / (1 + efficiency)  # pumping hours that, with their generation, fill the day
    edges = step * np.arange(1, ascending.size + 1)
    ends = np.unique(np.minimum(np.concatenate([edges, edges / efficiency]), full))
    ends = ends[np.diff(ends, append=np.inf) > _NOISE_HOURS]
    middles = ends - np.diff(ends, prepend=0) / 2
    cheap = ascending[(middles / step).astype(int)]
    dear = ascending[::-1][(middles * efficiency / step).astype(int)]
    # Rounded, so that the noise of averaging a flat price does not count as a spread.
    margin = np.round(dear - charge_per_mwh - cheap / efficiency, 10)
    return Plan(ends, ends * efficiency, cheap, dear, margin)


def weekly_mean(weekday: float, weekend: float) -> float:
    """The mean day of five weekdays and two weekend days."""
    return (5 * weekday + 2 * weekend) / 7
