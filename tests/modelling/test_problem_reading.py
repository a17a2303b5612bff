import pytest

from fzn_solver import InputError, Problem, SolverWarning
from fzn_solver.compiler.syntax import declared_variable, read_files

MODEL = """include "globals.mzn"; include "more/part.mzn";
enum Colour = {Red, Green}; int: n; set of int: allowed;
array [0..n - 1] of var allowed: x;  % var int: commented;
array [Colour, 1..2] of var bool: 'odd; name';
var Colour: colour; var opt 1..3: maybe; var set of 1..2: members;
var int: cost = sum(x); var 4..4: fixed; array [1..0] of var int: none;
int: shown :: output_only = fix(x[0]);
function var int: twice(var int: y) = let { var int: inner = 2 * y; } in inner;
constraint all_different(x);
solve minimize cost;
output ["\\(show("a;\\"")) var int: quoted;"];
"""


@pytest.fixture
def model(tmp_path):
    (tmp_path / "more").mkdir()
    (tmp_path / "more/part.mzn").write_text("var bool: is_big = x[0] > 2;")
    (tmp_path / "a model.mzn").write_text(MODEL)
    return tmp_path / "a model.mzn"


def test_only_declarations_of_variables_count(model):
    items = [item for file in read_files([model]) for item in file.items]
    names = "x", "'odd; name'", "colour", "maybe", "members", "cost", "fixed", "none", "is_big"
    assert (*filter(None, map(declared_variable, items)),) == names


@pytest.mark.usefixtures("minizinc_executable")
@pytest.mark.filterwarnings("error")
def test_every_declared_variable_has_its_name(model, tmp_path):
    (tmp_path / "data.dzn").write_text("n = 3;")
    p = Problem.read(model, tmp_path / "data.dzn", {"allowed": {1, 3, 5, 7}})
    assert p.solve().objective == 9
    p.add(p["is_big"], p["x"][0] != 3, p["occurs(maybe)"], p["maybe"] > 2, p["odd; name"][1][0])
    p.add(p["members"].size == 2, p["colour"] == 2, p["cost"] >= 5 * p["fixed"] - 9)
    solution = p.solve().solutions[-1]
    assert (solution["x"][0], solution.objective, solution["cost"]) == (7, 11, 11)
    names = "fixed", "none", "members", "maybe", "colour"
    assert [solution[name] for name in names] == [4, [], {1, 2}, 3, 2]
    assert solution["odd; name"][1][0] is True


@pytest.mark.usefixtures("minizinc_executable")
def test_what_minizinc_says_is_passed_on(model, tmp_path):
    with pytest.raises(InputError, match=r"(?s)`n'.*a model\.mzn|a model\.mzn.*`n'"):
        Problem.read(model, {"allowed": range(3)})
    with pytest.raises(InputError, match=r"missing\.dzn: cannot read the data"):
        Problem.read(model, tmp_path / "missing.dzn")
    model.write_text("var 1..2: x; constraint x > 2;")
    with pytest.warns(SolverWarning, match="inconsistency"):
        assert Problem.read(model).solve().status == "UNSATISFIABLE"


def test_without_minizinc(model, monkeypatch):
    monkeypatch.setenv("MINIZINC", "nowhere")
    with pytest.raises(InputError, match=r"cannot compile .* no minizinc program"):
        Problem.read(model)


def test_flatzinc_keeps_its_search_and_its_constants(tmp_path):
    path = tmp_path / "model.fzn"
    path.write_text("""var 1..9: a; var int: b :: output_var; constraint int_lt(a, b);
        array [1..2] of var int: xs :: output_array([1..2]) = [a, 5]; constraint int_le(b, 7);
        solve :: int_search([a], input_order, indomain_max) satisfy;""")
    p = Problem.read(path)
    assert p.solve().solutions == [{"b": 7, "xs": [6, 5]}]
    assert [*p.possible_values([p["xs"], p["b"]], assume={"b": 3}).values()] == [[1, 2], [5], [3]]
    with pytest.raises(TypeError, match="FlatZinc"):
        Problem.read(path, {"n": 1})
    with pytest.raises(KeyError, match="did you mean `xs`"):
        p["xss"]
