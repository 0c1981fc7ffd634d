"""A chart's series as those that PowerPoint has.

It has no bands and no floating bars. Both are made as consultants make them by hand: stacked on
series that are not drawn.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from headrace.app.charts import palette
from headrace.app.charts.spec import Band, Bars, Chart, Line, Points
from headrace.app.exports.slides.categories import Categories
from headrace.app.exports.slides.scales import numbers_of
from headrace.core.arrays import Floats

Kind = Literal["area", "bar", "line", "scatter"]
_POINTS_A_PIXEL = 0.85


@dataclass(frozen=True, eq=False)
class Layer:
    kind: Kind
    name: str
    y: Floats
    x: Floats | None = None  # for a scatter; the others have one value a category
    colour: str = ""  # empty for one that is not drawn
    opacity: float = 1.0
    width: float = 0  # of the line
    dash: str = "solid"
    marker: Literal["circle", "square"] = "circle"
    marker_size: int = 0
    colours: dict[int, str] = field(default_factory=dict)  # of single bars
    labels: dict[int, str] = field(default_factory=dict)
    label_place: str = "t"


@dataclass(frozen=True)
class Bundle:
    """The bars of a chart and how they are arranged."""

    layers: Sequence[Layer] = ()
    stacked: bool = False
    overlap: bool = False
    origin: float = 0.0  # the value from which they grow


def scatter_layers(chart: Chart) -> list[Layer]:
    """The lines and points of a chart that has nothing else, each on its own x."""
    layers = []
    for series in chart.series:
        if isinstance(series, Line | Points):
            x, y = numbers_of(series.x), np.asarray(series.y, float)
            if isinstance(series, Line) and series.steps:
                x, y = np.repeat(x, 2)[1:], np.repeat(y, 2)[:-1]
            y = np.where(np.isfinite(x), y, np.nan)
            layers.append(_marked("scatter", series, y, x, range(len(series.x))))
    return layers


def line_layers(chart: Chart, categories: Categories) -> list[Layer]:
    """The lines and points of a chart with categories."""
    layers = []
    for series in chart.series:
        if isinstance(series, Points):
            y = categories.placed(series.x, series.y)
            layers.append(_marked("line", series, y, None, categories.places(series.x)))
        elif isinstance(series, Line):
            y = categories.along(series.x, series.y, series.steps)
            layer = _marked("line", series, y, None, ())
            # Markers would claim that the values read between the points had been computed.
            is_read = np.isfinite(y).sum() > len(series.x)
            layers.append(replace(layer, marker_size=0) if is_read else layer)
    return layers


def band_layers(chart: Chart, categories: Categories) -> list[Layer]:
    """Each band on a hidden area that leads from the top of the last band to its own bottom."""
    layers, top = [], np.zeros(len(categories.labels))
    bands = [series for series in chart.series if isinstance(series, Band)]
    for index, band in enumerate(bands):
        low, high = (categories.along(band.x, edge) for edge in (band.low, band.high))
        known = np.isfinite(low + high)
        if not known.any():
            continue
        # An area has no gaps: where the band is missing it goes on with no thickness.
        at = np.arange(low.size)
        low = np.interp(at, at[known], low[known])
        thickness = np.where(known, high - low, 0)
        within = sum(earlier.colour == band.colour for earlier in bands[:index])
        layers += [
            Layer("area", f"Up to {band.name or 'the band'} (not drawn)", low - top),
            Layer("area", band.name, thickness, colour=band.colour, opacity=0.2 + 0.1 * within),
        ]
        top = low + thickness
    return layers


def bar_bundle(chart: Chart, categories: Categories, label_room: float) -> Bundle:
    """The bars side by side, from a common origin or stacked."""
    bars = [series for series in chart.series if isinstance(series, Bars)]
    bases = np.concatenate([[], *(_base(series) for series in bars)])
    floating = any(series.base is not None for series in bars)
    if chart.stacked or np.unique(bases).size > 1:
        return Bundle(list(_stacked(bars, categories, label_room)), stacked=True, overlap=True)
    origin = float(bases[0]) if floating else 0.0
    layers = [
        replace(
            _bar(series, categories, categories.placed(series.x, series.y) + origin),
            labels=dict(zip(categories.places(series.x), series.labels, strict=False)),
            label_place="outEnd",
        )
        for series in bars
    ]
    alone = bool(bars) and np.isfinite([layer.y for layer in layers]).sum(axis=0).max() <= 1
    return Bundle(layers, overlap=floating or alone, origin=origin)


def swatches(chart: Chart, kind: Kind) -> list[Layer]:
    """Series without data, which name the regions in the legend."""
    empty = np.array([np.nan])
    return [
        Layer(
            kind,
            region.name,
            empty,
            empty if kind == "scatter" else None,
            palette.tint(region.colour, 0.3),
            marker="square",
            marker_size=11,
        )
        for region in chart.regions
    ]


def _stacked(bars: Sequence[Bars], categories: Categories, label_room: float) -> Iterator[Layer]:
    """PowerPoint stacks away from zero on each side, so a bar that crosses it is two."""
    count = len(categories.labels)
    reached = {1: np.zeros(count), -1: np.zeros(count)}
    label_lengths, labels = np.full(count, np.nan), {}
    for series in bars:
        length = categories.placed(series.x, series.y)
        if series.base is None:
            yield _bar(series, categories, length)
            for side, far in reached.items():
                far += np.fmax(side * length, 0)
            end = length
        else:
            start = categories.placed(series.x, series.base)
            end = start + length
            for side, far in reached.items():
                near = np.maximum(np.minimum(side * start, side * end), far)
                drawn = np.fmax(np.maximum(side * start, side * end) - near, 0)
                gap = np.where((drawn > 0) | (length == 0), near - far, 0)
                if gap.any():
                    yield Layer("bar", "Gap (not drawn)", side * gap)
                if drawn.any():
                    yield _bar(series, categories, np.where(drawn > 0, side * drawn, np.nan))
                far += gap + drawn
        for place, label in zip(categories.places(series.x), series.labels, strict=False):
            if label:
                labels[place] = label
                label_lengths[place] = -label_room if end[place] < 0 else label_room
    if labels:  # a stacked bar cannot have a label beyond its end
        yield Layer("bar", "Labels (not drawn)", label_lengths, labels=labels, label_place="inBase")


def _bar(series: Bars, categories: Categories, y: Floats) -> Layer:
    if isinstance(series.colour, str):
        return Layer("bar", series.name, y, colour=series.colour)
    colours = dict(zip(categories.places(series.x), series.colour, strict=True))
    return Layer("bar", series.name, y, colour=series.colour[0], colours=colours)


def _base(series: Bars) -> Floats:
    return np.zeros(len(series.x)) if series.base is None else np.asarray(series.base, float)


def _marked(
    kind: Kind, series: Line | Points, y: Floats, x: Floats | None, places: Sequence[int]
) -> Layer:
    layer = Layer(kind, series.name, y, x, series.colour)
    if isinstance(series, Points):
        labels = dict(zip(places, series.labels, strict=False))
        return replace(
            layer, marker_size=max(2, round(series.size * _POINTS_A_PIXEL)), labels=labels
        )
    size = 6 if series.markers or len(series.x) == 1 else 0
    return replace(layer, width=series.width * _POINTS_A_PIXEL, dash=series.dash, marker_size=size)
