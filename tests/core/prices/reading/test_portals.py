"""A small file in the layout of each portal, written from a known series across a clock change."""

import json

import pytest

from headrace.core.errors import InputError
from headrace.core.prices.reading import Ambiguous
from tests.price_files import (
    EUROPE_AUTUMN,
    EUROPE_SPRING,
    US_AUTUMN,
    US_SPRING,
    assert_reads_as,
    by_day,
    html,
    known,
    read,
    text,
    xlsx,
)

EUROPE, US = (EUROPE_SPRING, EUROPE_AUTUMN), (US_SPRING, US_AUTUMN)
CASES = []


def portal(firsts, zone, currency, series="", minutes=60):
    def register(write):
        for first in firsts:
            case = (write, first, zone, currency, series, minutes)
            CASES.append(pytest.param(*case, id=f"{write.__name__}-{first}"))
        return write

    return register


@portal(EUROPE, "Europe/Berlin", "EUR", "deutschland")
def smard(rows):
    return text(
        "\ufeffDatum von;Datum bis;Deutschland/Luxemburg [€/MWh] Originalauflösungen;"
        "Belgien [€/MWh] Originalauflösungen",
        rows,
        lambda r: (
            f"{r.start:%d.%m.%Y %H:%M};{r.end:%d.%m.%Y %H:%M};{r.comma.replace('1234', '1.234')};-"
        ),
    )


@portal(EUROPE, "Europe/Berlin", "EUR", minutes=15)
def smard_with_times_apart(rows):
    return text(
        "Date;Start;End;Germany/Luxembourg [€/MWh] Original resolutions",
        rows,
        lambda r: f"{r.start:%b %d, %Y;%I:%M %p};{r.end:%I:%M %p};{r.price:,.2f}",
    )


@portal(EUROPE, "Europe/Paris", "EUR")
def entsoe_old(rows):
    return text(
        '"MTU (CET/CEST)","Day-ahead Price [EUR/MWh]","Currency","BZN|FR"',
        rows,
        lambda r: f'"{r.start:%d.%m.%Y %H:%M} - {r.end:%d.%m.%Y %H:%M}","{r.price}","EUR"',
        '"03.11.2024 00:00 - 03.11.2024 01:00","-",""\n',
    )


@portal(EUROPE, "Europe/Berlin", "EUR", minutes=15)
def entsoe_new(rows):
    def stamp(moment):
        return f"{moment:%d/%m/%Y %H:%M:%S}" + f" ({moment:%Z})" * (moment.hour == 2)

    return text(
        "MTU (CET/CEST),Area,Sequence,Day-ahead Price (EUR/MWh),Intraday Price (EUR/MWh)",
        rows,
        lambda r: "\n".join(
            f"{stamp(r.start)} - {stamp(r.end)},BZN|DE-LU,Sequence Sequence {n},{r.price * n},"
            for n in (1, 2)
        ),
    )


def entsoe_document(days, curve="A01"):
    series = "".join(
        "<TimeSeries><in_Domain.mRID>10YES-REE------0</in_Domain.mRID>"
        f"<currency_Unit.name>EUR</currency_Unit.name><curveType>{curve}</curveType><Period>"
        f"<timeInterval><start>{day[0].utc:%Y-%m-%dT%H:%MZ}</start>"
        f"<end>{day[-1].end.tz_convert('UTC'):%Y-%m-%dT%H:%MZ}</end></timeInterval>"
        f"<resolution>PT{(day[0].end - day[0].start).seconds // 60}M</resolution>"
        + "".join(
            f"<Point><position>{r.period}</position><price.amount>{r.price}</price.amount></Point>"
            for r in day
        )
        + "</Period></TimeSeries>"
        for day in days
    )
    return f'<Publication_MarketDocument xmlns="urn:x">{series}</Publication_MarketDocument>'


@portal(EUROPE, "Europe/Madrid", "EUR")
def entsoe_xml(rows):
    return entsoe_document(by_day(rows))


@portal(EUROPE[:1], "Europe/Berlin", "EUR")
def energy_charts_json(rows):
    seconds = [int(r.start.timestamp()) for r in rows]
    return json.dumps(
        {"unix_seconds": seconds, "price": [r.price for r in rows], "unit": "No Unit"}
    )


