"""What a real plant must and may do beyond the kernel's reach, which a backtest gives to HiGHS."""

from headrace.core.parameters import Section, param
from headrace.core.prices.source import SeriesSource

_RESERVE_UNIT = "{currency}/MW an hour"


class Commitment(Section):
    """A scenario's `commitment` section."""

    min_stable_load: float = param(
        0.0,
        "Minimum stable load",
        "The least that the turbine can generate while it runs, as a share of its rating.",
        unit="%",
        ge=0,
        le=1,
    )
    min_pump_load: float = param(
        0.0,
        "Minimum pump load",
        "The same for the pump: 100% if it has a fixed speed.",
        unit="%",
        ge=0,
        le=1,
    )
    start_cost_per_mw: float = param(
        0.0,
        "Start-up cost",
        "For each start of the turbine or the pump, per MW of its rating. With no minimum load a "
        "machine can idle instead of stopping, and pays only to change direction.",
        unit="{currency}/MW",
        ge=0,
        le=1e6,
    )
    cycles_per_day: float | None = param(
        None,
        "Daily cycle limit",
        "The most energy released in a day, in usable reservoirs.",
        ge=0,
        le=1000,
    )
    time_limit_seconds: float = param(
        120.0,
        "Time limit",
        "For each size, whenever HiGHS is needed: for the limits here, reserves or 'exclusive' "
        "mode. If it stops early, the result says how far from the best it may be.",
        unit="s",
        ge=1,
        le=86_400,
        sensitivity=False,
    )

    @property
    def switches(self) -> bool:
        """Whether it matters if a machine is on or off."""
        return bool(self.min_stable_load or self.min_pump_load or self.start_cost_per_mw)

    @property
    def active(self) -> bool:
        return self.switches or self.cycles_per_day is not None


class Reserves(Section):
    """A scenario's `reserves` section: payment for standing ready to deliver more or less."""

    up_price: float = param(
        0.0,
        "Price of up reserve",
        "For standing ready to generate more or pump less.",
        unit=_RESERVE_UNIT,
        ge=0,
        le=1e6,
    )
    down_price: float = param(
        0.0,
        "Price of down reserve",
        "For standing ready to pump more or generate less.",
        unit=_RESERVE_UNIT,
        ge=0,
        le=1e6,
    )
    up_series: SeriesSource = param(
        SeriesSource(), "Up reserve prices", "Prices per MW and hour, in place of the constant."
    )
    down_series: SeriesSource = param(
        SeriesSource(), "Down reserve prices", "Prices per MW and hour, in place of the constant."
    )
    backing_hours: float = param(
        1.0,
        "Energy behind reserve",
        "How long the reservoir must be able to sustain a full call.",
        unit="h",
        ge=0,
        le=168,
    )
    max_share: float = param(
        1.0,
        "Most reserve offered",
        "In each direction, as a share of the turbine's rating. Reserve markets are small: a "
        "large plant cannot sell all its power there.",
        unit="%",
        ge=0,
        le=2,
    )

    @property
    def active(self) -> bool:
        paid = self.up_price or self.down_price or self.up_series.source or self.down_series.source
        return bool(paid and self.max_share)
