"""Which technology to build, at what price and how big (Takashima, Siddiqui and Nakada)."""

from headrace.core.models.sizing.scenario import SizingScenario

SCENARIO = SizingScenario
