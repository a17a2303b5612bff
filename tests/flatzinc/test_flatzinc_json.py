"""FlatZinc-JSON gives the same model as FlatZinc text, and its errors name a place in the JSON."""

import json
import random
import subprocess
from pathlib import Path

import pytest

from fzn_solver.flatzinc.reader import read_bytes, read_file
from fzn_solver.model.items import InputError
from fzn_solver.tools import registration

TWINS = Path(__file__).parent / "twins"
MIXED = (TWINS / "mixed.fzn.json").read_text("utf-8")
QUEENS = """include "all_different.mzn"; array[0..1, 1..2] of var 1..4: q;
    constraint all_different(q) /\\ all_different([q[i div 2, i mod 2 + 1] + i | i in 0..3])
        /\\ all_different([q[i div 2, i mod 2 + 1] - i | i in 0..3]);"""


def contents(model):
    """All but the offsets and the positions of records."""
    hidden = dict.fromkeys(["offset", "first", "first_range"])
    variables = [
        (model.variable_name(i), model.variable(i) | hidden, model.domain(i))
        for i in range(model.variable_count)
    ]
    calls = [(model.call(i) | hidden, model.constraint(i)) for i in range(model.constraint_count)]
    outputs = [(name, model.term(term), ranges) for name, term, ranges in model.outputs]
    # MiniZinc writes annotations in no fixed order.
    goal = [model.goal.method, model.goal.objective, *sorted(map(repr, model.goal.annotations))]
    return list(map(repr, variables + calls + outputs + goal))


def read(text):
    return read_bytes(text.encode(), "m")


def document(variables="", arrays="", constraints="", output="", solve='"method": "satisfy"'):
    return f"""{{"variables": {{{variables}}},
        "arrays": {{{arrays}}},
        "constraints": [{constraints}],
        "output": [{output}],
        "solve": {{{solve}}}, "version": "1.0"}}"""


def calling(arguments):
    return document('"x": {"type": "int"}', constraints=f'{{"id": "p", "args": [{arguments}]}}')


def declaring(entry):
    return document(f'"y": {{"type": "int"}},\n"x": {{{entry}}}')


def test_a_file_that_minizinc_wrote_equals_its_twin():
    twin = read_file(str(TWINS / "mixed.fzn"))
    assert twin.constraint_count > 10
    assert contents(read_file(str(TWINS / "mixed.fzn.json"))) == contents(twin)


@pytest.mark.parametrize("seed", range(10))
def test_members_come_in_any_order_and_layout(seed):
    rng = random.Random(seed)

    def shuffled(members):
        if not any(key.startswith("X_") for key, _ in members):  # declarations keep their order
            rng.shuffle(members)
        return dict(members)

    tree = json.loads(MIXED, object_pairs_hook=shuffled)
    text = json.dumps(tree, indent=rng.choice([None, 0, "\t"]), ensure_ascii=rng.random() < 0.5)
    assert contents(read(text)) == contents(read(MIXED))


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "latin-1"]
)
def test_encodings(encoding, ending):
    data = ("\n " + MIXED).replace("\n", ending).encode(encoding)
    assert contents(read_bytes(data, "m")) == contents(read(MIXED))


@pytest.mark.parametrize(
    ("entry", "item"),
    [
        ('"type": "int", "domain": []', "var {}: x"),
        ('"type": "int", "domain": [[5, 6], [-infinity, 2]]', "var -infinity..2 union 5..6: x"),
        ('"type": "int", "domain": [[1, 3]], "rhs": "y"', "var 1..3: x = y"),
        ('"type": "int", "introduced": false, "defined": true', "var int: x :: is_defined_var"),
        ('"type": "bool", "domain": [[true, true]]', "var bool: x = true"),
        ('"type": "bool", "domain": [[false, true]]', "var bool: x"),
        ('"type": "bool", "domain": []', "var bool: x = false; constraint bool_eq(x, true)"),
        ('"type": "float", "domain": [[0, 1], [2, 3E1]]', "var 0.0..1.0 union 2.0..30.0: x"),
        ('"type": "float", "domain": [[1, Infinity]]', "var 1.0..infinity: x"),
        ('"type": "float", "domain": []', "var 1.0..0.0: x"),
        ('"type": "set of int"', "var set of int: x"),
        ('"type": "set of int", "domain": []', "var set of {}: x"),
        ('"type": "set of int", "rhs": {"set": [[1, 2]]}', "var set of int: x = 1..2"),
        ('"type": "int", "extension": [null]', "var int: x"),
    ],
)
def test_variables(entry, item):
    twin = read(f"var int: y; {item}; solve satisfy;")
    assert contents(read(declaring(entry))) == contents(twin)


