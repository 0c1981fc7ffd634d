"""Refurbish a hydropower plant or replace it with a larger one, after Andersson et al."""

from headrace.core.models.upgrade.scenario import UpgradeScenario

SCENARIO = UpgradeScenario
