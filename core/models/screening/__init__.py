"""Rank markets by what storage earns on their average days, after Figueiredo et al."""

from headrace.core.models.screening.scenario import ScreeningScenario

SCENARIO = ScreeningScenario