@pytest.mark.parametrize(
    ("elements", "kind", "values"),
    [
        ('1, "f"', "var float", "1.0, f"),
        ("1, 2.5", "float", "1.0, 2.5"),
        ("true, false", "bool", "true, false"),
        ('{"set": []}, {"set": [[0.5, 1.0]]}', "set of float", "{}, 0.5..1.0"),
        (r'{"string": "infinity\\"}, {"string": "\u0000\n"}', "string", r'"infinity\\", "\0\n"'),
        ('{"id": "a", "args": [1]}, "b"', "ann", "a(1), b"),
    ],
)  # fmt: skip
def test_an_array_takes_the_type_of_its_elements(elements, kind, values):
    text = f"""{{"output": ["a"], "arrays": {{"a": {{"a": [{elements}]}}}}, "constraints": [],
        "variables": {{"f": {{"type": "float"}}}}, "solve": {{"method": "satisfy"}}}}"""
    array = f"array [1..2] of {kind}: a :: output_array([1..2]) = [{values}];"
    assert contents(read(text)) == contents(read(f"var float: f; {array} solve satisfy;"))


def test_an_output_array_may_give_its_index_sets():
    ranges = '[{"set": [[0, 1]]}, {"set": [[3, 3]]}]'
    array = f'"a": {{"a": [1, 2], "ann": [{{"id": "output_array", "args": [{ranges}]}}]}}'
    model = read(document(arrays=array + ', "b": {"a": []}', output='"a", "b"'))
    assert [output.index_sets for output in model.outputs] == [((0, 1), (3, 3)), ((1, 0),)]


def test_names_that_text_would_quote():
    names = ["my var", "'quoted'", "true", "x; solve", "é"]
    variables = ", ".join(f'"{name}": {{"type": "int"}}' for name in names)
    model = read(document(variables, output=json.dumps(names)[1:-1]))
    assert [output.name for output in model.outputs] == [
        f"'{name.strip(chr(39))}'" for name in names
    ]


def test_text_may_open_with_a_brace():
    assert read("{1, 3}: n = 3; solve minimize n;").goal.objective == 3


# `@` marks the place of the error.
@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("{@", "found the end of the input"),
        ("@{}", 'the model has no "variables"'),
        ("{@variables: {}}", "expected a name in double quotes"),
        ('{"variables" @{}}', "expected `:`"),
        ('{"variables": {} @"solve": 1}', "expected `,` or `}`"),
        ('{"variables": {}, @"variables": {}}', 'a second "variables"'),
        ('{"variables": @[]}', '"variables" must be an object'),
        ('{"constraints": @{}}', '"constraints" must be a list'),
        ('@{"variables": {}, "constraints": []}', 'the model has no "solve"'),
        (document() + " @x", "more text after the model"),
        (calling("1, @]"), "JSON syntax error: expected value"),
        (calling('{"string": "é"}, @"z"'), "unknown name `z`"),
        (calling("1, @null"), "found null"),
        (calling("@NaN"), "NaN is not"),
        (calling("1.0, @1e999"), "does not fit in 64 bits"),
        (calling("1, @-9223372036854775809"), "does not fit in 64 bits"),
        (calling("1, @" + "9" * 5000), "does not fit in 64 bits"),
        (calling('@{"sett": []}'), 'needs "set", "string" or "id"'),
        (calling('{"set": [[1, 2], @[3]]}'), "a list of two numbers"),
        (calling('{"string": @3}'), '"string" must be a string'),
        (calling('@""'), "a name cannot be empty"),
        (calling('{"id": @"f", "args": []}'), "allowed only in an annotation"),
        (document(constraints='@{"id": "p", "args": [[[1]]]}'), "cannot hold another array"),
        (document(constraints='@{"id": "p"}'), 'a constraint needs "args"'),
        (document(constraints='{"id": "p", "args": []}, @3'), "a constraint must be an object"),
        (declaring('"type": @"integer"'), "the type must be"),
        (declaring('"type": "int", "domain": [@[0.5, 1]]'), "must be integers"),
        (declaring('"type": "int", "domain": [@1, 3]'), "a list of two integers"),
        (declaring('"type": "int", "domain": [[0, 1]], "defined": @1'), "must be true or false"),
        (declaring('"type": "bool", "rhs": @"y"'), "`x` needs a Boolean here"),
        (document('"x": {"type": "int"}, @"x": {"type": "int"}'), "`x` is declared twice"),
        (document('"x": {"type": "int"}', '@"x": {"a": []}'), "`x` is declared twice"),
        (document(arrays='"a": {"a": [1, @true]}'), "`a` needs an integer here"),
        (document(output='@"x"'), "unknown name `x`"),
        (document(output="@1"), "an output must be the name"),
        (document(solve='"method": @"minimise"'), "the method must be"),
        (document(solve='"method": "minimize", "objective": @"z"'), "unknown name `z`"),
        ('{"solve": @{"method": "minimize"}}', 'needs an "objective"'),
        *[
            (
                document(constraints=f'@{{"id": "p", "args": {"[" * n}{"]" * n}}}'),
                "nested more than",
            )
            for n in (250, 700, 100_000)
        ],
    ],
    ids=lambda value: value[-30:],
)
def test_errors(text, cause):
    lines = text.partition("@")[0].split("\n")
    with pytest.raises(InputError) as error:
        read(text.replace("@", ""))
    assert str(error.value).startswith(f"m:{len(lines)}:{len(lines[-1]) + 1}: ")
    assert cause in str(error.value)


