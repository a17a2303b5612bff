"""The annotations of an item are read again from its source."""

from pathlib import Path

import pytest

from fzn_solver.flatzinc.labels import constraint_annotations
from fzn_solver.flatzinc.reader import read_bytes, read_file
from fzn_solver.model.items import Annotation

TWINS = Path(__file__).parent / "twins"
TEXT = rb"""
var 1..3: x :: mzn_path("m.mzn|1|2;id|x;") :: output_var;
var 1..3: 'y;::';
var 1..2: alias :: other = x;
array [1..1] of var 1..3: xs :: fresh;
constraint p([x], "::(;\"") /* :: no; */ :: a(1, [b(2.5)]) % :: no;
    :: defines_var(xs[1]) :: mzn_constraint_name("=;)") % the last
;
constraint q('y;::');
solve :: search satisfy;
"""


def test_constraints():
    model = read_bytes(TEXT, "m")
    assert constraint_annotations(model, 0) == [
        Annotation("a", (1, [Annotation("b", (2.5,))])),
        Annotation("mzn_constraint_name", ("=;)",)),
    ]
    assert constraint_annotations(model, 1) == []


@pytest.mark.parametrize("name", ["mixed.fzn", "mixed.fzn.json"])
def test_what_minizinc_attached(name):
    for model in (read_file(str(TWINS / name)), read_bytes((TWINS / name).read_bytes(), "-")):
        label = Annotation("mzn_constraint_name", ('all "différent"\t',))
        assert label in constraint_annotations(model, 0)


def test_a_file_that_is_gone_has_none(tmp_path):
    (tmp_path / "m.fzn").write_bytes(TEXT)
    model = read_file(str(tmp_path / "m.fzn"))
    (tmp_path / "m.fzn").unlink()
    assert constraint_annotations(model, 0) == []
