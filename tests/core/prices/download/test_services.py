"""Each service against a local server whose prices are a known function of time."""

import csv
import json

import numpy as np
import pandas as pd
import pytest

from headrace.core.errors import InputError
from headrace.core.prices.download import SERVICES, aemo, europe, fetch, nyiso
from headrace.core.prices.quality import assess
from headrace.core.prices.years import missing_hours
from tests.price_services import OPEN_TERMS, QUARTERS, true_price


def at(text):
    return int(pd.Timestamp(text).timestamp())


@pytest.mark.parametrize(
    ("service", "zone", "year", "currency", "steps"),
    [
        ("smard", "de-lu", 2024, "EUR", [3600]),
        ("smard", "NL", 2025, "EUR", [3600, 900]),
        ("smard", "CH", 2025, "EUR", [3600]),
        ("energy-charts", "FR", 2025, "EUR", [3600, 900]),
        ("aemo", "SA1", 2021, "AUD", [1800, 300]),
        ("nyiso", "N.Y.C.", 2024, "USD", [3600]),
    ],
)
def test_a_year_arrives_whole_with_every_price_at_its_time(
    services, time, service, zone, year, currency, steps
):
    download = fetch(service, zone, year, year, time.clock)
    series = download.series
    assert missing_hours(series) == {year: 0}
    assert (series.price == true_price(series.start)).all()
    assert [step for step, _ in assess(series).steps] == steps
    assert (series.currency, download.shortfalls) == (currency, ())
    assert series.origin
    assert series.licence
    assert all(agent.startswith("Headrace/") for agent in services.agents)
    if 900 in steps:
        assert assess(series).steps[1] == (900, QUARTERS)


@pytest.mark.parametrize("service", ["smard", "energy-charts"])
def test_germany_is_joined_across_the_split_of_2018(time, service):
    series = fetch(service, "DE-LU", 2018, 2018, time.clock).series
    assert missing_hours(series) == {2018: 0}
    assert "joint German and Austrian zone" in series.notes[0]


@pytest.mark.parametrize("service", ["smard", "energy-charts"])
def test_nulls_are_gaps_and_are_reported(services, time, service):
    services.absent = range(at("2024-05-01T00:00Z"), at("2024-05-02T06:00Z"))
    download = fetch(service, "FR", 2024, 2024, time.clock)
    assert missing_hours(download.series) == {2024: 30}
    assert download.shortfalls == ("2024 lacks 30 h: the service does not have them.",)


@pytest.mark.parametrize(
    ("service", "zone"),
    [("smard", "FR"), ("energy-charts", "FR"), ("aemo", "VIC1"), ("nyiso", "N.Y.C.")],
)
def test_the_running_period_is_not_cached_as_final(services, time, service, zone):
    services.published -= 3 * 86400
    before = fetch(service, zone, 2026, 2026, time.clock)
    assert "it is not over" in before.shortfalls[0]
    services.published += 86400
    after = fetch(service, zone, 2026, 2026, time.clock)
    assert after.series.end[-1] - before.series.end[-1] == 86400


def test_a_year_that_the_service_lacks_is_named(services, time):
    services.interrupt = lambda path: (404, {}, "no content") if "start=2023" in path else None
    download = fetch("energy-charts", "FR", 2023, 2024, time.clock)
    assert download.shortfalls == ("No prices arrived for 2023.",)


@pytest.mark.parametrize("reply", ['{"unix_seconds": null, "price": null}', '{"price": []}'])
def test_an_empty_reply_is_no_prices(services, time, reply):
    services.interrupt = lambda path: (200, {}, reply)
    with pytest.raises(InputError, match="no prices for France in 2024"):
        fetch("energy-charts", "FR", 2024, 2024, time.clock)


def test_each_reply_decides_the_licence(services, time):
    opened = fetch("energy-charts", "IT-North", 2023, 2023, time.clock).series
    assert (opened.licence, opened.notes) == (OPEN_TERMS, ())
    services.energy_charts |= {"license_info": "Private use only", "deprecated": True}
    both = fetch("energy-charts", "IT-North", 2023, 2024, time.clock).series
    assert both.licence == f"{OPEN_TERMS}; Private use only"
    assert "commercial use is barred" in both.notes[0]
    assert "withdraw" in both.notes[1]


def test_energy_charts_requests_are_over_thirty_seconds_apart(services, time):
    sent = []
    services.interrupt = lambda path: sent.append(time.now())
    fetch("energy-charts", "FR", 2022, 2023, time.clock)
    fetch("energy-charts", "BE", 2022, 2022, time.clock)
    assert len(sent) == 3
    assert (np.diff(sent) > 30).all()


def test_nyiso_asks_the_daily_host_only_for_days_that_archives_lack(services, time):
    fetch("nyiso", "N.Y.C.", 2024, 2024, time.clock)
    daily = [path for path in services.requests if "DAM_LBMP" in path]
    assert daily == ["/DAM_LBMP_ZONE/CSV/2024/03/15/damlbmp_zone-20240315.csv"]


@pytest.mark.parametrize("fault", ["offline", "not a zip"])
def test_nyiso_does_without_its_archives(services, time, monkeypatch, closed_port, fault):
    if fault == "offline":
        monkeypatch.setenv("HEADRACE_NYISO_URL", closed_port)
    services.interrupt = lambda path: (200, {}, "<html>Gone</html>") if ".zip" in path else None
    series = fetch("nyiso", "N.Y.C.", 2026, 2026, time.clock).series
    assert series.start.size == 41 * 24  # 1 January to 10 February
    assert (series.price == true_price(series.start)).all()


def test_zones_and_years_come_from_fixed_lists(services, time):
    for arguments, message in [
        (("smard", "../DE-LU", 2024, 2024), "zone: .*Did you mean 'DE-LU'"),
        (("entsoe", "DE-LU", 2024, 2024), "service: .*Choose from: smard"),
        (("smard", "FR", 2024, 2023), "years 2015 to 2026; found 2024 to 2023"),
        (("aemo", "SA1", 2024, 99999), "years 1999 to 2026"),
    ]:
        with pytest.raises(InputError, match=message):
            fetch(*arguments, time.clock)
    assert services.requests == []
    # Energy-Charts lists 45 codes, of which the joint German zone is reached through its heirs.
    assert [len(service.zones) for service in SERVICES.values()] == [15, 44, 5, 11]


def test_recorded_replies_parse_to_their_published_figures(shared):
    def energy_charts(body):
        reply = json.loads(body)
        return europe.auction_prices("DE-LU", reply["unix_seconds"], reply["price"])

    parsers = {
        "aemo": lambda body: aemo.parse(body, "NSW1"),
        "nyiso": lambda body: nyiso.parse(body, "N.Y.C."),
        "energy-charts": energy_charts,
    }
    rows = csv.DictReader((shared / "exports/expected.csv").read_text().splitlines())
    rows = [row for row in rows if row["file"].split("/")[0] in parsers]
    assert len(rows) == 4
    for row in rows:
        body = (shared / "exports" / row["file"]).read_bytes()
        found = assess(parsers[row["file"].split("/")[0]](body))
        assert (found.start, found.maximum_at) == (at(row["start_utc"]), at(row["argmax_utc"]))
        assert (found.hours, found.gap_count) == (float(row["hours"]), 0)
        assert found.mean == pytest.approx(float(row["mean"]), abs=1e-4)
