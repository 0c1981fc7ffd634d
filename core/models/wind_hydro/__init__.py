"""The premium or subsidy at which storage beside wind pays (Reuter, Fuss and others)."""

from headrace.core.models.wind_hydro.scenario import WindHydroScenario

SCENARIO = WindHydroScenario
