"""A storage plant, and the rules by which it is planned."""

from typing import Literal, Self

from pydantic import model_validator

from headrace.core.errors import InputError
from headrace.core.parameters import Section, param

Mode = Literal["shared", "simultaneous", "exclusive"]

FEWEST_TRANCHES = 8
MOST_TRANCHES = 64
TRANCHE_PRICE_MOVE = 1.0  # per MWh


class _Design(Section):
    """What all the sizes of a plant have in common."""

    reservoir_mwh: float = param(
        10_000.0,
        "Reservoir",
        "The energy that can be stored, before the generator's losses.",
        unit="MWh",
        ge=0.001,
        le=1e9,
        slider=(1_000, 100_000, 1_000),
    )
    pump_efficiency: float = param(
        0.89,
        "Pump efficiency",
        "The share of the energy taken in that is stored.",
        unit="%",
        ge=0.01,
        le=1,
    )
    generator_efficiency: float = param(
        0.9,
        "Generator efficiency",
        "The share of the energy released that becomes electricity.",
        unit="%",
        ge=0.01,
        le=1,
    )
    transmission_loss: float = param(
        0.0,
        "Transmission loss",
        "The share lost between the plant and the market, in each direction.",
        unit="%",
        ge=0,
        le=0.9,
    )
    availability: float = param(
        1.0,
        "Availability",
        "The share of the time that the plant works. It scales all cash and traded energy.",
        unit="%",
        ge=0,
        le=1,
    )
    mode: Mode = param(
        "shared",
        "Pumping and generating",
        "At negative prices it pays to do both. 'shared': the plant may switch within a step. "
        "'simultaneous': it may do both at full power. 'exclusive': one or the other in a step, "
        "which is slower and for the backtest only.",
    )
    pump_power_ratio: float = param(
        1.0,
        "Pump rating",
        "The pump's power as a share of the turbine's; 0 for a plant that lives on its inflow.",
        unit="%",
        ge=0,
        le=10,
    )
    fee_per_mwh_bought: float = param(
        0.0,
        "Fee on purchases",
        "Grid fees and levies on each MWh bought. The plant allows for them.",
        unit="{currency}/MWh",
        ge=0,
        le=1e6,
    )
    cost_per_mwh_sold: float = param(
        0.0,
        "Cost of sales",
        "Variable cost and wear for each MWh sold. The plant allows for them.",
        unit="{currency}/MWh",
        ge=0,
        le=1e6,
    )
    price_impact_per_gw: float = param(
        0.0,
        "Price impact",
        "How far the price falls for each GW sold and rises for each GW bought. The plant allows "
        "for it.",
        unit="{currency}/MWh per GW",
        ge=0,
        le=1e6,
    )
    inflow_mw: tuple[float, ...] = param(
        (0.0,),
        "Natural inflow",
        "Stored MWh that flow in each hour, and may be spilled: one value, or twelve from January.",
        unit="MW",
        ge=0,
        le=1e6,
        items=(1, 12),
    )
    min_level: float = param(
        0.0,
        "Minimum level",
        "The share of the reservoir that is never used.",
        unit="%",
        ge=0,
        lt=1,
    )

    @model_validator(mode="after")
    def _inflow_fits_the_calendar(self) -> Self:
        if len(self.inflow_mw) not in (1, 12):
            found = f"found {len(self.inflow_mw)} values"
            raise InputError(f"{found}; give one, or one for each of the 12 months.", "inflow_mw")
        return self


class Unit(_Design):
    """One plant of one size, which is what gets dispatched."""

    power_mw: float = param(1_000.0, "Power", "The turbine's rating.", unit="MW", gt=0)
    reservoir_mwh: float = param(10_000.0, "Reservoir", "The stored energy.", unit="MWh", gt=0)

    @property
    def name(self) -> str:
        return f"{self.power_mw:,.10g} MW"

    @property
    def pump_mw(self) -> float:
        return self.power_mw * self.pump_power_ratio

    @property
    def hours(self) -> float:
        """How long a full reservoir lasts at full output."""
        return self.reservoir_mwh * (1 - self.min_level) * self.generator_efficiency / self.power_mw

    @property
    def round_trip_efficiency(self) -> float:
        """MWh sold for each MWh bought."""
        return self.pump_efficiency * self.generator_efficiency * (1 - self.transmission_loss) ** 2

    @property
    def tranches(self) -> int:
        """The equal parts that power is cut into for price impact: more if prices move far."""
        if not self.price_impact_per_gw:
            return 1
        move = self.price_impact_per_gw * max(self.power_mw, self.pump_mw) / 1000
        count = FEWEST_TRANCHES
        while count < MOST_TRANCHES and move > count * TRANCHE_PRICE_MOVE:
            count *= 2
        return count

    def but(self, **changes: object) -> "Unit":
        """A copy with some fields changed."""
        return Unit.model_validate(self.model_dump() | changes)


class Plant(_Design):
    """A scenario's `plant` section: one design, in one or more sizes."""

    power_mw: tuple[float, ...] = param(
        (1_000.0,),
        "Power",
        "The turbine's rating. Give several to compare sizes that share the reservoir's volume.",
        unit="MW",
        ge=0.001,
        le=1e6,
        items=(1, 12),
    )

    @model_validator(mode="after")
    def _sizes_differ(self) -> Self:
        for size in self.power_mw:
            if self.power_mw.count(size) > 1:
                raise InputError(f"found {size:,g} twice; give each size once.", "power_mw")
        return self

    def units(self) -> tuple[Unit, ...]:
        """One unit for each size, in the order given."""
        design = self.model_dump(include=set(_Design.model_fields))
        return tuple(Unit(**design, power_mw=size) for size in self.power_mw)


class DispatchRules(Section):
    """A scenario's `dispatch` section: what the operator knows, and how far ahead it plans."""

    known_hours: int = param(
        24,
        "Known prices",
        "How far ahead prices are known when a plan is made. A plan is made each midnight, and "
        "again whenever the known prices run out.",
        unit="h",
        ge=1,
        le=672,
        sensitivity=False,
    )
    horizon_hours: int = param(
        168,
        "Planning horizon",
        "How far ahead each plan looks. Prices that are not yet known are forecast from the two "
        "weeks before.",
        unit="h",
        ge=1,
        le=672,
        sensitivity=False,
    )
    end_level: float = param(
        0.5,
        "Level at the end of a plan",
        "The share of the reservoir at which a run starts and each plan ends, or the minimum "
        "level if that is higher.",
        unit="%",
        ge=0,
        le=1,
        sensitivity=False,
    )

    @model_validator(mode="after")
    def _horizon_covers_what_is_known(self) -> Self:
        if self.horizon_hours < self.known_hours:
            raise InputError(
                f"found {self.horizon_hours}; it must be at least known_hours, {self.known_hours}.",
                "horizon_hours",
            )
        return self

    def end_mwh(self, unit: Unit) -> float:
        """The level at which `unit` starts a run and ends each plan."""
        return max(self.end_level, unit.min_level) * unit.reservoir_mwh
