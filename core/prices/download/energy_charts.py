"""Energy-Charts, of Fraunhofer ISE: one request a year, and at most two requests a minute."""

import json
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from headrace.core.prices.download import europe
from headrace.core.prices.download.base import (
    NOTHING,
    Part,
    Period,
    Service,
    Zone,
    address,
    calendar,
    local_day,
)
from headrace.core.prices.download.web import Web
from headrace.core.prices.series import PriceSeries

APART_SECONDS = 31
_RESTRICTED = (
    "Energy-Charts allows only private or internal use of these prices. External or commercial "
    "use is barred, for figures derived from them too."
)
_DEPRECATED = "Energy-Charts has announced that it will withdraw the service these came from."


def _parts(web: Web, zone: Zone, wanted: Period) -> Iterator[Part]:
    site = address("HEADRACE_ENERGY_CHARTS_URL", "https://api.energy-charts.info")
    for code, period in europe.codes(zone, wanted):
        for _, year in calendar(period, zone.timezone, "Y"):
            first, last = (local_day(at, zone.timezone) for at in (year.begins, year.ends - 1))
            path = f"/price?bzn={code}&start={first}&end={last}"
            yield Part(f"{site} {code}", year, partial(_get, web, site, path, code))


def _get(web: Web, site: str, path: str, code: str) -> PriceSeries:
    body = web.get(site, path, apart_seconds=APART_SECONDS)
    reply = json.loads(body or "{}")
    if not reply.get("price") or not reply.get("unix_seconds"):
        return NOTHING
    prices = europe.auction_prices(code, reply["unix_seconds"], reply["price"])
    # The terms differ by zone and have changed over time, so only the reply can tell.
    terms = str(reply.get("license_info") or "terms not stated")
    notes = {_RESTRICTED: not terms.startswith("CC BY 4.0"), _DEPRECATED: reply.get("deprecated")}
    return replace(prices, licence=terms, notes=(*prices.notes, *filter(notes.get, notes)))


SERVICE = Service(
    name="energy-charts",
    title="Energy-Charts",
    covers="Day-ahead prices of most of Europe. Each year takes half a minute, and many zones are "
    "for internal use only.",
    currency="EUR",
    origin="Energy-Charts.info",
    licence="",
    first_year=2015,
    zones=europe.ZONES,
    parts=_parts,
)
