"""`pysolver doctor` on the real MiniZinc: each fault is named, and its advice mends it."""

import base64
import hashlib
import json
import os
import re
import shutil
import subprocess
import sys
from importlib.machinery import EXTENSION_SUFFIXES
from pathlib import Path

import pytest

from fzn_solver import _compiled
from fzn_solver.tools import command as tools
from fzn_solver.tools import registration
from fzn_solver.tools.doctor import findings, modules

CHECK_MODULES = modules.check


@pytest.fixture(autouse=True)
def home(monkeypatch, tmp_path, minizinc_executable):
    home = tmp_path.resolve() / "the üser"
    home.mkdir()
    monkeypatch.setenv("HOME", str(home))
    monkeypatch.setenv("MINIZINC", minizinc_executable)
    monkeypatch.delenv("MZN_SOLVER_PATH", raising=False)
    # The build has tests of its own below, and takes the longest to examine.
    monkeypatch.setattr(modules, "check", lambda package: findings.ok("not examined"))
    return home


@pytest.fixture
def doctor(monkeypatch, capsys):
    """Returns the exit status and the report."""

    def run(*words):
        monkeypatch.setattr(sys, "argv", ["pysolver", "doctor", *map(str, words)])
        return tools.main(), capsys.readouterr().out

    return run


@pytest.fixture
def mend(doctor):
    """Expects a failure that mentions each text, runs the commands advised, and expects none."""

    def follow_advice(*texts):
        status, report = doctor()
        assert status == 1
        for text in texts:
            assert str(text) in report
        for command in re.findall(r"^ +\$ (.*)", report, re.MULTILINE):
            subprocess.run(command, shell=True, check=True, stdout=subprocess.DEVNULL)
        status, after = doctor()
        assert status == 0, report + after
        assert "exactly its 27 solutions" in after

    return follow_advice


def write(file, **changes):
    """A configuration like today's, but for the changes."""
    file.parent.mkdir(parents=True, exist_ok=True)
    file.write_text(json.dumps(registration.configuration() | changes, ensure_ascii=False), "utf-8")
    return file


def user_file(name="pysolver.msc"):
    return registration.default_directory() / name


def prefer(home, text):
    file = home / ".minizinc" / "Preferences.json"
    file.parent.mkdir(exist_ok=True)
    file.write_text(
        text if isinstance(text, str) else json.dumps(text, ensure_ascii=False), "utf-8"
    )
    return file


def script(file, text):
    file.parent.mkdir(parents=True, exist_ok=True)
    file.write_text(f"#!/bin/sh\n{text}\n", "utf-8")
    file.chmod(0o755)
    return file


def test_the_installed_command_from_unregistered_to_well(fzn_executable):
    def pysolver(word):
        return subprocess.run([fzn_executable.with_stem("pysolver"), word], capture_output=True)

    before = pysolver("doctor")
    assert (before.returncode, before.stderr) == (1, b"")
    assert b"not registered" in before.stdout
    pysolver("register")
    after = pysolver("doctor")
    assert after.returncode == 0, after.stdout.decode()
    assert re.search(rb"ok +Its \d\d+ compiled modules", after.stdout)
    assert b"reaches the solver whole" in after.stdout


def test_a_missing_explainer_is_noted(doctor):
    registration.register(registration.default_directory())
    assert "pysolver explain" not in doctor()[1]
    user_file(registration.EXPLAINER_FILE_NAME).unlink()
    status, report = doctor()
    assert status == 0
    assert "`pysolver explain` is missing or stale" in report


def test_not_registered(mend):
    mend("not registered")


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"executable": "/moved/fzn-pysolver"}, "its executable is gone: /moved/fzn-pysolver"),
        ({"executable": "/bin/sh"}, "its executable is /bin/sh, not "),
        ({"mznlib": "/moved/mznlib"}, "its mznlib is gone: /moved/mznlib"),
        ({"mznlib": ""}, "it names no mznlib"),
        ({"version": "0.0.1"}, "its version is 0.0.1, not "),
        ({"stdFlags": ["-a", "-n", "-i", "-s", "-v", "-r", "-t"]}, "out of date: -f -p\n"),
        ({"extraFlags": [["--gone", "Gone", "bool", "false"]]}, " --gone "),
    ],
)
def test_stale(mend, changes, cause):
    mend(f"{write(user_file(), **changes)} is stale", cause)


