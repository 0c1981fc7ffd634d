"""What the files of some portals cannot reveal themselves. All else is found by looking."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from headrace.core.prices.reading.words import fold


@dataclass(frozen=True)
class Portal:
    origin: str = ""
    signs: str = ""  # a pattern in the folded titles and the headers, which are joined by ';'
    zone: str = ""  # of stamps that state none
    currency: str = ""
    date_order: str = ""
    licence: str = ""
    price: str = ""  # a pattern for the price column, where others look as much like it
    ending: bool = False  # stamps mark the ends of intervals
    period_minutes: int = 0  # the length of numbered periods
    labels: tuple[str, ...] = ()  # for files without a header
    market: str = ""  # the name of its only series
    note: str = ""


_CET = "Europe/Berlin"
_PORTALS = (
    Portal(
        "Bundesnetzagentur | SMARD.de",
        r"(?:^|\n)(?:datum|start date|date)[^\n]*(?:original ?(?:aufl|resol)|berechnete aufl"
        r"|calculated resol|(?:deutschland/luxemburg|germany/luxembourg) ?\[)"
        r"|smard\.de.*\n(?:datum von|start date|datum;anfang|date;start)",
        _CET,
        "EUR",
        licence="CC BY 4.0",
    ),
    Portal(
        "ENTSO-E Transparency Platform",
        r"\nmtu \(.*day-ahead|;resolution;price\.amount$",
        date_order="day-first",
    ),
    Portal(
        "Energy-Charts.info",
        r"(?:unit|license info):.*\nunix seconds;price|\ndat(?:e|um) \(gmt.*day ahead",
        _CET,
        "EUR",
    ),
    Portal(
        "Energinet (www.energidataservice.dk)",
        r"(?:hour|time) ?(?:utc|dk);.*price ?area",
        "Europe/Copenhagen",
        licence="CC BY 4.0",
    ),
    Portal(
        "OMIE",
        r"^marginalpdbc",
        "Europe/Madrid",
        "EUR",
        labels=("Year", "Month", "Day", "Period", "Portugal", "Spain"),
    ),
    Portal(
        "AEMO",
        r"^(?=.*region).*settlement ?date;.*\brrp\b",
        "Australia/Brisbane",
        "AUD",
        "day-first",
        price=r"^rrp$",
        ending=True,
        note="These are spot prices, not day-ahead prices.",
    ),
    Portal(
        "ERCOT",
        r"delivery ?date;.*settlement ?point ?price",
        "America/Chicago",
        "USD",
        "month-first",
    ),
    Portal(
        "PJM",
        r"datetime beginning (?:utc|ept)",
        "America/New_York",
        "USD",
        "month-first",
        price="^total lmp",
    ),
    Portal(
        "CAISO", r"intervalstarttime gmt", "America/Los_Angeles", "USD", price=r"^(mw|value|prc)$"
    ),
    Portal("NYISO", r"time stamp;.*ptid;lbmp", "America/New_York", "USD", "month-first"),
    Portal(
        "AESO",
        r"date \(he\);.*price",
        "America/Edmonton",
        "CAD",
        "month-first",
        price=r"^price|^actual posted",
        market="Alberta",
    ),
    Portal(
        "ISO New England",
        r"hour ending[^;]*;location id;.*marginal price|hr end;.*da lmp",
        "America/New_York",
        "USD",
        "month-first",
    ),
    Portal("MISO", r"node;type;value;he ?0?1;", "Etc/GMT+5", "USD", "month-first"),
    Portal(
        "SPP", r"gmt ?interval ?end;.*settlement location", "America/Chicago", "USD", "month-first"
    ),
    Portal("IESO", r"date;hour;hoep", "Etc/GMT+5", "CAD", price="^hoep", market="Ontario"),
    Portal("JEPX", r"時刻コード;.*プライス", "Asia/Tokyo", "JPY", period_minutes=30),
    Portal(
        "Elexon",
        r"^(?=.*settlement ?date)(?=.*settlement ?period)"
        r".*(?:system ?(?:sell|buy)|data ?provider|market index)",
        "Europe/London",
        "GBP",
        "day-first",
        period_minutes=30,
    ),
    Portal(
        "Nord Pool",
        r"elspot prices.*;hours;|delivery start \(cet\);delivery end",
        _CET,
        date_order="day-first",
    ),
    Portal(
        "EPEX SPOT",
        r"^(?!.*britain).*delivery day;hour 1\b.*hour 3 ?b",
        _CET,
        "EUR",
        date_order="day-first",
    ),
    Portal("GME", r"\bdata\b.*;ora\b.*;pun\b", "Europe/Rome", "EUR", "day-first"),
    Portal(
        "OTE",
        r"marginalni cena cr|marginal price cz|market cz results",
        "Europe/Prague",
        date_order="day-first",
    ),
    Portal("Ember", r"country;iso3 code;datetime \(utc\)"),
    Portal("aWATTar", r"start timestamp;end timestamp;marketprice", _CET),
)


def recognise(context: str, labels: Sequence[str]) -> Portal:
    """The portal whose files have these titles and headers; an empty one if none has."""
    text = f"{fold(context[:2000])}\n{';'.join(map(fold, labels))[:2000]}"
    return next((p for p in _PORTALS if re.search(p.signs, text, re.DOTALL)), Portal())
