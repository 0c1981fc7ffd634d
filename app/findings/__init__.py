"""Private: one module a model, each with a function `findings(result)`."""

import importlib

from headrace.app.findings.base import Findings
from headrace.core.models.base import Result


def findings_of(result: Result) -> Findings:
    """The verdict and key figures of any result. Its topics are computed when they are shown."""
    found: Findings = importlib.import_module(f"{__name__}.{result.scenario.model}").findings(
        result
    )
    return found