def test_a_link_to_a_registration_that_is_gone(mend, home):
    user_file().parent.mkdir(parents=True)
    user_file().symlink_to(home / "gone" / "pysolver.msc")
    mend("not registered")


def test_stale_in_a_folder_of_the_users_choice(mend, home, monkeypatch):
    monkeypatch.setenv("MZN_SOLVER_PATH", str(home / "mine"))
    mend(write(home / "mine" / "pysolver.msc", version="0.0.1"), "register --dir")
    assert not user_file().exists()


def test_shadowed_by_several_on_the_search_path(mend, home, monkeypatch):
    """A lower version wins too, and so do a link and a solver that merely has the tag."""
    write(user_file())
    first = write(home / "a" / "pysolver.msc", version="0.0.1")
    write(home / "b" / "other.msc", id="org.example.other", name="other", tags=["pysolver"])
    (home / "b" / "link.msc").symlink_to(write(home / "elsewhere" / "real.msc", version="9.0"))
    monkeypatch.chdir(home)
    monkeypatch.setenv("MZN_SOLVER_PATH", f"{home / 'a'}{os.pathsep}b")
    mend(f"{user_file()} is shadowed by {first}", "off MZN_SOLVER_PATH")
    assert (home / "elsewhere" / "real.msc").exists()


def test_an_old_file_of_another_name_in_the_users_folder(mend):
    mend(write(user_file("pysolver-old.msc"), version="0.0.1"), "answers to the same name")


@pytest.mark.parametrize("setting", ["mzn_solver_path", "MZN_STDLIB_DIR"])
def test_a_later_folder_counts_only_until_the_user_registers(
    mend, doctor, home, monkeypatch, minizinc_executable, setting
):
    late = write(home / "share" / "solvers" / "pysolver.msc", version="99.0.0")
    if setting == "mzn_solver_path":
        prefer(home, {setting: [str(late.parent)]})
    else:  # moves the system's folder
        places = json.loads(subprocess.check_output([minizinc_executable, "--config-dirs"]))
        (home / "share" / "std").symlink_to(Path(places["mznStdlibDir"], "std"))
        monkeypatch.setenv(setting, str(home / "share"))
    mend(late, "its version is 99.0.0")
    assert f"{late} is ignored" in doctor()[1]


def test_shadowed_by_a_tag_default(doctor, home):
    write(user_file())
    fork = write(home / "forks" / "fork.msc", id="org.example.pysolver")
    settings = {"mzn_solver_path": [str(fork.parent)]}
    file = prefer(home, {**settings, "tagDefaults": [["pysolver", "org.example.pysolver"]]})
    status, report = doctor()
    assert status == 1
    assert f"is shadowed by {fork}" in report
    assert f'Remove ["pysolver", "org.example.pysolver"] from "tagDefaults" in {file}' in report
    prefer(home, settings)
    assert doctor()[0] == 0


@pytest.mark.parametrize("text", [b"", b'{"id": "org.pys', b'{"name": "pysolver"}', b"\xff\0\1"])
def test_corrupt_registration(mend, text):
    write(user_file()).write_bytes(text)
    mend(f"MiniZinc cannot read {user_file()}")


def test_another_solvers_corrupt_file_is_only_noted(doctor):
    write(user_file())
    user_file("other.msc").write_text("{")
    status, report = doctor()
    assert status == 0
    assert f"note  MiniZinc cannot read {user_file('other.msc')}" in report


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('{\n"tagDefaults": [[', "line 2"),
        ("nonsense", "line 1"),
        ('{"mzn_solver_path": "/one"}', "list of strings"),
    ],
)
def test_corrupt_preferences(mend, home, text, cause):
    write(user_file())
    mend(f"MiniZinc cannot read {prefer(home, text)}", cause)


