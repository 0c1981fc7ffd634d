"""The Python front of the kernel: units and stages in, arrays out."""

from functools import lru_cache

import numpy as np

from headrace.core.arrays import Floats, Ints
from headrace.core.dispatch import kernel
from headrace.core.dispatch.plant import DispatchRules, Unit
from headrace.core.dispatch.spans import Stage
from headrace.core.errors import InputError

MOST_FORESEEN = 8_000_000  # steps × tranches, at some 70 bytes each
_TOTALS = 5  # the fields of `revenue.Monthly`


def run(
    stage: Stage,
    unit: Unit,
    rules: DispatchRules,
    level_mwh: float,
    beta: Floats,
    *,
    foresight: bool = False,
) -> tuple[Floats, Floats]:
    """The flows and monthly totals of `kernel.dispatch`. Levels count from the minimum level."""
    if unit.mode == "exclusive":
        raise InputError(
            "found 'exclusive', which only the backtest can solve. Use 'shared' here, and carry "
            "the backtest's ratio of revenues over as finance.revenue_factor.",
            "plant.mode",
        )
    steps, rate = stage.steps, stage.per_hour
    if foresight and steps * unit.tranches > MOST_FORESEEN:
        raise InputError(
            f"found {steps:,} steps in a row, times {unit.tranches} for the tranches of price "
            f"impact; perfect foresight can hold {MOST_FORESEEN:,}. Choose fewer years.",
            "prices.years",
        )
    rolling = rules.known_hours * rate, rules.horizon_hours * rate, 24 * rate
    clock = kernel.Clock(stage.first, *((steps, 0, steps) if foresight else rolling))
    flows, totals = np.empty((3, steps)), np.empty((_TOTALS, stage.months.size - 1))
    series = stage.price, stage.cap_mw, stage.inflow_mw
    machine = _machine(unit, rate, rules.end_mwh(unit))
    kernel.dispatch(
        machine, clock, float(level_mwh), *series, stage.months, stage.means, beta, flows, totals
    )
    return flows, totals


def tally(
    unit: Unit, per_hour: int, months: Ints, price: Floats, pumped: Floats, generated: Floats
) -> Floats:
    """The monthly totals of any schedule."""
    if not months[-1] == price.size == pumped.size:  # the kernel does not check its indices
        raise ValueError("give one price and one flow for each step")
    flows = np.array([pumped * unit.pump_efficiency, generated / unit.generator_efficiency])
    totals = np.empty((_TOTALS, months.size - 1))
    kernel.tally(_machine(unit, per_hour, 0.0), price.astype(float), 0, months, flows, totals)
    return totals


@lru_cache(maxsize=256)
def _machine(unit: Unit, per_hour: int, end_mwh: float) -> kernel.Machine:
    bottom, delivered = unit.min_level * unit.reservoir_mwh, 1 - unit.transmission_loss
    pump_mw, turbine_mw = unit.pump_mw / unit.tranches, unit.power_mw / unit.tranches
    return kernel.Machine(
        room=float(unit.reservoir_mwh - bottom),
        end=float(end_mwh - bottom),
        rise=pump_mw * unit.pump_efficiency / per_hour,
        fall=turbine_mw / unit.generator_efficiency / per_hour,
        stored=float(delivered * unit.pump_efficiency),
        sold=float(delivered * unit.generator_efficiency),
        fee=float(unit.fee_per_mwh_bought),
        cost=float(unit.cost_per_mwh_sold),
        raises=unit.price_impact_per_gw / 1000 * pump_mw / delivered,
        lowers=unit.price_impact_per_gw / 1000 * turbine_mw * delivered,
        tranches=unit.tranches,
        shared=unit.mode == "shared",
        tranches_per_mw=1 / pump_mw if pump_mw else 0.0,
        hours=1 / per_hour,
    )
