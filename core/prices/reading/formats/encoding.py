"""Which encoding a text file is in."""

import codecs
import re

import charset_normalizer

from headrace.core.errors import InputError
from headrace.core.prices.reading.base import NoTable

_MARKS = (
    (codecs.BOM_UTF32_LE, "UTF-32"),
    (codecs.BOM_UTF32_BE, "UTF-32"),
    (codecs.BOM_UTF16_LE, "UTF-16"),
    (codecs.BOM_UTF16_BE, "UTF-16"),
)
_CODE_PAGES = (
    *("Windows-1252", "Windows-1250", "Windows-1251", "cp932", "GB18030"),
    *("ISO-8859-15", "Mac-Roman", "cp850"),
)
# A price file has too few letters for statistics, but its few words are predictable.
_TELLTALE = re.compile(
    r"[(\[ \d]€|€/|£/|¢/|[öø]re\b|auflös|dänemark|österr|märz|févr|août|déc|périod|españ|día|preço"
    r"|zł|kč|čas|množ|dzień|цена|дата|час|円|価格|年月日|受渡日|电价|日期|时间",
    re.IGNORECASE,
)


def decode(name: str, content: bytes) -> tuple[str, str]:
    """The text of a file, with plain line ends, and the name of its encoding."""
    encoding = _unicode_form(content)
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError as error:
        if encoding != "UTF-8":
            raise InputError(f"{name} is damaged or cut short: it is not {encoding}.") from error
        content = content.removeprefix(codecs.BOM_UTF8)
        encoding = _code_page(content)
        text = content.decode(encoding, "replace")
    text = text.lstrip("\ufeff").rstrip("\0\x1a")
    if not text or text.isspace():
        raise NoTable(f"{name} is empty.")
    if text.startswith("%PDF") or re.search(r"[\0-\x08]", text[:4096]):
        raise NoTable(
            f"{name} is not a table that Headrace reads. Use CSV, TSV, Excel, HTML, Parquet, "
            "JSON or XML, packed as zip or gz if you like."
        )
    return re.sub(r"\r+\n?", "\n", text) if "\r" in text else text, encoding


def _unicode_form(content: bytes) -> str:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    head = content[:400]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 > 10 * min(even, odd):
        return "UTF-16-BE" if even > odd else "UTF-16-LE"
    return "UTF-8"


def _code_page(content: bytes) -> str:
    sample = b"\n".join(line for line in content[:100_000].splitlines() if not line.isascii())
    hits = {page: len(_TELLTALE.findall(sample.decode(page, "replace"))) for page in _CODE_PAGES}
    if not any(hits.values()) and re.search(rb"[\x80-\xff]{4}", sample):  # not a Latin script
        guess = charset_normalizer.from_bytes(sample[:5000]).best()
        if guess and not guess.encoding.startswith("utf"):
            return guess.encoding
    return max(hits, key=hits.__getitem__)
