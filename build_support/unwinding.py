"""Adds to Cython's C++ a last resort for errors that arise where none can be returned.

Uncaught, a failed allocation would abort the process. And Cython drops a Python exception in a C
function that cannot raise, so that a filter would seem to have failed. Both now unwind the stack to
the function that Python called, and are raised there. What the frames between refer to is leaked.
"""

import re
from pathlib import Path

# A function's head, and its body up to the first brace that starts a line.
_FUNCTION = re.compile(
    r"^(?P<head>static [^\n(]*\b__pyx_(?P<kind>f|pf|gb|lambda_funcdef)_[^\n;]*)\s"
    r"(?P<body>\{\n(?:(?!\}).*\n)*+\})",
    re.MULTILINE,
)
_DROP = re.compile(r"__Pyx_WriteUnraisable(\(.*__pyx_filename), \d, \d\);")
_CATCH = "catch (const std::exception&) { if (!PyErr_Occurred()) PyErr_NoMemory();"
_MARK = "#include <exception> // unwinding\n"


def rewrite(file: Path) -> None:
    """Cython's first line stays first: it does not overwrite a file that lacks it."""
    first, _, rest = file.read_text("utf-8").partition("\n")
    if not rest.startswith(_MARK):
        file.write_text(f"{first}\n{_MARK}{_FUNCTION.sub(_rewritten, rest)}", "utf-8")


def _rewritten(function: re.Match[str]) -> str:
    head, kind, body = function.group("head", "kind", "body")
    if kind == "f":  # a C function
        if "PyGILState_Ensure" in body:  # perhaps nobody has called it from Python
            return function[0]
        return _DROP.sub(r"__Pyx_AddTraceback\1); throw std::exception();", function[0])
    if head.startswith("static void "):  # `__dealloc__`
        return function[0]
    ending = "__pyx_generator->resume_label = -1; " if kind == "gb" else ""
    failure = "NULL" if "*" in head.partition("(")[0] else "-1"
    return f"{head} try {body} {_CATCH} {ending}return {failure}; }}"
