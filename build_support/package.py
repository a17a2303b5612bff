"""Gathers the files of the package that are not compiled."""

import shutil
from pathlib import Path

from setuptools.command.build_py import build_py


class BuildPackage(build_py):
    def run(self) -> None:
        if self.editable_mode:
            super().run()
            return
        package = Path(self.build_lib, "fzn_solver")
        # Whatever an earlier build left here would go into the wheel, deleted modules too.
        for path in list(package.rglob("*")):
            if path.is_file() and path.suffix not in (".so", ".pyd"):
                path.unlink()
        super().run()
        shutil.copytree("mznlib", package / "mznlib", dirs_exist_ok=True)
