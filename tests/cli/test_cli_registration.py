import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

import fzn_solver
from fzn_solver.cli import flags
from fzn_solver.compiler.library import InstallationError, find_library
from fzn_solver.tools import command, registration


@pytest.fixture
def pysolver(monkeypatch, tmp_path, capsys):
    """Runs the command with `tmp_path` as the home and working folder; returns what it prints."""
    for name in ("HOME", "USERPROFILE", "APPDATA"):
        monkeypatch.setenv(name, str(tmp_path))
    monkeypatch.chdir(tmp_path)

    def run(*words):
        monkeypatch.setattr(sys, "argv", ["pysolver", *words])
        command.main()
        return capsys.readouterr().out

    return run


def test_configuration(pysolver, tmp_path):
    pysolver("register", "--dir", "new/folder")
    configuration = json.loads((tmp_path / "new/folder/pysolver.msc").read_text("utf-8"))
    executable, library = Path(configuration["executable"]), Path(configuration["mznlib"])
    assert configuration["id"].endswith(".pysolver")
    assert executable.is_absolute()
    assert os.access(executable, os.X_OK)
    assert library.is_absolute()
    assert (library / "redefinitions.mzn").is_file()
    assert set(configuration["stdFlags"]) >= {"-a", "-n", "-i", "-f", "-s", "-v", "-r", "-t"}
    extra = {name: rest for name, _, *rest in configuration["extraFlags"]}
    assert extra["--check-reasons"] == ["bool", "false"]
    assert extra["--relative-gap"] == ["float", "0.0"]
    assert extra["--plugin"] == extra["--ray"] == ["string", ""]


def test_labels_fit_the_ides_table():
    labels = [label for _, label, _, _ in registration.configuration()["extraFlags"]]
    assert len(set(labels)) == len(labels) and all(labels)
    assert max(map(len, labels)) <= 30


def test_a_plugin_path_from_the_ide_may_be_blank_or_start_at_home(pysolver, tmp_path):
    options, _ = flags.parse(["--plugin", "", "--plugin", "~/my.py", "model.fzn"])
    assert [Path(path) for path in options.plugin] == [tmp_path / "my.py"]


def test_unregister_removes_only_our_file(pysolver):
    pysolver("register")
    pysolver("register")
    other = registration.default_directory() / "other.msc"
    other.touch()
    assert "Removed" in pysolver("unregister")
    assert list(other.parent.iterdir()) == [other]
    assert "not registered" in pysolver("unregister")


def test_default_directory(pysolver, tmp_path):
    settings = "MiniZinc" if sys.platform == "win32" else ".minizinc"
    assert registration.default_directory() == tmp_path / settings / "solvers"


def test_unwritable_directory_is_explained(pysolver, tmp_path):
    (tmp_path / "occupied").touch()
    with pytest.raises(SystemExit, match=r"pysolver: .*occupied"):
        pysolver("register", "--dir", "occupied")


def test_library_of_an_installed_wheel(monkeypatch, tmp_path):
    package = tmp_path.resolve() / "fzn_solver"
    monkeypatch.setattr(fzn_solver, "__file__", str(package / "__init__.py"))
    with pytest.raises(InstallationError, match="mznlib/ is missing"):
        find_library()
    (package / "mznlib").mkdir(parents=True)
    assert find_library() == package / "mznlib"


def test_minizinc_finds_the_default_registration(pysolver, minizinc_executable, monkeypatch):
    def listed():
        return subprocess.check_output([minizinc_executable, "--solvers"], text=True)

    monkeypatch.delenv("MZN_SOLVER_PATH", raising=False)
    pysolver("register")
    assert "org.pysolver.pysolver" in listed()
    pysolver("unregister")
    assert "org.pysolver.pysolver" not in listed()


@pytest.mark.posix("allows any byte in a name")
def test_a_folder_with_any_name_is_printed_safely(pysolver):
    assert r"caf\xe9\x1b/pysolver.msc" in pysolver("register", "--dir", "caf\udce9\x1b")
