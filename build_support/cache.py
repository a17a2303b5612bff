"""A folder of built modules, each named by a hash of all that went into it."""

import hashlib
import os
import shutil
import sys
import sysconfig
from pathlib import Path

import Cython
from Cython.Build.Dependencies import create_dependency_tree


class ModuleCache:
    """A key holds no absolute path, so every copy of a source tree finds the same entries."""

    def __init__(self, folder: Path, settings: list[object]) -> None:
        self.folder = folder
        python = [sys.version, sysconfig.get_config_var("EXT_SUFFIX")]
        self.settings = repr([Cython.__version__, python, settings])

    def key(self, source: str) -> str:
        """Covers the source and each `.pxd` that it reaches, so a missing one changes the key."""
        paths = {Path(name).resolve() for name in create_dependency_tree().all_dependencies(source)}
        root = Path.cwd()
        # The files that are not ours are Cython's, and its version stands for them.
        ours = sorted(path for path in paths if path.is_relative_to(root / "fzn_solver"))
        contents = [(path.relative_to(root).as_posix(), path.read_bytes()) for path in ours]
        return hashlib.sha256(repr([self.settings, contents]).encode()).hexdigest()

    def restore(self, key: str, binary: Path) -> bool:
        found = (self.folder / key).is_file()
        if found:
            _copy_whole(self.folder / key, binary)
        return found

    def store(self, key: str, binary: Path) -> None:
        _copy_whole(binary, self.folder / key)


def _copy_whole(source: Path, target: Path) -> None:
    """Neither another build nor one that follows an interrupted one sees half a file."""
    target.parent.mkdir(parents=True, exist_ok=True)
    partial = target.with_name(f"{target.name}.{os.getpid()}")
    shutil.copy(source, partial)
    partial.replace(target)