@portal(EUROPE, "Europe/Berlin", "EUR")
def energy_charts_csv(rows):
    header = 'Date (GMT+1),Day Ahead Auction (DE-LU)\n,"Price (EUR/MWh, EUR/tCO2)"'
    return text(header, rows, lambda r: f"{r.start.isoformat(timespec='minutes')},{r.price}")


@portal(EUROPE[1:], "Europe/Copenhagen", "EUR", "DK1")
def energinet(rows):
    return text(
        "HourUTC;HourDK;PriceArea;SpotPriceDKK;SpotPriceEUR",
        rows[::-1],
        lambda r: "\n".join(
            f"{r.utc:%Y-%m-%d %H:%M};{r.start:%Y-%m-%d %H:%M};{area};7,5;{price}"
            for area, price in (("DK1", r.comma), ("DK2", "1,5"))
        ),
    )


@portal(EUROPE, "Europe/Madrid", "EUR", "Spain", minutes=15)
def omie(rows):
    return [
        text("MARGINALPDBC;", day, lambda r: f"{r.start:%Y;%m;%d};{r.period};1;{r.price};", "*\n")
        for day in by_day(rows)
    ]


@portal(["2024-10-05"], "Australia/Brisbane", "AUD", minutes=30)
def aemo(rows):
    header = "REGION,SETTLEMENTDATE,TOTALDEMAND,RRP,PERIODTYPE"
    return text(header, rows, lambda r: f"NSW1,{r.end:%Y/%m/%d %H:%M:%S},7000.5,{r.price},TRADE")


@portal(US, "America/Chicago", "USD", "hb_north")
def ercot(rows):
    header = [
        "Delivery Date",
        "Hour Ending",
        "Repeated Hour Flag",
        "Settlement Point",
        "Settlement Point Price",
    ]
    sheets = {}
    for r in rows:
        when = [f"{r.start:%m/%d/%Y}", f"{r.start.hour + 1:02}:00", "NY"[r.repeated]]
        sheets.setdefault(f"Day {r.start.day}", [header]).extend(
            [[*when, "HB_NORTH", r.price], [*when, "HB_WEST", 1]]
        )
    return xlsx(sheets)


@portal(US, "America/Chicago", "USD", minutes=15)
def ercot_real_time(rows):
    return text(
        "DeliveryDate,DeliveryHour,DeliveryInterval,SettlementPointName,SettlementPointType,"
        "SettlementPointPrice,DSTFlag",
        rows,
        lambda r: (
            f"{r.start:%m/%d/%Y},{r.start.hour + 1},{r.start.minute // 15 + 1},"
            f"HB_PAN,HU,{r.price},{'NY'[r.repeated]}"
        ),
    )


@portal(US[1:], "America/New_York", "USD")
def pjm(rows):
    clock = "%m/%d/%Y %I:%M:%S %p"
    return text(
        "datetime_beginning_utc,datetime_beginning_ept,pnode_id,pnode_name,zone,"
        "system_energy_price_da,total_lmp_da,congestion_price_da,row_is_current",
        rows,
        lambda r: f"{r.utc:{clock}},{r.start:{clock}},1,PJM-RTO,,2.5,{r.price},0.1,True",
        f"{rows[0].utc:{clock}},{rows[0].start:{clock}},1,PJM-RTO,,2.5,999,0.1,False\n",
    )


@portal(US[1:], "America/Los_Angeles", "USD")
def caiso(rows):
    return text(
        "INTERVALSTARTTIME_GMT,INTERVALENDTIME_GMT,OPR_DT,OPR_HR,NODE,LMP_TYPE,POS,MW,GROUP",
        sorted(rows, key=lambda r: r.price),
        lambda r: "\n".join(
            f"{r.utc:%FT%T}-00:00,{r.end.tz_convert('UTC'):%FT%T}-00:00,{r.start:%F},"
            f"{r.period},TH_NP15,{part},1,{price},1"
            for part, price in (("MCC", 0.5), ("LMP", r.price))
        ),
    )


