"""The most that one import may hold. Twenty years of 5-minute prices are 2.1 million rows."""

from dataclasses import dataclass

from headrace.core.errors import InputError

MAX_BYTES = 500_000_000
MAX_UNPACKED_BYTES = 1_000_000_000
MAX_FILES = 10_000
MAX_ROWS = 10_000_000
MAX_COLUMNS = 5_000
MAX_CELLS = 100_000_000
MAX_SERIES = 50_000

_ADVICE = "Import fewer years or series at a time."


def check(found: int, limit: int, things: str) -> None:
    """Refuse if `found` is past `limit`."""
    if found > limit:
        raise InputError(f"There are more than {limit:,} {things}, which is the limit. {_ADVICE}")


def check_size(size: int) -> None:
    """Refuse files of more than `MAX_BYTES` in all."""
    if size > MAX_BYTES:
        raise InputError(
            f"The files hold {size / 1e6:,.0f} MB, and the limit is {MAX_BYTES / 1e6:,.0f} MB. "
            + _ADVICE
        )


@dataclass
class Budget:
    """What the files of one import have used so far."""

    files: int = 0
    unpacked: int = 0
    rows: int = 0
    cells: int = 0

    @property
    def bytes_left(self) -> int:
        return MAX_UNPACKED_BYTES - self.unpacked

    def add_files(self, count: int) -> None:
        self.files += count
        check(self.files, MAX_FILES, "files and sheets")

    def add_unpacked(self, size: int) -> None:
        self.unpacked += size
        if self.bytes_left < 0:
            raise InputError(
                f"The files unpack to more than {MAX_UNPACKED_BYTES / 1e6:,.0f} MB, "
                f"which is the limit. {_ADVICE}"
            )

    def add_table(self, rows: int, columns: int) -> None:
        self.rows += rows
        check(columns, MAX_COLUMNS, "columns")
        check(self.rows, MAX_ROWS, "rows")
        self.add_cells(rows * columns)

    def add_cells(self, count: int) -> None:
        self.cells += count
        check(self.cells, MAX_CELLS, "cells")
