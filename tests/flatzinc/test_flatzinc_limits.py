"""Each limit of docs/limits.md, at its border and just past it."""

import io
import json
import sys

import pytest

from fzn_solver.api import Options, Solver
from fzn_solver.constraints.sets.variable import LARGEST_UNIVERSE, MOST_ELEMENTS
from fzn_solver.constraints.universes import check_universes
from fzn_solver.flatzinc import limits
from fzn_solver.flatzinc.faults import MAX_NESTING
from fzn_solver.flatzinc.reader import read_bytes, read_file
from fzn_solver.model.items import InputError

SMALLEST = b"solve satisfy;"


def load(text):
    return Solver(read_bytes(text.encode(), "m"), Options(), print)


def as_json(variables=(), constraints=(), annotations=()):
    """A line for the brace, one for each variable and constraint, and one for the solve item."""
    declared = ",\n".join(f'"{name}": {json.dumps(entry)}' for name, entry in variables)
    calls = ",\n".join(json.dumps({"id": name, "args": args}) for name, args in constraints)
    solve = json.dumps({"method": "satisfy", "ann": list(annotations)})
    return f'{{"variables": {{\n{declared}}}, "constraints": [\n{calls}],\n"solve": {solve}}}'


def both(name, *arguments):
    """A call on line 3."""
    spelt = ", ".join(map(json.dumps, arguments))
    return f"\n\nconstraint {name}({spelt}); solve satisfy;", as_json([], [(name, arguments)])


@pytest.mark.parametrize(
    ("call", "border", "step", "cause"),
    [
        (lambda n: ("int_lin_le", [1], [0], n), 2**63 - 1, 1, "does not fit in 64 bits"),
        (lambda n: ("int_lin_ne", [1], [0], n), -(2**63), -1, "does not fit in 64 bits"),
        (lambda n: ("int_times", n, 1, n), 1 - 2**63, -1, "negation needs 65 bits"),
        (lambda n: ("fzn_all_different_int", [n, 0]), 2**63 - 2, 1, "limit of a global"),
        (lambda n: ("fzn_disjunctive", [n, 0], [1, 1]), 2**61, 1, r"2\^61"),
        (lambda n: ("fzn_cumulative", [n, 0], [1, 1], [1, 1], 1), 2**61, 1, r"2\^61"),
        (lambda n: ("pysolver_min_distance", [n, 0], 2), 2**61, 1, r"2\^61"),
        (lambda n: ("fzn_diffn", [n, 0], [0, 0], [1, 1], [1, 1]), 2**60, 1, r"2\^60"),
    ],
)
def test_integers(call, border, step, cause):
    for text in both(*call(border)):
        assert list(load(text).solutions(lambda: False))
    for text in both(*call(border + step)):
        with pytest.raises(InputError, match=rf"^m:3:\d+: .*{cause}"):
            load(text)


def nested(depth):
    value = "empty_annotation"
    for _ in range(depth // 2):
        value = {"id": "seq_search", "args": [[value]]}
    text = "seq_search([" * (depth // 2) + "empty_annotation" + "])" * (depth // 2)
    names = [f"ann: a{at + 1} = seq_search([a{at}]);" for at in range(depth // 2)]
    named = f"ann: a0 = empty_annotation; {' '.join(names)}\n\n\nsolve :: a{depth // 2} satisfy;"
    return f"\n\n\nsolve :: {text} satisfy;", named, as_json(annotations=[value])


@pytest.mark.parametrize("form", range(3), ids=["text", "names", "json"])
def test_nesting(form):
    assert list(load(nested(MAX_NESTING)[form]).solutions(lambda: False))
    with pytest.raises(InputError, match=rf"^m:4:\d+: .*nested more than {MAX_NESTING} deep"):
        load(nested(MAX_NESTING + 2)[form])


def test_annotations_that_double():
    names = [f"ann: a{at + 1} = seq_search([a{at}, a{at}]);" for at in range(60)]
    with pytest.raises(InputError, match=r"^m:2:1: .*more than 10000000 annotations"):
        load(f"ann: a0 = restart_none; {' '.join(names)}\nsolve :: a60 satisfy;")


@pytest.mark.parametrize("start", [SMALLEST, b'{"variables": {'], ids=["text", "json"])
def test_a_huge_file_is_not_read(tmp_path, fzn_pysolver, start):
    path = tmp_path / "huge"
    with path.open("wb") as file:
        file.write(start)
        file.truncate(limits.MAX_BYTES + 1)  # sparse
    with path.open("rb") as file:
        for name, shown in (("huge", "huge"), ("-", "<stdin>")):
            done = fzn_pysolver(name, stdin=file)
            assert done.returncode == 1
            assert done.stderr.startswith(f"{shown}: the input is too large: the limit is 2147")
    path.unlink()


class Stream(io.RawIOBase):
    """The smallest model, and then blanks."""

    def __init__(self, length):
        self.start, self.left = SMALLEST, length

    def readable(self):
        return True

    def readinto(self, buffer):
        count = min(len(buffer), self.left)
        buffer[:count] = self.start.ljust(count)
        self.start, self.left = b"", self.left - count
        return count


def test_size_at_the_border(tmp_path, monkeypatch):
    def read_stream(length):
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BufferedReader(Stream(length))))
        return read_file("-")

    def read_saved(length):
        (tmp_path / "m").write_bytes(SMALLEST.ljust(length))
        return read_file(str(tmp_path / "m"))

    monkeypatch.setattr(limits, "MAX_BYTES", 3 << 20)
    for read in (read_stream, read_saved):
        assert read(limits.MAX_BYTES).goal.method == "satisfy"
        with pytest.raises(InputError, match="too large"):
            read(limits.MAX_BYTES + 1)
    with pytest.raises(InputError, match=r"^<stdin>: the input is too large"):
        read_stream(float("inf"))


def test_arrays_without_values_count_together():
    with pytest.raises(InputError, match=r"^m:2:\d+: `b` .* at most 10000000 variables"):
        load("array [1..2] of var bool: a;\narray [1..9999999] of var bool: b;")


def sets(*sizes):
    """The first is on line 2."""
    text = "".join(f"\nvar set of 1..{size}: s{at};" for at, size in enumerate(sizes))
    entries = [{"type": "set of int", "domain": [[1, size]]} for size in sizes]
    return text + "solve satisfy;", as_json([(f"s{at}", x) for at, x in enumerate(entries)])


@pytest.mark.parametrize("form", range(2), ids=["text", "json"])
def test_universes(form):
    full = [LARGEST_UNIVERSE] * (MOST_ELEMENTS // LARGEST_UNIVERSE)
    model = read_bytes(sets(*full)[form].encode(), "m")
    check_universes(model, {at: model.domain(at) for at in range(len(full))})
    with pytest.raises(InputError, match=r"^m:3:\d+: in `s1`, .* at most 1048576 elements"):
        load(sets(1, LARGEST_UNIVERSE + 1)[form])
    with pytest.raises(InputError, match=r"^m:18:\d+: in `s16`, .* limit of 16777216 elements"):
        load(sets(*full, 1)[form])
