"""Changes Cython's C++ in three ways, each at a place that no directive reaches."""

import re

# A function's head, and its body up to the first brace alone on a line.
_FUNCTION = re.compile(
    r"(?P<head>static (?<=\nstatic )[^\n(]*"
    r"\b__pyx_(?P<kind>f|pf|pw|gb|lambda_funcdef|tp|getprop|setprop)_"
    r"[^\n;{]*(?:\n#if[^{;]*?\n\))?)\s(?P<body>\{\n(?:(?!\}\n).*\n)*+\})"
)
_DROP = re.compile(r"__Pyx_WriteUnraisable(\(.*__pyx_filename), \d, \d\);")
_CATCH = "catch (const std::exception&) { if (!PyErr_Occurred()) PyErr_NoMemory();"
# A `def` function is cold if more of its statements than this handle Python's objects.
_PYTHONIC = 0.12
_SHARED_TYPE = re.compile(r"\b\w++->(__pyx_(?:Generator|CyFunction|CommonTypesMetaclass)Type)\b")
_CACHED_CODE = re.compile(
    r"__pyx_(?:(?<== __pyx_)find_code_object\(|insert_code_object\(c_line).*\)"
)


def rewritten(text: str, init: str | None) -> str:
    """`init` is a name for the module's entry, unique in the library."""
    text = _FUNCTION.sub(lambda function: _lightly_compiled(function) + _unwinding(function), text)
    # Shared utility code has one copy of its types, and cannot cache frames by their line alone.
    text = _CACHED_CODE.sub("NULL", _SHARED_TYPE.sub(r"::\1", text))
    if init is not None:
        text = re.sub(r"\n__Pyx_PyMODINIT_FUNC PyInit_\w+", f"\nPyObject* {init}", text)
    return text


def _lightly_compiled(function: re.Match[str]) -> str:
    """Optimising calls of Python's API takes most of a compiler's time, and gains little."""
    head, kind, body = function.group("head", "kind", "body")
    handling = body.count("__PYX_ERR(") + body.count("DECREF(")
    is_cold = kind not in ("pf", "gb") or handling > _PYTHONIC * body.count(";")
    return "LIGHTLY " if is_cold and kind != "f" and "CYTHON_INLINE" not in head else ""


def _unwinding(function: re.Match[str]) -> str:
    """A last resort for errors that arise where none can be returned.

    Uncaught, a failed allocation would abort the process. And Cython drops a Python exception in a
    C function that cannot raise, so that a filter would seem to have failed. Both now unwind the
    stack to the function that Python called, and are raised there. What the frames between refer to
    is leaked.
    """
    head, kind, body = function.group("head", "kind", "body")
    if kind == "f":  # a C function
        if "PyGILState_Ensure" in body:  # perhaps nobody has called it from Python
            return function[0]
        return _DROP.sub(r"__Pyx_AddTraceback\1); throw std::exception();", function[0])
    if kind not in ("pf", "gb", "lambda_funcdef") or head.startswith("static void "):
        return function[0]
    ending = "__pyx_generator->resume_label = -1; " if kind == "gb" else ""
    failure = "NULL" if "*" in head.partition("(")[0] else "-1"
    return f"{head} try {body} {_CATCH} {ending}return {failure}; }}"
