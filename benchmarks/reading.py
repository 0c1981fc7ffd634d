"""Reading price files: time and memory at ten times a usual file, and the largest promised."""

import gzip
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.harness import Measurement, peak_megabytes, seconds
from headrace.core.errors import InputError
from headrace.core.prices.reading import InputFile, limits, read_files

_IMPORT = "from headrace.core.prices.reading import read_paths"
_ZONE = "Europe/Berlin"


def measure(baseline: float) -> list[Measurement]:
    """A usual file is two years of 5-minute prices, so ten times that is the twenty promised."""
    with tempfile.TemporaryDirectory() as folder:
        usual, large = (_write(Path(folder), years) for years in (2, 20))
        pairs = [[_first_read_seconds(path) for path in (usual, large)] for _ in range(3)]
        times = np.min(pairs, axis=0).tolist()
        idle = peak_megabytes(_IMPORT)
        memory = [
            peak_megabytes(f"{_IMPORT}\nread_paths([{str(path)!r}], timezone={_ZONE!r})") - idle
            for path in (usual, large)
        ]
    megabyte = gzip.compress(b"0" * 1_000_000)
    packed = InputFile("prices.gz", megabyte * (10 * limits.MAX_UNPACKED_BYTES // 1_000_000))
    refusal = seconds(partial(_refuse, packed), 1)
    return [
        Measurement(
            "Reading ten times a usual file: time", times[1] / times[0], "times", at_most=15
        ),
        Measurement(
            "Reading ten times a usual file: memory", memory[1] / memory[0], "times", at_most=12
        ),
        Measurement("Reading twenty years of 5-minute prices", times[1] / baseline, "baselines"),
        Measurement(
            "Memory to read twenty years of 5-minute prices", memory[1], "MB", at_most=1000
        ),
        Measurement(
            "Refusing a file that unpacks to ten times the limit", refusal / baseline, "baselines"
        ),
    ]


def _first_read_seconds(path: Path) -> float:
    """In a new process, after a tiny file has loaded the code.

    Repeats in one process would favour the small file: the allocator keeps its arrays' memory, but
    asks the system afresh for the large one's. A user reads a file once.
    """
    tiny = path.with_name("tiny.csv")
    tiny.write_text("".join(path.read_text().splitlines(keepends=True)[:600]))
    code = (
        f"import time\n{_IMPORT}\nread_paths([{str(tiny)!r}], timezone={_ZONE!r})\n"
        f"started = time.perf_counter()\nread_paths([{str(path)!r}], timezone={_ZONE!r})\n"
        "print(time.perf_counter() - started)"
    )
    return float(subprocess.check_output([sys.executable, "-c", code]))


def _write(folder: Path, years: int) -> Path:
    """A file as a German spreadsheet saves it: local times, day first, and decimal commas."""
    moments = pd.date_range("2005", str(2005 + years), freq="5min", tz=_ZONE, inclusive="left")
    stamps = np.datetime_as_string(moments.tz_localize(None).to_numpy(), "m").tolist()
    cents = np.random.default_rng(0).integers(0, 30_000, len(stamps)).tolist()
    lines = (
        f"{at[8:10]}.{at[5:7]}.{at[:4]} {at[11:]};{price // 100},{price % 100:02}\n"
        for at, price in zip(stamps, cents, strict=True)
    )
    path = folder / f"{years}.csv"
    path.write_text("Zeit;Preis (EUR/MWh)\n" + "".join(lines))
    return path


def _refuse(file: InputFile) -> None:
    try:
        read_files([file])
    except InputError:
        return
    raise AssertionError("a file past the limit was read")
