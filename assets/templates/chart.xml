{# A DrawingML chart. Every switch is spelled out, because Office's defaults differ by version. #}
{# The angle that means "automatic". At a fixed 0, LibreOffice breaks labels within words. #}
{% set AUTOMATIC = -1000 %}
{% macro solid(colour, opacity=1) %}
<a:solidFill><a:srgbClr val="{{ colour[1:] }}">{% if opacity < 1 %}<a:alpha val="{{ (opacity * 100000) | round | int }}"/>{% endif %}</a:srgbClr></a:solidFill>
{% endmacro %}
{% macro outline(colour, width=0.75, dash="solid") %}
{% if colour and width %}
<a:ln w="{{ (width * 12700) | int }}" cap="flat">{{ solid(colour) }}<a:prstDash val="{{ {'dot': 'sysDot'}.get(dash, dash) }}"/><a:round/></a:ln>
{% else %}
<a:ln><a:noFill/></a:ln>
{% endif %}
{% endmacro %}
{% macro filled(colour, opacity=1) %}
<c:spPr>{% if colour %}{{ solid(colour, opacity) }}{% else %}<a:noFill/>{% endif %}{{ outline("") }}</c:spPr>
{% endmacro %}
{% macro font(tag) %}
<a:{{ tag }} sz="{{ size }}" b="0">{{ solid(palette.INK) }}</a:{{ tag }}>
{% endmacro %}
{% macro lettering(degrees=0, wrap=true) %}
<c:txPr><a:bodyPr rot="{{ degrees * 60000 }}" vert="horz"{% if not wrap %} wrap="none"{% endif %}/><a:lstStyle/><a:p><a:pPr>{{ font("defRPr") }}</a:pPr><a:endParaRPr lang="en-GB"/></a:p></c:txPr>
{% endmacro %}
{% macro rich(text, degrees=0, wrap="square") %}
<c:tx><c:rich><a:bodyPr rot="{{ degrees * 60000 }}" vert="horz" wrap="{{ wrap }}"/><a:lstStyle/><a:p><a:pPr>{{ font("defRPr") }}</a:pPr><a:r>{{ font("rPr") }}<a:t>{{ text }}</a:t></a:r></a:p></c:rich></c:tx>
{% endmacro %}
{% macro placed(box, inner=false) %}
<c:layout><c:manualLayout>
  {% if inner %}<c:layoutTarget val="inner"/>{% endif %}
  <c:xMode val="edge"/><c:yMode val="edge"/>
  <c:x val="{{ box.left }}"/><c:y val="{{ box.top }}"/><c:w val="{{ box.width }}"/><c:h val="{{ box.height }}"/>
</c:manualLayout></c:layout>
{% endmacro %}
{% macro cached(cells, kind) %}
<c:{{ kind }}Ref><c:f>{{ cells.address }}</c:f><c:{{ kind }}Cache>
  {% if kind == "num" %}<c:formatCode>General</c:formatCode>{% endif %}
  <c:ptCount val="{{ cells.values | length }}"/>
  {% for index, value in cells.filled %}<c:pt idx="{{ index }}"><c:v>{{ value }}</c:v></c:pt>{% endfor %}
</c:{{ kind }}Cache></c:{{ kind }}Ref>
{% endmacro %}
{% macro shows(value) %}
<c:showLegendKey val="0"/><c:showVal val="{{ value }}"/><c:showCatName val="0"/><c:showSerName val="0"/><c:showPercent val="0"/><c:showBubbleSize val="0"/>
{% endmacro %}
{% macro one_series(entry) %}
{% set layer = entry.layer %}
<c:ser>
  <c:idx val="{{ entry.index }}"/><c:order val="{{ entry.index }}"/>
  <c:tx><c:strRef><c:f>Data!${{ entry.y.letter }}$1</c:f><c:strCache><c:ptCount val="1"/><c:pt idx="0"><c:v>{{ layer.name }}</c:v></c:pt></c:strCache></c:strRef></c:tx>
  {% if layer.kind in ("area", "bar") %}
  {{ filled(layer.colour, layer.opacity) }}
  {% else %}
  <c:spPr>{{ outline(layer.colour, layer.width, layer.dash) }}</c:spPr>
  <c:marker>
    {% if layer.marker_size %}
    <c:symbol val="{{ layer.marker }}"/><c:size val="{{ layer.marker_size }}"/>{{ filled(layer.colour) }}
    {% else %}
    <c:symbol val="none"/>
    {% endif %}
  </c:marker>
  {% endif %}
  {% if layer.kind == "bar" %}
  <c:invertIfNegative val="0"/>
  {% for index, colour in layer.colours | dictsort %}
  <c:dPt><c:idx val="{{ index }}"/><c:invertIfNegative val="0"/><c:bubble3D val="0"/>{{ filled(colour) }}</c:dPt>
  {% endfor %}
  {% endif %}
  {% if layer.labels %}
  <c:dLbls>
    {% for index, text in layer.labels | dictsort %}
    <c:dLbl><c:idx val="{{ index }}"/>{{ rich(text, wrap="none") }}<c:dLblPos val="{{ layer.label_place }}"/>{{ shows(1) }}</c:dLbl>
    {% endfor %}
    {{ filled("") }}{{ lettering(wrap=false) }}{{ shows(0) }}
  </c:dLbls>
  {% endif %}
  {% if layer.kind == "scatter" %}
  <c:xVal>{{ cached(entry.x, "num") }}</c:xVal><c:yVal>{{ cached(entry.y, "num") }}</c:yVal>
  {% else %}
  <c:cat>{{ cached(entry.x, "str") }}</c:cat><c:val>{{ cached(entry.y, "num") }}</c:val>
  {% endif %}
  {% if layer.kind in ("line", "scatter") %}<c:smooth val="0"/>{% endif %}
</c:ser>
{% endmacro %}
{% macro axis_body(axis, side, number_format, is_x, degrees=0) %}
<c:delete val="0"/><c:axPos val="{{ side }}"/>
{% if not is_x %}<c:majorGridlines><c:spPr>{{ outline(palette.GRID) }}</c:spPr></c:majorGridlines>{% endif %}
{% if axis.log and not (is_x and categories) %}<c:minorGridlines><c:spPr>{{ outline(palette.GRID, 0.5) }}</c:spPr></c:minorGridlines>{% endif %}
{% if axis.title %}<c:title>{{ rich(axis.title, -90 if side == "l" else 0) }}<c:overlay val="0"/></c:title>{% endif %}
<c:numFmt formatCode="{{ number_format }}" sourceLinked="0"/>
<c:majorTickMark val="{{ 'out' if is_x and not categories else 'none' }}"/><c:minorTickMark val="none"/><c:tickLblPos val="{{ 'nextTo' if chart.horizontal and not is_x else 'low' }}"/>
<c:spPr>{{ outline(palette.GREY if is_x else "") }}</c:spPr>{{ lettering(degrees) }}
<c:crossAx val="{{ 2 if is_x else 1 }}"/>
{% endmacro %}
{% macro value_axis(axis, scale, side, is_x) %}
<c:valAx>
  <c:axId val="{{ 1 if is_x else 2 }}"/>
  <c:scaling>
    {% if scale.log %}<c:logBase val="{{ scale.step }}"/>{% endif %}
    <c:orientation val="minMax"/><c:max val="{{ scale.high }}"/><c:min val="{{ scale.low }}"/>
  </c:scaling>
  {{ axis_body(axis, side, scale.number_format, is_x) }}
  <c:crosses val="{{ 'max' if chart.horizontal else 'autoZero' }}"/>
  <c:crossBetween val="{{ 'between' if categories and categories.padded else 'midCat' }}"/>
  {% if not scale.log %}<c:majorUnit val="{{ scale.step }}"/>{% endif %}
</c:valAx>
{% endmacro %}
<c:chartSpace xmlns:c="http://schemas.openxmlformats.org/drawingml/2006/chart" xmlns:a="http://schemas.openxmlformats.org/drawingml/2006/main" xmlns:r="http://schemas.openxmlformats.org/officeDocument/2006/relationships">
<c:date1904 val="0"/><c:roundedCorners val="0"/>
<c:chart>
  <c:autoTitleDeleted val="1"/>
  <c:plotArea>
    {{ placed(plot, inner=true) }}
    {% for kind, group in series | groupby("layer.kind") %}
    <c:{{ kind }}Chart>
      {% if kind == "area" %}<c:grouping val="stacked"/>
      {% elif kind == "bar" %}<c:barDir val="{{ 'bar' if chart.horizontal else 'col' }}"/><c:grouping val="{{ 'stacked' if bars.stacked else 'clustered' }}"/>
      {% elif kind == "line" %}<c:grouping val="standard"/>
      {% else %}<c:scatterStyle val="lineMarker"/>
      {% endif %}
      <c:varyColors val="0"/>
      {% for entry in group %}{{ one_series(entry) }}{% endfor %}
      {% if kind == "bar" %}<c:gapWidth val="{{ 45 if categories.labels | length > 4 else 110 }}"/><c:overlap val="{{ 100 if bars.overlap else 0 }}"/>{% endif %}
      {% if kind == "line" %}<c:marker val="1"/>{% endif %}
      <c:axId val="1"/><c:axId val="2"/>
    </c:{{ kind }}Chart>
    {% endfor %}
    {% if categories %}
    <c:catAx>
      <c:axId val="1"/>
      <c:scaling><c:orientation val="{{ 'maxMin' if chart.horizontal else 'minMax' }}"/></c:scaling>
      {{ axis_body(chart.x, "l" if chart.horizontal else "b", "General", true, -45 if slanted else AUTOMATIC if categories.label_every > 1 else 0) }}
      {% if bars.origin %}<c:crossesAt val="{{ bars.origin }}"/>{% else %}<c:crosses val="autoZero"/>{% endif %}
      <c:auto val="0"/><c:lblAlgn val="ctr"/><c:lblOffset val="100"/>
      <c:tickLblSkip val="{{ categories.label_every }}"/><c:noMultiLvlLbl val="1"/>
    </c:catAx>
    {% else %}
    {{ value_axis(chart.x, x, "b", true) }}
    {% endif %}
    {{ value_axis(chart.y, y, "b" if chart.horizontal else "l", false) }}
    {{ filled("") }}
  </c:plotArea>
  {% if legend %}
  <c:legend>
    <c:legendPos val="t"/>
    {% for entry in series if not entry.listed %}
    <c:legendEntry><c:idx val="{{ entry.index }}"/><c:delete val="1"/></c:legendEntry>
    {% endfor %}
    {{ placed(legend) }}<c:overlay val="0"/>{{ lettering() }}
  </c:legend>
  {% endif %}
  <c:plotVisOnly val="1"/><c:dispBlanksAs val="gap"/>
</c:chart>
{{ filled("") }}{{ lettering() }}
</c:chartSpace>
