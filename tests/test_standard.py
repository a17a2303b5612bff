"""The stand-ins behave as the originals do, and a small model needs none of the slow modules."""

import copy
import pickle
import subprocess
import sys
import typing

import pytest

from fzn_solver import standard

SLOW = {"collections", "contextlib", "enum", "functools", "getopt", "importlib", "re", "typing"}


class Light(standard.NamedTuple):
    low: int
    high: int = 9

    @property
    def width(self):
        return self.high - self.low


class Real(typing.NamedTuple):
    low: int
    high: int = 9

    @property
    def width(self):
        return self.high - self.low


def matched(kind):
    match kind(1, 2):
        case kind(low, high):
            return low, high


@pytest.mark.parametrize(
    "use",
    [
        lambda kind: (kind(1), kind(1, 2), kind(high=2, low=1), kind(1).width, hash(kind(1))),
        lambda kind: repr(kind(1)).removeprefix(kind.__name__),
        lambda kind: (kind(1)._replace(high=3), kind(1)._asdict(), kind._fields),
        lambda kind: [type(pickle.loads(pickle.dumps(kind(1)))) is kind, copy.deepcopy(kind(1))],
        lambda kind: hasattr(kind(1), "__dict__"),
        matched,
    ],
)
def test_a_record_is_like_a_named_tuple(use):
    assert use(Light) == use(Real)


@pytest.mark.parametrize(
    "misuse", [Light, lambda: Light(1, 2, 3), lambda: Light(1)._replace(middle=2)]
)
def test_wrong_fields_are_refused(misuse):
    with pytest.raises(TypeError):
        misuse()


def test_a_cached_property_is_computed_once_for_each_object():
    class Lazy:
        @standard.cached_property
        def value(self):
            return []

    first, second = Lazy(), Lazy()
    assert first.value is first.value is not second.value


@pytest.mark.unsanitized("its Python imports more")
def test_no_constraint_or_tactic_imports_typing():
    script = """
import importlib, pkgutil, sys
for name in ("fzn_solver.constraints", "fzn_solver.search"):
    for module in pkgutil.walk_packages(importlib.import_module(name).__path__, name + "."):
        sys.modules["typing"] = None  # so that the culprit fails
        importlib.import_module(module.name)
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.stderr == ""


@pytest.mark.unsanitized("its Python imports more")
@pytest.mark.parametrize("flags", [[], ["-f", "-a", "-s", "-t", "60000"]])
def test_a_small_model_imports_nothing_slow(tmp_path, flags):
    file = tmp_path / "small.fzn"
    file.write_text(
        "var 1..9: x :: output_var; var 1..9: y; var bool: b;\n"
        "constraint int_lin_eq([2, 3], [x, y], 17); constraint int_lt_reif(x, y, b);\n"
        "constraint bool_clause([b], []); solve maximize x;\n"
    )

    def imported(script):
        command = [sys.executable, "-X", "importtime", "-c", script, *flags, file]
        done = subprocess.run(command, capture_output=True, text=True, check=True)
        return {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}

    ours = imported("from fzn_solver.cli.solve import main; main()") - imported("")
    assert "fzn_solver.search.worker" in ours
    assert not ours & SLOW
