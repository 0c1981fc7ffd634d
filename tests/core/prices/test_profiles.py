import numpy as np
import pandas as pd
import pytest

from headrace.core.prices.profiles import day_profiles, local_months, local_start
from headrace.core.prices.series import PriceSeries
from tests.support import make_series

ZONES = ["Europe/Berlin", "America/Chicago", "Australia/Lord_Howe", "Asia/Kolkata", "UTC"]


def clock(series):
    return pd.to_datetime(series.start, unit="s", utc=True).tz_convert(series.timezone)


@pytest.mark.parametrize("zone", ZONES)
def test_profiles_agree_with_a_pandas_groupby(zone):
    price = np.random.default_rng(1).normal(50, 20, 4 * 24 * 500)
    price[1000:1900] = np.nan
    series = make_series(price, minutes=15, timezone=zone)
    local = clock(series)
    assert (local_start(series) == local.tz_localize(None).as_unit("s").astype("int64")).all()
    kept = local.year == 2021
    local, prices = local[kept], pd.Series(series.price[kept])
    expected = prices.groupby([local.day_of_week >= 5, local.hour]).mean()
    profiles = day_profiles(series, [2021])
    assert profiles.weekday == pytest.approx(expected[False].to_numpy())
    assert profiles.weekend == pytest.approx(expected[True].to_numpy())
    quarters = prices.groupby([local.hour, local.minute]).mean()
    assert day_profiles(series, [2021], native=True).every_day == pytest.approx(quarters.to_numpy())


def test_an_hour_weighs_as_much_as_four_quarters():
    # Monday 00:00 at 10 for an hour, and Tuesday 00:00 in quarters of 20, 20, 20 and 60.
    monday = int(pd.Timestamp("2024-01-01T00:00Z").timestamp())
    start = monday + np.array([0, 86400, 87300, 88200, 89100])
    series = PriceSeries("Mixed", start, np.array([3600, *[900] * 4]), np.r_[10.0, 20, 20, 20, 60])
    assert day_profiles(series).weekday[0] == 20
    native = day_profiles(series, native=True)
    assert native.weekday[:4].tolist() == [15, 15, 15, 35]
    assert np.isnan(native.weekday[4:]).all()
    assert np.isnan(native.weekend).all()


def test_an_hour_astride_two_local_hours_counts_half_in_each():
    series = make_series([10, 30], first="2024-01-01T00:00Z", timezone="Asia/Kolkata")
    assert day_profiles(series).weekday[5:8].tolist() == [10, 20, 30]


def test_a_mask_picks_intervals():
    series = make_series(np.repeat([1.0, 2.0], [31 * 24, 28 * 24]))
    assert (day_profiles(series, where=local_months(series) % 12 == 1).weekday == 2).all()
    assert np.isnan(day_profiles(series, [1999], native=True).every_day).all()
