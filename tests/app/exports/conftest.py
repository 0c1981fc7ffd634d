import shutil

import pytest

from headrace.app.exports import browser
from tests.support import unavailable


@pytest.fixture
def no_browser(monkeypatch):
    monkeypatch.setenv("HEADRACE_BROWSER", "no-such-browser")


@pytest.fixture(scope="session")
def installed_browser():
    if not browser.find_browser() or not shutil.which("pdftotext"):
        unavailable("needs Chromium, Chrome or Edge, and pdftotext")
