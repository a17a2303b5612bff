"""Each way to install pysolver, into a new environment outside the checkout.

The builds are real, but take unchanged modules from the cache that `make build` fills. Without
it the first of them takes minutes. pip needs its index once, to fill `build/requirements/`.
"""

import hashlib
import os
import shutil
import subprocess
import sys
import sysconfig
import tempfile
import tomllib
import zipfile
from importlib import metadata
from pathlib import Path

import pytest

from fzn_solver import __version__

ROOT = Path(__file__).resolve().parents[2]
CHECK = Path(__file__).with_name("check_installation.py")
PIP = [sys.executable, "-m", "pip", "--disable-pip-version-check"]
EXT_SUFFIX = sysconfig.get_config_var("EXT_SUFFIX")
HANG_SECONDS = 1800  # room for a build that finds nothing in the cache

pytestmark = pytest.mark.unsanitized("builds and installs other copies of pysolver")


def give_up(reason):
    (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)


def run(command, folder, **variables):
    """Nothing in the environment leads to the checkout, or to the user's own settings."""
    inherited = {
        name: value
        for name, value in os.environ.items()
        if not name.startswith(
            ("GIT_", "MZN_", "PYSOLVER_", "PYTHONDONTWRITE", "PYTHONPATH", "XDG_")
        )
    }
    cache = ROOT / (os.environ.get("PYSOLVER_CACHE") or "build/cache")
    settings = {"HOME": folder, "PYSOLVER_CACHE": cache, **variables}
    environment = inherited | {name: str(value) for name, value in settings.items()}
    done = subprocess.run(
        command, cwd=folder, env=environment, capture_output=True, text=True, timeout=HANG_SECONDS
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="session")
def requirements():
    """A folder of wheels, with the Cython that filled the cache, to stand in for the index."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))
    wanted = project["build-system"]["requires"] + project["project"]["dependencies"]
    wanted += [f"{name}=={metadata.version(name)}" for name in ("Cython", "setuptools")]
    name = hashlib.sha256(repr([wanted, sys.version]).encode()).hexdigest()[:16]
    folder = ROOT / "build" / "requirements" / name
    if not folder.is_dir():
        folder.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=folder.parent) as scratch:
            wheels = Path(scratch, "wheels")
            command = [*PIP, "wheel", "--quiet", "--wheel-dir", wheels, *wanted]
            done = subprocess.run(command, capture_output=True, text=True, timeout=HANG_SECONDS)
            if done.returncode:
                give_up(f"pip cannot fetch what pysolver needs:\n{done.stderr}")
            try:
                wheels.rename(folder)
            except OSError:
                assert folder.is_dir()  # another test process was first
    return folder


@pytest.fixture
def repository(tmp_path):
    """A git repository of the checkout as it stands, uncommitted work included."""
    if shutil.which("git") is None:
        give_up("git is not installed; `make test-tools` installs it")
    folder = tmp_path / "repository"
    run(["git", "init", "--quiet", folder], tmp_path)
    run(["git", "--work-tree", ROOT, "add", "--all"], folder)
    run(["git", "-c", "user.name=test", "-c", "user.email=", "commit", "-qm", "Copy"], folder)
    run(["git", "reset", "--quiet", "--hard"], folder)
    return folder


@pytest.fixture
def install_and_solve(requirements, minizinc_executable, tmp_path):
    """Installs a target with pip, deletes its sources, and solves with no compiler in reach."""
    venv = tmp_path / "a new venv"
    python = venv / "bin" / "python"

    def check(target, **variables):
        run([sys.executable, "-m", "venv", "--without-pip", venv], tmp_path)
        index = {"PIP_NO_INDEX": 1, "PIP_FIND_LINKS": requirements.as_uri()}
        command = [*PIP, "--python", python, "install", target]
        # Unlike `--no-compile`, PIP_COMPILE also reaches the environment that pip builds in.
        run(command, tmp_path, PIP_COMPILE=0, **index, **variables)
        shutil.rmtree(tmp_path / "repository")
        report = run([python, CHECK], tmp_path, PATH=python.parent, MINIZINC=minizinc_executable)
        assert f"would use {venv.resolve()}/bin/fzn-pysolver and {venv.resolve()}/lib" in report
        assert "MiniZinc is solved." in report

    return check


def build(kind, repository):
    run([sys.executable, "-m", "build", "--no-isolation", f"--{kind}"], repository)
    (product,) = (repository / "dist").iterdir()
    return product.rename(repository.parent / product.name)


def files_for_the_wheel(repository):
    tracked = run(["git", "ls-files", "fzn_solver", "mznlib"], repository).splitlines()
    names = [name.removeprefix("fzn_solver/") for name in tracked if not name.endswith(".pxd")]
    return {f"fzn_solver/{name}" for name in names}


def test_the_wheel_holds_just_the_package_and_needs_no_compiler(repository, install_and_solve):
    expected = files_for_the_wheel(repository) | {f"fzn_solver/_compiled{EXT_SUFFIX}"}
    tag = f"{sysconfig.get_platform()}-{sys.implementation.cache_tag}"
    left_over = repository / f"build/lib.{tag}/fzn_solver/deleted_since_the_last_build.py"
    left_over.parent.mkdir(parents=True)
    left_over.touch()
    (repository / "fzn_solver/engine/trail.cpp").touch()

    wheel = build("wheel", repository)

    with zipfile.ZipFile(wheel) as archive:
        names = archive.namelist()
    records = f"pysolver-{__version__}.dist-info/"
    assert {name for name in names if not name.startswith(records)} == expected
    assert "fzn_solver/py.typed" in names
    assert not left_over.exists()
    install_and_solve(wheel, PATH=wheel.parent / "no such folder")


def test_the_sdist_installs(repository, install_and_solve):
    install_and_solve(build("sdist", repository))


def test_a_git_url_installs(repository, install_and_solve):
    install_and_solve(f"git+{repository.as_uri()}")
