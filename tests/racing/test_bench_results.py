"""The stored format. Never rewrite `version1/`, which holds made-up runs, or `released/`, a race
by the release that had no bounds."""

import errno
import json
import re
import shutil
import sys
from dataclasses import asdict, replace
from pathlib import Path

import pytest
from racing.racetrack import PAIR, Bench, says, scripted, write

from fzn_solver.tools import command
from fzn_solver.tools.bench import driver, scoring, store
from fzn_solver.tools.bench.records import BenchError

FIXTURE = Path(__file__).parent / "version1"
RELEASED = Path(__file__).parent / "released" / store.FILE_NAME
WHOLE = (FIXTURE / store.FILE_NAME).read_bytes()


def test_version_1_opens_whole():
    results = store.read(FIXTURE)
    stored = [json.loads(line) for line in WHOLE.splitlines()[1:]]
    assert [record.pop("type") for record in stored] == ["race"] + ["run"] * 9
    opened = [asdict(record) for record in (*results.races, *results.runs.values())]
    assert [run.pop("bounds") for run in opened[1:]] == [None] * 9
    assert json.loads(json.dumps(opened)) == stored


def test_version_1_is_scored():
    standings = scoring.score(store.read(FIXTURE))
    assert (len(standings.rows), standings.pending) == (4, 1)
    totals = [(t.complete, t.solved, t.finished, t.wrong, t.unchecked) for t in standings.totals]
    assert totals == [(2, 2, 2, 0, 0), (1, 2, 1, 1, 1)]
    (duel,) = standings.duels
    assert duel.share == pytest.approx((3.75 / 4.5 + 1 + 0) / 3)
    assert duel.time_ratio == pytest.approx(1 / 4)


@pytest.mark.parametrize("size", [0, 10, WHOLE.index(b"\n") + 20, len(WHOLE) - 1])
def test_a_torn_record_is_dropped(tmp_path, size):
    (tmp_path / store.FILE_NAME).write_bytes(WHOLE[:size])
    whole = store.read(FIXTURE)
    with store.open_journal(tmp_path, is_fresh=False) as journal:
        journal.begin(whole.races[0])
        for key, run in whole.runs.items():
            if key not in journal.results.runs:
                journal.append(run)
    assert store.read(tmp_path) == whole


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (b'"version": 1}', b'"version": 2}', "format version 2, and this pysolver reads up to 1"),
        (b"pysolver-bench", b"other", ":1: these are not results"),
        (b'"seconds": 0.75', b'"seconds": "x"', ":3: damaged record"),
        (b'"host"', b'"bounds": [[1]], "host"', ":3: damaged record"),
        (b'"trace"', b'"other"', ":3: damaged record"),
        (b'"status": "error"', b"", ":10: damaged record"),
    ],
)
def test_what_cannot_be_read_is_refused_and_left_alone(tmp_path, old, new, message):
    content = WHOLE.replace(old, new)
    (tmp_path / store.FILE_NAME).write_bytes(content)
    with pytest.raises(BenchError, match=message), store.open_journal(tmp_path, is_fresh=False):
        pass
    with store.open_journal(tmp_path, is_fresh=True) as journal:
        assert not journal.results.runs
    assert (tmp_path / "results.1.jsonl").read_bytes() == content


@pytest.mark.parametrize("torn", [0, 20])
def test_a_released_race_is_resumed_and_extended(tmp_path, minizinc_executable, torn):
    bench = Bench(tmp_path, minizinc_executable)
    data = {f"pair_{n}.dzn": f"n = {n};" for n in (5, 6, 7)}
    write(tmp_path / "instances", {"pair.mzn": PAIR, **data})
    scripted(tmp_path, "modest", says("x = 1;", "y = 2;", "----------"))
    version = driver.version_of(Path(shutil.which(minizinc_executable)))
    old = RELEASED.read_text().replace('"2.6.4"', f'"{version}"')
    write(bench.results.parent, {store.FILE_NAME: old[: len(old) - torn]})

    status, output = bench("--against", "modest.msc")
    assert status == 0 and f"Resuming: {3 if torn else 4} of 6" in output, output
    assert bench.results.read_text().startswith(old[: old.rindex("{")] if torn else old)
    assert ["bounds" in run for run in bench.runs()] == [False] * 3 + [bool(torn), True, True]
    note = "pysolver made 2 runs with an earlier build (0.1.0, ea564a59c3053d37)"
    assert "3 instances scored" in output and note in output and note in bench.report.read_text()

    results = store.read(bench.results.parent)
    race = results.races[-1]
    assert not results.conflicts(race)
    assert results.conflicts(replace(race, entrants=[replace(race.entrants[0], build="next")]))


def test_only_our_own_upgrade_is_let_into_a_released_race():
    results = store.read(RELEASED.parent)
    race = results.races[-1]
    ours, peer = (replace(entrant, build="new") for entrant in race.entrants)
    changed = replace(race, entrants=[replace(ours, version="9", flags=["-f"]), peer])
    assert [text.partition(" was")[0] for text in results.conflicts(changed)] == [
        "pysolver: flags",
        "modest: build",
    ]


def test_a_read_only_folder_is_reported_on(tmp_path, monkeypatch, capsys):
    folder, write_text = tmp_path / "old", Path.write_text
    shutil.copytree(RELEASED.parent, folder)

    def refuse(path, *arguments):  # permissions do not bind root
        if path.parent == folder:
            raise OSError(errno.EROFS, "Read-only file system")
        return write_text(path, *arguments)

    monkeypatch.setattr(Path, "write_text", refuse)
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    monkeypatch.setattr(sys, "argv", ["pysolver", "bench", "--report", "-o", str(folder)])
    assert command.main() == 0
    output = capsys.readouterr().out
    assert "2 instances scored" in output and "is read-only" in output
    assert "optimal 13" in Path(re.search("Report: (.*)", output)[1]).read_text()
    assert [path.read_bytes() for path in folder.iterdir()] == [RELEASED.read_bytes()]
