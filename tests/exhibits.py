"""A made-up pack with every kind of exhibit, under any name that a user might type."""

import io
from datetime import datetime

import numpy as np
from PIL import Image

from headrace.app.charts import palette
from headrace.app.charts.spec import (
    Axis,
    Band,
    Bars,
    Chart,
    Column,
    Heatmap,
    Line,
    Points,
    Region,
    Rule,
    Table,
)
from headrace.app.exports.branding import Branding
from headrace.app.exports.pack import Chapter, Pack
from headrace.app.exports.text import printable
from headrace.app.findings.base import Findings, KeyFigure
from headrace.core import load_scenario

TYPED = [
    "=1+1",
    "<b>x</b>",
    "../x",
    "$5 *a*",
    "{{7*7}}",
    "</script><script>document.title=49</script>",
    "\"'; } </style> &amp; \\",
    "<r><t>x</t></r>",
    "https://example.org/{=A1}",
    "Ὑδρο 抽水蓄能 ГАЭС 🌊",
    "a\x00b\x07c\x1b\ufffe\u202ed\ne",
    "W" * 120,
]


def every_exhibit(name="Upper lake"):
    """One exhibit of each kind, by a word for it."""
    years, cash = np.arange(2026, 2046), Axis("Cash (€ m)")
    rise = np.linspace(-20.0, 75.0, years.size)
    year, price = Axis("Year", whole=True), np.array([10.0, 14, 25, 47, 90])
    hours = np.arange("2018-03-05T00", "2018-03-12T00", dtype="datetime64[h]")
    wave = np.sin(np.arange(hours.size) * np.pi / 12)
    blue, orange, green = palette.SERIES[:3]
    steps = ["Revenue", name, "Capex", "Subsidy", "NPV"]
    inputs = [f"{name}, 4 to 8%", "Capex, 500 to 900 €/kW"]
    across, up = np.linspace(0.02, 0.12, 11), np.linspace(400.0, 1400, 6)
    return {
        "fan": Chart(
            f"Revenue of {name} widens",
            year,
            cash,
            [
                Band("80% of paths", years, rise - 30, rise + 40, blue),
                Band("50% of paths", years, rise - 10, rise + 15, blue),
                Line(name, years, rise, blue),
                Points("Decision", [2034], [20.0], orange, [name]),
            ],
            f"A note on {name}.",
            rules=[Rule(name, "y", 50)],
        ),
        "regions": Chart(
            "Waiting pays between two prices",
            Axis("Price (€/MWh)"),
            cash,
            [
                Line(name, price, price * 2 - 40, blue, markers=True),
                Line("Tariff", price, [5, 30, np.nan, 60, 80], orange, "dash", steps=True),
                Points("Today", [25.0], [10.0], palette.INK, ["Today"]),
            ],
            regions=[Region("Wait", 10, 40, orange), Region(name, 40, 90, green)],
            rules=[Rule("Threshold", "x", 40), Rule(name, "x", 88)],
        ),
        "waterfall": Chart(
            "Capex takes more than revenue brings",
            Axis(""),
            cash,
            [
                Bars(
                    "",
                    steps,
                    [100, -30, -110, 15, -25],
                    [green, orange, orange, green, blue],
                    [0, 100, 70, -40, 0],
                    ["100", "−30", "−110", "15", "−25"],
                )
            ],
        ),
        "tornado": Chart(
            "The rate matters most",
            Axis(""),
            cash,
            [
                Bars("Low", inputs, [60, 20], palette.SKY, [100, 100]),
                Bars("High", inputs, [-130, -20], blue, [100, 100]),
            ],
            rules=[Rule("As entered", "y", 100)],
            horizontal=True,
        ),
        "stack": Chart(
            "It pays back in time",
            year,
            cash,
            [
                Bars(name, years, rise + 20, blue),
                Bars("Costs", years, np.full(years.size, -15.0), orange),
                Bars("Support", years[:5], np.full(5, 30.0), green),
                Line("Running total", years, rise * 2, palette.INK),
            ],
            stacked=True,
        ),
        "groups": Chart(
            "One market leads",
            Axis("Market"),
            Axis("Share", percent=True),
            [
                Bars("Weekday", [name, "France"], [0.42, 0.3], blue, labels=["42%", "30%"]),
                Bars("Weekend", [name, "France"], [0.2, -0.05], orange, labels=["20%", "−5%"]),
            ],
        ),
        "week": Chart(
            "It pumps at night",
            Axis("Time"),
            Axis("Power (MW)"),
            [Bars("Flow", hours, 500 * wave, blue), Line("Level", hours, 300 * wave**2, orange)],
        ),
        "prices": Chart(
            "Prices swing daily",
            Axis("Time"),
            Axis("Price (€/MWh)", log=True),
            [Line("Price", hours, 40 + 30 * wave, blue, steps=True)],
        ),
        "uneven": Chart(
            "The error grows with price",
            Axis("Price (€/MWh)"),
            cash,
            [
                Band("Error", price * np.pi, price * 0.8, price * 1.2, blue),
                Line("Value", price * np.pi, price, blue, markers=True),
            ],
            regions=[Region("Build now", 100, 200, green)],
        ),
        "map": Heatmap(
            "Low rates favour building",
            Axis("Rate", percent=True),
            Axis("Capex (€/kW)"),
            across,
            up,
            (np.add.outer(up / 900, across * 9) // 1).clip(0, 2),
            categories=[(name, green), ("Wait", orange), ("Never", palette.GREY)],
            overlays=[Points("As entered", [0.06], [700], palette.INK)],
        ),
        "heat": Heatmap(
            "Evenings are dear",
            Axis("Hour", whole=True),
            Axis(""),
            np.arange(24),
            steps,
            np.outer([1, 2, np.nan, 3, 4], wave[:24]) * 10,
            f"Price in {name}",
            diverging=True,
        ),
        "table": Table(
            f"{name} is best",
            [Column("Size"), Column(f"NPV of {name}", ",.1f"), Column("Chance", ".0%")],
            [[name, -1234.56, 0.25], ["Other", None, 0.75]],
            "In today's money.",
        ),
        "long": Table(
            "Cash by year",
            [Column("Year", ".0f"), Column("Cash (€ m)", ",.1f")],
            [[2000 + index, index * 1.5] for index in range(40)],
        ),
    }


def made_up_pack(name="Upper lake", kinds=None, **changes):
    """A pack with one chapter for each of `kinds` of exhibit, or for all."""
    exhibits = every_exhibit(name)
    findings = Findings(
        "When should we build?",
        f"Build {name}.",
        f"{name} gains €12 m.",
        [KeyFigure("NPV", "€12 m", 12.3e6, "EUR", name), KeyFigure("Best", name)],
        [],
        [f"Prices of {name}."],
        [f"Mind {name}."],
        [name],
        [name],
    )
    fields = {
        "scenario": load_scenario("nuclear-or-gas", {"name": name, "description": name}),
        "findings": printable(findings),
        "chapters": printable([Chapter(name, [exhibits[kind]]) for kind in kinds or exhibits]),
        "sensitivities": Chapter("Sensitivities", []),
        "summary": {"markets": [{"name": name, "revenue": 1.5}]},
        "appraisal": None,
        "branding": Branding(printable(name)[:80]),
        "made_at": datetime(2026, 3, 5),
    }
    return Pack(**fields | changes)


def picture(size=(60, 20), mode="RGB", kind="PNG"):
    """The file of a plain picture."""
    file = io.BytesIO()
    Image.new(mode, size).save(file, kind)
    return file.getvalue()
