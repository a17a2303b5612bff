"""What well-formed FlatZinc means, through the scanner and through the grammar alone."""

import codecs
import math
import struct
import subprocess
import sys

import pytest

from fzn_solver.flatzinc.faults import MAX_NESTING
from fzn_solver.flatzinc.reader import read_bytes, read_file
from fzn_solver.model.intset import IntSet
from fzn_solver.model.items import Annotation, FloatSet, InputError, Ref

LARGEST = 2**63 - 1


@pytest.fixture(params=[True, False], ids=["scanner", "grammar"])
def read(request):
    def read(text):
        text += "" if "solve " in text else " solve satisfy;"
        return read_bytes(text.encode(), "m.fzn", use_scanner=request.param)

    return read


def domains(model):
    return [model.domain(i).ranges for i in range(model.variable_count)]


def as_float(bits):
    return struct.unpack("d", struct.pack("q", bits))[0]


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("-12", -12),
        ("007", 7),
        ("0x1F", 31),
        ("-0o17", -15),
        ("9223372036854775807", LARGEST),
        ("-9223372036854775808", -LARGEST - 1),
        ("0" * 40 + "5", 5),
        ("true", True),
        ("false", False),
        ("1.5e-3", 0.0015),
        ("-2E2", -200.0),
        ("-infinity", -math.inf),
        ("{}", IntSet([])),
        ("3..2", IntSet([])),
        ("-2..-1", IntSet([(-2, -1)])),
        ("{7, 2, 3, 2}", IntSet([(2, 3), (7, 7)])),
        ("-infinity..3 union {5, 6}", IntSet([(-LARGEST, 3), (5, 6)])),
        ("1..infinity union 4..5", IntSet([(1, LARGEST)])),
        ("-3.0..-2.0 union {0.5}", FloatSet(((-3.0, -2.0), (0.5, 0.5)))),
        (r'"a;%\"\n\x41\101\\ é"', 'a;%"\nAA\\ é'),
        ("[]", []),
        ("[1, 2,]", [1, 2]),
        ("[{1}, 1..2]", [IntSet([(1, 1)]), IntSet([(1, 2)])]),
    ],
)
def test_literals(read, text, value):
    _, [found] = read(f"constraint p({text});").constraint(0)
    assert (found, type(found)) == (value, type(value))


def test_parameters_are_replaced_by_their_values(read):
    model = read("""
        int: n = 4; bool: t = true; float: f = 2; set of int: s = {1, 3};
        array [1..2] of int: a = [n, 5]; array [1..2] of float: g = a;
        array [1..1] of string: names = ["x"];
        var 1..3: x; array [1..2] of var int: xs = [x, 2];
        constraint p(n, t, f, s, a, g, a[2], [xs[1], n], xs, names);""")
    arguments = [4, True, 2.0, IntSet.of([1, 3]), [4, 5], [4.0, 5.0], 5, [Ref(0), 4], [Ref(0), 2]]
    assert repr(model.constraint(0)) == repr(("p", [*arguments, ["x"]]))


def test_a_named_array_is_stored_once(read):
    model = read("array [1..3] of int: a = [1, 2, 3]; constraint p(a); constraint p(a);")
    assert [model.call(i)["first"] for i in range(2)] == [3, 4]
    assert model.predicates == ["p"]


def test_variables(read):
    model = read("""
        var bool: b :: var_is_introduced; var {5, 1, 2}: x :: is_defined_var; var int: y;
        var set of 1..3: s; var -1.5..2.0: f; array [1..2] of var 4..6: a; var 1..2: 'my var';""")
    variables = [model.variable(i) for i in range(model.variable_count)]
    assert [model.variable_name(i) for i in range(8)] == [*"bxysf", "a[1]", "a[2]", "'my var'"]
    assert [domains(model)[i] for i in (0, 1, 3, 6)] == [
        [(0, 1)],
        [(1, 2), (5, 5)],
        [(1, 3)],
        [(4, 6)],
    ]
    for flag, index in [("introduced", 0), ("defined", 1), ("unbounded", 2)]:
        assert [i for i, variable in enumerate(variables) if variable[flag]] == [index]
    assert (as_float(variables[4]["lo"]), as_float(variables[4]["hi"])) == (-1.5, 2.0)
    assert len({variable["kind"] for variable in variables}) == 4


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("var 1..9: x; var 3..12: y = x;", [[(3, 9)]]),
        ("var int: x; var {2, 4}: y = x;", [[(2, 2), (4, 4)]]),
        ("var {1, 3, 4, 8}: x; var {0, 1, 4, 5, 8}: y = x; var 2..9: z = y;", [[(4, 4), (8, 8)]]),
        ("var {1, 3}: x; var 2..2: y = x; var 0..9: z = x;", [[]]),
        ("var 1..9: x; var 0..2: y; array [1..2] of var 2..5: a = [x, y];", [[(2, 5)], [(2, 2)]]),
        ("var 1..9: x; array [1..1] of var int: a = [x]; array [1..1] of var 2..3: b = a;",
         [[(2, 3)]]),
        ("var 1..3: y = 3;", []),
        ("var {1, 3}: y = 2;", [[]]),
        ("array [1..1] of var 1..3: a = [0];", [[]]),
        ("var set of 1..3: s = {1, 4};", [[]]),
        ("var 0.0..1.0: f = -0.0;", []),
        ("var -2.0..-1.0: f = -2.5;", [[]]),
        ("var 3..1: x; var {}: y;", [[], []]),
    ],
)  # fmt: skip
def test_assignments_intersect_domains(read, text, expected):
    assert domains(read(text)) == expected


