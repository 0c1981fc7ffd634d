"""Moves a slider as a keyboard does, and times the answer inside the browser."""

import re

from playwright.sync_api import Page

FAULTS = '[data-testid="stException"], [data-testid="stAlertContentError"]'

# `move` gives the seconds until the verdict or its figures change (null if they do not) and until
# the whole page is drawn. It runs in the page, so that the driver's own delays are not counted.
MOVE = """
async (selector, key) => {
    const answer = () => [...document.querySelectorAll("p.verdict, p.standing, .figures")]
        .map(element => element.textContent).join();
    const app = document.querySelector('[data-testid="stApp"]');
    const slider = document.querySelector(selector);
    const before = answer();
    let verdict = null, ran = false, observer, timer;
    slider.focus();
    const started = performance.now();
    const drawn = await new Promise((resolve, reject) => {
        const since = () => (performance.now() - started) / 1000;
        observer = new MutationObserver(() => {
            if (verdict === null && answer() && answer() !== before) verdict = since();
            const idle = app.dataset.testScriptState === "notRunning";
            if (idle && (ran || verdict !== null)) resolve(since());
            ran ||= !idle;
        });
        observer.observe(
            app, {subtree: true, childList: true, characterData: true, attributes: true});
        timer = setTimeout(() => reject(new Error("no answer in two minutes")), 120000);
        for (const type of ["keydown", "keyup"])
            slider.dispatchEvent(new KeyboardEvent(type, {key, bubbles: true, cancelable: true}));
    }).finally(() => { observer.disconnect(); clearTimeout(timer); });
    return {verdict, drawn};
}
"""


def slider(model: str, key: str) -> str:
    """The CSS selector of a parameter's slider."""
    name = re.sub(r"[^a-zA-Z0-9_-]", "-", f"st-key-{model}.{key}.slider")
    return f'[class*="{name}"] input'


def move(page: Page, selector: str, key: str = "ArrowRight") -> dict[str, float | None]:
    """One step of a slider. See `MOVE`."""
    page.wait_for_selector(selector, state="attached", timeout=120_000)
    times: dict[str, float | None] = page.evaluate(f"([s, k]) => ({MOVE})(s, k)", [selector, key])
    return times


def await_verdict(page: Page) -> None:
    """Return on the frame that shows the verdict; Playwright's own waits poll too slowly."""
    either = f"p.verdict, {FAULTS}"
    page.wait_for_function("s => document.querySelector(s)", arg=either, timeout=600_000)
    if faults := page.locator(FAULTS).all_inner_texts():
        raise RuntimeError(faults)
