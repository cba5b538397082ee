{#- Each layer's renderer and labels, which a .qml file and the project both hold. -#}
{%- macro rgba(colour, alpha) %}#{{ alpha }}{{ colour[1:] }}{% endmacro %}
{#- Takes a property from each feature's colour field. #}
{%- macro by_colour(property) %}<Option type="Map"><Option name="properties" type="Map"><Option name="{{ property }}" type="Map"><Option name="active" type="bool" value="true"/><Option name="field" type="QString" value="colour"/><Option name="type" type="int" value="2"/></Option></Option><Option name="type" type="QString" value="collection"/></Option>{% endmacro %}
{%- macro symbol(place, kind, class, options, coloured=false) %}
<symbol name="{{ place }}" type="{{ kind }}" alpha="1"><layer class="{{ class }}" enabled="1" pass="0"><Option type="Map">
{%- for key, value in options|items %}<Option name="{{ key }}" type="QString" value="{{ value }}"/>{% endfor -%}
</Option>{% if coloured %}<data_defined_properties>{{ by_colour("outlineColor") }}</data_defined_properties>{% endif %}</layer></symbol>
{%- endmacro %}
{%- macro fill(place, colour, outline, style="solid", width=0.2) %}{{ symbol(place, "fill", "SimpleFill", {"color": colour, "style": style, "outline_color": outline, "outline_width": width}) }}{% endmacro %}
{%- macro marker(place, shape, size, colour, outline) %}{{ symbol(place, "marker", "SimpleMarker", {"name": shape, "size": size, "color": colour, "outline_color": outline}) }}{% endmacro %}
{#- The first value is drawn on top. #}
{%- macro categories(field, values) %}
<renderer-v2 type="categorizedSymbol" attr="{{ field }}" enableorderby="1">
<orderby><orderByClause asc="0">array_find(string_to_array('{{ values|join(",") }}'), "{{ field }}")</orderByClause></orderby><categories>
{%- for value in values %}<category value="{{ value }}" label="{{ value|capitalize }}" symbol="{{ loop.index0 }}" render="true"/>{% endfor -%}
</categories><symbols>{{ caller() }}</symbols></renderer-v2>
{%- endmacro %}
{#- Placement 0 is around a point, 1 over it, and 2 along a line.
    Placement 4 is level text on a contour's line: unlike text along it, that fits a contour of any size. #}
{%- macro labels(field, size, colour, placement, weight=50, most_scale=0) %}
<labeling type="simple"><settings>
<text-style fieldName="{{ field }}" isExpression="0" fontFamily="Arial" fontSize="{{ size }}" fontSizeUnit="Point" fontWeight="{{ weight }}" textColor="{{ colour }}" textOpacity="1" allowHtml="0">
<text-buffer bufferDraw="1" bufferSize="0.7" bufferSizeUnits="MM" bufferColor="255,255,255,255" bufferOpacity="0.85"/></text-style>
<placement placement="{{ placement }}" placementFlags="9" quadOffset="4" dist="1.2" distUnits="MM" priority="{{ 9 if weight > 50 else 3 }}"
{%- if placement == 4 %} geometryGeneratorEnabled="1" geometryGeneratorType="LineGeometry" geometryGenerator="boundary($geometry)" overlapHandling="AllowOverlapIfRequired"{% endif %}/>
{%- if placement == 4 %}<dd_properties>{{ by_colour("Color") }}</dd_properties>{% endif %}
<rendering drawLabels="1"{% if placement == 4 %} displayAll="1"{% endif %} obstacle="0" scaleVisibility="{{ 1 if most_scale else 0 }}" scaleMin="0" scaleMax="{{ most_scale }}"/>
</settings></labeling>
{%- endmacro %}
{%- set verdicts = ["prohibited", "uncertain", "excused", "advisory", "clear"] %}
{%- if name == "stations" %}
{%- call categories("role", ["proposal", "station"]) %}{{ marker(0, "triangle", 4.2, "#1c1c1c", "#ffffff") }}{{ marker(1, "circle", 2, "#1c1c1c", "#ffffff") }}{% endcall %}
{{- labels("name", 9, "28,28,28,255", 0, 75, 2500000) }}
{%- elif name == "contours" %}
{%- call categories("kind", ["protected", "interfering"]) %}
{%- for kind, line in [["protected", "solid"], ["interfering", "dash"]] %}{{ symbol(loop.index0, "fill", "SimpleFill", {"style": "no", "outline_color": colours[kind], "outline_style": line, "outline_width": 0.4}, true) }}{% endfor %}
{%- endcall %}
{#- Placing these takes far longer than drawing the lines, so a large study has them only close up. #}
{{- labels("label", 7.5, "60,60,60,255", 4, 50, 150000 if large else 2500000) }}
{%- elif name in ["overlaps", "overview"] %}
{#- The overview's heavy line shows an overlap that is smaller than a pixel. #}
{%- call categories("verdict", verdicts[:4]) %}{% for kind in verdicts[:4] %}{{ fill(loop.index0, rgba(colours[kind], "90"), colours[kind], "solid", 0.6 if name == "overview" else 0.2) }}{% endfor %}{% endcall %}
{%- if name == "overlaps" %}{{ labels("rule", 7.5, "120,50,0,255", 0, 50, 1000000) }}{% endif %}
{%- elif name == "interference" %}
<renderer-v2 type="singleSymbol"><symbols>{{ fill(0, colours.interference, colours.interference, "b_diagonal") }}</symbols></renderer-v2>
{%- elif name == "first_service" %}
{%- call categories("service", ["first", "second"]) %}{% for colour in [colours.first_service, colours.second_service] %}{{ fill(loop.index0, rgba(colour, "99"), colour) }}{% endfor %}{% endcall %}
{%- elif name == "area_to_locate" %}
<renderer-v2 type="RuleRenderer" symbollevels="1"><rules key="areas"><rule key="conditional" symbol="0" label="On conditions" filter="shown AND conditional"/><rule key="open" symbol="1" label="Meets every spacing" filter="shown AND NOT conditional"/></rules><symbols>
{%- for colour in [colours.conditional_area, colours.open_area] %}{{ fill(loop.index0, rgba(colour, "66"), colour) }}{% endfor %}</symbols></renderer-v2>
{%- elif name == "showing" %}
{%- call categories("kind", ["too_low", "zone"]) %}{{ fill(0, rgba(colours.prohibited, "c0"), colours.prohibited) }}{{ fill(1, rgba(colours.interfering, "30"), colours.interfering) }}{% endcall %}
{%- elif name == "spacing" %}
{%- call categories("verdict", verdicts) %}{% for kind in verdicts %}{{ symbol(loop.index0, "line", "SimpleLine", {"line_color": colours[kind], "line_style": "dot", "line_width": 0.6}) }}{% endfor %}{% endcall %}
{{- labels("rule", 7.5, "60,60,60,255", 2, 50, 2500000) }}
{%- elif name == "base_map" %}
{%- call categories("kind", ["state", "country"]) %}{{ fill(0, colours.land, "#8a857a") }}{{ fill(1, colours.abroad, "#8a857a") }}{% endcall %}
{%- elif name in ["best_sites", "conditional_sites"] %}
<renderer-v2 type="singleSymbol"><symbols>{{ marker(0, "circle", 5.5, "#ffffff", "#1c1c1c") }}</symbols></renderer-v2>
{{- labels("rank", 8, "28,28,28,255", 1, 75) }}
{%- elif name == "sites" %}
<renderer-v2 type="RuleRenderer"><rules key="all">
{%- for band in bands %}<rule key="band{{ loop.index0 }}" symbol="{{ loop.index0 }}" label="{{ band.label }}" filter="max_erp_kw &gt;= {{ band.from_kw|fixed(4) }} AND max_erp_kw &lt; {{ band.under_kw|fixed(4) }}"/>{% endfor -%}
<rule key="incomplete" symbol="{{ bands|length }}" label="Station files incomplete" filter="incomplete"/></rules><symbols>
{%- for band in bands %}{{ marker(loop.index0, "square", 2, band.colour, band.colour) }}{% endfor %}{{ marker(bands|length, "cross2", 1, "#333333", "#333333") }}</symbols></renderer-v2>
{{- labels("channel", 7, "28,28,28,255", 1, 50, 200000) }}
{%- else %}
<pipe><rasterrenderer type="singlebandpseudocolor" band="1" opacity="1" classificationMin="0" classificationMax="100"><rastershader><colorrampshader colorRampType="DISCRETE" clip="0">
{%- for band in bands %}<item value="{{ (band.under_kw * 0.9999)|fixed(8) }}" color="{{ band.colour }}" alpha="255" label="{{ band.label }}"/>{% endfor -%}
</colorrampshader></rastershader></rasterrenderer></pipe>
{%- endif %}