def test_float_aliases_intersect_bounds(read):
    variable = read("var -3.0..4.0: f; var -5.0..-1.0: g = f;").variable(0)
    assert (as_float(variable["lo"]), as_float(variable["hi"])) == (-3.0, -1.0)


def test_strengths(read):
    groups = [
        ["other(domain)", "domains"],
        ["value_propagation"],
        ["bounds", "bounds_propagation", "boundsZ", "boundsR", "boundsD :: value_propagation"],
        ["domain", "defines_var(nobody) :: domain_propagation :: bounds"],
    ]
    for strength, annotations in enumerate(groups):
        for annotation in annotations:
            assert read(f"constraint p() :: {annotation};").call(0)["strength"] == strength


def test_goal(read):
    goal = read("""
        int: n = 2; var 1..3: x; array [1..2] of var int: xs = [x, 1];
        array [1..1] of ann: rest = [restart_luby(n)];
        solve :: seq_search([int_search(xs, first_fail)]) :: rest
              :: note(true, "s", 1..2, [xs[1]], <>) maximize x;""").goal
    search = Annotation("int_search", ([Ref(0), 1], Annotation("first_fail")))
    assert goal[:3] == (
        "maximize",
        Ref(0),
        (
            Annotation("seq_search", ([search],)),
            Annotation("restart_luby", (2,)),
            Annotation("note", (True, "s", IntSet([(1, 2)]), [Ref(0)], None)),
        ),
    )
    assert goal.annotations[2].arguments[0] is True


def test_items_in_any_order(read):
    model = read("""
        solve :: s(z) minimize z; constraint p(z); var 2..9: z = y; var int: y = a[1];
        predicate p(array [int, 1..2] of var set of int: a, 1.0..2.0: f, set of {1}: s);
        array [1..1] of var int: a = [x]; var 1..3: x;""")
    assert (domains(model), model.constraint(0)) == ([[(2, 3)]], ("p", [Ref(0)]))
    assert model.goal[1:3] == (Ref(0), (Annotation("s", (Ref(0),)),))


def test_nesting_up_to_the_limit(read):
    goal = read(f"solve :: {'a(' * MAX_NESTING}{')' * MAX_NESTING} satisfy;").goal
    depth, annotations = 0, goal.annotations
    while annotations:
        depth, annotations = depth + 1, annotations[0].arguments
    assert depth == MAX_NESTING


def test_many_similar_names():
    names = [prefix + str(i) for prefix in ("x", "X_INTRODUCED_") for i in range(20_000)]
    text = "".join(f"var bool: {name};" for name in names) + f"constraint p([{','.join(names)}]);"
    model = read_bytes(f"{text} solve satisfy;".encode(), "m.fzn")
    assert model.constraint(0)[1] == [[Ref(i) for i in range(len(names))]]


SAMPLE = "% café\nvar 1..3: x; /* é;\n*/\n\tconstraint p(x); % end\nsolve satisfy; % no newline"


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "latin-1", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
)
def test_encodings_and_line_ends(tmp_path, encoding, newline):
    path = tmp_path / "m.fzn"
    path.write_bytes(SAMPLE.replace("\n", newline).encode(encoding))
    model = read_file(str(path))
    assert (model.constraint(0), model.variable_name(0)) == (("p", [Ref(0)]), "x")
    assert model.source.place(model.call(0)["offset"]) == f"{path}:4:13"


def test_big_endian_mark():
    data = codecs.BOM_UTF16_BE + SAMPLE.encode("utf-16-be")
    assert read_bytes(data, "m.fzn").variable_name(0) == "x"


