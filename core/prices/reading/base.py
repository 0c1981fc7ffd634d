"""What goes into the reader and what comes out."""

from collections.abc import Sequence
from dataclasses import dataclass

from headrace.core.errors import InputError
from headrace.core.prices.series import PriceSeries


@dataclass(frozen=True)
class InputFile:
    """A file as uploaded. The name is only ever shown; the content decides the format."""

    name: str
    content: bytes


@dataclass(frozen=True, eq=False)
class Reading:
    """One series of some files, and how it was found."""

    series: PriceSeries
    available: tuple[str, ...]  # all series in the files
    duplicates: int  # rows dropped because they repeat another
    description: str  # format, encoding, time and price columns and unit, for a preview


class Ambiguous(InputError):
    """The files can be read in several ways.

    `field` is the option that settles it: series, timezone, date_order or currency. The message
    names the cause only, since pages, flags and scenarios each spell the option their own way.
    For a time zone, `choices` are suggestions and any IANA zone will do.
    """

    def __init__(self, message: str, field: str, choices: Sequence[str] = ()) -> None:
        super().__init__(message, field)
        self.choices = tuple(choices)
        self.args = (message, field, self.choices)  # what pickling rebuilds it from
