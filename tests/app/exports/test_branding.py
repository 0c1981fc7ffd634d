import io
import json

import pytest
from PIL import Image

from headrace.app.exports import FORMATS, branding
from headrace.app.exports.branding import Branding
from headrace.core import InputError
from tests.documents import memo_tree, parts
from tests.exhibits import made_up_pack, picture


def test_each_part_is_kept_until_it_is_changed(home):
    assert branding.load() == Branding()
    branding.change(name=" Nordlys & Co ", logo=picture())
    branding.change(accent="c03")
    stored = branding.load()
    assert (stored.name, stored.accent, stored.logo_pixels) == ("Nordlys & Co", "#CC0033", (60, 20))
    branding.change(logo=b"")
    assert branding.load() == Branding("Nordlys & Co", "#CC0033")
    branding.change(reset=True)
    assert branding.load() == Branding()


def test_a_file_of_format_1_is_read(home):
    (home / "branding").mkdir(parents=True)
    stored = '{"format": 1, "name": "Fjell", "accent": "#112233", "logo": ""}'
    (home / "branding" / "branding.json").write_text(stored)
    assert branding.load() == Branding("Fjell", "#112233")


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"accent": "red; } body { display: none"}, "accent: .* hex colour"),
        ({"name": "x" * 81}, "name: found 81 characters"),
        ({"logo": b'<svg onload="alert(1)"/>'}, "logo: .* PNG or JPEG"),
        ({"logo": picture(kind="GIF")}, "PNG or JPEG"),
        ({"logo": picture()[:60]}, "not a whole"),
        ({"logo": bytes(5_000_001)}, "larger than 5 MB"),
        ({"logo": picture((6000, 5000), "1")}, "25 million pixels"),
    ],
    ids=["colour", "name", "svg", "gif", "cut", "bytes", "pixels"],
)
def test_a_refused_change_loses_nothing(home, change, message):
    branding.change(name="Fjell")
    with pytest.raises(InputError, match=message):
        branding.change(**change, reset=True)
    assert branding.load() == Branding("Fjell")


def test_only_the_picture_of_a_logo_is_kept_and_at_a_modest_size(home):
    branding.change(logo=picture((3000, 500), "CMYK", "JPEG") + b"<script>")
    logo = branding.load().logo
    assert b"<script>" not in logo
    with Image.open(io.BytesIO(logo)) as image:
        assert (image.format, image.size) == ("PNG", (1200, 200))


@pytest.mark.parametrize("content", ["{", "[]", '{"format": 1}', json.dumps({"format": 2})])
def test_a_damaged_or_newer_file_is_reported_and_can_be_reset(home, content):
    branding.change(name="Fjell")
    (home / "branding" / "branding.json").write_text(content)
    with pytest.raises(InputError, match="cannot be read"):
        branding.load()
    branding.change(reset=True)
    assert branding.load() == Branding()


def test_a_pale_accent_is_darkened_for_text():
    # By WCAG's formula, #767676 is the lightest grey with a contrast of 4.5 on white.
    assert "#707070" <= Branding(accent="#FFFFFF").ink <= "#767676"
    assert Branding(accent="#0A5A8F").ink == "#0A5A8F"


def test_name_colour_and_logo_reach_every_report(no_browser):
    firm = Branding("Fjell", "#7A1F3D", picture())
    pack = made_up_pack(kinds=["table"], branding=firm)
    memo = memo_tree(FORMATS[".html"].write(pack))
    assert memo.find_class("firm")[0].text_content().strip() == "Fjell"
    assert memo.find(".//img").get("src").startswith("data:image/png;base64,iVBOR")
    assert "#7A1F3D" in memo.find(".//style").text
    for suffix in (".pptx", ".xlsx"):
        found = parts(FORMATS[suffix].write(pack)).values()
        trees = [part for part in found if not isinstance(part, bytes)]
        assert firm.logo in found
        assert any(tree.xpath("//@*[contains(., '7A1F3D')]") for tree in trees)
        assert any(tree.xpath("//text()[starts-with(., 'Fjell · ')]") for tree in trees)
