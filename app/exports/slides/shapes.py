"""Text, rectangles and lines on a slide. Lengths are in points; a slide is 960 by 540."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

from pptx.dml.color import RGBColor
from pptx.enum.dml import MSO_LINE, MSO_THEME_COLOR
from pptx.enum.shapes import MSO_CONNECTOR, MSO_SHAPE
from pptx.enum.text import MSO_ANCHOR, MSO_AUTO_SIZE, PP_ALIGN
from pptx.oxml import parse_xml
from pptx.oxml.ns import nsdecls, qn
from pptx.util import Emu, Pt

from headrace.app.charts import palette
from headrace.app.exports.text import clipped_lines, wrapped

Shapes = Any  # of a slide or a group; python-pptx's annotations do not cover what is used here
Shape = Any
Outline = Sequence[tuple[float, float]]
Align = Literal["left", "center", "right"]

MUTED = "#566575"
# These two are colours of the theme, so that a change of theme in PowerPoint carries through.
ACCENT, ACCENT_INK = "accent", "accent ink"
LEADING = 1.2
_THEME = {ACCENT: MSO_THEME_COLOR.ACCENT_1, ACCENT_INK: MSO_THEME_COLOR.TEXT_2}
_SMALLEST_TYPE = 10
_BULLET_INDENT = 14


@dataclass(frozen=True)
class Box:
    left: float
    top: float
    width: float
    height: float

    @property
    def right(self) -> float:
        return self.left + self.width

    @property
    def bottom(self) -> float:
        return self.top + self.height

    def inset(self, left: float = 0, top: float = 0, right: float = 0, bottom: float = 0) -> "Box":
        """The box without these margins."""
        return Box(
            self.left + left, self.top + top, self.width - left - right, self.height - top - bottom
        )

    def emu(self) -> tuple[Emu, ...]:
        """Left, top, width and height in PowerPoint's unit."""
        return tuple(map(emu, (self.left, self.top, self.width, self.height)))


@dataclass(frozen=True)
class Paragraph:
    text: str
    size: float
    colour: str = palette.INK
    bold: bool = False
    bullet: bool = False
    space_after: float = 0

    def room_em(self, width: float) -> float:
        """The length of a line in a box this wide."""
        return (width - _BULLET_INDENT * self.bullet) / self.size / (1.07 if self.bold else 1)

    def height(self, width: float) -> float:
        """About how much of a box this wide it fills."""
        lines = len(wrapped(self.text, self.room_em(width)))
        return lines * self.size * LEADING + self.space_after


def emu(points: float) -> Emu:
    """A length in PowerPoint's unit."""
    return Emu(round(points * 12700))


def fitted_alike(columns: Sequence[tuple[Box, Sequence[Paragraph]]]) -> list[list[Paragraph]]:
    """The columns' paragraphs, in type made smaller in step until each column fits its box."""
    boxes, shrunk = [box for box, _ in columns], [list(column) for _, column in columns]
    while any(map(_overflows, shrunk, boxes)):
        shrunk = [
            [replace(p, size=p.size - (p.size > _SMALLEST_TYPE)) for p in column]
            for column in shrunk
        ]
    return shrunk


def _overflows(column: Sequence[Paragraph], box: Box) -> bool:
    height = sum(paragraph.height(box.width) for paragraph in column) - column[-1].space_after
    return height > box.height and any(paragraph.size > _SMALLEST_TYPE for paragraph in column)


def fitted(paragraphs: Sequence[Paragraph], box: Box) -> list[Paragraph]:
    """The paragraphs in type small enough for the box; cut short if the smallest will not do."""
    (shrunk,) = fitted_alike([(box, paragraphs)])
    kept: list[Paragraph] = []
    room = box.height
    for paragraph in shrunk:
        lines = int(room / (paragraph.size * LEADING) + 0.01)
        if paragraph.height(box.width) - paragraph.space_after > room + 0.01:
            cut = clipped_lines(paragraph.text, paragraph.room_em(box.width), max(lines, 1))
            return [*kept, replace(paragraph, text=" ".join(cut))]
        kept.append(paragraph)
        room -= paragraph.height(box.width)
    return kept


def add_text(
    shapes: Shapes,
    box: Box,
    paragraphs: Sequence[Paragraph],
    align: Align = "left",
    anchor: Literal["top", "middle", "bottom"] = "top",
) -> Shape:
    """A text box without margins, whose text fits it."""
    shape = shapes.add_textbox(*box.emu())
    frame = shape.text_frame
    frame.word_wrap, frame.auto_size = True, MSO_AUTO_SIZE.NONE
    frame.vertical_anchor = getattr(MSO_ANCHOR, anchor.upper())
    frame.margin_left = frame.margin_right = frame.margin_top = frame.margin_bottom = 0
    write(frame, fitted(paragraphs, box), align)
    return shape


