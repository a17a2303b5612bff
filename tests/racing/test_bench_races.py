"""Whole races, with the real MiniZinc, against scripted solvers that misbehave."""

import os
import signal
import subprocess

import pytest
from racing.racetrack import PAIR, Bench, finish, is_running, says, scripted, wait_until, write

SOLUTION, PROOF = "----------", "=========="


@pytest.fixture
def bench(tmp_path, minizinc_executable):
    write(tmp_path / "instances", {"pair.mzn": PAIR, "pair_5.dzn": "n = 5;"})
    return Bench(tmp_path, minizinc_executable)


def test_lies_and_crashes_are_told_from_honest_answers(bench):
    scripts = {
        "invalid": says("x = 5;", "y = 5;", SOLUTION, PROOF),
        "hasty": says("x = 1;", "y = 2;", SOLUTION, PROOF),
        "denier": says("=====UNSATISFIABLE====="),
        "crasher": says("x = 1;", "y = 2;", SOLUTION, "x = 2;", "y = 1;", SOLUTION) + "kill -9 $$",
        "babbler": says("x = = ;", SOLUTION),
    }
    peers = [scripted(bench.folder, name, script) for name, script in scripts.items()]
    status, output = bench("--against", ",".join(peers), "--jobs", 2, "--seconds", 100)
    assert status == 0, output
    runs = {run["entrant"]: run for run in bench.runs()}
    assert {name: (r["status"], r["objective"], r["verdict"]) for name, r in runs.items()} == {
        "pysolver": ("optimal", 11, "checked"),
        "invalid": ("optimal", 15, "wrong"),
        "hasty": ("optimal", 4, "checked"),
        "denier": ("unsatisfiable", None, "none"),
        "crasher": ("satisfied", 5, "checked"),
        "babbler": ("error", None, "none"),
    }
    assert [value for _, value in runs["crasher"]["trace"]] == [4, 5]
    assert runs["crasher"]["error"] and runs["crasher"]["seconds"] == 100
    accused = [line.split()[3] for line in output.splitlines() if line.startswith("WRONG ANSWER")]
    assert accused == ["invalid", "hasty", "denier"]
    rows = [line.split()[:2] for line in output.splitlines()]
    assert all(
        row in rows for row in (["pysolver", "5.00"], ["crasher", "4.00"], ["hasty", "0.00"])
    )
    assert "3 wrong answers" in bench.report.read_text()


def test_our_own_wrong_answer_sets_the_exit_status(bench):
    liar = scripted(bench.folder, "liar", says("x = 5;", "y = 5;", SOLUTION))
    status, output = bench("--solver", liar)
    assert status == 3 and "WRONG ANSWER from liar on pair.mzn pair_5.dzn" in output
    assert bench("--report")[0] == 3


def test_a_solver_that_ignores_its_limit_is_ended_with_its_children(bench):
    ids = bench.folder / "ids"
    script = f"trap '' INT TERM\nsleep 1000 &\necho $$ $! > '{ids}'\nsleep 1000"
    status, output = bench("--solver", scripted(bench.folder, "deaf", script), "--seconds", 0.5)
    assert status == 0, output
    assert [(run["status"], run["seconds"]) for run in bench.runs()] == [("unknown", 0.5)]
    wait_until(lambda: not any(is_running(int(word)) for word in ids.read_text().split()))


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_an_interrupted_race_resumes(bench, number):
    note = bench.folder / "id"
    stalls_once = f"[ -e '{note}' ] || {{ echo $$ > '{note}'; sleep 1000; }}\n"
    peer = scripted(bench.folder, "peer", stalls_once + says("=====UNKNOWN====="))
    words = "--against", peer, "--seconds", 1000
    process = bench.start(*words)
    wait_until(lambda: note.exists() and note.read_text())
    if number == signal.SIGINT:
        assert bench(*words) == (1, "pysolver bench: another race is writing to bench-results\n")
    process.send_signal(number)
    status, output = finish(process)
    assert (
        status == (-9 if number == signal.SIGKILL else 128 + number) and "Traceback" not in output
    )
    wait_until(lambda: not is_running(int(note.read_text())))
    (first,) = bench.runs()

    with bench.results.open("a") as file:
        file.write('{"type": "run", "inst')
    status, output = bench(*words)
    assert status == 0 and "Resuming: 1 of 2" in output
    assert bench.runs()[0] == first and [r["entrant"] for r in bench.runs()] == ["pysolver", "peer"]


def test_changes_are_not_mixed_with_earlier_results(bench):
    words = "--solver", scripted(bench.folder, "idle", says("=====UNKNOWN====="))
    assert bench(*words)[0] == 0
    write(bench.folder / "instances", {"pair_5.dzn": "n = 6;"})
    assert "pair.mzn pair_5.dzn have changed" in bench(*words)[1]
    assert len({run["digest"] for run in bench.runs()}) == 2

    scripted(bench.folder, "idle", "exit", version="2")
    status, output = bench(*words, "--seconds", 5)
    assert status == 1 and len(bench.runs()) == 2
    for change in ("seconds was 20.0 and is now 5.0", "idle: version was 1 and", "idle: build was"):
        assert change in output


def test_tables_of_enums_are_checked(bench):
    model = """enum Inner = {A, 'b c'}; enum Outer = F(Inner) ++ {Z}; enum Anon = anon_enum(2);
    array[0..1, Inner] of var Outer: t; var Anon: lambda; var bool: b;
    constraint t[0, A] < t[1, A]; solve maximize t[1, A] + lambda;"""
    write(bench.folder / "tables", {"m.mzn": model})
    bench("tables")
    (run,) = bench.runs()
    assert (run["objective"], run["verdict"]) == (5, "checked"), run


