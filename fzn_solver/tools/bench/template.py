"""The report's page, in Jinja, which escapes every value."""

_STYLE = """
:root { color-scheme: light dark; --ink: #1c2430; --faint: #5d6877; --rule: #dfe3e9;
  --paper: #fff; --best: #e6f4ea; --bad: #b3261e; --doubt: #8a5a00; }
@media (prefers-color-scheme: dark) {
  :root { --ink: #e4e8ee; --faint: #9aa5b4; --rule: #333b47; --paper: #14181e;
    --best: #1b3324; --doubt: #e6b450; }
}
body { font: 15px/1.5 system-ui, sans-serif; color: var(--ink); background: var(--paper);
  max-width: 1080px; margin: 0 auto; padding: 24px 20px 60px; overflow-wrap: anywhere; }
h1 { font-size: 26px; margin: 0; }
h2 { font-size: 18px; margin: 36px 0 6px; }
p { margin: 6px 0; }
a { color: inherit; text-decoration-color: var(--faint); }
small, .faint { color: var(--faint); }
.scroll { overflow-x: auto; margin: 10px 0 14px; }
table { border-collapse: collapse; width: 100%; font-variant-numeric: tabular-nums; }
th, td { padding: 5px 10px; border-bottom: 1px solid var(--rule); text-align: right;
  overflow-wrap: normal; }
th { font-size: 13px; color: var(--faint); }
td { white-space: nowrap; }
th:first-child, td:first-child, .prose th, .prose td { text-align: left; white-space: normal;
  overflow-wrap: anywhere; min-width: 9em; }
td small { display: block; }
td.best { background: var(--best); }
td.wrong, td.wrong small, .alarm { background: var(--bad); color: #fff; }
.doubt { color: var(--doubt); }
.alarm { padding: 10px 16px; margin: 16px 0; border-radius: 6px; }
.alarm h2 { margin: 0; }
.key { display: inline-block; width: 11px; height: 11px; border-radius: 3px; margin-right: 6px;
  background: var(--colour); }
.legend > span { margin-right: 18px; }
.c0 { --colour: #1f77d0; } .c1 { --colour: #e07b00; } .c2 { --colour: #109a70; }
.c3 { --colour: #c8569c; } .c4 { --colour: #8264d8; } .c5 { --colour: #96703c; }
.c6 { --colour: #17a8c0; } .c7 { --colour: #808890; }
.plots { display: grid; grid-template-columns: repeat(auto-fill, minmax(300px, 1fr)); gap: 20px; }
figure { margin: 0; display: flex; flex-direction: column; justify-content: space-between; }
figure:target { outline: 2px solid var(--faint); outline-offset: 4px; }
figcaption { font-size: 13px; }
svg { width: 100%; height: auto; }
svg text { font-size: 11px; fill: var(--faint); }
svg > path, svg .curve, svg .bound, svg .proof { fill: none; }
svg > path { stroke: var(--rule); }
svg .curve, svg .bound, svg .proof { stroke: var(--colour); stroke-width: 2; opacity: .85; }
svg .bound { stroke-dasharray: 4 3; stroke-width: 1.5; }
svg .dots { fill: var(--colour); }
"""

_MACROS = """
{% macro key(label) %}
<span class="key c{{ positions[label] % 8 }}"></span>{{ label }}
{%- endmacro %}

{% macro legend() %}
<p class="legend">{% for e in entrants %}<span>{{ key(e.label) }}</span> {% endfor %}</p>
{% endmacro %}

{% macro figures(id, headings, rows) %}
<div class="scroll"><table id="{{ id }}">
<tr>{% for heading in headings %}<th>{{ heading }}</th>{% endfor %}</tr>
{% for row in rows %}
<tr><td>{{ key(row[0]) }}</td>{% for cell in row[1:] %}<td>{{ cell }}</td>{% endfor %}</tr>
{% endfor %}
</table></div>
{% endmacro %}

{% macro cell(outcome, best) %}
{% set run = outcome.run %}
<td class="{{ 'wrong' if outcome.wrong else 'best' if best and outcome.points == best else '' }}"
 title="Flattened in {{ '%.2f' % run.flatten_seconds }} s.
 {%- if run.verdict == 'checked' %} Checked {{ run.verdict_reason }}.{% endif %}">
{{ 'WRONG: ' if outcome.wrong }}{{ wording.answer(run) }}
{% if run.verdict == 'checked' and not outcome.wrong %}&check;{% endif %}
{% if outcome.doubt or run.error %}
<a class="doubt" href="#remarks">{{ 'unchecked' if outcome.doubt else 'why' }}</a>
{% endif %}
{% if wording.bound(outcome) %}<small>{{ wording.bound(outcome) }}</small>{% endif %}
<small>{% if outcome.is_finished %}{{ '%.2f' % run.seconds }} s &middot; {% endif %}
{{ '%.2f' % outcome.points }} points</small></td>
{% endmacro %}
"""

