import asyncio
import re

import pytest
from racing.racetrack import write

from fzn_solver.tools.bench import racing
from fzn_solver.tools.bench.records import Entrant
from fzn_solver.tools.bench.toolkit import open_toolkit

NEEDS_N = "int: n; var 1..n: x; solve satisfy;"
NEEDS_K = "int: k; opt int: spare; var 1..k: x; solve minimize x;"
ARCHIVE = {
    "2021/tour/tour.mzn": 'include "../../shared/rules.mzn";\n% include "tour2.mzn";\n' + NEEDS_N,
    "2021/tour/a.dzn": "% k = 1;\n/* ; k = 2 */ n = 3",
    "2021/tour/data/deep/b.json": '{"n": 4, "comment": "50% done"}',
    "2021/tour/broken.json": '{"n": ',
    "2021/tour/stray.dzn": "n = 1; colour = 2;",
    "2021/tour/metadata.json": '{"name": "tour", "challenges": [2021]}',
    "2021/tour/tour.mzc": "int: x;",
    "2021/tour/tour.mzc.mzn": "int: x;",
    "2022/tour/one.mzn": NEEDS_N,
    "2022/tour/two.mzn": NEEDS_K,
    "2022/tour/a.dzn": "n = 3;",
    "2022/tour/b.dzn": "k = 3;",
    "2022/whole/base.mzn": NEEDS_N,
    "2022/whole/case.mzn": 'include "base.mzn"; include "case.dzn";',
    "2022/whole/case.dzn": "n = 2;",
    "2022/whole/typo.mzn": "var 1..3 x;",
    "flat/queens.mzn": NEEDS_N,
    "flat/ruler.mzn": NEEDS_N,
    "flat/queens_8.dzn": "n = 8;",
    "shared/rules.mzn": "constraint true;",
    "split/models/m.mzn": NEEDS_N,
    "split/data/d.dzn": "n = 1;",
    ".git/hidden.mzn": NEEDS_N,
}


@pytest.fixture
def survey(tmp_path, minizinc_executable, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))
    write(tmp_path, ARCHIVE)
    ours = Entrant("pysolver", "pysolver", "", "", "", [])
    with open_toolkit(minizinc_executable) as toolkit:
        yield lambda only: asyncio.run(racing.survey(toolkit, tmp_path, re.compile(only), [ours]))


def test_models_are_paired_with_their_data(survey):
    found = survey("")
    assert [(instance.name, instance.method) for instance in found.instances] == [
        ("2021/tour/tour.mzn a.dzn", "sat"),
        ("2021/tour/tour.mzn data/deep/b.json", "sat"),
        ("2022/tour/one.mzn a.dzn", "sat"),
        ("2022/tour/two.mzn b.dzn", "min"),
        ("2022/whole/case.mzn", "sat"),
        ("flat/queens.mzn queens_8.dzn", "sat"),
        ("split/models/m.mzn ../data/d.dzn", "sat"),
    ]
    assert found.instances[0].includes == ["shared/rules.mzn"]
    reasons = {
        "2021/tour/tour.mzn broken.json": "cannot be read",
        "2021/tour/tour.mzn stray.dzn": "does not declare colour",
        "2022/whole/typo.mzn": "typo.mzn:1: syntax error",
        "flat/ruler.mzn": "no data file gives n",
    }
    assert list(found.skipped) == list(reasons)
    assert all(reasons[name] in reason for name, reason in found.skipped.items())


def test_only_selects_by_name_and_an_include_is_part_of_the_digest(survey, tmp_path):
    found = survey(r"b\.json")
    (before,) = found.instances
    assert not found.skipped
    write(tmp_path, {"shared/rules.mzn": "constraint false;"})
    (after,) = survey(r"b\.json").instances
    assert before.name == after.name and before.digest != after.digest