@pytest.mark.parametrize("seed", range(3))
def test_a_damaged_file_gives_a_model_or_a_placed_error(seed):
    rng = random.Random(seed)
    noise = [*'[]{},:"\\-.e0', "", "null", "[]", "{}", "true", '"x"', "1.5", "é", "infinity"]
    errors = []
    for _ in range(150):
        at = rng.randrange(1, len(MIXED))
        try:
            read(MIXED[:at] + rng.choice(noise) + MIXED[at + rng.randrange(6) :])
        except InputError as error:
            errors.append(str(error).split(":"))
    assert errors
    assert all(1 <= int(line) <= MIXED.count("\n") + 1 for _, line, *_ in errors)


@pytest.mark.parametrize("seed", range(3))
def test_a_value_of_any_shape_gives_a_model_or_an_error(seed):
    rng = random.Random(seed)
    shapes = [None, True, 1, 1.5, "odd", "", [], [[]], [[1, None]], {}, {"set": 1}, {"id": "p"}]
    refused = 0
    for _ in range(150):
        inner = tree = json.loads(MIXED)
        while isinstance(inner, list | dict) and inner and (inner is tree or rng.random() < 0.8):
            outer, key = (
                inner,
                rng.choice(list(inner if type(inner) is dict else range(len(inner)))),
            )
            inner = outer[key]
        outer[key] = rng.choice(shapes)
        try:
            read(json.dumps(tree))
        except InputError:
            refused += 1
    assert refused > 50


@pytest.mark.parametrize("from_input", [False, True])
def test_later_errors_name_their_place_in_the_json(fzn_pysolver, tmp_path, from_input):
    (tmp_path / "m.json").write_text(calling('"x"'))
    result = fzn_pysolver("-", input=calling('"x"')) if from_input else fzn_pysolver("m.json")
    assert ":3:32: unknown constraint `p`" in result.stderr


def test_a_variable_is_placed_at_its_key_while_the_file_lasts(tmp_path):
    path = tmp_path / "m.json"
    path.write_text(declaring('"type": "int", "ann": ["x"]'))
    model, other = read_file(str(path)), read_file(str(path))
    assert model.source.place(model.variable(1)["offset"]) == f"{path}:2:1"
    path.unlink()
    assert other.source.place(other.variable(1)["offset"]) == str(path)


@pytest.fixture
def json_minizinc(minizinc_executable, minizinc):
    if b"--fzn-format" not in subprocess.check_output([minizinc_executable, "--help"]):
        pytest.skip("this MiniZinc does not write FlatZinc-JSON")
    return minizinc


@pytest.mark.parametrize("flags", [(), ("-G", "std"), ("--keep-paths",)])
def test_what_minizinc_writes(json_minizinc, tmp_path, flags):
    for form in ("fzn", "json"):
        words = ("-c", "--no-output-ozn", "--fzn-format", form, "--fzn", f"out.{form}")
        result = json_minizinc(*words, *flags, TWINS / "mixed.mzn")
        assert result.returncode == 0, result.stderr
    text, twin = (read_file(str(tmp_path / f"out.{form}")) for form in ("fzn", "json"))
    assert contents(twin) == contents(text)


def test_minizinc_drives_the_solver_with_json(json_minizinc, minizinc_executable, tmp_path):
    as_text = json_minizinc("-a", model=QUEENS)
    configuration = {**registration.configuration(), "inputType": "JSON"}
    del configuration["supportsFzn"], configuration["supportsMzn"]
    (tmp_path / "json.msc").write_text(json.dumps(configuration))
    command = [minizinc_executable, "--solver", "./json.msc", "-a", "-v", "model.mzn"]
    as_json = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert as_json.stdout == as_text.stdout
    assert as_json.stdout.count("----------") == 2
    assert ".json" in as_json.stderr
