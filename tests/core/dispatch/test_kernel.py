"""The kernel against HiGHS, on random plants and prices."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from headrace.core.dispatch import compiled, schedule, spans
from headrace.core.dispatch.plant import DispatchRules, Unit
from headrace.core.dispatch.programme import Programme
from headrace.core.dispatch.spans import NONE, Stage

SEEDS = st.integers(0, 2**32)


def stage_of(price, per_hour=1, cap=NONE, inflow=NONE, first=0):
    price = np.asarray(price, dtype=float)
    months = np.array([0, price.size - first])
    return Stage(price, cap, inflow, per_hour, first, months, np.zeros(3))


def random_case(seed):
    """Half the prices are coarsely rounded, for ties and zeros; a quarter or so are negative."""
    rng = np.random.default_rng(seed)

    def sometimes(low, high, usual=0.0):
        return rng.uniform(low, high) if rng.random() < 0.4 else usual

    per_hour = int(rng.choice([1, 1, 1, 2, 4, 12]))
    unit = Unit(
        power_mw=100,
        reservoir_mwh=10 ** rng.uniform(0.5, 4.3),
        pump_efficiency=rng.choice([1, rng.uniform(0.5, 1)]),
        generator_efficiency=rng.choice([1, rng.uniform(0.5, 1)]),
        transmission_loss=sometimes(0, 0.1),
        mode=rng.choice(["shared", "simultaneous"]),
        pump_power_ratio=max(sometimes(-0.3, 2, 1), 0),
        fee_per_mwh_bought=sometimes(0, 8),
        cost_per_mwh_sold=sometimes(0, 8),
        price_impact_per_gw=sometimes(0, 150) if per_hour < 4 else 0,
        inflow_mw=sometimes(0, 150),
        min_level=sometimes(0, 0.6),
    )
    known = int(rng.choice([24, 24, 5, 12, 36]))
    ahead = int(rng.choice([0, 7, 48, 144, 200][: 3 if per_hour > 1 else 5]))
    end = rng.choice([0, 0.5, 1, rng.random()])
    rules = DispatchRules(known_hours=known, horizon_hours=known + ahead, end_level=end)
    first = 24 * per_hour * int(rng.choice([0, 5, 13, 14]))
    size = first + 24 * per_hour * (3 if per_hour < 4 else 2)
    price = 30 + 30 * np.sin(np.arange(size) / per_hour / 4) + rng.normal(0, 40, size)
    price = price.round(-1) if rng.random() < 0.5 else price
    cap = rng.uniform(-40, 150, size).clip(0) if rng.random() < 0.4 else NONE
    inflow = NONE
    if any(unit.inflow_mw):
        inflow = rng.uniform(0, unit.inflow_mw[0], size + rules.horizon_hours * per_hour)
    level = unit.reservoir_mwh * rng.uniform(unit.min_level, 1)  # the end may be out of reach
    return stage_of(price, per_hour, cap, inflow, first), unit, rules, level


def whole(stage):
    return stage_of(stage.price, stage.per_hour, stage.cap_mw, stage.inflow_mw[: stage.price.size])


def cash(stage, unit, plan):
    price = stage.price[stage.first :]
    return compiled.tally(unit, stage.per_hour, stage.months, price, plan.pumped, plan.generated)[
        0, 0
    ]


def optimum(programme):
    """The best cash, and how far the end level is missed."""
    values = programme.solve()
    costs = np.array(programme.highs.getLp().col_cost_)
    costs[programme.missed] = 0
    return -costs @ values, values[programme.missed].sum()


def assert_feasible(stage, unit, plan, level):
    tiny = 1e-7
    pumping, generating = plan.pumped * stage.per_hour, plan.generated * stage.per_hour
    cap = stage.cap_mw[stage.first :] if stage.cap_mw.size else np.inf
    assert np.all((pumping >= 0) & (pumping <= np.minimum(cap, unit.pump_mw) + tiny))
    assert np.all((generating >= 0) & (generating <= unit.power_mw + tiny))
    if unit.mode == "shared" and unit.pump_mw:
        assert np.all(pumping / unit.pump_mw + generating / unit.power_mw <= 1 + tiny)
    assert plan.level.min() >= unit.min_level * unit.reservoir_mwh - tiny
    assert plan.level.max() <= unit.reservoir_mwh + tiny
    traded = plan.pumped * unit.pump_efficiency - plan.generated / unit.generator_efficiency
    kept = np.diff(plan.level, prepend=level) - traded
    inflow = stage.inflow_mw[: stage.steps] / stage.per_hour if stage.inflow_mw.size else 0
    assert np.all((kept >= -tiny) & (kept <= inflow + tiny))


@settings(max_examples=120)
@given(SEEDS)
def test_perfect_foresight_equals_highs(seed):
    stage, unit, rules, level = random_case(seed)
    stage = whole(replace(stage, price=stage.price[:700], cap_mw=stage.cap_mw[:700]))
    plan = schedule.foresee(stage, unit, rules, level)
    programme = Programme(unit, stage.steps, stage.per_hour)
    programme.load(stage.price, stage.cap_mw, stage.inflow_mw, level, rules.end_mwh(unit))
    best, missed = optimum(programme)
    assert_feasible(stage, unit, plan, level)
    assert cash(stage, unit, plan) == pytest.approx(best, rel=1e-9, abs=1e-4)
    assert abs(plan.level[-1] - rules.end_mwh(unit)) == pytest.approx(missed, abs=1e-6)


@settings(max_examples=120)
@given(SEEDS)
def test_each_rolling_plan_is_optimal_in_highs(seed):
    # Ties allow several plans, so hold HiGHS to the kernel's steps and see that it loses nothing.
    stage, unit, rules, level = random_case(seed)
    plan = schedule.roll(stage, unit, rules, level)
    assert_feasible(stage, unit, plan, level)
    for window in list(spans.windows(stage, rules))[-4:]:
        programme = Programme(unit, window.horizon, stage.per_hour)
        start = plan.level[window.done - 1] if window.done else level
        programme.load(*window.data(stage), start, rules.end_mwh(unit))
        free = optimum(programme)
        for columns, values in [
            (programme.pumped, plan.pumped),
            (programme.generated, plan.generated),
            (programme.level[1:], plan.level),
        ]:
            rows = programme.rows([(columns[: window.carried], 1)], 0, 0)
            done = values[window.done : window.done + window.carried]
            programme.highs.changeRowsBounds(rows.size, rows, done - 1e-9, done + 1e-9)
        assert optimum(programme) == pytest.approx(free, rel=1e-8, abs=1e-3)


@settings(max_examples=60)
@given(SEEDS)
def test_prices_not_yet_known_never_change_todays_dispatch(seed):
    stage, unit, rules, level = random_case(seed)
    today = list(spans.windows(stage, rules))[1]
    unknown = np.arange(stage.price.size) >= today.now + today.known
    cap = np.where(unknown, 3.0, stage.cap_mw) if stage.cap_mw.size else NONE
    other = replace(stage, price=np.where(unknown, 500 - 9 * stage.price, stage.price), cap_mw=cap)
    plans = [schedule.roll(one, unit, rules, level) for one in (stage, other)]
    for name in ("pumped", "generated", "level"):
        first, second = (getattr(plan, name)[: today.done + today.carried] for plan in plans)
        np.testing.assert_array_equal(first, second)


@settings(max_examples=100)
@given(SEEDS, st.floats(0.01, 50))
def test_costs_never_raise_perfect_revenue_and_storage_never_lowers_it(seed, more):
    stage, unit, rules, _ = random_case(seed)
    stage = whole(stage)

    def earned(unit):
        return cash(stage, unit, schedule.foresee(stage, unit, rules, rules.end_mwh(unit)))

    base = earned(unit)
    assert base >= -1e-4
    for name in ("fee_per_mwh_bought", "cost_per_mwh_sold", "price_impact_per_gw"):
        assert earned(unit.but(**{name: getattr(unit, name) + more})) <= base + 1e-4
    assert earned(unit.but(reservoir_mwh=unit.reservoir_mwh * (1 + more))) >= base - 1e-4


@pytest.mark.parametrize(
    ("mode", "expected"),
    # By hand, at a price of -10 with half of what is pumped stored and a level that must not move:
    # pumping S needs generating S/2, and earns 5 S. S is 1 at once, and 2/3 when taking turns.
    [("simultaneous", 5), ("shared", 10 / 3)],
)
def test_burning_energy_at_a_negative_price(mode, expected):
    unit = Unit(power_mw=1, reservoir_mwh=1, pump_efficiency=0.5, generator_efficiency=1, mode=mode)
    stage = stage_of([-10])
    plan = schedule.foresee(stage, unit, DispatchRules(), 0.5)
    assert cash(stage, unit, plan) == pytest.approx(expected)


@pytest.mark.parametrize("price", [0, 40])
def test_a_lossless_plant_does_not_pump_and_generate_at_once(price):
    unit = Unit(power_mw=1, reservoir_mwh=4, pump_efficiency=1, generator_efficiency=1)
    plan = schedule.roll(stage_of([price] * 72), unit, DispatchRules(), 2)
    assert not (plan.pumped * plan.generated).any()


def test_the_forecast_follows_the_two_weeks_before():
    # By hand: each price is its own hour's number, and the plan is made on days 0, 6, 7 and 14.
    def forecast(day, hour):
        return spans.Window(0, 24 * day, 24, 24, 400, 24).outlook(np.arange(999.0))[hour]

    assert forecast(0, 5) == 5  # known
    assert forecast(0, 53) == 5  # no week before: the known day again
    assert forecast(6, 29) == 5  # one week before
    assert forecast(14, 29) == (197 + 29) / 2
    assert forecast(14, 29 + 168) == (197 + 29) / 2  # its week before is not known either


@pytest.mark.parametrize("impact", [2, 8, 30, 60])
def test_price_impact_is_within_half_a_percent_of_the_quadratic_programme_in_highs(impact):
    rng, hours = np.random.default_rng(impact), 168
    price = 60 + 35 * np.sin(np.arange(hours) * np.pi / 12) + rng.normal(0, 12, hours)
    stage, rules = stage_of(price), DispatchRules()
    taker = Unit(power_mw=1000, reservoir_mwh=6000, pump_efficiency=0.89)
    maker, level = taker.but(price_impact_per_gw=impact), 3000
    exact = Programme(taker, hours, 1)
    exact.load(price, NONE, NONE, level, level)
    diagonal = np.zeros(exact.highs.getNumCol())
    diagonal[exact.pumped] = diagonal[exact.generated] = 2 * impact / 1000
    columns = np.arange(diagonal.size, dtype=np.int32)
    exact.highs.passHessian(diagonal.size, diagonal.size, 1, columns, columns, diagonal)
    values = exact.solve()
    bought, sold = values[exact.pumped[:, 0]], values[exact.generated[:, 0]]
    best = price @ (sold - bought) - impact / 1000 * (sold @ sold + bought @ bought)
    found = cash(stage, maker, schedule.foresee(stage, maker, rules, level))
    assert best * 0.995 <= found <= best * (1 + 1e-6)
