"""What a unit does in each step: rolling, or with perfect foresight."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from headrace.core.arrays import Floats
from headrace.core.dispatch import spans
from headrace.core.dispatch.plant import DispatchRules, Unit
from headrace.core.dispatch.spans import Stage
from headrace.core.prices.years import PriceYear


@dataclass(frozen=True, eq=False)
class Schedule:
    """MWh in each step, at the plant: before transmission losses and availability."""

    pumped: Floats
    generated: Floats
    level: Floats  # at the end of the step


Kind = TypeVar("Kind", bound=Schedule)
Solver = Callable[[Stage, Unit, DispatchRules, float], Schedule]
"""Dispatches a stage from a level in MWh."""


def joined(parts: Sequence[Kind]) -> Kind:
    """One schedule after another."""
    columns = zip(*(vars(part).values() for part in parts), strict=True)
    return type(parts[0])(*map(np.concatenate, columns))


def split(whole: Kind, years: Sequence[PriceYear], run: range) -> Iterator[Kind]:
    """A schedule of `run` at its finest step, as one for each year at that year's own step."""
    first = 0
    for at in run:
        parts = spans.finest(years, run) // spans.per_hour(years[at])
        own = slice(first, first := first + parts * years[at].price.size)
        columns = {name: values[own].reshape(-1, parts) for name, values in vars(whole).items()}
        coarse = {
            name: values.sum(axis=1) / (parts if name.endswith(("_mw", "_on")) else 1)
            for name, values in columns.items()
        }
        yield type(whole)(**coarse | {"level": columns["level"][:, -1]})


def roll(stage: Stage, unit: Unit, rules: DispatchRules, level_mwh: float) -> Schedule:
    """Rolling dispatch of one stage, by the kernel."""
    return _by_kernel(stage, unit, rules, level_mwh, foresight=False)


def foresee(stage: Stage, unit: Unit, rules: DispatchRules, level_mwh: float) -> Schedule:
    """The best dispatch of one stage whose prices are all known, by the kernel."""
    return _by_kernel(stage, unit, rules, level_mwh, foresight=True)


def rolling(
    years: Sequence[PriceYear],
    unit: Unit,
    rules: DispatchRules,
    *,
    pump_cap_mw: Sequence[Floats] | None = None,
    solver: Solver = roll,
) -> Iterator[Schedule]:
    """The rolling dispatch of each year. Adjacent years carry on; others start afresh.

    `pump_cap_mw` limits pumping: an array for each year, with a value for each step. Beyond the
    known hours it is forecast as prices are.
    """
    _check_lengths(years, pump_cap_mw)
    prices = [year.price for year in years]
    for run in spans.runs(years):
        level = rules.end_mwh(unit)
        for at in run:
            stage = spans.rolling_stage(years, run, at, unit.inflow_mw, rules, prices, pump_cap_mw)
            schedule = solver(stage, unit, rules, level)
            level = float(schedule.level[-1])
            yield schedule


def perfect(
    years: Sequence[PriceYear],
    unit: Unit,
    rules: DispatchRules,
    *,
    pump_cap_mw: Sequence[Floats] | None = None,
    solver: Solver = foresee,
) -> Iterator[Schedule]:
    """Each year's part of the best dispatch of its run of adjacent years, as for `rolling`."""
    _check_lengths(years, pump_cap_mw)
    for run in spans.runs(years):
        stage = spans.whole_stage(years, run, unit, pump_cap_mw)
        yield from split(solver(stage, unit, rules, rules.end_mwh(unit)), years, run)


def _check_lengths(years: Sequence[PriceYear], caps: Sequence[Floats] | None) -> None:
    # The kernel does not check its indices.
    if caps is not None and [cap.shape for cap in caps] != [year.price.shape for year in years]:
        raise ValueError("give one array of caps for each year, with one value for each step")


def _by_kernel(
    stage: Stage, unit: Unit, rules: DispatchRules, level_mwh: float, *, foresight: bool
) -> Schedule:
    from headrace.core.dispatch import compiled  # numba takes a while to import

    bottom = unit.min_level * unit.reservoir_mwh
    beta = np.ones(stage.means.size)
    flows, _ = compiled.run(stage, unit, rules, level_mwh - bottom, beta, foresight=foresight)
    flows[0] /= unit.pump_efficiency
    flows[1] *= unit.generator_efficiency
    flows[2] += bottom
    return Schedule(*flows)
