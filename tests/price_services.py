"""The four price services as their references describe them, on a loopback port."""

import contextlib
import io
import json
import re
import threading
import zipfile
from datetime import UTC, date, datetime, timedelta
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qs, urlsplit
from zoneinfo import ZoneInfo

import numpy as np

VARIABLES = [
    f"HEADRACE_{name}_URL" for name in ("SMARD", "ENERGY_CHARTS", "AEMO", "NYISO", "NYISO_DAILY")
]
OPEN_TERMS = "CC BY 4.0 (creativecommons.org/licenses/by/4.0) from Bundesnetzagentur | SMARD.de"
BERLIN, NEW_YORK = ZoneInfo("Europe/Berlin"), ZoneInfo("America/New_York")
SPLIT = int(datetime(2018, 10, 1, tzinfo=BERLIN).timestamp())
QUARTERS = int(datetime(2025, 10, 1, tzinfo=BERLIN).timestamp())
DROP = "drop"


def true_price(start):
    """Differs between any two nearby intervals, so that a shifted stamp shows."""
    return np.asarray(start) // 300 % 1009 / 4 - 20


def midnight(day, zone):
    return int(datetime(day.year, day.month, day.day, tzinfo=zone).timestamp())


class Services:
    """`published` ends the data. `interrupt(path)` may give a reply to send instead."""

    def __init__(self, published):
        self.published = published
        self.requests, self.agents = [], set()
        self.interrupt = lambda path: None
        self.absent = range(0)  # Unix times without a price
        self.energy_charts = {"license_info": OPEN_TERMS, "unit": "No Unit", "deprecated": False}

    def answer(self, target):
        url = urlsplit(target)
        if url.path == "/price":
            return self._energy_charts(**{k: v[0] for k, v in parse_qs(url.query).items()})
        routes = {
            r"/app/chart_data/\d+/DE/index_(\w+)\.json": self._smard_index,
            r"/app/chart_data/(\d+)/DE/\1_DE_([a-z]+)_(\d+)\.json": self._smard_week,
            r"/aemo/data/nem/priceanddemand/PRICE_AND_DEMAND_(\d{6})_(\w+)\.csv": self._aemo,
            r"/public/csv/damlbmp/(\d{6}01)damlbmp_zone_csv\.zip": self._nyiso_month,
            r"/DAM_LBMP_ZONE/CSV/\d{4}/\d\d/\d\d/damlbmp_zone-(\d{8})\.csv": self._nyiso_day,
        }
        for pattern, route in routes.items():
            if found := re.fullmatch(pattern, url.path):
                return route(*found.groups())
        return None

    def _price(self, start):
        known = start < self.published and start not in self.absent
        return float(true_price(start)) if known else None

    def _energy_charts(self, bzn, start, end):
        begins = midnight(date.fromisoformat(start), BERLIN)
        ends = min(midnight(date.fromisoformat(end) + timedelta(1), BERLIN), self.published)
        stamps = [t for t in range(begins, ends, 900) if t % 3600 == 0 or t >= QUARTERS]
        if bzn in ("DE-LU", "AT", "DE-AT-LU"):
            stamps = [t for t in stamps if (t < SPLIT) == (bzn == "DE-AT-LU")]
        reply = {"unix_seconds": stamps, "price": [self._price(t) for t in stamps]}
        return json.dumps(reply | self.energy_charts) if stamps else None

    def _smard_index(self, resolution):
        mondays = (midnight(date(2014, 12, 29) + timedelta(7 * n), BERLIN) for n in range(2000))
        return json.dumps({"timestamps": [1000 * t for t in mondays if t < self.published]})

    def _smard_week(self, code, resolution, stamp):
        monday = datetime.fromtimestamp(int(stamp) // 1000, BERLIN).date()
        step = {"hour": 3600, "quarterhour": 900}[resolution]
        stamps = range(int(stamp) // 1000, midnight(monday + timedelta(7), BERLIN), step)
        lives = {"4169": lambda t: t >= SPLIT, "251": lambda t: t < SPLIT}
        lives["259"] = lambda t: t % 3600 == 0  # Switzerland stays hourly
        alive = lives.get(code, lambda t: True)
        return json.dumps(
            {"series": [[t * 1000, self._price(t) if alive(t) else None] for t in stamps]}
        )

    def _aemo(self, month, region):
        first = np.datetime64(f"{month[:4]}-{month[4:]}")
        begins, ends = np.array([first, first + 1], "datetime64[s]").astype(int) - 36000
        step = 300 if month >= "202110" else 1800
        start = np.arange(begins, min(ends, self.published), step)
        stamps = (start + step + 36000).astype("datetime64[s]").astype(str).tolist()
        rows = (
            f'{region},"{stamp[:16].replace("-", "/").replace("T", " ")}",7000,{price},TRADE\r\n'
            for stamp, price in zip(stamps, true_price(start).tolist(), strict=True)
        )
        header = "REGION,SETTLEMENTDATE,TOTALDEMAND,RRP,PERIODTYPE\r\n"
        return header + "".join(rows) if start.size else None

    def _nyiso_month(self, first):
        days = (date.fromisoformat(first) + timedelta(n) for n in range(31))
        buffer = io.BytesIO()
        with zipfile.ZipFile(buffer, "w") as archive:
            for day in (f"{day:%Y%m%d}" for day in days):
                lost = day.endswith("0315")  # archives are known to lack some days
                if day[:6] == first[:6] and not lost and (text := self._nyiso_day(day)):
                    archive.writestr(f"{day}damlbmp_zone.csv", text)
        return buffer.getvalue()

    def _nyiso_day(self, text):
        day = date.fromisoformat(text)
        hours = range(midnight(day, NEW_YORK), midnight(day + timedelta(1), NEW_YORK), 3600)
        rows = (
            f'"{datetime.fromtimestamp(t, NEW_YORK):%m/%d/%Y %H:%M}","{name}",1,{price},0,0\r\n'
            for t in hours
            for name, price in (("CAPITL", 1), ("N.Y.C.", true_price(t)))
        )
        header = "Time Stamp,Name,PTID,LBMP ($/MWHr),Marginal Cost Losses ($/MWHr),Marginal Cost Co"
        return f"{header}\r\n{''.join(rows)}" if hours[0] < self.published else None


@contextlib.contextmanager
def serving(published=None):
    """Running services, with their `address`. As a proxy, it answers for any host by itself."""
    services = Services(published or int(datetime.now(UTC).timestamp()))

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            services.requests.append(self.path)
            services.agents.add(self.headers["User-Agent"])
            reply = services.interrupt(self.path)
            if reply is None:
                body = services.answer(self.path)
                reply = (404, {}, "Not Found") if body is None else (200, {}, body)
            status, headers, body = (200, {"Content-Length": 999}, "{") if reply == DROP else reply
            content = body.encode() if isinstance(body, str) else body
            self.send_response(status)
            for name, value in ({"Content-Length": len(content)} | headers).items():
                self.send_header(name, str(value))
            self.end_headers()
            with contextlib.suppress(ConnectionError):
                self.wfile.write(content)

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        services.address = f"http://127.0.0.1:{server.server_port}"
        thread = threading.Thread(target=server.serve_forever, args=(0.01,))
        thread.start()
        try:
            yield services
        finally:
            server.shutdown()
            thread.join()


def point_at(address, monkeypatch):
    """Send every service's requests to `address`, past any proxy of this machine."""
    for variable in VARIABLES:
        monkeypatch.setenv(variable, address)
    for variable in ("http_proxy", "https_proxy", "all_proxy", "no_proxy"):
        monkeypatch.delenv(variable, raising=False)
        monkeypatch.delenv(variable.upper(), raising=False)
    monkeypatch.delenv("HEADRACE_DOWNLOADS", raising=False)