@portal(US, "America/New_York", "USD", "N.Y.C.")
def nyiso(rows):
    return [
        text(
            "Time Stamp,Name,PTID,LBMP ($/MWHr),Marginal Cost Losses ($/MWHr)",
            day,
            lambda r: (
                f"{r.start:%m/%d/%Y %H:%M},N.Y.C.,1,{r.price},0.5\n"
                f"{r.start:%m/%d/%Y %H:%M},WEST,2,3,0.5"
            ),
        )
        for day in by_day(rows)
    ]


@portal(US, "America/Edmonton", "CAD")
def aeso(rows):
    def ending(r):
        skips = r.end.utcoffset() > r.start.utcoffset()
        return f"{r.start.hour + 1 + skips:02}{'*' * r.repeated}"

    header = 'Pool Price\n\n""\n\nDate (HE),Price ($),30Ravg ($),AIL Demand (MW)'
    return text(
        header, rows, lambda r: f'"{r.start:%m/%d/%Y} {ending(r)}","{r.price}","1.5","9000.0"'
    )


@portal(EUROPE, "Europe/Oslo", "EUR", "Oslo")
def nord_pool_html(rows):
    head = [
        ["Elspot Prices in EUR/MWh"],
        ["Data was last updated 31-12-2024"],
        ["", "Hours", "SYS", "Oslo"],
    ]
    hours = "{0:%H}&nbsp;-&nbsp;{1:%H}".format
    return html(
        head + [[f"{r.start:%d-%m-%Y}", hours(r.start, r.end), "1,5", r.comma] for r in rows]
    )


@portal([*EUROPE, "2024-07-13"], "Europe/Stockholm", "SEK", "SE3", minutes=15)
def nord_pool_csv(rows):
    header = "Delivery Start (CET);Delivery End (CET);SE3 Price (SEK);SE4 Price (SEK)"
    return text(header, rows, lambda r: f"{r.start:%d.%m.%Y %T};{r.end:%d.%m.%Y %T};{r.price};1")


@portal(EUROPE[:1], "Europe/Oslo", "NOK", "NO1")
def nord_pool_json(rows):
    entries = [
        {
            "deliveryStart": f"{r.utc:%FT%TZ}",
            "deliveryEnd": f"{r.end.tz_convert('UTC'):%FT%TZ}",
            "entryPerArea": {"NO1": r.price, "NO2": 1},
        }
        for r in rows
    ]
    about = {"deliveryDateCET": "2024-03-29", "deliveryAreas": ["NO1", "NO2"], "currency": "NOK"}
    return json.dumps(about | {"multiAreaEntries": entries, "areaAverages": [{"price": 3}]})


@portal(EUROPE, "Europe/Berlin", "EUR")
def epex(rows):
    hours = ["1", "2", "3A", "3B", *map(str, range(4, 25))]

    def line(day):
        price = {
            "3B" if r.repeated else hours[r.start.hour + (r.start.hour > 2)]: r.price for r in day
        }
        return ",".join(
            [f"{day[0].start:%d/%m/%Y}", *(str(price.get(h, "")) for h in hours), "1.5,2.5"]
        )

    header = ",".join(["Delivery day", *(f"Hour {hour}" for hour in hours), "Minimum,Baseload"])
    title = "# 01/01/2025 10:15:00 AM : Prices - EPEX Spot Market Auction - germany"
    return text(f"{title}\n{header}", by_day(rows)[::-1], line)


@portal(EUROPE, "Europe/London", "GBP", "sell", minutes=30)
def elexon(rows):
    header = (
        "Settlement Date,Settlement Period,System Sell Price,System Buy Price,Net Imbalance Volume"
    )
    return text(header, rows, lambda r: f"{r.start:%d/%m/%Y},{r.period},{r.price},2.5,-100.5")


@portal(EUROPE[:1], "Europe/Helsinki", "EUR")
def ember(rows):
    header = "Country,ISO3 Code,Datetime (UTC),Datetime (Local),Price (EUR/MWhe)"
    return text(header, rows, lambda r: f"Finland,FIN,{r.utc:%F %T},{r.start:%F %T},{r.price}")