_BODY = """
<h1>{{ entrants[0].label }}{{ ' against ' if entrants[1:] }}
{{- entrants[1:] | map(attribute='label') | join(', ') }}</h1>
<p class="faint">{{ wording.counted(standings.rows | length, 'instance') }},
{{ '%g' % settings.seconds }} s each,
{% if settings.on_cluster %}on a cluster,
{% else %}{{ wording.counted(settings.jobs, 'run') }} at a time,
{% endif %}
with MiniZinc {{ settings.minizinc }}. Times leave out flattening.</p>
{% if standings.pending %}
<p class="doubt">This race is not over. It leaves out
{{ wording.counted(standings.pending, 'instance') }} that some solver has yet to run.</p>
{% endif %}
{% for line in wording.earlier_builds(standings) %}
<p class="doubt">{{ line }}.</p>
{% endfor %}
{% set wrong = standings.outcomes | selectattr('wrong') | list %}
{% if wrong %}
<div class="alarm" role="alert"><h2>{{ wording.counted(wrong | length, 'wrong answer') }}</h2>
{% for o in wrong %}
<p><b>{{ o.run.entrant }}</b> on {{ o.run.instance }}: {{ o.wrong }}.</p>
{% endfor %}
</div>
{% endif %}

<h2>Scores</h2>
{{ figures('totals', *wording.totals(standings)) }}
<p class="faint">On each instance every two solvers play for a point. The better answer takes it,
and equal answers split it by their times in whole seconds. <i>Incomplete</i> is the same with no
credit for proving an optimum. <i>Solved</i> counts any answer, <i>finished</i> the final ones.</p>
{% if standings.duels %}
{{ figures('duels', *wording.duels(standings)) }}
<p class="faint"><i>Share</i> is the first solver's part of the points, with exact times; 0.5 is a
draw. <i>Time ratio</i> is the geometric mean of its time over the peer's, each plus
{{ time_shift }} s, on the instances that both finish; below 1 is faster.</p>
{% endif %}

<h2>Instances finished over time</h2>
{% if cactus %}
{{ legend() }}
<div id="cactus">{{ cactus | safe }}</div>
{% else %}
<p class="doubt">Note: {{ no_plots }}.</p>
{% endif %}

<h2>Instances</h2>
<p class="faint">The top score is shaded. &check; marks a solution that passed the check.
The gap is from a solver's objective to its own bound, relative to the objective.</p>
<div class="scroll"><table id="instances">
<tr><th>Instance</th><th>Goal</th>
{% for e in entrants %}<th>{{ key(e.label) }}</th>{% endfor %}</tr>
{% for row in standings.rows %}
<tr><td>
{% if traces[loop.index0] %}<a href="#plot{{ loop.index }}">{{ row.instance.model }}</a>
{% else %}{{ row.instance.model }}
{% endif %}
<small>{{ row.instance.name[row.instance.model | length:] }}</small></td>
<td class="faint">{{ row.instance.method }}</td>
{% set best = row.outcomes | map(attribute='points') | max %}
{% for outcome in row.outcomes %}{{ cell(outcome, best) }}{% endfor %}
</tr>
{% endfor %}
</table></div>

{% if traces | select | list %}
<h2>Objective and bound over time</h2>
<p class="faint">Dots are the first and last solutions, and a ring is a proof of optimality.
A dashed line is a bound, and a diamond its last value.</p>
{{ legend() }}
<div class="plots">
{% for row in standings.rows %}
{% if traces[loop.index0] %}
<figure id="plot{{ loop.index }}"><figcaption>{{ row.instance.name }}
<span class="faint">({{ row.instance.method }})</span></figcaption>
{{ traces[loop.index0] | safe }}</figure>
{% endif %}
{% endfor %}
</div>
{% endif %}

{% for o in standings.outcomes if o.doubt or o.run.error %}
{% if loop.first %}<h2>Errors and doubts</h2><table id="remarks" class="prose">{% endif %}
<tr><td>{{ o.run.instance }}</td><td>{{ key(o.run.entrant) }}</td>
<td>{{ o.run.error }} {{ o.doubt }}</td></tr>
{% if loop.last %}</table>{% endif %}
{% endfor %}

{% if standings.skipped %}
<h2>Skipped</h2>
<table id="skipped" class="prose">
{% for name, reason in standings.skipped.items() %}
<tr><td>{{ name }}</td><td>{{ reason }}</td></tr>
{% endfor %}
</table>
{% endif %}

<h2>Solvers</h2>
<div class="scroll"><table class="prose">
<tr><th>Solver</th><th>Id</th><th>Version</th><th>Build</th><th>Flags</th></tr>
{% for e in entrants %}
<tr><td>{{ key(e.label) }}</td><td>{{ e.id }}</td><td>{{ e.version }}</td><td>{{ e.build }}</td>
<td><code>{{ join(e.flags) }}</code></td></tr>
{% endfor %}
</table></div>
"""

PAGE = f"""<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>pysolver bench</title>
<style>{_STYLE}</style>
</head>
<body>{_MACROS}{_BODY}</body>
</html>"""
