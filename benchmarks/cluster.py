"""A real Dask scheduler and workers on loopback, for tests and benchmarks."""

import contextlib
import os
import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path

from benchmarks.dashboard import free_port

_LOOPBACK = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")


@contextlib.contextmanager
def dask_cluster(folder: Path) -> Iterator[tuple[str, list[subprocess.Popen[bytes]]]]:
    """The scheduler's address and two worker processes, each in an empty folder of its own."""
    port = free_port()
    address = f"tcp://127.0.0.1:{port}"
    with contextlib.ExitStack() as stack:

        def start(name: str, program: str, *arguments: str) -> subprocess.Popen[bytes]:
            home = folder / name
            home.mkdir(parents=True)
            log = stack.enter_context((home / "log").open("wb"))
            process = subprocess.Popen(
                [sys.executable, "-m", f"distributed.cli.{program}", *arguments, *_LOOPBACK],
                cwd=home,
                env={**os.environ, "HEADRACE_HOME": str(home), "HEADRACE_THREADS": "1"},
                stdout=log,
                stderr=log,
            )
            stack.enter_context(process)
            stack.callback(process.kill)
            return process

        start("scheduler", "dask_scheduler", "--port", str(port))
        options = (address, "--no-nanny", "--nthreads", "1", "--local-directory", ".")
        workers = [start(name, "dask_worker", *options) for name in ("first", "second")]
        deadline = time.monotonic() + 120
        while (folder / "scheduler" / "log").read_text().count("Register worker") < len(workers):
            if time.monotonic() > deadline or any(worker.poll() for worker in workers):
                raise RuntimeError("".join(log.read_text() for log in folder.glob("*/log")))
            time.sleep(0.05)
        yield address, workers
