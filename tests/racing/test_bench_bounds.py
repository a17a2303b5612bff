"""Bounds and gaps, from the solver's output to the plots."""

import os
import re
import subprocess
import sys
from pathlib import Path
from xml.etree.ElementTree import fromstring

import pytest
from racing.racetrack import HANG_SECONDS, PAIR, Bench, says, scripted, write

from fzn_solver.cli.bounds import VARIABLE
from fzn_solver.tools.bench import report, running, scoring, store, wording
from fzn_solver.tools.bench.records import Entrant, Instance, Race, Run, Settings

FOUR = "x = 1;", "y = 2;", "----------"


def bound(value):
    return f"%%%mzn-stat: objectiveBound={value}\n%%%mzn-stat-end"


def run(objective, *bounds, verdict="checked"):
    made = Run("i", "", "e", seconds=20.0, bounds=[(n + 1.0, b) for n, b in enumerate(bounds)])
    if objective is not None:
        made.status, made.solution, made.verdict = "satisfied", "", verdict
        made.objective, made.trace = objective, [(0.5, objective)]
    return made


def standings(method, *runs, names=("i",), label="e"):
    instances = [Instance(name, name, None, [], "", method, {}) for name in names]
    entrants = [Entrant(f"{label}{n}", "", "", "", "", []) for n in range(len(runs))]
    results = store.Results()
    results.add(Race(Settings(20.0, 1, 1, 1, False, ""), entrants, instances, {}))
    for name in names:
        for entrant, made in zip(entrants, runs, strict=True):
            results.add(Run(**vars(made) | {"instance": name, "entrant": entrant.label}))
    return scoring.score(results)


def test_bounds_are_recorded_shown_and_judged(tmp_path, minizinc_executable):
    bench = Bench(tmp_path, minizinc_executable)
    write(tmp_path / "instances", {"pair.mzn": PAIR, "pair_5.dzn": "n = 5;"})
    scripts = {
        "steady": says(bound("1e+30"), bound(15), *FOUR, bound(12), bound(14)),
        "late": says("=====UNKNOWN=====", bound(11.0)),
        "liar": says(*FOUR, bound(10)),
    }
    peers = [scripted(tmp_path, name, script) for name, script in scripts.items()]
    status, output = bench("--against", ",".join(peers))
    assert status == 0, output
    assert [[b for _, b in run["bounds"]] for run in bench.runs()[1:]] == [[15, 12], [11], [10]]
    for text in (output, bench.report.read_text()):
        assert "bound 12, gap 200.00%" in text and "bound 11" in text
        assert "better than its bound of 10, but pysolver has a solution of 11" in text
    rows = [line.split()[2:] for line in bench("--report")[1].splitlines()]
    assert ["steady", "4", "12", "200.00%"] in rows and ["liar", "4", "10", "WRONG"] in rows
    assert ["pysolver", "11", "11", "0.00%"] in rows


def test_pysolver_gives_bench_a_bound_before_the_end(tmp_path, minizinc_executable):
    bench = Bench(tmp_path, minizinc_executable)
    model = (Path(__file__).parents[2] / "instances" / "golomb.mzn").read_text()
    write(tmp_path / "instances", {"golomb.mzn": model, "golomb_9.dzn": "marks = 9;"})
    assert bench("--seconds", 100)[0] == 0
    (made,) = bench.runs()
    assert made["objective"] == 44 and made["bounds"][0][1] < 44


@pytest.mark.parametrize("is_asked", [False, True])
def test_pysolver_streams_bounds_only_if_asked_and_keeps_its_last_words(tmp_path, is_asked):
    write(tmp_path, {"m.fzn": "var 1..9: x :: output_var;\nsolve maximize x;\n"})
    command = [Path(sys.executable).parent / "fzn-pysolver", "-s", tmp_path / "m.fzn"]
    environment = {**os.environ, VARIABLE: "1" * is_asked}
    output = subprocess.check_output(command, env=environment, text=True, timeout=HANG_SECONDS)
    before, _, after = output.partition("x = 9;\n----------\n==========\n")
    assert before == (bound(9) + "\n") * is_asked and "objectiveBound=9" in after


