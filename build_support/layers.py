"""An import-linter contract for layers that also sees what modules import at C level.

To import-linter, `from cython.cimports.fzn_solver.engine.trail import Trail` is an import of
`cython`, and .pxd files do not exist. Yet compiled modules mostly depend on each other so.
"""

from __future__ import annotations

import ast
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from grimp import ImportGraph
from importlinter import ContractCheck
from importlinter.contracts.layers import LayersContract

_PACKAGE = "fzn_solver"
_CIMPORTS = "cython.cimports."
_STATEMENT = re.compile(r"^[ \t]*((?:from +\S+ +)?c?import +(?:\([^)]*\)|.*))", re.MULTILINE)


class CompiledLayers(LayersContract):
    def check(self, graph: ImportGraph, verbose: bool, **options: Any) -> ContractCheck:
        files = sorted([*Path(_PACKAGE).rglob("*.py"), *Path(_PACKAGE).rglob("*.pxd")])
        modules = {file: _module_name(file) for file in files}
        known = set(modules.values())
        for module in known:
            graph.add_module(module)
        for file, importer in modules.items():
            for line, name in _cimports(file):
                imported = name if name in known else name.rpartition(".")[0]
                if imported in known and imported != importer:
                    graph.add_import(
                        importer=importer, imported=imported, line_number=line, line_contents=name
                    )
        return super().check(graph, verbose, **options)


def _module_name(file: Path) -> str:
    return ".".join(file.with_suffix("").parts).removesuffix(".__init__")


def _cimports(file: Path) -> Iterator[tuple[int, str]]:
    """The line and the full name of each module or member that a file cimports."""
    text = file.read_text("utf-8")
    for match in _STATEMENT.finditer(text):
        if "cimport" not in match[1]:
            continue
        line = text.count("\n", 0, match.start()) + 1
        statement = ast.parse(re.sub(r"\bcimport\b", "import", match[1])).body[0]
        assert isinstance(statement, ast.Import | ast.ImportFrom)
        home: list[str] = []
        if isinstance(statement, ast.ImportFrom):
            home += file.parts[: -statement.level] if statement.level else ()
            home += [statement.module] if statement.module else ()
        for alias in statement.names:
            yield line, ".".join([*home, alias.name]).removeprefix(_CIMPORTS)