def test_a_file_that_changed_gives_no_wrong_place(tmp_path):
    path = tmp_path / "m.fzn"
    path.write_text(SAMPLE, "utf-8")
    model = read_file(str(path))
    path.write_text("\n\n" + SAMPLE, "utf-8")
    assert (str(model.error(9, "no")), model.variable_name(0)) == (f"{path}: no", "variable 1")


MINIZINC_FORMS = r"""
predicate p(array [int,int] of int: t,var set of int: q,string: s,array [1..2] of 1..3: k,ann: a);
array [1..2] of string: X_INTRODUCED_7_ = ["a","b"];
array [1..3] of set of int: X_INTRODUCED_9_ = [1..0,1..2,{1,4}];
var 1.0..4.0: f:: output_var:: mzn_path("C:\\m.mzn|3|1|3|9|id|f;");
var set of {1,3}: s ::var_is_introduced :: is_defined_var;
array [1..1] of var float: x:: output_array([0..0,1..1]) = [f];
constraint p(1e+300,-infinity..3 union {5,6},1.0..2.0 union 3.0..4.0):: mzn_constraint_name("é");
solve :: seq_search([float_search(x,0.1,input_order)]):: foo(<>,-1e-07) minimize f;
"""


def test_minizinc_output_on_standard_input_needs_no_pyparsing():
    script = (
        "import sys; from fzn_solver.flatzinc.reader import read_file;"
        "model = read_file('-'); print(model.variable_name(1), 'pyparsing' in sys.modules)"
    )
    command = [sys.executable, "-c", script]
    done = subprocess.run(command, input=MINIZINC_FORMS.encode(), capture_output=True, check=True)
    assert done.stdout.split() == [b"s", b"False"]


@pytest.mark.parametrize(
    ("text", "value"),
    [("0x1.8p1", 3.0), ("-0X.8P+0", -0.5), ("0xAp-1", 5.0), ("0x1.p0", 1.0), ("0x1p-2000", 0.0)],
)
def test_hexadecimal_floats(read, text, value):
    _, (number, numbers) = read(f"constraint p({text}, {text}..0x1p4);").constraint(0)
    assert (repr(number), numbers) == (repr(value), FloatSet(((value, 16.0),)))


def test_a_hexadecimal_float_must_fit(read):
    with pytest.raises(InputError, match=r"1:14: the float 0x1p1024 does not fit"):
        read("constraint p(0x1p1024);")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("var float: x; var 1.5..infinity: y = x;", [(1.5, math.inf)]),
        ("var {-infinity, 0.5, infinity}: x;", [(0.5, 0.5)]),
        ("var -infinity..-1.0 union {2.0}: x;", [(-math.inf, -1.0), (2.0, 2.0)]),
        (
            "var -2.0..-1.0 union 1.0..3.0: x; array [1..2] of var -1.5..2.0: a = [x, 1];",
            [(-1.5, -1.0), (1.0, 2.0)],
        ),
        ("var -2.0..2.0: x; var -3.0..-1.0 union {-0.0}: y = x;", [(-2.0, -1.0), (0.0, 0.0)]),
        ("var 0.0..1.0 union 2.0..3.0: x; var 1.25..1.75: y = x;", []),
    ],
)
def test_float_domains(read, text, expected):
    model = read(text)
    variable = model.variable(0)
    ranges = model.domain(0).ranges if variable["ranges"] else [(variable["lo"], variable["hi"])]
    ranges = [(as_float(lo), as_float(hi)) for lo, hi in ranges]
    assert [(lo, hi) for lo, hi in ranges if lo <= hi] == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("var set of int: s; var set of {1, 3}: t = s;", [[(1, 1), (3, 3)]]),
        ("var set of 1..5: s; array [1..2] of var set of 4..9: a = [s, {9}];", [[(4, 5)]]),
        ("var set of 1..5: s; var set of int: t = s;", [[(1, 5)]]),
        ("var set of 1..2: s = {}; var set of int: t = 1..9;", []),
    ],
)
def test_set_universes(read, text, expected):
    assert domains(read(text)) == expected


@pytest.mark.parametrize("text", ["var set of 1..2: s = 2..3;", "var {0.5, 1.5}: x = 1.0;"])
def test_a_set_or_float_outside_its_domain_leaves_an_integer_without_values(read, text):
    empty = read("var 1..0: x;").variable(0)
    variable = read(text).variable(0)
    assert (variable["kind"], variable["lo"] > variable["hi"]) == (empty["kind"], True)