@portal(EUROPE, "Europe/Rome", "EUR", "PUN")
def gme(rows):
    header = ["Data/Date\n(YYYYMMDD)", "Ora\n/Hour", "PUN", "NORD"]
    prices = [[int(f"{r.start:%Y%m%d}"), r.period, r.price, 1.5] for r in rows]
    return xlsx(
        {"Legenda": [["PUN", "Prezzo unico nazionale"]], "Prezzi-Prices": [header, *prices]}
    )


@portal(EUROPE[1:], "Europe/Rome", "EUR", "PUN")
def gme_xml(rows):
    record = (
        "<Prezzi><Data>{0.start:%Y%m%d}</Data><Mercato>MGP</Mercato>"
        "<Ora>{0.period}</Ora><PUN>{0.comma}</PUN><NORD>1,5</NORD></Prezzi>"
    )
    return text('<?xml version="1.0"?>\n<NewDataSet>', rows, record.format, "</NewDataSet>")


@portal(EUROPE, "Europe/Prague", "EUR")
def ote(rows):
    header = [
        "Den",
        "Hodina",
        "Množství (MWh)",
        "Marginální cena ČR (EUR/MWh)",
        "Marginální cena ČR (Kč/MWh)",
        None,
        "Den",
        "Base load (EUR/MWh)",
    ]
    lines = [[r.start.date(), r.period, 3000.5, r.price, 25.5] for r in rows]
    for line, day in zip(lines, by_day(rows), strict=False):
        line += [None, day[0].start.date(), 70.5]
    return xlsx({"DT ČR": [["Denní trh"], [], header, *lines]})


@portal(["2024-07-01"], "Etc/GMT+5", "USD", "ILLINOIS.HUB")
def miso(rows):
    hours = ",".join(f"HE {hour}" for hour in range(1, 25))
    return [
        f"Day Ahead Market ExPost LMPs\n{day[0].start:%m/%d/%Y}\n\n"
        f",,,All Hours-Ending are Eastern Standard Time (EST)\nNode,Type,Value,{hours}\n"
        + "".join(
            f"{node},Hub,{part},{','.join(str(r.price * scale) for r in day)}\n"
            for node, part, scale in (
                ("ILLINOIS.HUB", "LMP", 1),
                ("ILLINOIS.HUB", "MCC", 0),
                ("MINN.HUB", "LMP", 2),
            )
        )
        for day in by_day(rows)
    ]


@portal(US, "America/Chicago", "USD")
def spp(rows):
    return text(
        "Interval,GMTIntervalEnd,Settlement Location,Pnode,LMP,MLC,MCC,MEC",
        rows,
        lambda r: (
            f"{r.end:%m/%d/%Y %T},{r.end.tz_convert('UTC'):%m/%d/%Y %T},"
            f"SPPNORTH_HUB,N,{r.price},1.5,0,2.5"
        ),
    )


@portal(US, "America/New_York", "USD")
def iso_new_england(rows):
    return text(
        "C,Day-Ahead Energy Market Hourly LMP Report\nC,Report generated: 03/16/2024 13:07:54 EDT\n"
        "H,Date,Hour Ending,Location ID,Location Name,Locational Marginal Price,Energy Component\n"
        "H,Date,HE,String,String,Number,Number",
        rows,
        lambda r: (
            f"D,{r.start:%m/%d/%Y},{r.start.hour + 1:02}{'X' * r.repeated},"
            f"4000,.H.INTERNAL_HUB,{r.price},1.5"
        ),
        "T,96 lines\n",
    )


@portal(US[:1], "Etc/GMT+5", "CAD")
def ieso(rows):
    header = "Yearly HOEP Report,,,\nCreated at 2025-01-31,,,\nDate,Hour,HOEP,Hour 1 Predispatch"
    return text(header, rows, lambda r: f'{r.start:%F},{r.period},"{r.price:,.2f}",1.5')


