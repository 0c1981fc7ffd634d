"""Headrace's calculations.

The names in `__all__` are the public Python interface, together with the `summary()` of what `run`
returns. Every submodule is private and may change in any release.
"""

from headrace.core.errors import InputError
from headrace.core.scenario import load_scenario, run

__all__ = ["InputError", "load_scenario", "run"]
