"""The 14 markets of Figueiredo, Flynn and Cabral: Tables 2, 5 and 7, in 2004 US dollars."""

from typing import NamedTuple


class Published(NamedTuple):
    """Revenue is per MW and day at an efficiency of 80%."""

    name: str
    first_year: int  # of its prices, which all end in 2001
    weekday_revenue: float
    weekend_revenue: float
    daily_revenue: float
    allowable_capex_per_kw: float


MARKETS = (
    Published("Alberta", 1996, 477, 194, 395, 1190),
    Published("Netherlands", 1999, 389, 62, 296, 858),
    Published("Queensland", 1998, 234, 138, 207, 618),
    Published("South Australia", 1998, 231, 100, 193, 579),
    Published("Britain", 1996, 153, 67, 128, 382),
    Published("PJM", 1997, 148, 62, 123, 367),
    Published("North California", 1998, 120, 91, 111, 330),
    Published("New England", 1999, 56, 211, 101, 298),
    Published("Spain", 1998, 96, 57, 85, 241),
    Published("Victoria", 1998, 90, 45, 77, 226),
    Published("New Zealand (Benmore)", 1996, 76, 52, 69, 203),
    Published("New South Wales", 1998, 68, 43, 61, 177),
    Published("Germany (Leipzig)", 2000, 65, 22, 53, 154),
    Published("Scandinavia", 1992, 0.30, 0, 0.21, 0),
)
