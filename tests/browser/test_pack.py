from playwright.sync_api import expect

from tests.documents import deck, slide_texts, workbook
from tests.exhibits import picture


def fetch(dashboard, kind):
    row = dashboard.page.locator(f".st-key-pack-{kind}")
    row.get_by_role("button", name="Prepare").click()
    with dashboard.page.expect_download() as download:
        row.get_by_role("button", name="Download").click()
    return download.value


def test_the_pack_follows_the_page_and_the_branding(dashboard):
    page = dashboard.open("technology")
    opener = page.get_by_role("button", name="Committee pack")
    opener.click()
    first = fetch(dashboard, "xlsx")
    assert first.suggested_filename == "nuclear-or-gas.xlsx"
    before = dashboard.verdict.text_content()
    assert workbook(first.path().read_bytes())["Summary"]["A5"].value == before

    page.keyboard.press("Escape")
    dashboard.settle()
    page.get_by_role("slider").first.press("ArrowRight")
    expect(dashboard.verdict).not_to_have_text(before)
    dashboard.settle()
    opener.click()
    expect(page.get_by_role("button", name="Prepare").first).to_be_visible()
    expect(page.locator(".st-key-pack-xlsx").get_by_role("button", name="Download")).to_have_count(
        0
    )
    second = workbook(fetch(dashboard, "xlsx").path().read_bytes())
    assert second["Summary"]["A5"].value == dashboard.verdict.text_content()

    page.get_by_text("Your firm's name, logo and colour").click()
    page.get_by_label("Firm's name", exact=True).fill("<b>Fjell</b>")
    logo = {"name": "logo.png", "mimeType": "image/png", "buffer": picture()}
    page.get_by_test_id("stPopoverBody").locator("input[type=file]").set_input_files(logo)
    dashboard.settle()
    page.get_by_role("button", name="Save branding").click()
    expect(page.get_by_text("Remove this logo")).to_be_visible()
    expect(page.locator(".st-key-pack-xlsx").get_by_role("button", name="Prepare")).to_be_visible()
    cover = deck(fetch(dashboard, "pptx").path().read_bytes()).slides[0]
    assert "<b>Fjell</b>" in slide_texts(cover)
    assert "Logo" in [shape.name for shape in cover.shapes]
