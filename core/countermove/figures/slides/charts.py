"""PowerPoint's own charts, whose data opens in a spreadsheet."""

import io
from collections.abc import Sequence
from math import floor, log10
from typing import Any

import openpyxl
from pptx.chart.data import CategoryChartData, XyChartData
from pptx.enum.chart import (
    XL_CHART_TYPE,
    XL_LABEL_POSITION,
    XL_LEGEND_POSITION,
    XL_MARKER_STYLE,
    XL_TICK_LABEL_POSITION,
    XL_TICK_MARK,
)
from pptx.util import Pt

from countermove.figures.briefing import LINE_COLOURS, MOST_MARKED, Bars, Curve
from countermove.figures.ink import plain_label
from countermove.figures.slides.text import INK, QUIET, RULE, Box, clean, describe, rgb, width_of, write
from countermove.figures.style import HIGHLIGHT, NEUTRAL, OURS
from countermove.text import named_size

_BOUNDS = "Not proved: the best lies up to here"
_MOST_FLAT = 12
_MARKERS = (XL_MARKER_STYLE.CIRCLE, XL_MARKER_STYLE.SQUARE, XL_MARKER_STYLE.DIAMOND, XL_MARKER_STYLE.TRIANGLE)


def add_bars(shapes: Any, box: Box, bars: Bars, is_titled: bool = False) -> None:
    values = [float(each.value) for each in bars.rows]
    data = CategoryChartData()
    data.categories = [clean(each.name) for each in bars.rows]
    data.add_series(clean(bars.measure), values)
    size = 16 if box.height >= 45 * len(values) and max(len(each.name) for each in bars.rows) <= 45 else 12
    height = min(box.height, 70 + 100 * len(values))
    box = box._replace(top=box.top + (box.height - height) / 3, height=height)
    said = "; ".join(f"{each.name}: {each.words}" for each in bars.rows)
    chart = _add_chart(shapes, box, XL_CHART_TYPE.BAR_CLUSTERED, data, f"{bars.measure}. {said}.")
    if is_titled:
        write(chart.chart_title.text_frame.paragraphs[0], bars.measure, 13, QUIET, align=0)
    chart.category_axis.reverse_order, chart.category_axis.tick_labels.font.size = True, Pt(size)
    chart.value_axis.visible = chart.value_axis.has_major_gridlines = chart.has_legend = False
    # Bars start at zero, and their labels need room beyond them.
    low, high = min(0, *values), max(0, *values)
    room = 0.25 * (high - low) or 1
    chart.value_axis.minimum_scale, chart.value_axis.maximum_scale = (
        float(low - room * (low < 0)),
        float(high + room),
    )
    (plot,) = chart.plots
    plot.gap_width, plot.vary_by_categories, plot.series[0].invert_if_negative = 60, False, False
    for point, each in zip(plot.series[0].points, bars.rows, strict=True):
        _fill(point, OURS if each.is_ours else NEUTRAL)
        write(point.data_label.text_frame.paragraphs[0], each.words, size + 2, INK, each.is_ours)
        point.data_label.text_frame.word_wrap = False
        point.data_label.position = XL_LABEL_POSITION.OUTSIDE_END
    for point in chart.element.xpath(".//c:dPt"):
        # A point that is styled alone would turn white if it is negative.
        point.insert(1, point.makeelement(point.tag.replace("dPt", "invertIfNegative"), val="0"))


def add_curve(shapes: Any, box: Box, curve: Curve) -> None:
    data, lines = XyChartData(), {name: curve.path(points) for name, points in curve.lines.items()}
    lines |= {_BOUNDS: [(x, bound) for x, _, bound in curve.ranges]} if curve.ranges else {}
    lines |= {"This plan": [curve.now]} if curve.now else {}
    for name, points in lines.items():
        series = data.add_series(clean(name))
        for x, y in points:
            series.add_data_point(float(x), float(y))
    chart = _add_chart(shapes, box, XL_CHART_TYPE.XY_SCATTER_LINES, data, curve.headline)
    xs, ys = zip(*(point for points in lines.values() for point in points), strict=True)
    _title_axis(chart.category_axis, curve.x_title, xs)
    _title_axis(chart.value_axis, curve.y_title, ys)
    if max(xs) > min(xs):
        chart.category_axis.minimum_scale = float(min(0, *xs) if min(xs) <= max(xs) / 2 else min(xs))
        if max(xs) - min(xs) <= 16 and all(x % 1 == 0 for x in xs):
            axis = chart.category_axis
            axis.major_unit, axis.minimum_scale, axis.maximum_scale = 1, float(min(xs)), float(max(xs))
    for place, series in enumerate(chart.plots[0].series):
        is_now = curve.now is not None and place == len(lines) - 1
        colour = HIGHLIGHT if is_now else LINE_COLOURS[place % len(LINE_COLOURS)]
        series.smooth, series.marker.size = False, 20 if is_now else 8
        series.marker.style = _MARKERS[0 if is_now else place % len(_MARKERS)]
        _fill(series.marker, colour)
        series.marker.format.line.color.rgb = series.format.line.color.rgb = rgb(colour)
        series.format.line.width = Pt(2.5)
        if is_now:
            series.format.line.fill.background()
        elif place >= len(curve.lines):
            series.marker.style, series.marker.size = XL_MARKER_STYLE.DASH, 14
            series.format.line.fill.background()
        elif len(series.values) > MOST_MARKED or curve.steps_until is not None:
            series.marker.style = XL_MARKER_STYLE.NONE


