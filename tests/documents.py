"""Reads back what the reports say, with other libraries than wrote them where there are such."""

import io
import zipfile

import openpyxl
import pptx
from lxml import etree, html


def memo_tree(content):
    return html.fromstring(content.decode(), parser=html.HTMLParser(huge_tree=True))


def deck(content):
    return pptx.Presentation(io.BytesIO(content))


def slide_texts(slide):
    """The text of each paragraph, in the order of the shapes."""
    return [paragraph.text for paragraph in slide._element.xpath(".//a:p")]


def workbook(content, **options):
    return openpyxl.load_workbook(io.BytesIO(content), **options)


def cells(book):
    return [cell for sheet in book for row in sheet.iter_rows() for cell in row if cell.value]


def parts(content):
    """The files inside an Office document. Those of XML are parsed, so they must be well formed."""
    with zipfile.ZipFile(io.BytesIO(content)) as package:
        found = {name: package.read(name) for name in package.namelist()}
    return {
        name: etree.fromstring(data) if name.endswith((".xml", ".rels")) else data
        for name, data in found.items()
    }
