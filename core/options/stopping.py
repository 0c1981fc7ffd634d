"""When to exercise, by Longstaff and Schwartz's regression. Arrays are [date, path]."""

from dataclasses import dataclass

import numpy as np

from headrace.core.arrays import Bools, Floats
from headrace.core.options.regression import Cubic, fit_cubic


@dataclass(frozen=True, eq=False)
class Continuation:
    """The value of waiting at one date, as a function of the state."""

    paying: Cubic  # fitted where exercise pays, the only paths on which there is a decision
    elsewhere: Cubic  # for display

    def __call__(self, state: Floats, payoff: Floats) -> Floats:
        return np.maximum(np.where(payoff > 0, self.paying(state), self.elsewhere(state)), 0)

    def exercises(self, state: Floats, payoff: Floats) -> Bools:
        return (payoff > 0) & (payoff >= self.paying(state))


def fit_continuations(states: Floats, payoffs: Floats, discount: float) -> list[Continuation]:
    """The value of waiting at each date, backwards from the last. `discount` spans one step."""
    later = np.zeros(states.shape[1])
    fitted = []
    for state, payoff in zip(states[::-1], payoffs[::-1], strict=True):
        sides = [side if side.any() else ~side for side in (payoff > 0, payoff <= 0)]
        fitted.append(Continuation(*(fit_cubic(state[side], later[side]) for side in sides)))
        later = np.where(fitted[-1].exercises(state, payoff), payoff, later) * discount
    return fitted[::-1]


def waiting_values(exercised: Bools, payoffs: Floats, discount: float) -> Floats:
    """What each path gets, valued at each date, by passing it up and exercising when next told."""
    values = np.zeros(payoffs.shape)
    for date in range(len(payoffs) - 1, 0, -1):
        values[date - 1] = np.where(exercised[date], payoffs[date], values[date]) * discount
    return values
