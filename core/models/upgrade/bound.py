"""What a plant could earn if it knew the year's prices and inflow: a linear programme in HiGHS."""

import numpy as np

from headrace.core.arrays import Floats
from headrace.core.models.upgrade.inputs import Turbines
from headrace.core.models.upgrade.rule import day_discounts
from headrace.core.models.upgrade.year import Year


def perfect_revenue(
    year: Year, plant: Turbines, rate: float, spot: Floats, inflow: Floats, lowest: Floats
) -> float:
    """The most that one year can earn, discounted, with storage no lower than `lowest`.

    The columns are each day's release in each block of hours, then its storage. A day's row says
    that storage grows by no more than inflow less release; the slack is spill. Water is counted in
    hours of full discharge, which keeps the programme well scaled for a plant of any size.
    """
    import highspy

    days, blocks = year.hours.shape
    unit = plant.discharge_mw
    margin = spot[:, None] * year.factors - plant.maintenance_per_mwh
    worth = np.append(day_discounts(rate)[:, None] * margin, np.zeros(days + 1))
    start = year.usual[0] / unit
    lower = np.concatenate([np.zeros(days * blocks), [start], lowest / unit])
    upper = np.concatenate([year.hours.ravel(), [start], np.full(days, year.capacity / unit)])
    columns = np.arange(worth.size, dtype=np.int32)
    release, storage = columns[: days * blocks].reshape(days, blocks), columns[days * blocks :]
    index = np.column_stack([release, storage[1:], storage[:-1]]).ravel()
    signs = np.tile(np.append(np.ones(blocks + 1), -1), days)
    starts = np.arange(days, dtype=np.int32) * (blocks + 2)

    highs = highspy.Highs()  # type: ignore[no-untyped-call]
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", 1)
    highs.setOptionValue("presolve", "off")  # it takes longer than it saves
    highs.addVars(worth.size, lower, upper)
    highs.changeColsCost(worth.size, columns, -worth)
    highs.addRows(days, np.full(days, -np.inf), inflow / unit, index.size, starts, index, signs)
    highs.run()
    if (status := highs.getModelStatus()) != highspy.HighsModelStatus.kOptimal:
        raise RuntimeError(f"HiGHS did not solve a year of scheduling: {status}")
    return -float(highs.getObjectiveValue()) * plant.power_mw
