"""The Timing and size page, tab by tab."""

from playwright.sync_api import expect

from headrace.app.findings import findings_of
from headrace.core import load_scenario, run


def test_each_tab_shows_its_findings(dashboard):
    page = dashboard.open("timing")
    for topic in findings_of(run(load_scenario("pumped-hydro"))).topics:
        page.get_by_role("tab", name=topic.title, exact=True).click()
        dashboard.settle()
        titles = [exhibit.title for exhibit in topic.exhibits()]
        expect(page.locator("h2.finding:visible")).to_have_text(titles)