def test_an_interjection_leaves_the_last_words():
    script = "w.start(0, 100, 0); w.set_last_words(b'b'); w.interject(b'a'); w.finish(b'c', 0)"
    command = [sys.executable, "-c", f"from fzn_solver.cli import watchdog as w; {script}"]
    assert subprocess.check_output(command, timeout=HANG_SECONDS) == b"abc"


@pytest.mark.parametrize("value", [None, "none", True, [1], float("nan"), "-inf", 1e20])
def test_what_is_no_bound_is_ignored(value):
    assert running.read_bound(value) is None


@pytest.mark.parametrize(
    ("method", "claim", "witness", "expected"),
    [
        ("min", run(9, 2, 5), run(5), ""),
        ("min", run(9, 2, 5), run(4), "wrong"),
        ("min", run(None, 5), run(4), "wrong"),
        ("min", run(4, 5), run(9), "wrong"),
        ("min", run(9, 5), run(4, verdict="unchecked"), "doubt"),
        ("min", run(9, 5), run(4, verdict="wrong"), ""),
        ("max", run(1, 5), run(4), ""),
        ("max", run(1, 2**60), run(2**60 + 1), "wrong"),
        ("max", run(1, 1.23456e6), run(1234564), ""),
        ("max", run(1, 20000.0), run(20001), "wrong"),
        ("max", run(0.5, 1.0), run(1.00005), ""),
        ("max", run(0.5, 1.0), run(1.01), "wrong"),
    ],
)
def test_a_bound_is_refuted_by_a_better_solution(method, claim, witness, expected):
    outcome, other = standings(method, claim, witness).outcomes
    assert ("wrong" if outcome.wrong else "doubt" if outcome.doubt else "") == expected
    assert not outcome.wrong or (outcome.points, outcome.gap, other.points) == (0, None, 1)


@pytest.mark.parametrize(
    ("made", "text"),
    [
        (run(-8, -10), "bound -10, gap 25.00%"),
        (run(0, -1), "bound -1, gap >999%"),
        (run(10**6, 10**6 - 1), "bound 999999, gap <0.01%"),
        (run(None, 3), "bound 3"),
        (run(3), ""),
    ],
)
def test_gaps(made, text):
    assert wording.bound(standings("min", made).outcomes[0]) == text


def plots_of(page):
    return [fromstring(svg) for svg in re.findall("<svg.*?</svg>", page, re.DOTALL)]


def test_names_stay_text_in_plots():
    name = "\"'$\\frac$</title><script>&amp;\n\udcff"
    page = report.render(standings("min", run(9, 5), names=[name], label=name))
    shown = name[:-2] + "\\n\\xff"
    plot = plots_of(page)[1]
    assert plot.get("aria-label").endswith(shown) and "<script" not in page
    assert f"{shown}0: bound 5 at 1.00 s" in [title.text for title in plot.iter("title")]


@pytest.mark.parametrize(
    ("made", "label"),
    [
        (run(2**62 + 2, 2**62), str(2**62 + 1)),
        (run(100, -(2**63), 96), "98"),
        (run(100, -(2**63)), "100"),
        (run(None, 7), "7"),
        (run(0.5, 0.25), "0.4"),
        (run(1e299, -1.7e308), "1e+299"),
    ],
)
def test_the_axis_shows_what_matters(made, label):
    plot = plots_of(report.render(standings("min", made)))[1]
    assert label in [text.text for text in plot.iter("text")]
    assert plot.find("g[@class='bound c0']") is not None


def test_plots_are_small_and_keep_to_themselves():
    page = report.render(standings("min", *[run(9, 1, 5)] * 3, names="ab"))
    ids = re.findall(r' id="(.*?)"', page)
    assert len(ids) == len(set(ids)) and "://" not in page
    assert set(re.findall(r'(?:href="|url\()#([\w-]+)', page)) <= set(ids)
    assert len(re.findall("<svg.*?</svg>", page, re.DOTALL)[1]) < 8000


def test_without_matplotlib_the_page_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib.figure", None)
    page = report.render(standings("min", run(10, 5)))
    assert "<svg" not in page and "pip install matplotlib" in page and "gap 50.00%" in page
