"""The price library: the series that users stored, and the samples that Headrace ships."""

import contextlib
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

from headrace.core.errors import InputError, suggest
from headrace.core.files import ASSETS, file_stem, home, locked, write_atomically
from headrace.core.prices import parquet
from headrace.core.prices.series import PriceSeries, SeriesKind

SHIPPED = ASSETS / "prices"
DEFAULT_SAMPLE = "Germany (sample)"


@dataclass(frozen=True)
class Entry:
    """A series as the library lists it."""

    name: str
    kind: SeriesKind
    currency: str
    shipped: bool


def entries(kind: SeriesKind | None = None) -> list[Entry]:
    """The readable series, users' own first, each group by name."""
    found = []
    for folder in (_folder(), SHIPPED):
        for path in folder.glob("*.parquet"):
            with contextlib.suppress(InputError, OSError):
                found.append(_entry(path, _version(path)))
    found.sort(key=lambda entry: (entry.shipped, entry.name.casefold()))
    return [entry for entry in found if kind in (None, entry.kind)]


def holds(name: str) -> bool:
    """Whether there is a series of this name, in any letter case."""
    return _path(name).is_file()


def is_shipped(name: str) -> bool:
    """Whether `name` is one of the samples."""
    return _path(name).parent == SHIPPED


def load(name: str) -> PriceSeries:
    """A series by name. The same object comes back until its file changes."""
    path = _path(name)
    if not path.is_file():
        hint = suggest(name, [entry.name for entry in entries()])
        raise InputError(f"The library has no series '{name}'. {hint}")
    return _load(path, _version(path))


def add(series: PriceSeries) -> None:
    """Store a series under its name, which must be new."""
    with locked(_folder()):
        if holds(series.name):
            raise InputError(f"The library already has a series '{series.name}'.")
        write_atomically(_path(series.name), parquet.encode(series))


def _folder() -> Path:
    return home() / "prices"


def _path(name: str) -> Path:
    file = f"{file_stem(name)}.parquet"
    own = _folder() / file
    return SHIPPED / file if (SHIPPED / file).is_file() and not own.is_file() else own


def _version(path: Path) -> tuple[int, int, int]:
    status = path.stat()
    return status.st_ino, status.st_mtime_ns, status.st_size


@lru_cache(maxsize=4096)
def _entry(path: Path, _version: object) -> Entry:
    about = parquet.read_description(path)
    return Entry(about["name"], about["kind"], about["currency"], path.parent == SHIPPED)


@lru_cache(maxsize=32)
def _load(path: Path, _version: object) -> PriceSeries:
    return parquet.read(path)
