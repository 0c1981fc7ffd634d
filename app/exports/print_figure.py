"""The page's Plotly figure, fitted to paper."""

import html

from headrace.app.charts.figure import HEIGHT, Json, figure
from headrace.app.charts.spec import Chart, Heatmap
from headrace.app.exports.text import clipped_lines, width_em

# Charts are drawn this wide and scaled to the 174 mm of the text, which makes their type 8 pt.
_WIDTH = 800
_HEIGHT = 290
_TALLEST = 1000
_LINE = 19
_LEGEND_EM = 52
_NAME_EM = 24
_MOST_NAMES_ACROSS = 12


def print_figure(chart: Chart | Heatmap) -> Json:
    """The figure at a fixed size, with names broken or cut so that they leave room for the data."""
    drawn = figure(chart)
    layout, traces = drawn["layout"], drawn["data"]
    layout["font"]["family"] = "Arial, Helvetica, sans-serif"
    for trace in traces:
        trace["name"] = _lines(trace["name"], _NAME_EM, 1)
        if "text" in trace:
            trace["text"] = [_lines(label, _NAME_EM, 1) for label in trace["text"]]
        if "colorbar" in trace:
            trace["colorbar"]["title"]["text"] = _lines(trace["colorbar"]["title"]["text"], 17, 2)
    for label in layout.get("annotations", ()):
        label["text"] = _lines(label["text"], _NAME_EM, 1)
    layout["yaxis"]["title"]["text"] = _lines(layout["yaxis"]["title"]["text"], 15, 3)
    layout["yaxis"]["ticklabelstandoff"] = 4
    if _name_ticks(drawn, "y") > 1:
        layout["height"] += _LINE / 2 * len(layout["yaxis"]["tickvals"])
    more_lines = _name_ticks(drawn, "x") + _legend_rows(traces) - 2
    height = layout["height"] - HEIGHT + _HEIGHT + _LINE * more_lines
    layout |= {"width": _WIDTH, "height": min(height, _TALLEST)}
    return drawn


def _name_ticks(drawn: Json, side: str) -> int:
    """Break the names along an axis into lines, and give the most lines that any has."""
    axis = drawn["layout"][f"{side}axis"]
    if axis["type"] != "category":
        return 1
    every = (name for trace in drawn["data"] for name in trace[side] if name is not None)
    names = list(dict.fromkeys(every))
    if not names or (side == "x" and len(names) > _MOST_NAMES_ACROSS):
        return 1
    room_em, most = (_NAME_EM + 6, 2) if side == "y" else (_LEGEND_EM / len(names), 4)
    texts = [_lines(str(name), room_em, most) for name in names]
    axis |= {"tickmode": "array", "tickvals": list(range(len(names))), "ticktext": texts}
    return 1 + max(text.count("<br>") for text in texts)


def _legend_rows(traces: list[Json]) -> int:
    """Where one row will not do, Plotly gives every entry the width of the longest."""
    widths = [width_em(trace["name"]) + 3.5 for trace in traces if trace["showlegend"]]
    if sum(widths) <= _LEGEND_EM:
        return 1
    return -(-len(widths) // max(1, int(_LEGEND_EM / max(widths))))


def _lines(escaped: str, room_em: float, most: int) -> str:
    """Plotly's text, broken into at most `most` lines."""
    lines = clipped_lines(html.unescape(escaped), room_em, most)
    return "<br>".join(html.escape(line, quote=False) for line in lines)
