"""Private: one module a model. Each names its scenario class `SCENARIO`."""

import importlib

from headrace.core.errors import InputError, suggest
from headrace.core.models.base import Scenario

MODELS = ("backtest", "storage", "screening", "sizing", "upgrade", "wind_hydro")


def scenario_class(model: object) -> type[Scenario]:
    """The scenario class of `model`, imported only now so that start-up stays quick."""
    if model not in MODELS:
        found = "missing." if model is None else f"found '{model}', which is not a model."
        raise InputError(f"{found} {suggest(str(model), MODELS)}", "model")
    kind: type[Scenario] = importlib.import_module(f"{__name__}.{model}").SCENARIO
    return kind
