"""The stored format. `version1/` holds made-up runs; never rewrite it."""

import json
from dataclasses import asdict
from pathlib import Path

import pytest

from fzn_solver.tools.bench import scoring, store
from fzn_solver.tools.bench.records import BenchError

FIXTURE = Path(__file__).parent / "version1"
WHOLE = (FIXTURE / store.FILE_NAME).read_bytes()


def test_version_1_opens_whole():
    results = store.read(FIXTURE)
    stored = [json.loads(line) for line in WHOLE.splitlines()[1:]]
    assert [record.pop("type") for record in stored] == ["race"] + ["run"] * 9
    opened = [asdict(record) for record in (*results.races, *results.runs.values())]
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
