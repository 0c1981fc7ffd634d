"""What every model has in common: a scenario in, a result out."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any, Literal

from headrace.core.parameters import Section, param

Decision = Literal["build now", "wait", "never", ""]


class Scenario(Section):
    """All the inputs of one run. Each model adds its own."""

    format: Literal[1] = param(1, "Format", "Version of the scenario format.", control=False)
    model: str = param("", "Model", "Which model the scenario is for.", control=False)
    name: str = param("Untitled", "Name", "What reports call the scenario.", items=(1, 120))
    description: str = param(
        "", "Description", "Where the inputs come from, shown with the result.", items=(0, 2000)
    )
    fingerprints: tuple[str, ...] = param(
        (),
        "Fingerprints",
        "Digests of the series the scenario was saved on. Headrace writes these, and says so when "
        "the series have changed.",
        items=(0, 1000),
        control=False,
    )

    @abstractmethod
    def currency_code(self) -> str:
        """The ISO code of the money in inputs and results; empty if the prices do not say."""

    @abstractmethod
    def solve(self) -> "Result":
        """Run the model, and no more: side analyses are made only when someone asks for them."""


@dataclass(frozen=True)
class Outcome:
    """A result reduced to what all models share, for sensitivities and comparisons."""

    label: str  # what `value` is, such as "Value of the right to build"
    value: float  # in whole units of `currency`
    currency: str
    decision: Decision = ""  # empty for a model that decides nothing
    choice: str = ""  # the size, technology or market that wins, such as "2,400 MW"
    standard_error: float = 0.0
    details: tuple[tuple[str, float | None, str], ...] = ()  # label, value, unit (as in `param`)

    def detail(self, label: str) -> float | None:
        """The value of one of the details."""
        return next((value for name, value, _ in self.details if name == label), None)


class Result(ABC):
    """What a model returns. Each model's result is a frozen dataclass."""

    scenario: Scenario

    @abstractmethod
    def summary(self) -> dict[str, Any]:
        """The public figures as plain JSON values: None, never NaN or infinity, where undefined."""

    @abstractmethod
    def outcome(self) -> Outcome:
        """The headline value and decision."""
