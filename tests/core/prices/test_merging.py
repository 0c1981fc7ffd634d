import numpy as np
import pytest

from headrace.core.prices.merging import merge, overlay
from tests.support import make_series

NAN = np.nan


def by_quarter(series, count):
    """An independent view of a series: one price a quarter-hour."""
    grid = np.full(count, NAN)
    for start, seconds, price in zip(series.start, series.seconds, series.price, strict=True):
        first = (start - make_series([0]).start[0]) // 900
        assert np.isnan(grid[first : first + seconds // 900]).all()
        grid[first : first + seconds // 900] = price
    return grid


@pytest.mark.parametrize("seed", range(20))
def test_overlay_shows_the_lower_series_in_the_gaps_of_the_upper(seed):
    random = np.random.default_rng(seed)

    def patchy():
        minutes = int(random.choice([15, 30, 60]))
        price = random.normal(size=720 // minutes)
        return make_series(np.where(random.random(price.size) < 0.4, NAN, price), minutes=minutes)

    top, below = patchy(), patchy()
    joined, upper = overlay(top, below), by_quarter(top, 48)
    expected = np.where(np.isnan(upper), by_quarter(below, 48), upper)
    np.testing.assert_array_equal(by_quarter(joined, 48), expected)
    assert (np.diff(joined.start) > 0).all()


def test_new_prices_fill_gaps_and_extend_while_rounded_repeats_change_nothing():
    change = merge(make_series([1.004, NAN, 3]), make_series([1.0, 2, 3, 4]))
    assert change.series.price.tolist() == [1.004, 2, 3, 4]
    assert (change.added_hours, change.conflict) == (2, "")


def test_a_differing_overlap_is_a_conflict_that_shows_both_prices():
    change = merge(make_series([1, 2, 3]), make_series([NAN, 2.01, NAN, 4]))
    assert "for 1 h" in change.conflict
    assert "1 Jan 2021 01:00: 2 stored and 2.01 new." in change.conflict
    assert change.series.price.tolist() == [1, 2.01, 3, 4]


def test_quarters_over_a_stored_hour_need_consent():
    change = merge(make_series([2.5, 9]), make_series([1, 2, 3, 4], minutes=15))
    assert "steps of 60 and 15 minutes" in change.conflict
    assert change.series.seconds.tolist() == [900] * 4 + [3600]


def test_a_profile_must_match_exactly():
    assert merge(*(make_series([value], kind="profile") for value in (0.301, 0.302))).conflict


@pytest.mark.parametrize(
    "other", [{"currency": "USD"}, {"timezone": "Europe/Berlin"}, {"kind": "profile"}]
)
def test_unlike_series_are_never_mixed(other):
    change = merge(make_series([1, 2]), make_series([NAN, NAN, 3], **other))
    assert "discards all" in change.conflict
    assert change.series.price.tolist() == [3]


def test_two_names_for_one_clock_are_one_zone():
    stored = make_series([1], timezone="Europe/Berlin")
    change = merge(stored, make_series([2], "2021-07-01T00:00Z", timezone="Europe/Paris"))
    assert (change.conflict, change.series.timezone) == ("", "Europe/Berlin")
    assert merge(stored, make_series([2], "2021-07-01T00:00Z", timezone="Etc/GMT-1")).conflict


def test_every_origin_is_kept_and_a_licence_is_not_stretched():
    stored = make_series([1], origin="SMARD", licence="CC BY 4.0", notes=("One.",))
    series = merge(stored, make_series([1, 2], origin="own.csv", notes=("One.", "Two."))).series
    assert (series.origin, series.licence) == ("SMARD; own.csv", "CC BY 4.0; in part unstated")
    assert series.notes == ("One.", "Two.")
