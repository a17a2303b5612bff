"""Whether the compiled modules are built, are built from today's sources, and import."""

from __future__ import annotations

import base64
import hashlib
import subprocess
import sys
from importlib import machinery, metadata
from pathlib import Path

from fzn_solver.compiler.driver import last_lines
from fzn_solver.tools.doctor.findings import Finding, command, failure, ok
from fzn_solver.unbuilt import is_compiled

# In a process of its own, because a damaged binary can crash the one that loads it.
IMPORT_EACH = """
import importlib, sys
sys.path.insert(0, sys.argv[1])
for name in sys.argv[2:]:
    print(name, flush=True)
    importlib.import_module(name)
"""


def check(package: Path) -> Finding:
    root = package.parent
    is_checkout = (root / "setup.py").is_file() and not (package / "mznlib").is_dir()
    sources = [source for source in sorted(package.rglob("*.py")) if is_compiled(source)]
    advice = (
        ("Build again:", command("make", "-C", root, "build"))
        if is_checkout
        else ("Install pysolver again, with pip's --force-reinstall.",)
    )

    candidates = (package / f"_compiled{suffix}" for suffix in machinery.EXTENSION_SUFFIXES)
    library = next(filter(Path.is_file, candidates), None)
    if library is None:
        python = f"Python {sys.version_info.major}.{sys.version_info.minor}"
        return failure(f"Not compiled for {python}: {_list(sources, root)}", *advice)

    changed = _newer_than(library, sources) if is_checkout else _unlike_the_record(sources, root)
    if changed:
        return failure(f"Changed since it was compiled: {_list(changed, root)}", *advice)

    names = [".".join(source.relative_to(root).with_suffix("").parts) for source in sources]
    attempt = subprocess.run(
        [sys.executable, "-c", IMPORT_EACH, root, f"{package.name}._compiled", *names],
        capture_output=True,
        text=True,
        errors="replace",
    )
    if attempt.returncode:
        culprit = attempt.stdout.strip().rpartition("\n")[2] or package.name
        cause = attempt.stderr.strip().rpartition("\n")[2] or "Python crashes."
        return failure(f"{culprit} cannot be imported:", last_lines(cause), *advice)
    return ok(f"Its {len(sources)} compiled modules are up to date, and import")


def _newer_than(library: Path, sources: list[Path]) -> list[Path]:
    """In whole seconds, to which the build cuts the library's date."""
    return [
        file
        for source in sources
        for file in (source, source.with_suffix(".pxd"))
        if file.is_file() and int(file.stat().st_mtime) > library.stat().st_mtime
    ]


def _unlike_the_record(sources: list[Path], root: Path) -> list[Path]:
    """An installer writes files in any order, so their times say nothing; its hashes do."""
    recorded = {
        root / file: file.hash
        for distribution in metadata.distributions(name="pysolver", path=[str(root)])
        for file in distribution.files or ()
    }
    return [
        source
        for source in sources
        if (known := recorded.get(source)) and _digest(source, known.mode) != known.value
    ]


def _digest(file: Path, algorithm: str) -> str:
    digest = hashlib.new(algorithm, file.read_bytes()).digest()
    return base64.urlsafe_b64encode(digest).decode().rstrip("=")


def _list(files: list[Path], root: Path) -> str:
    first = str(files[0].relative_to(root))
    return f"{first} and {len(files) - 1} more" if files[1:] else first
