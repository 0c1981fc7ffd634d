"""One plan as a linear programme in HiGHS. It shares no arithmetic with the kernel, to check it."""

from collections.abc import Sequence

import highspy
import numpy as np
from numpy.typing import NDArray

from headrace.core.arrays import Floats
from headrace.core.dispatch.plant import Unit
from headrace.core.dispatch.schedule import Schedule
from headrace.core.errors import InputError

MOST_VARIABLES = 500_000

Indices = NDArray[np.int32]
Term = tuple[Indices, float]
"""Columns as [row] or [row, several], and their coefficient."""


def check_size(steps: int, unit: Unit) -> None:
    """Refuse a programme that would not fit in memory."""
    if steps * unit.tranches > MOST_VARIABLES:
        raise InputError(
            f"found {steps:,} steps in a row, times {unit.tranches} for the tranches of price "
            f"impact; HiGHS is given at most {MOST_VARIABLES:,}. Choose fewer years or longer "
            "steps, or leave out any price impact.",
            "prices.years",
        )


def run_surely(highs: highspy.Highs) -> highspy.HighsModelStatus:
    """Solve, and again from nothing if a warm start stalls."""
    highs.run()
    if highs.getModelStatus() == highspy.HighsModelStatus.kUnknown:
        highs.clearSolver()
        highs.run()
    return highs.getModelStatus()


class Programme:
    """Built once for a unit and a number of steps. `load` changes only costs and bounds, so each
    solve starts from the basis of the one before."""

    def __init__(self, unit: Unit, steps: int, per_hour: int) -> None:
        check_size(steps, unit)
        self.unit, self.steps, self.hours = unit, steps, 1 / per_hour
        self.highs = highspy.Highs()  # type: ignore[no-untyped-call]
        self.highs.setOptionValue("output_flag", False)
        self.highs.setOptionValue("threads", 1)
        self.most_pumped, self.most_generated = unit.pump_mw / per_hour, unit.power_mw / per_hour
        self.bottom = unit.min_level * unit.reservoir_mwh
        parts = unit.tranches
        self.pumped = self.columns(steps * parts, self.most_pumped / parts).reshape(steps, parts)
        self.generated = self.columns(steps * parts, self.most_generated / parts).reshape(steps, -1)
        self.level = self.columns(steps + 1, unit.reservoir_mwh, self.bottom)  # from the start
        self.kept = self.columns(steps if any(unit.inflow_mw) else 0, 0)  # inflow less spill
        self.missed = self.columns(2, np.inf)  # the end level, from below and from above
        flows = [
            (self.pumped, unit.pump_efficiency),
            (self.generated, -1 / unit.generator_efficiency),
            (self.kept, 1),
        ]
        self.rows([*flows, (self.level[:-1], 1), (self.level[1:], -1)], 0, 0)
        ends = [(self.level[-1:], 1), (self.missed[:1], 1), (self.missed[1:], -1)]
        self._end = int(self.rows(ends, 0, 0)[0])
        if unit.mode != "simultaneous" and unit.pump_mw:
            both = [(self.pumped, 1 / unit.pump_power_ratio), (self.generated, 1)]
            self.rows(both, -np.inf, self.most_generated)

    def columns(self, count: int, upper: float, lower: float = 0.0) -> Indices:
        """Add variables."""
        first = self.highs.getNumCol()
        self.highs.addVars(count, np.full(count, float(lower)), np.full(count, float(upper)))
        return np.arange(first, first + count, dtype=np.int32)

    def rows(self, terms: Sequence[Term], lower: float, upper: float) -> Indices:
        """Add constraints on sums of terms."""
        count, first = len(terms[0][0]), self.highs.getNumRow()
        blocks = [columns.reshape(count, -1) for columns, _ in terms]
        index = np.hstack(blocks)
        weights = np.repeat([float(w) for _, w in terms], [block.shape[1] for block in blocks])
        starts = np.arange(count, dtype=np.int32) * weights.size
        bounds = np.full(count, float(lower)), np.full(count, float(upper))
        self.highs.addRows(
            count, *bounds, index.size, starts, index.ravel(), np.tile(weights, count)
        )
        return np.arange(first, first + count, dtype=np.int32)

    def charge(self, columns: Indices, costs: Floats) -> None:
        """Set what each unit of these variables costs."""
        self.highs.changeColsCost(columns.size, columns.ravel(), costs.ravel())

    def limit(self, columns: Indices, upper: Floats) -> None:
        """Keep these variables between 0 and `upper`."""
        lower = np.zeros(columns.size)
        self.highs.changeColsBounds(columns.size, columns.ravel(), lower, upper.ravel())

    def load(
        self, price: Floats, cap_mw: Floats, inflow_mw: Floats, start_mwh: float, end_mwh: float
    ) -> None:
        """Set the data of one plan. `cap_mw` and `inflow_mw` may be empty."""
        unit, parts = self.unit, self.unit.tranches
        delivered = 1 - unit.transmission_loss
        move = unit.price_impact_per_gw / 1000 * (2 * np.arange(parts) + 1) / parts
        paid = price[:, None] + (unit.fee_per_mwh_bought + move * unit.pump_mw / delivered)
        got = price[:, None] - (unit.cost_per_mwh_sold + move * unit.power_mw * delivered)
        self.charge(self.pumped, paid / delivered)
        self.charge(self.generated, -got * delivered)
        largest = max(np.abs(paid).max(), np.abs(got).max(), 1.0)
        self.dearest = float(largest / delivered / unit.pump_efficiency)  # of a stored MWh
        # Dearer than any trade, so that the end level is missed only where it is out of reach.
        self.charge(self.missed, np.full(2, 10 * self.dearest + 1000))
        if cap_mw.size:
            tranche = self.most_pumped / parts
            allowed = cap_mw[:, None] * self.hours - tranche * np.arange(parts)
            self.limit(self.pumped, np.clip(allowed, 0, tranche))
        if self.kept.size:
            self.limit(self.kept, inflow_mw * self.hours)
        self.highs.changeColBounds(int(self.level[0]), start_mwh, start_mwh)
        self.highs.changeRowBounds(self._end, end_mwh, end_mwh)

    def solve(self) -> Floats:
        """The value of each variable at the optimum."""
        if (status := run_surely(self.highs)) != highspy.HighsModelStatus.kOptimal:
            raise RuntimeError(f"HiGHS stopped: {self.highs.modelStatusToString(status)}")
        return np.array(self.highs.getSolution().col_value)

    def schedule(self, values: Floats, steps: int) -> Schedule:
        """The first `steps` of a solution."""
        return Schedule(
            values[self.pumped[:steps]].sum(axis=1),
            values[self.generated[:steps]].sum(axis=1),
            values[self.level[1 : steps + 1]],
        )
