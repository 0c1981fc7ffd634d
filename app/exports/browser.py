"""The installed Chromium, Chrome or Edge, which draws the memo's charts and prints it."""

import contextlib
import os
import shutil
import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path

from headrace.core.errors import InputError

HOW_TO_PRINT = (
    "Make the HTML memo, open it in any browser and choose Print, then Save as PDF; it is laid "
    "out for A4."
)
_TIMEOUT_SECONDS = 120
_COMMANDS = (
    "chromium",
    "chromium-browser",
    "google-chrome",
    "google-chrome-stable",
    "chrome",
    "microsoft-edge",
    "msedge",
)
_ON_WINDOWS = ("Google/Chrome/Application/chrome.exe", "Microsoft/Edge/Application/msedge.exe")
_ON_MACOS = ("Google Chrome", "Chromium", "Microsoft Edge")
_FLAGS = (
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-extensions",
    "--disable-sync",
    "--disable-dev-shm-usage",
    "--no-first-run",
    "--use-mock-keychain",
)


def find_browser() -> str | None:
    """The program that HEADRACE_BROWSER names, or else the first that is installed."""
    named = os.environ.get("HEADRACE_BROWSER")
    places = [named] if named else [*_COMMANDS, *map(str, _usual_places())]
    return next(filter(None, map(shutil.which, places)), None)


def require_browser() -> str:
    """The browser, or an InputError that says how to get a PDF without one."""
    if found := find_browser():
        return found
    named = os.environ.get("HEADRACE_BROWSER")
    why = f"HEADRACE_BROWSER, '{named}', is no program" if named else "none was found"
    raise InputError(f"A PDF needs Chromium, Chrome or Edge, and {why}. {HOW_TO_PRINT}")


def after_scripts(html: str) -> str:
    """The document as its scripts leave it."""
    with _workplace(html) as folder:
        return _run(folder, "--virtual-time-budget=60000", "--dump-dom").decode(errors="replace")


def printed(html: str) -> bytes:
    """The document as a PDF file, on the paper that its style asks for."""
    with _workplace(html) as folder:
        pdf = folder / "memo.pdf"
        _run(
            folder,
            "--no-pdf-header-footer",
            "--generate-pdf-document-outline",
            f"--print-to-pdf={pdf}",
        )
        if not pdf.is_file():
            raise _failure("it wrote no file")
        return pdf.read_bytes()


def _usual_places() -> Iterator[Path]:
    for variable in ("PROGRAMFILES", "PROGRAMFILES(X86)", "LOCALAPPDATA"):
        if folder := os.environ.get(variable):
            yield from (Path(folder, program) for program in _ON_WINDOWS)
    for folder in ("/Applications", os.path.expanduser("~/Applications")):
        yield from (Path(folder, f"{name}.app/Contents/MacOS", name) for name in _ON_MACOS)


@contextlib.contextmanager
def _workplace(html: str) -> Iterator[Path]:
    # A browser installed as a snap has a /tmp of its own, but shares its folder in the home.
    browser = Path(require_browser())
    snap = Path(os.path.expanduser("~/snap"), browser.name.removesuffix("-browser"), "common")
    parent = snap if snap.is_dir() else None
    with tempfile.TemporaryDirectory(dir=parent, ignore_cleanup_errors=True) as folder:
        Path(folder, "memo.html").write_text(html, encoding="utf-8")
        yield Path(folder)


def _run(folder: Path, *flags: str) -> bytes:
    is_root = hasattr(os, "geteuid") and os.geteuid() == 0
    unconfined = is_root or os.environ.get("HEADRACE_BROWSER_SANDBOX") == "off"
    command = [
        require_browser(),
        *_FLAGS,
        *["--no-sandbox"] * unconfined,
        f"--user-data-dir={folder / 'profile'}",
        *flags,
        (folder / "memo.html").as_uri(),
    ]
    try:
        done = subprocess.run(
            command, stdin=subprocess.DEVNULL, capture_output=True, timeout=_TIMEOUT_SECONDS
        )
    except subprocess.TimeoutExpired:
        raise _failure(f"it took more than {_TIMEOUT_SECONDS} seconds") from None
    except OSError as error:
        raise _failure(error.strerror or "it did not start") from None
    if done.returncode and b"sandbox" in done.stderr.lower():
        raise _failure("it has no sandbox; in a container, set HEADRACE_BROWSER_SANDBOX=off")
    if done.returncode:
        raise _failure(f"it ended with status {done.returncode}")
    return done.stdout


def _failure(why: str) -> InputError:
    return InputError(f"The browser could not make the PDF ({why}). {HOW_TO_PRINT}")
