"""`make sanitize`: copies the checkout, builds the copy with sanitizers, and runs its tests.

The copy has a virtual environment whose `python` loads the sanitizers' runtime. So whatever starts
`sys.executable` or `fzn-pysolver` gets it, and MiniZinc, the compiler and the like do not.
The arguments go to pytest.
"""

import os
import shlex
import shutil
import subprocess
import sys
import sysconfig
import venv
from importlib import metadata
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
TREE = ROOT / "build" / "sanitized"
REPORTS = TREE / "reports"
BIN = TREE / ".venv" / "bin"
LEFT_BEHIND = shutil.ignore_patterns(
    ".*", "*.so", "*.egg-info", "__pycache__", "build", "dist", "wheelhouse", "bench-results"
)

ASAN_OPTIONS = [
    "detect_leaks=0",  # neither Python nor the solver frees its memory at the end
    "allocator_may_return_null=1",  # Python must get to raise its MemoryError
    # The other two checks write to standard error and abort. This logs them too, with the stack.
    "handle_abort=1",
    "print_cmdline=1",
    "malloc_context_size=8",
    "quarantine_size_mb=32",
]
LAUNCHER = """\
#!{bash}
reports=${{PYSOLVER_REPORTS:-{reports}}}
export ASAN_OPTIONS="{options}:log_path='$reports/report'"
export UBSAN_OPTIONS="abort_on_error=1:log_path='$reports/report'"
export LD_PRELOAD={libraries} PYSOLVER_SANITIZE=1
export PYTHONMALLOC=${{PYTHONMALLOC:-malloc}}  # Python's own allocator hides its small objects
exec -a {launcher} {python} "$@"
"""
# Both shell and Python, because a `#!` line cannot hold a path with spaces.
COMMAND = """\
#!/bin/sh
'''exec' {launcher} "$0" "$@"
' '''
from {entry.module} import {entry.attr}
raise SystemExit({entry.attr}())
"""


def main() -> int:
    libraries = find_runtime()
    copy_checkout()
    make_environment(libraries)
    os.environ.pop("PYTHONPATH", None)  # it might lead back to the ordinary modules
    os.environ["PYSOLVER_SANITIZE"] = "1"
    os.environ["PATH"] = f"{BIN}{os.pathsep}{os.environ['PATH']}"
    status = build() or subprocess.call([BIN / "python", "-m", "pytest", *sys.argv[1:]], cwd=TREE)
    return 1 if show_reports(REPORTS) else status


def find_runtime() -> list[str]:
    """Python is not C++, and the runtime can only intercept `throw` if libstdc++ comes with it."""
    compiler = shlex.split(os.environ.get("CXX") or sysconfig.get_config_var("CXX"))

    def ask(question: str) -> str:
        return subprocess.check_output([*compiler, question], text=True).strip()

    if sys.platform != "linux" or "clang" in ask("--version"):
        sys.exit("`make sanitize` needs Linux and GCC; name g++ in CXX.")
    libraries = [ask(f"-print-file-name={name}") for name in ("libasan.so", "libstdc++.so")]
    for library in libraries:
        if not os.path.isabs(library):
            sys.exit(f"`make sanitize` needs {library}, which {compiler[0]} cannot find.")
    return libraries


def copy_checkout() -> None:
    """Starts afresh; the module cache is what makes the build incremental."""
    if TREE.exists():
        shutil.rmtree(TREE)
    shutil.copytree(ROOT, TREE, symlinks=True, ignore=LEFT_BEHIND)
    REPORTS.mkdir()


def make_environment(libraries: list[str]) -> None:
    """It borrows the packages of the running environment, all but pysolver."""
    venv.create(BIN.parent, symlinks=True)
    packages = Path(sysconfig.get_path("purelib", "venv", {"base": BIN.parent}))
    lines = [TREE, sysconfig.get_path("purelib"), "import os; os.environ.pop('LD_PRELOAD', None)"]
    (packages / "sanitized.pth").write_text("".join(f"{line}\n" for line in lines))

    launcher = shlex.quote(str(BIN / "python"))
    script = LAUNCHER.format(
        bash=shutil.which("bash") or "/bin/bash",  # some tests empty PATH
        reports=shlex.quote(str(REPORTS)),
        options=":".join(ASAN_OPTIONS),
        libraries=shlex.quote(":".join(libraries)),
        launcher=launcher,
        python=shlex.quote(os.path.realpath(sys.executable)),
    )
    for link in list(BIN.glob("python*")):
        write_command(link, script)

    # `find_executable` follows this record, whose paths are relative, to the commands.
    (record,) = Path(sysconfig.get_path("purelib")).glob("pysolver-*.dist-info")
    shutil.copytree(record, packages / record.name)
    for entry in metadata.Distribution.at(record).entry_points:
        write_command(BIN / entry.name, COMMAND.format(launcher=launcher, entry=entry))


def write_command(path: Path, text: str) -> None:
    path.unlink(missing_ok=True)  # writing through a link would overwrite the real Python
    path.write_text(text)
    path.chmod(0o755)


def build() -> int:
    cache = os.path.abspath(os.environ.get("PYSOLVER_CACHE") or ROOT / "build" / "cache")
    environment = {**os.environ, "PYSOLVER_CACHE": cache}
    command = [sys.executable, "setup.py", "-q", "build_ext", "--inplace"]
    return subprocess.call(command, cwd=TREE, env=environment)


def show_reports(folder: Path) -> bool:
    """A report counts even if its test passed, as one may that loses a worker or expects errors."""
    reports = sorted(folder.iterdir())
    for report in reports:
        print(f"\n{report}:\n{report.read_text(errors='replace')}", file=sys.stderr)
    print(f"Sanitizer reports: {len(reports)}", file=sys.stderr)
    return bool(reports)


if __name__ == "__main__":
    sys.exit(main())
