"""Gives Cython's C++ a `long` of 64 bits on Windows, where the compiler's has 32.

Cython uses `long` unasked: for a local that starts as a literal, for a sum with one, in `abs`, and
on the way to and from Python. Each would truncate in silence. So the type goes altogether, with its
literals and the functions that are named after it, and the code computes as it does on Linux.
"""

import re

# Each word that stands for a `long`, and its counterpart.
_WIDER = {
    r"long": "long long",
    r"((?:0[xX][0-9a-fA-F]+|\d+)[uU]?)[lL]([uU]?)": r"\1LL\2",
    r"(PyLong_(?:As|From)(?:Unsigned)?Long)(AndOverflow|Mask|)": r"\1Long\2",
    r"SIZEOF_LONG": "SIZEOF_LONG_LONG",
    r"(U?)(LONG_MAX|LONG_MIN)": r"\1L\2",
    r"l(abs|div|rint|round)": r"ll\1",
    r"(__builtin_(?:clz|ctz|ffs|popcount|[su]add|[su]sub|[su]mul)l)(_overflow|)": r"\1l\2",
}
_KEPT = [
    r"/\*.*?\*/",
    r"//[^\n]*",
    r'"(?:[^"\\\n]|\\.)*"',
    r"'(?:[^'\\\n]|\\.)*'",
    r"\blong\s+(?:long|double)\b",
    r"\b\d+\.\d*(?:[eE][-+]?\d+)?[lL]",
]
_TOKEN = re.compile(rf"{'|'.join(_KEPT)}|\b(?P<word>{'|'.join(_WIDER)})\b", re.DOTALL)


def widened(source: str) -> str:
    return _TOKEN.sub(_counterpart, source)


def _counterpart(token: re.Match[str]) -> str:
    for pattern, wider in _WIDER.items() if token["word"] else ():
        if word := re.fullmatch(pattern, token[0]):
            return word.expand(wider)
    return token[0]