def test_any_names_and_objectives_are_raced(bench):
    table = "array[1..2, 1..2] of var 1..2: "
    colours = "enum Colour = {Red, 'sky blue', Green}; "
    cases = {
        "e": ("var 1..3: e; solve maximize e;", 3),
        "ec": (f"{table} e; var 1..4: c; solve maximize c;", 4),
        "ei": (f"{table} e; var 1..2: i; solve satisfy;", None),
        "set": (f"{table} 'set'; solve satisfy;", None),
        "enum": (f"{colours} var Colour: c; constraint c != Green; solve maximize c;", 2),
        "table": (f"{colours} array[1..1, 1..2] of var Colour: t; solve maximize t[1, 1];", 3),
        "bool": ("var bool: b; solve maximize b;", 1),
        "float": ("var 0.5..2.25: f; solve maximize f;", 2.25),
        "absent": ("var opt 1..3: o; constraint absent(o); solve maximize o;", None),
    }
    write(bench.folder / "all", {f"{name}.mzn": model for name, (model, _) in cases.items()})
    status, output = bench("all")
    assert status == 0, output
    assert {run["instance"]: (run["objective"], run["verdict"]) for run in bench.runs()} == {
        f"{name}.mzn": (objective, "checked") for name, (_, objective) in cases.items()
    }


def driver_that(bench, word, action):
    """A MiniZinc that does this instead when its arguments hold that word."""
    real = bench.environment["MINIZINC"]
    script = f'#!/bin/sh\ncase "$*" in *{word}*) {action};; *) exec "{real}" "$@";; esac\n'
    write(bench.folder, {"driver": script})
    (bench.folder / "driver").chmod(0o755)
    return "--minizinc", bench.folder / "driver"


@pytest.mark.parametrize(
    ("word", "message"),
    [
        ("model-interface-only*odd.mzn", '{"type": "interface", "output": 3}'),
        ("solver-time-limit*odd.mzn", "[]"),
        ("solver-time-limit*odd.mzn", '{"type": "solution", "output": {"dzn": {"x": [[], 1]}}}'),
    ],
)
def test_nonsense_about_one_model_costs_only_that_model(bench, word, message):
    write(bench.folder / "instances", {"odd.mzn": "var 1..2: x; solve satisfy;"})
    os.mkfifo(bench.folder / "instances" / "pipe.mzn")
    status, output = bench(*driver_that(bench, word, f"echo '{message}'"))
    assert status == 0 and "Traceback" not in output, output
    assert "Skipped odd.mzn" in output and "1 instance scored" in output


@pytest.mark.parametrize("word", ["--solvers-json", "only*pair.mzn", "--solver-time-limit"])
def test_sigterm_ends_a_deaf_minizinc_in_every_phase(bench, word):
    note = bench.folder / "id"
    action = f"trap '' TERM; echo $$ > '{note}'; exec sleep 1000"
    process = bench.start(*driver_that(bench, word, action))
    wait_until(lambda: note.exists() and note.read_text())
    process.terminate()
    status, output = finish(process)
    assert status == 128 + signal.SIGTERM and "Traceback" not in output, output
    wait_until(lambda: not is_running(int(note.read_text())))


def test_a_wrong_table_is_caught_whatever_its_index_sets(bench):
    model = "array[0..1, 3..4] of var 1..2: t; constraint t[0, 4] < t[1, 3]; solve satisfy;"
    write(bench.folder / "tables", {"m.mzn": model})
    script = says("t = array2d(0..1, 3..4, [1, 2, 1, 2]);", SOLUTION)
    assert bench("tables", "--solver", scripted(bench.folder, "liar", script))[0] == 3


def test_a_model_that_no_solver_can_run_is_skipped(bench):
    model = "predicate foreign(var int: x); var 1..3: x; constraint foreign(x); solve satisfy;"
    write(bench.folder / "instances", {"foreign.mzn": model})
    status, output = bench("-f", "--seed", 7, "--solver", "pysolver -r 1")
    assert status == 0 and "1 instance scored" in output
    assert "Skipped foreign.mzn: no solver could run it" in output
    assert '"flags": ["-r", "1", "-f"]' in bench.results.read_text()


def test_gecode_races_on_a_model_with_globals(bench, minizinc_executable):
    command = [minizinc_executable, "--solvers"]
    listing = subprocess.run(command, env=bench.environment, capture_output=True, text=True)
    if "org.gecode.gecode" not in listing.stdout:
        pytest.skip("Gecode is not installed")
    model = 'include "globals.mzn"; constraint all_different([x, y]);' + PAIR
    write(bench.folder / "instances", {"pair.mzn": model})
    status, output = bench("--against", "gecode")
    assert status == 0, output
    ours, theirs = bench.runs()
    assert ours["objective"] == theirs["objective"] == 11
    assert ours["verdict_reason"].startswith("by Gecode")
    assert theirs["verdict_reason"].startswith("by pysolver")


@pytest.mark.parametrize(
    ("words", "expected", "message"),
    [
        (["--against", "chufed"], 1, "MiniZinc knows no solver 'chufed'. It knows: "),
        (["--solver", "pysolver --frobnicate"], 1, "--frobnicate"),
        (["--minizinc", "/bin/true"], 1, "does not report a MiniZinc version"),
        (["--report"], 1, "there are no results in bench-results"),
        (["--only", "("], 2, "not a regular expression"),
        (["--seconds", "nan"], 2, "expected seconds"),
    ],
)
def test_mistakes_get_a_message(bench, words, expected, message):
    status, output = bench(*words)
    assert status == expected and message in output and "Traceback" not in output
    assert not bench.results.exists()