def write(frame: Any, paragraphs: Sequence[Paragraph], align: Align = "left") -> None:
    """Fill an empty text frame."""
    for index, paragraph in enumerate(paragraphs):
        written = frame.add_paragraph() if index else frame.paragraphs[0]
        written.alignment = getattr(PP_ALIGN, align.upper())
        written.space_after = emu(paragraph.space_after)
        run = written.add_run()
        run.text, run.font.size, run.font.bold = paragraph.text, Pt(paragraph.size), paragraph.bold
        paint(run.font.color, paragraph.colour)
        if paragraph.bullet:
            layout = written._p.get_or_add_pPr()
            layout.set("marL", str(emu(_BULLET_INDENT)))
            layout.set("indent", str(emu(-_BULLET_INDENT)))
            layout.append(layout.makeelement(qn("a:buChar"), char="•"))


def add_block(shapes: Shapes, box: Box, colour: str, *, oval: bool = False) -> Shape:
    """A filled rectangle or oval."""
    shape = shapes.add_shape(MSO_SHAPE.OVAL if oval else MSO_SHAPE.RECTANGLE, *box.emu())
    fill(shape, colour)
    return shape


def add_line(shapes: Shapes, box: Box, colour: str, width: float, dash: str = "solid") -> Shape:
    """A line from the box's top left to its bottom right."""
    ends = map(emu, (box.left, box.top, box.right, box.bottom))
    line = shapes.add_connector(MSO_CONNECTOR.STRAIGHT, *ends)
    stroke(line, colour, width, dash)
    return line


def add_outlines(shapes: Shapes, outlines: Sequence[Outline], *, closed: bool) -> Shape:
    """One shape of many parts. python-pptx's own builder takes quadratic time in their points."""
    xs, ys = zip(*(point for outline in outlines for point in outline), strict=True)
    box = Box(min(xs), min(ys), max(max(xs) - min(xs), 0.1), max(max(ys) - min(ys), 0.1))
    steps = []
    for outline in outlines:
        for index, (x, y) in enumerate(outline):
            step = "a:lnTo" if index else "a:moveTo"
            steps.append(f'<{step}><a:pt x="{emu(x - box.left)}" y="{emu(y - box.top)}"/></{step}>')
        steps.append("<a:close/>" * closed)
    path = f'<a:path w="{emu(box.width)}" h="{emu(box.height)}">{"".join(steps)}</a:path>'
    geometry = parse_xml(f"<a:custGeom {nsdecls('a')}><a:pathLst>{path}</a:pathLst></a:custGeom>")
    shape = shapes.add_shape(MSO_SHAPE.RECTANGLE, *box.emu())
    shape._element.spPr.replace(shape._element.spPr.find(qn("a:prstGeom")), geometry)
    return shape


def fill(shape: Shape, colour: str) -> None:
    """Give a shape one flat colour, and no outline."""
    _unstyle(shape)
    shape.fill.solid()
    paint(shape.fill.fore_color, colour)


def stroke(shape: Shape, colour: str, width: float, dash: str = "solid") -> None:
    """Give a shape an outline, and no fill."""
    _unstyle(shape)
    paint(shape.line.color, colour)
    shape.line.width = emu(width)
    dashes = {"solid": MSO_LINE.SOLID, "dash": MSO_LINE.DASH, "dot": MSO_LINE.ROUND_DOT}
    shape.line.dash_style = dashes[dash]


def veil(shape: Shape) -> None:
    """Put translucent white behind a label, so that it can be read over data."""
    shape.fill.solid()
    paint(shape.fill.fore_color, "#FFFFFF")
    colour = shape._element.xpath("p:spPr/a:solidFill/a:srgbClr")[0]
    colour.append(colour.makeelement(qn("a:alpha"), val="75000"))


def paint(target: Any, colour: str) -> None:
    """Set one of python-pptx's colours."""
    if colour in _THEME:
        target.theme_color = _THEME[colour]
    else:
        target.rgb = RGBColor(*bytes.fromhex(colour[1:]))  # type: ignore[no-untyped-call]


def describe(shape: Shape, name: str, description: str) -> None:
    """Name a shape for the selection pane, and describe it for screen readers."""
    shape.name = name
    shape._element.xpath(".//p:cNvPr")[0].set("descr", description)


def _unstyle(shape: Shape) -> None:
    """New shapes come with the theme's gradient, outline and shadow."""
    shape._element.remove(shape._element.find(qn("p:style")))
