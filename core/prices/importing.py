"""Reading several chosen series of the same files."""

from collections.abc import Sequence

from headrace.core import progress
from headrace.core.prices.reading import InputFile, Reading, read_all, read_files
from headrace.core.prices.series import SeriesKind


def read_several(
    files: Sequence[InputFile], chosen: Sequence[str], *, kind: SeriesKind = "price", **options: str
) -> list[Reading]:
    """One reading for each of `chosen` or, if none is, the one that the files offer."""
    found = {}
    if len(chosen) > 2 and kind == "price":  # one pass over the files is then the quicker way
        found = {reading.series.name: reading for reading in read_all(files, **options)}
    readings = []
    for index, series in enumerate(chosen or [""]):
        with progress.step(index, max(len(chosen), 1), "Reading"):
            readings.append(
                found.get(series) or read_files(files, series=series, kind=kind, **options)
            )
    return readings
