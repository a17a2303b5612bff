"""From the bytes of a file to the bytes that the parsers read, and from those to strings."""

from __future__ import annotations

import codecs

from fzn_solver.budget.steps import announce, spend
from fzn_solver.flatzinc.faults import Fault
from fzn_solver.model.source import characters

# UTF-32 comes first because its little-endian mark starts like that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SAMPLE = 4096
_PADDING = b"\x1a\0"  # DOS tools end a file with the first, and C programs with the second
_ARCHIVES = {
    b"\x1f\x8b": "gzip",
    b"BZh": "bzip2",
    b"\xfd7zXZ": "xz",
    b"\x28\xb5\x2f\xfd": "zstd",
    b"PK\3\4": "zip",
}
_STARTS_OF_MEMBERS = [bytes([byte]) for byte in b"-0123456789%/"]  # or of comments
_ESCAPES = {b"a": 7, b"b": 8, b"t": 9, b"n": 10, b"v": 11, b"f": 12, b"r": 13}


def normalise(data: bytes) -> bytes:
    """Bytes in which ASCII characters stand for themselves, without a byte-order mark."""
    encoding = _wide_encoding(data)
    if encoding:
        announce(2 * len(data))
        data = data.decode(encoding, "replace").encode()
    while data.startswith(codecs.BOM_UTF8):
        announce(len(data))
        data = data.removeprefix(codecs.BOM_UTF8)
    if data[-_SAMPLE:].rstrip()[-1:].strip(_PADDING):
        return data  # the usual case, in which nothing is copied
    announce(len(data))
    return data.rstrip(_PADDING + b" \t\r\n") or data


def binary_fault(data: bytes) -> Fault | None:
    """Why this is not text. A zero byte far into the file is left to the parsers."""
    for mark, tool in _ARCHIVES.items():
        if data.startswith(mark):
            return Fault(0, f"this is not a text file: it is compressed with {tool}. Unpack it")
    zero = data.find(b"\0", 0, _SAMPLE)
    return None if zero < 0 else Fault(zero, "a zero byte: this is not a text file")


def is_json(data: bytes) -> bool:
    """FlatZinc text can open with a brace too, but only as in `{1, 3}: n = 3;`."""
    at = 0
    while data[at : at + _SAMPLE].isspace():  # piece by piece, so that no large file is copied
        at += _SAMPLE
    head = data[at : at + 2 * _SAMPLE].lstrip()
    return head.startswith(b"{") and head[1:].lstrip()[:1] not in _STARTS_OF_MEMBERS


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Without a mark: FlatZinc is mostly ASCII, so the upper bytes of its characters are zero.
    zeros = [byte == 0 for byte in data[:8]]
    if zeros == [False, True, True, True] * 2:
        return "utf-32-le"
    if zeros == [True, True, True, False] * 2:
        return "utf-32-be"
    even, odd = data[0:_SAMPLE:2].count(0), data[1:_SAMPLE:2].count(0)
    if 8 * max(even, odd) > min(len(data), _SAMPLE) and 8 * min(even, odd) < max(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def unescape(body: bytes) -> str:
    """The value of a string literal, given without its quotes. Escapes are those of C."""
    value = bytearray()
    at = 0
    while (slash := body.find(b"\\", at)) >= 0:
        spend(50)
        value += body[at:slash]
        letter = body[slash + 1 : slash + 2]
        at = slash + 2
        if digits := _leading(body[slash + 1 : slash + 4], b"01234567"):
            value.append(int(digits, 8) % 256)
            at += len(digits) - 1
        elif letter == b"x" and (digits := _leading(body[at : at + 2], b"0123456789abcdefABCDEF")):
            value.append(int(digits, 16))
            at += len(digits)
        else:
            value.append(_ESCAPES.get(letter, letter[0]))
    return characters(bytes(value) + body[at:])


def _leading(text: bytes, digits: bytes) -> bytes:
    return text[: len(text) - len(text.lstrip(digits))]