def add_columns(shapes: Any, box: Box, figure: Any, description: str) -> None:
    """A plotly figure of upright bars, laid flat if a few have long names. Marks over them become bars."""
    traces = [each for each in figure.data if each.x is not None and each.y is not None]
    axis = figure.layout.xaxis
    places = list(
        dict.fromkeys(x for each in traces for x in each.x) if axis.tickvals is None else axis.tickvals
    )
    data = CategoryChartData()
    names = [_category(str(each)) for each in (places if axis.ticktext is None else axis.ticktext)]
    data.categories = names
    for trace in traces:
        heights = {x: float(y) for x, y in zip(trace.x, trace.y, strict=True) if y is not None}
        data.add_series(clean(plain_label(trace.name or "")), [heights.get(place) for place in places])
    title = plain_label(figure.layout.yaxis.title.text or "")
    is_flat = len(names) <= _MOST_FLAT and any(width_of(name, 13) > box.width / len(names) for name in names)
    kind = XL_CHART_TYPE.BAR_CLUSTERED if is_flat else XL_CHART_TYPE.COLUMN_CLUSTERED
    chart = _add_chart(shapes, box, kind, data, description)
    chart.category_axis.reverse_order, chart.has_legend = is_flat, len(traces) > 1
    if is_flat:
        chart.value_axis.tick_label_position = XL_TICK_LABEL_POSITION.HIGH
    _title_axis(chart.value_axis, title, [y for trace in traces for y in trace.y if y is not None])
    _title_axis(chart.category_axis, plain_label(axis.title.text or ""))
    chart.plots[0].gap_width, chart.category_axis.tick_labels.font.size = (
        50,
        Pt(13 if len(names) <= _MOST_FLAT else 11),
    )
    # Series that share no place stand over their labels, not to one side.
    chart.plots[0].overlap = 100 * (sum(x in places for each in traces for x in each.x) <= len(places))
    if tuple(figure.layout.yaxis.tickvals or ()) == (0, 1):
        ticks = chart.value_axis
        ticks.maximum_scale, ticks.major_unit, ticks.tick_labels.number_format = 1, 1, '"Yes";;"No"'
    for series, trace in zip(chart.plots[0].series, traces, strict=True):
        series.invert_if_negative = False
        _fill(series, trace.marker.color if isinstance(trace.marker.color, str) else OURS)


def _category(label: str) -> str:
    name, *details = map(plain_label, label.split("<br>"))
    return clean(f"{name} ({', '.join(details)})" if details else name)


def _add_chart(shapes: Any, box: Box, kind: XL_CHART_TYPE, data: Any, description: str) -> Any:
    shape = shapes.add_chart(kind, *box.lengths, data)
    describe(shape, "Chart", description)
    chart = shape.chart
    chart.font.size, chart.font.color.rgb = Pt(13), rgb(INK)
    chart.has_title, chart.has_legend = False, True
    chart.legend.position, chart.legend.include_in_layout = XL_LEGEND_POSITION.TOP, False
    for axis in (chart.category_axis, chart.value_axis):
        axis.format.line.color.rgb, axis.major_tick_mark = rgb(NEUTRAL), XL_TICK_MARK.NONE
        axis.tick_label_position = XL_TICK_LABEL_POSITION.LOW
    chart.value_axis.major_gridlines.format.line.color.rgb = rgb(RULE)
    for each in chart.element.xpath(".//c:axId | .//c:crossAx"):
        # python-pptx writes negative ids, which the schema forbids.
        each.set("val", each.get("val").lstrip("-"))
    _keep_text_as_text(chart.part.chart_workbook)
    return chart


def _keep_text_as_text(workbook: Any) -> None:
    """A name that starts with = was written as a formula."""
    book = openpyxl.load_workbook(io.BytesIO(workbook.xlsx_part.blob))
    formulas = [cell for row in book.worksheets[0].iter_rows() for cell in row if cell.data_type == "f"]
    for cell in formulas:
        cell.value, cell.data_type = getattr(cell.value, "text", cell.value), "s"
    if formulas:
        book.save(content := io.BytesIO())
        workbook.update_from_xlsx_blob(content.getvalue())


def _title_axis(axis: Any, title: str, values: Sequence[float] = ()) -> None:
    if title:
        write(axis.axis_title.text_frame.paragraphs[0], title, 13, QUIET, align=0)
    if len(values) and (max(values) - min(values) >= 100 or max(values) >= 1e6):
        axis.tick_labels.number_format, axis.tick_labels.number_format_is_linked = _format_of(values), False


def _format_of(values: Sequence[float]) -> str:
    """Millions and more by name, as the text has them. In this format, each comma divides by a thousand."""
    size, name = named_size(max(map(abs, values)))
    if not name:
        return "#,##0"
    decimals = 1 - floor(log10(((max(values) - min(values)) / size) or 1))
    style = f'#,##0{"." * (decimals > 0)}{"0" * min(decimals, 6)}{"," * round(log10(size) / 3)}" {name}"'
    return f"{style};-{style};0"


def _fill(part: Any, colour: str) -> None:
    part.format.fill.solid()
    part.format.fill.fore_color.rgb = rgb(colour)
