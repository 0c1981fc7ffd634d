"""Timing and size of a storage investment, after Fertig, Heggedal, Doorman and Apt."""

from headrace.core.models.storage.result import StorageResult
from headrace.core.models.storage.scenario import StorageScenario

SCENARIO = StorageScenario

__all__ = ["SCENARIO", "StorageResult", "StorageScenario"]