@portal(["2024-04-01"], "Asia/Tokyo", "JPY", "システム", minutes=30)
def jepx(rows):
    header = "受渡日,時刻コード,約定総量(kWh),システムプライス(円/kWh),エリアプライス東京(円/kWh)"
    return text(
        header, rows, lambda r: f"{r.start:%Y/%m/%d},{r.period},9000,{r.price / 1000:.5f},9.5"
    ).encode("cp932")


@portal(EUROPE[1:], "Europe/Berlin", "EUR")
def awattar(rows):
    data = [
        {
            "start_timestamp": int(r.start.timestamp()) * 1000,
            "end_timestamp": int(r.end.timestamp()) * 1000,
            "marketprice": r.price,
            "unit": "Eur/MWh",
        }
        for r in rows
    ]
    return json.dumps({"object": "list", "data": data, "url": "/de/v1/marketdata"})


@portal(EUROPE[1:], "Europe/Vienna", "", "AT")
def open_power_system_data(rows):
    header = (
        "utc_timestamp,cet_cest_timestamp,AT_load_actual,AT_price_day_ahead,DK_1_price_day_ahead"
    )
    return text(header, rows, lambda r: f"{r.utc:%FT%TZ},{r.start:%FT%T%z},6000,{r.price},1.5")


@pytest.mark.parametrize(("write", "first", "zone", "currency", "series", "minutes"), CASES)
def test_a_portal_needs_no_option_but_the_series(write, first, zone, currency, series, minutes):
    rows = known(first, zone=zone, minutes=minutes)
    written = write(rows)
    reading = read(*written if isinstance(written, list) else [written], series=series)
    assert_reads_as(reading, rows)
    assert (reading.series.currency, reading.series.timezone) == (currency, zone)


def test_a_time_zone_moves_the_market_but_not_a_portals_clock():
    rows = known("2024-10-05", zone="Australia/Brisbane", minutes=30)
    reading = read(aemo(rows), timezone="Australia/Sydney")
    assert_reads_as(reading, rows)
    assert reading.series.timezone == "Australia/Sydney"


def test_a_currency_picks_its_column():
    reading = read(energinet(known()), series="DK1", currency="dkk")
    assert (reading.series.currency, set(reading.series.price)) == ("DKK", {7.5})
    assert reading.available == ("DK1 DKK", "DK1", "DK2 DKK", "DK2")


def test_the_second_auction_is_read_only_if_asked_for():
    rows = known()
    assert read(entsoe_new(rows), series="sequence 2").series.price[0] == 2 * rows[0].price


def test_curve_a03_repeats_an_omitted_price_and_a01_leaves_a_gap():
    day = known(days=1)
    given = [[day[0], *day[3:]]]
    repeated = read(entsoe_document(given, "A03")).series
    assert repeated.price[:4].tolist() == [day[0].price] * 3 + [day[3].price]
    assert_reads_as(read(entsoe_document(given, "A01")), given[0])


def test_a_step_that_changes_between_days():
    rows = known("2025-09-29", days=2) + known("2025-10-01", days=2, minutes=15)
    for written in ([entsoe_xml(rows)], omie(rows), [smard(rows)], [energy_charts_json(rows)]):
        assert_reads_as(read(*written, series="Spain" * (len(written) > 1)), rows)


def test_an_acknowledgement_has_no_prices():
    with pytest.raises(InputError, match="no list of times and prices"):
        read("<Acknowledgement><Reason>No data</Reason></Acknowledgement>")


def test_a_portals_layout_on_another_clock_can_be_settled():
    rows = known(EUROPE_SPRING, zone="Etc/GMT-1")
    with pytest.raises(Ambiguous) as asked:
        read(smard(rows))
    assert_reads_as(read(smard(rows), timezone=asked.value.choices[0]), rows)


def test_a_portal_is_known_with_its_columns_moved_and_a_unit_row():
    rows = known("2024-10-05", zone="Australia/Brisbane", minutes=30)
    header, *lines = (",".join(line.split(",")[::-1]) for line in aemo(rows).splitlines())
    assert_reads_as(read("\n".join([header, "-,$/MWh,MW,-,-", *lines, ""])), rows)


def test_only_replaced_rows():
    with pytest.raises(InputError, match="not current"):
        read(pjm(known()).replace("True", "False"))
