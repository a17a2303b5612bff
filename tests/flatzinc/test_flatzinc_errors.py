"""Bad input gets a message that names its place and its cause."""

import gzip
import os

import pytest

from fzn_solver.flatzinc.faults import MAX_NESTING
from fzn_solver.flatzinc.reader import read_bytes, read_file
from fzn_solver.model.items import InputError


def message(data, name="m.fzn", **options):
    with pytest.raises(InputError) as caught:
        read_bytes(data, name, **options)
    return str(caught.value)


# `@` marks the place.
CASES = [
    ("@", "the input is empty"),
    ("@% only a comment\n", "the input is empty"),
    ("var bool: b;@\n", "no solve item"),
    ("solve satisfy; @solve satisfy;", "a second solve item"),
    ("solve satisfy@\n", "expected `;`, found the end of the input"),
    ("var bool: b @var bool: c;", "expected `;`, found `var`"),
    ("@;", "expected a declaration, a constraint or a solve item, found `;`"),
    ("var 1..3 @x;", "expected `:`, found `x`"),
    ("var 1..@: x;", "expected a number, found `:`"),
    ("var @foo: x;", "expected a type or a domain, found `foo`"),
    ("var bool: @true;", "expected a name, found `true`"),
    ("var bool: @é;", "expected a name, found `é`"),
    ("var bool:@\xa0b;", "found the character U+00A0"),
    ("constraint p(1 @2);", "expected `,` or `)`, found `2`"),
    ("constraint p([1, 2@);", "expected `,` or `]`, found `)`"),
    ("constraint p([1, 2, @,]);", "expected an expression or `]`, found `,`"),
    ("constraint p([1, 2,@", "found the end of the input"),
    ("constraint p(@12ab);", "found `12ab`"),
    ("constraint p({1, @x});", "expected a number or `}`"),
    ('constraint p(@"a);\n', "string is not closed"),
    ("constraint p(1); @/* a;", "comment is never closed"),
    ("solve @maximise x;", "expected `satisfy`, `minimize` or `maximize`"),
    ("predicate p(int@);", "expected `:`"),
    ("constraint p(@9223372036854775808);", "does not fit in 64 bits"),
    ("constraint p([@-9223372036854775809, 1]);", "does not fit in 64 bits"),
    ("constraint p(@18446744073709551617);", "does not fit in 64 bits"),
    ("constraint p(@0x10000000000000000);", "does not fit in 64 bits"),
    (f"constraint p(@{'9' * 5000});", "does not fit in 64 bits"),
    ("constraint p(@1e999);", "does not fit in 64 bits"),
    (f"solve :: {'[' * MAX_NESTING}@{'[' * 100_000}", f"nested more than {MAX_NESTING} deep"),
    ("constraint p([1, @x]); solve satisfy;", "unknown name `x`"),
    ("solve minimize @x;", "unknown name `x`"),
    ("var int: x = @y; var int: y = x;", "unknown name `y`"),
    ("var bool: b; int: @b = 1;", "`b` is declared twice"),
    ("array [1..1] of int: a = [1]; int: n = a[@2];", "index 2 is outside 1..1"),
    ("array [1..1] of int: a = [1]; int: n = a[@0];", "index 0 is outside 1..1"),
    ("int: a = 1; int: n = @a[1];", "`a` is not an array"),
    ("constraint p([@[1]]);", "cannot hold another array"),
    ("constraint p(@f(1));", "only in an annotation"),
    ("int: @n;", "has no value"),
    ("int: n = @<>;", "only in an annotation"),
    ("1..3: n = @4;", "outside the type of `n`"),
    ("var int: x = @true;", "needs an integer here, found a Boolean"),
    ("var int: x = @[1];", "found an array"),
    ("var bool: b; var 0..1: x = @b;", "needs an integer here, found a Boolean"),
    ("var int: x; array [1..1] of int: a = [@x];", "needs a constant here, found a variable"),
    ("array [1..2] of int: a = [1, @2.5];", "needs an integer here, found a float"),
    ("array [1..3] of int: a = @[1, 2];", "needs an array of 3 elements, found 2"),
    ("array [1..1] of int: a = @7;", "found an integer"),
    ("array [@0..1] of int: a = [1, 2];", "must be 1..n"),
    ("array [1..999999999999] of var int: @a;", "at most 10000000 variables"),
    ("@var string: s;", "a variable must be"),
    ("@var set of bool: s;", "a set can hold only"),
    ("var bool: b :: @output_array([1..1]);", "needs output_var"),
    ("array [1..1] of var bool: a :: @output_var;", "needs output_array"),
    ("array [1..1] of var bool: a :: @output_array;", "list of integer ranges"),
    ("array [1..1] of var bool: a :: output_array(@[]);", "list of integer ranges"),
    ("array [1..1] of var bool: a :: output_array([@1]);", "list of integer ranges"),
    ("array [1..3] of var bool: a :: @output_array([1..2, 1..2]);", "exactly 3 elements"),
    ("array [1..0] of var bool: a :: @output_array([1..4294967296, 1..4294967296]);", "exactly 0"),
    ("solve minimize @{1};", "the objective must be a number"),
    ("solve :: @3 satisfy;", "expected an annotation"),
]


@pytest.mark.parametrize("use_scanner", [True, False], ids=["scanner", "grammar"])
@pytest.mark.parametrize(("text", "cause"), CASES, ids=[text[:50] for text, _ in CASES])
def test_place_and_cause(text, cause, use_scanner):
    found = message(text.replace("@", "").encode(), use_scanner=use_scanner)
    assert found.startswith(f"m.fzn:1:{text.index('@') + 1}: ")
    assert cause in found
    assert "MiniZinc" not in found


def test_columns_count_characters():
    assert message("\n\r\n/* é */ ?".encode()).startswith("m.fzn:3:9: ")


@pytest.mark.parametrize(
    ("name", "text", "command"),
    [
        ("my m.mzn", "int: n;", "'my m.mzn'" if os.name == "posix" else '"my m.mzn"'),
        ("m.fzn", 'include "globals.mzn";', "m.fzn"),
        ("<stdin>", "var 1..3: x; constraint x > 1; solve satisfy;", "FILE"),
        ("m", "int: n = 2; constraint forall(i in 1..n)(true);", "m"),
        ("d.dzn", "", "MODEL.mzn d.dzn"),
        ("d.txt", "% data\nn = 3;", "MODEL.mzn d.txt"),
        ("d.json", '{"n": 3}', "MODEL.mzn d.json"),
    ],
)
def test_minizinc_files_get_the_command(name, text, command):
    assert message(text.encode(), name).endswith(f"minizinc --solver pysolver {command}")


def test_binary_input():
    assert "not a text file" in message(gzip.compress(b"solve satisfy;", mtime=0))
    assert message(bytes(range(128, 256))).startswith("m.fzn:1:1: syntax error")


def test_unreadable_files(tmp_path):
    with pytest.raises(InputError, match=r"missing\.fzn: cannot read it: No such file"):
        read_file(str(tmp_path / "missing.fzn"))
    with pytest.raises(InputError, match="is a directory"):
        read_file(str(tmp_path))
