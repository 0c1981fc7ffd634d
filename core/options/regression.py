"""Cubic least squares on one state variable."""

from dataclasses import dataclass

import numpy as np

from headrace.core.arrays import Floats

_POINTS_PER_TERM = 20


@dataclass(frozen=True, eq=False)
class Cubic:
    """One polynomial or several. Outside the states it was fitted on, it holds its end value."""

    low: float
    high: float
    coefficients: Floats  # [term, ...], lowest power first, of the state mapped onto −1 to 1

    def __call__(self, state: Floats) -> Floats:
        """The values as [..., path]."""
        mapped = _mapped(np.clip(state, self.low, self.high), self.low, self.high)
        return np.asarray(np.polynomial.polynomial.polyval(mapped, self.coefficients))


def fit_cubic(state: Floats, values: Floats) -> Cubic:
    """Regress `values`, as [..., path], on `state`. Few paths, or one state, get fewer terms."""
    low, high = float(state.min()), float(state.max())
    terms = int(np.clip(state.size // _POINTS_PER_TERM, 1, 4)) if low < high else 1
    basis = np.polynomial.polynomial.polyvander(_mapped(state, low, high), terms - 1).T
    # einsum adds in one fixed order. A matrix product's order depends on the threads BLAS uses.
    gram = np.einsum("ip,jp->ij", basis, basis)
    moments = np.einsum("ip,...p->i...", basis, values)
    return Cubic(low, high, np.asarray(np.linalg.lstsq(gram, moments)[0], dtype=float))


def _mapped(state: Floats, low: float, high: float) -> Floats:
    return (state - low) * (2 / (high - low)) - 1 if low < high else np.zeros_like(state)
