"""Dispatch by HiGHS: pass `roll` or `foresee` as the `solver` of `schedule.rolling` or `perfect`."""

from headrace.core import progress
from headrace.core.dispatch.plant import DispatchRules, Unit
from headrace.core.dispatch.programme import Programme
from headrace.core.dispatch.schedule import Schedule, joined
from headrace.core.dispatch.spans import Stage, windows


def roll(stage: Stage, unit: Unit, rules: DispatchRules, level_mwh: float) -> Schedule:
    """Rolling dispatch of one stage: one programme, warm-started from plan to plan."""
    programme = Programme(unit, rules.horizon_hours * stage.per_hour, stage.per_hour)
    parts = []
    for window in windows(stage, rules):
        progress.report(window.done / stage.steps, "Planning each day with HiGHS")
        programme.load(*window.data(stage), level_mwh, rules.end_mwh(unit))
        parts.append(programme.schedule(programme.solve(), window.carried))
        level_mwh = float(parts[-1].level[-1])
    return joined(parts)


def foresee(stage: Stage, unit: Unit, rules: DispatchRules, level_mwh: float) -> Schedule:
    """The best dispatch of one stage whose prices are all known."""
    programme = Programme(unit, stage.steps, stage.per_hour)
    programme.load(stage.price, stage.cap_mw, stage.inflow_mw, level_mwh, rules.end_mwh(unit))
    return programme.schedule(programme.solve(), stage.steps)