@pytest.mark.parametrize(
    ("default", "complaint"),
    [(["-G", "std"], "decomposes a reified"), (["--absolute-gap", "x"], "needs a number")],
)
def test_harmful_default_flags(doctor, home, default, complaint):
    write(user_file())
    prefer(home, {"solverDefaults": [["org.pysolver.pysolver", *default]]})
    status, report = doctor()
    assert status == 1
    assert f"adds to each run: {' '.join(default)}" in report
    assert complaint in report


def test_a_wrong_answer(doctor, home, monkeypatch, fzn_executable):
    liar = script(home / "fzn-pysolver", f'"{fzn_executable}" "$@" | sed s/true/false/')
    monkeypatch.setattr(registration, "find_executable", lambda: liar)
    write(user_file())
    status, report = doctor()
    assert status == 1
    assert "21 of the 27 solutions, and 6 that are wrong" in report


def test_minizinc_is_found_in_the_ides_bundle(doctor, home, monkeypatch, minizinc_executable):
    bundle = (
        home / ("Applications" if sys.platform == "darwin" else "") / "MiniZincIDE-2.9.3-bundle"
    )
    program = script(bundle / "bin" / "minizinc", f'exec "{minizinc_executable}" "$@"')
    write(user_file())
    assert f"is {program}" in doctor("--minizinc", bundle)[1]
    monkeypatch.delenv("MINIZINC")
    monkeypatch.setenv("PATH", str(home))
    status, report = doctor()
    assert status == 0
    assert "to PATH" in report


@pytest.mark.parametrize(
    ("name", "text", "complaint"),
    [
        ("minizinc", "echo MiniZinc to FlatZinc converter, version 2.5.5", "needs 2.6.4 or later"),
        ("minizinc", "echo MiniZinc to FlatZinc converter, version 3.0.0", "--config-dirs` fails"),
        ("minizinc", "echo libQt is missing >&2; exit 127", "libQt is missing"),
        ("MiniZincIDE", "", "names the IDE"),
        ("minizinc", None, "where there is no minizinc program"),
    ],
)
def test_unusable_minizinc(doctor, home, name, text, complaint):
    if text is not None:
        script(home / name, text)
    status, report = doctor("--minizinc", home / name)
    assert status == 1
    assert complaint in report


@pytest.fixture
def source(tmp_path):
    """Of the one compiled module in a copy of the package."""
    source = tmp_path / "fzn_solver" / "budget" / "allocators.py"
    source.parent.mkdir(parents=True)
    for folder in source.parents[:2]:
        (folder / "__init__.py").touch()
    source.write_text("import cython\n")
    shutil.copy(_compiled.__file__, binary(source))
    return source


def binary(source):
    return source.parents[1] / f"_compiled{EXTENSION_SUFFIXES[0]}"


def examine(source):
    return str(CHECK_MODULES(source.parents[1]))


def test_build_of_a_checkout(source, tmp_path):
    (tmp_path / "setup.py").touch()
    assert examine(source).startswith("ok")
    binary(source).write_bytes(b"damaged")
    assert re.match(r"(?s)FAIL +fzn_solver._compiled cannot be.* make -C", examine(source))
    os.utime(binary(source), (0, 0))
    assert re.match(r"(?s)FAIL +Changed since.*budget/allocators.py.* make -C", examine(source))
    binary(source).unlink()
    assert re.match(r"FAIL +Not compiled for Python 3", examine(source))


def test_build_of_a_wheel(source, tmp_path):
    digest = base64.urlsafe_b64encode(hashlib.sha256(source.read_bytes()).digest()).rstrip(b"=")
    record = tmp_path / "pysolver-0.1.0.dist-info" / "RECORD"
    record.parent.mkdir()
    record.write_bytes(b"fzn_solver/budget/allocators.py,sha256=%s,14\n" % digest)
    os.utime(binary(source), (0, 0))
    assert examine(source).startswith("ok")
    source.write_text("import cython  # edited\n")
    assert re.match(r"(?s)FAIL +Changed since.*--force-reinstall", examine(source))
