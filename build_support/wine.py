"""`make wine`: cross-compiles the Windows wheel, installs it under Wine, and tests it there.

All goes into build/wine. Python comes from conda-forge, through `micromamba`. The arguments go to
pytest, in place of the tests of the command and of `solve`.
"""

import os
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
HOME = ROOT / "build" / "wine"
PYTHON = HOME / "python"
LIBRARIES = HOME / "libraries"  # their wheels
DIST = HOME / "dist"
VENV = HOME / "an environment, é"  # so that every test meets a space and an accent
VERSION = f"{sys.version_info.major}.{sys.version_info.minor}"
COMPILER = os.environ.get("WINDOWS_CXX", "x86_64-w64-mingw32-g++-posix")

# Wine 8 lacks functions that NumPy 2 calls. pip would pass over colorama, which only Windows needs.
TEST_LIBRARIES = ["numpy<2", "colorama", "hypothesis", "mpmath", "pytest"]
TESTS = ["tests/cli", "tests/api", "tests/system"]
_FOREIGN = ("CI", "MINIZINC", "MZN_SOLVER_PATH", "PYTHONHOME", "PYTHONPATH", "VIRTUAL_ENV")
ENVIRONMENT = {name: value for name, value in os.environ.items() if name not in _FOREIGN} | {
    "WINEPREFIX": str(HOME / "prefix"),
    "WINEDEBUG": "-all",
    "WINEDLLOVERRIDES": "mscoree,mshtml,winemenubuilder.exe=",  # no downloads, no menu entries
    "LC_ALL": "C.UTF-8",
}


def main() -> None:
    for program in ("wine", COMPILER, *([] if PYTHON.exists() else ["micromamba"])):
        if shutil.which(program) is None:
            sys.exit(
                f"Cannot find {program}. `make wine` needs micromamba, and Debian's wine and "
                "g++-mingw-w64-x86-64-posix or their like."
            )
    if sys.version_info >= (3, 13):
        sys.exit("`make wine` needs Python 3.11 or 3.12, the last that NumPy 1 runs on.")
    HOME.mkdir(parents=True, exist_ok=True)
    fetch_python()
    install(build_wheel())
    python(on_windows(ROOT / "tests/install/check_installation.py"))
    words = [
        on_windows(ROOT / word) if word.startswith("tests") else word
        for word in sys.argv[1:] or TESTS
    ]
    python("-m", "pytest", "-p", "no:cacheprovider", "--basetemp", "some files, ü", *words)


def fetch_python() -> None:
    if not (PYTHON / "python.exe").exists():
        source = ["--platform", "win-64", "--override-channels", "--channel", "conda-forge"]
        run("micromamba", "create", "--yes", "--quiet", "-p", PYTHON, *source, f"python={VERSION}")


def build_wheel() -> Path:
    shutil.rmtree(DIST, ignore_errors=True)
    steps = ["build", "--build-base", HOME / "build", "bdist_wheel", "--dist-dir", DIST]
    steps += ["--plat-name", "win_amd64"]
    variables = {"CXX": COMPILER, "PYSOLVER_WINDOWS_PYTHON": str(PYTHON)}
    run(
        sys.executable,
        "-Wignore",
        "setup.py",
        "--quiet",
        *steps,
        cwd=ROOT,
        env=os.environ | variables,
    )
    return next(DIST.glob("*.whl"))


def install(wheel: Path) -> None:
    """Wine is given no network: this system's pip fetches the libraries."""
    if not (VENV / "complete").exists():
        project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
        wanted = [*project["dependencies"], *TEST_LIBRARIES]
        target = ["--platform", "win_amd64", "--only-binary", ":all:", "--dest", LIBRARIES]
        run(sys.executable, "-m", "pip", "download", "--quiet", *target, *wanted)
        wine("winecfg", "-v", "win10")
        wine(PYTHON / "python.exe", "-m", "venv", "--clear", on_windows(VENV))
        pip_install(*wanted)
        (VENV / "complete").touch()
    pip_install("--force-reinstall", "--no-deps", on_windows(wheel))


def pip_install(*words: str) -> None:
    source = ["--no-index", "--find-links", on_windows(LIBRARIES)]
    python("-m", "pip", "--isolated", "install", "--quiet", *source, *words)


def python(*words: str) -> None:
    wine(VENV / "Scripts/python.exe", *words)


def wine(*words: str | Path) -> None:
    """Through pipes, since Windows programs cannot use every file that we may have as a stream."""
    streams = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
    with subprocess.Popen(["wine", *words], cwd=HOME, env=ENVIRONMENT, **streams) as process:
        process.stdin.close()
        while text := process.stdout.read1():
            sys.stdout.buffer.write(text)
            sys.stdout.flush()
    if process.returncode:
        sys.exit(process.returncode)


def on_windows(path: Path) -> str:
    return f"Z:{path}"


def run(*words: str | Path, **options) -> None:
    if status := subprocess.call(words, **options):
        sys.exit(status)


if __name__ == "__main__":
    main()
