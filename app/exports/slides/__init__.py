"""The slides: a cover, the recommendation, the most telling exhibits, and what they rest on."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import zip_longest

from headrace.app.charts import palette
from headrace.app.charts.spec import Chart, Column, Exhibit, Heatmap, Table
from headrace.app.exports import assumptions
from headrace.app.exports.pack import Pack
from headrace.app.exports.slides import shapes
from headrace.app.exports.slides.chart import add_chart
from headrace.app.exports.slides.heatmap import add_heatmap
from headrace.app.exports.slides.master import BODY, Deck, Slide
from headrace.app.exports.slides.shapes import Box, Paragraph
from headrace.app.exports.slides.tables import add_table
from headrace.app.exports.text import printable
from headrace.app.findings.base import KeyFigure
from headrace.app.inputs import full_label, value_text

_EXHIBIT_SLIDES = 6  # with the sensitivities
_MOST_TABLE_ROWS = 14
_MOST_INPUTS = 12


def slides_pptx(pack: Pack) -> bytes:
    """The deck."""
    deck = Deck(pack)
    _cover(deck, pack)
    _recommendation(deck, pack)
    for label, exhibit in _chosen(pack):
        add_exhibit(deck.slide(label, exhibit.title), exhibit)
    _basis(deck, pack)
    return deck.content()


def add_exhibit(slide: Slide, exhibit: Exhibit) -> None:
    """Fill the body of a slide with an exhibit and its note."""
    box = BODY
    if exhibit.note:
        note = Paragraph(exhibit.note, 11, shapes.MUTED)
        height = min(note.height(BODY.width), 42)
        shapes.add_text(slide.shapes, BODY.inset(top=BODY.height - height), [note])
        box = BODY.inset(bottom=height + 6)
    if isinstance(exhibit, Table):
        add_table(slide.shapes, box, exhibit)
    elif isinstance(exhibit, Heatmap):
        add_heatmap(slide.shapes, box, exhibit)
    else:
        add_chart(slide.shapes, box, exhibit)


def _chosen(pack: Pack) -> list[tuple[str, Exhibit]]:
    """The first exhibit of each topic, then the second, while there is room; in their own order."""
    last = [(pack.sensitivities.title, exhibit) for exhibit in pack.sensitivities.exhibits]
    suited = [
        [(chapter.title, exhibit) for exhibit in chapter.exhibits if _suits_a_slide(exhibit)]
        for chapter in pack.chapters
    ]
    ranked = [entry for rank in zip_longest(*suited) for entry in rank if entry]
    picked = ranked[: _EXHIBIT_SLIDES - len(last)]
    return [entry for entries in suited for entry in entries if entry in picked] + last


def _suits_a_slide(exhibit: Exhibit) -> bool:
    if isinstance(exhibit, Chart):
        return any(len(series.x) for series in exhibit.series)
    if isinstance(exhibit, Heatmap):
        return bool(exhibit.cells.size)
    return 0 < len(exhibit.rows) <= _MOST_TABLE_ROWS


def _cover(deck: Deck, pack: Pack) -> None:
    slide = deck.cover(pack.name, pack.findings.question)
    lines = [
        Paragraph(
            pack.branding.name or "Headrace", 15, shapes.ACCENT_INK, bold=True, space_after=4
        ),
        Paragraph(f"Investment committee · {pack.dated}", 13, shapes.MUTED),
    ]
    shapes.add_text(slide.shapes, Box(72, 430, 816, 62), lines, anchor="bottom")


def _recommendation(deck: Deck, pack: Pack) -> None:
    findings = pack.findings
    slide = deck.slide("Recommendation", findings.headline)
    reason = Box(BODY.left, BODY.top - 6, BODY.width, 112)
    shapes.add_text(slide.shapes, reason, [Paragraph(findings.reason, 21)])
    cards = Box(BODY.left, reason.bottom + 10, BODY.width, 132)
    _add_figures(slide, cards, findings.figures)
    notes = [Paragraph(text, 13, space_after=4) for text in findings.warnings]
    if pack.description:
        notes.append(Paragraph(pack.description, 13, shapes.MUTED))
    if notes:
        box = BODY.inset(left=14, top=cards.bottom + 20 - BODY.top)
        notes = shapes.fitted(notes, box)
        box = replace(box, height=min(shapes.height_of(notes, box.width), box.height))
        colour = palette.ORANGE if findings.warnings else shapes.HAIRLINE
        shapes.add_block(slide.shapes, replace(box, left=BODY.left, width=3), colour)
        shapes.add_text(slide.shapes, box, notes, anchor="middle")


def _add_figures(slide: Slide, box: Box, figures: Sequence[KeyFigure]) -> None:
    gap = 12
    width = (box.width + gap) / max(len(figures), 3) - gap
    for index, figure in enumerate(figures):
        card = Box(box.left + index * (width + gap), box.top, width, box.height)
        shapes.add_block(slide.shapes, card, "#F4F6F9")
        shapes.add_block(slide.shapes, replace(card, height=3), shapes.ACCENT)
        inner = card.inset(10, 12, 8, 6)
        label = Paragraph(figure.label, 12, shapes.MUTED, bold=True)
        value = Paragraph(figure.text, 25, shapes.ACCENT_INK, bold=True)
        shapes.add_text(slide.shapes, replace(inner, height=30), [label])
        shapes.add_text(slide.shapes, inner.inset(top=32, bottom=44), [value], anchor="middle")
        if figure.detail:
            detail = Paragraph(figure.detail, 11, shapes.MUTED)
            shapes.add_text(slide.shapes, inner.inset(top=72), [detail])


def _basis(deck: Deck, pack: Pack) -> None:
    findings, currency = pack.findings, pack.scenario.currency_code()
    used = assumptions.inputs_in_use(pack.scenario)
    ranked = sorted(used, key=lambda p: (not p.about.slider, p.value == p.default))
    main = [parameter for parameter in used if parameter in ranked[:_MOST_INPUTS]]
    limits = {0: "", 1: " and a method with one stated limit"}.get(
        len(findings.limits), f" and a method with {len(findings.limits)} stated limits"
    )
    slide = deck.slide("Assumptions and limits", f"The answer rests on {len(used)} inputs{limits}")
    rows = printable([(full_label(p), value_text(p, currency)) for p in main])
    table = Table("Main inputs", [Column("Main inputs"), Column("Value")], rows)
    box = BODY.inset(top=-16)
    add_table(slide.shapes, replace(box, width=350), table, largest_type=12)
    made = f"Made with {pack.made_with}. The memo has every input and the scenario file."
    parts = {
        "Limits": findings.limits,
        "Basis and sources": [made, *findings.basis[:1], *findings.sources],
    }
    shapes.add_text(slide.shapes, box.inset(left=382, top=8), list(_points(parts)))


def _points(parts: dict[str, Sequence[str]]) -> Iterator[Paragraph]:
    for title, lines in parts.items():
        if lines:
            yield Paragraph(title, 12, shapes.ACCENT_INK, bold=True, space_after=4)
        for index, line in enumerate(lines, 1):
            yield Paragraph(line, 12, bullet=True, space_after=12 if index == len(lines) else 3)
