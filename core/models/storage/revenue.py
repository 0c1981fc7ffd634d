"""Yearly revenue along price paths: from a table over beta, or by dispatching every year.

Each year is dispatched by itself, since on a path any year may follow any other.
"""

from collections.abc import Sequence
from dataclasses import dataclass, fields

import numpy as np

from headrace.core.arrays import Floats, Ints
from headrace.core.cache import cached
from headrace.core.dispatch.plant import DispatchRules, Unit
from headrace.core.dispatch.revenue import Monthly, path_revenue, stretched_revenue, years_key
from headrace.core.models.storage.paths import Paths
from headrace.core.parallel import parallel_map
from headrace.core.prices.years import PriceYear

# The same points for every scenario, so that no slider but the plant's needs new dispatch.
# They are closest where trading starts to pay, and revenue bends most.
BETAS = (0, 0.15, 0.3, 0.45, 0.6, 0.8, 1, 1.25, 1.5, 1.8, 2.2, 2.7, 3.4, 4.4, 6, 8, 11, 16, 24)
_FURTHER = 2 ** (np.arange(1, 7) / 2)  # each further block of points, over the last point so far
_KNOTS = 65
_YEARS_PER_TASK = 8


@dataclass(frozen=True, eq=False)
class TableReader:
    """Where a set of paths falls in the table of any plant."""

    paths: Paths
    blocks: tuple[Floats, ...]  # of betas, which reach beyond every path
    knots: Floats
    first: Ints
    weights: Floats

    @classmethod
    def of(cls, paths: Paths) -> "TableReader":
        knots = np.linspace(paths.rise.min(axis=1), paths.rise.max(axis=1), _KNOTS).T.copy()
        wanted = paths.beta(knots)
        blocks = [np.array(BETAS, dtype=float)]
        while blocks[-1][-2] <= wanted.max():
            blocks.append(blocks[-1][-1] * _FURTHER)
        return cls(paths, tuple(blocks), knots, *cubic_weights(np.concatenate(blocks), wanted))

    def table(self, years: Sequence[PriceYear], unit: Unit, rules: DispatchRules) -> Monthly:
        """Dispatch results as [historical year, month, beta]. Each block is cached."""
        # Latest first, so that no year carries on from the one before.
        parts = [stretched_revenue(years[::-1], unit, rules, betas) for betas in self.blocks]
        joined = (np.concatenate([getattr(p, f.name) for p in parts]) for f in fields(Monthly))
        return Monthly(*(column[:, ::-1].transpose(1, 2, 0).copy() for column in joined))

    def read(self, column: Floats) -> Floats:
        """Yearly totals of one column of a table, as [year, path]."""
        from headrace.core.models.storage.kernel import read_table

        paths = self.paths
        return read_table(column, self.first, self.weights, paths.rise, paths.drawn, self.knots)


def cubic_weights(points: Floats, wanted: Floats) -> tuple[Ints, Floats]:
    """For each wanted value, the first of the four points around it, and their Lagrange weights."""
    first = np.maximum(np.searchsorted(points, wanted, side="right") - 2, 0)
    windows = np.lib.stride_tricks.sliding_window_view(points, 4)
    scale = 1 / (windows[:, :, None] - windows[:, None, :] + np.eye(4)).prod(axis=2)
    a, b, c, d = (wanted - points[first + near] for near in range(4))
    return first, np.stack([b * c * d, a * c * d, a * b * d, a * b * c], axis=-1) * scale[first]


def exact_revenue(
    years: Sequence[PriceYear], unit: Unit, rules: DispatchRules, paths: Paths, span: slice
) -> Floats:
    """Revenue as [year, path], dispatched for the years of `span` and zero elsewhere. Cached."""
    drawn, betas = paths.drawn[span].ravel(), paths.beta(paths.rise)[span].reshape(-1, 12)

    def dispatch(first: int) -> list[float]:
        some = range(first, min(first + _YEARS_PER_TASK, drawn.size))
        return [path_revenue([years[drawn[i]]], unit, rules, betas[i]).cash.sum() for i in some]

    def compute() -> dict[str, Floats]:
        tasks = range(0, drawn.size, _YEARS_PER_TASK)
        return {"cash": np.concatenate(parallel_map(dispatch, tasks, "Dispatching every path"))}

    cash = cached(("exact revenue", years_key(years), unit, rules, drawn, betas), compute)["cash"]
    revenue = np.zeros(paths.rise.shape)
    revenue[span] = cash.reshape(revenue[span].shape)
    return revenue
