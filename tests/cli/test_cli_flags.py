import pytest

from fzn_solver import __version__
from fzn_solver.cli import flags
from fzn_solver.options import OPTIONS, PATHS


@pytest.mark.parametrize("flag", OPTIONS, ids=lambda flag: flag.long)
def test_each_name_of_a_flag_sets_its_field_alone(flag):
    value = (
        ("7",) if flag.kind == PATHS else {"string": "7", "bool": True}.get(flag.kind.flag_type, 7)
    )
    for name in filter(None, (flag.short, flag.long)):
        options, _ = flags.parse([name, "7", "m.fzn"] if flag.value_name else [name, "m.fzn"])
        assert vars(options) == {flag.name: value}


@pytest.mark.parametrize(
    "line",
    ["-a -s -t 50 m.fzn", "m.fzn -t 50 -s -a", "-ast50 m.fzn", "-as --time-limit=50 -- m.fzn"],
)
def test_usual_spellings_mean_the_same(line):
    options, file = flags.parse(line.split())
    assert vars(options) == {"all_solutions": True, "statistics": True, "time_limit": 50}
    assert file == "m.fzn"


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("", "no FlatZinc file"),
        ("a.fzn b.fzn", "expected one FlatZinc file, got 2"),
        ("--fast m.fzn", "--fast not recognized"),
        ("m.fzn -t", "-t requires argument"),
        ("-t 1s m.fzn", "-t needs an integer, not '1s'"),
        ("-n -2 m.fzn", "cannot be negative"),
        ("--relative-gap 5% m.fzn", "--relative-gap needs a number"),
        ("--absolute-gap -1 m.fzn", "not negative, not '-1'"),
        ("--absolute-gap nan m.fzn", "not negative, not 'nan'"),
        ("-p 0 m.fzn", "workers must be from 1 to 256"),
        ("m.mzn d.dzn", "minizinc --solver pysolver m.mzn d.dzn"),
    ],
)
def test_bad_command_line_is_explained(fzn_pysolver, line, message):
    result = fzn_pysolver(*line.split())
    assert (result.returncode, result.stdout) == (1, "")
    assert message in result.stderr
    assert flags.USAGE in result.stderr


def test_help_lists_every_flag(fzn_pysolver):
    result = fzn_pysolver("--help")
    assert result.returncode == 0
    assert all(flag.long in result.stdout for flag in flags.FLAGS)


def test_manual_lists_every_flag(pytestconfig):
    manual = (pytestconfig.rootpath / "docs" / "usage.md").read_text("utf-8")
    assert [flag.long for flag in flags.FLAGS if f"`{flag.long}" not in manual] == []


def test_version(fzn_pysolver):
    result = fzn_pysolver("--version")
    assert (result.returncode, result.stdout) == (0, f"fzn-pysolver {__version__}\n")
