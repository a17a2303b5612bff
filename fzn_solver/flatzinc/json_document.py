"""Walks a JSON text one entry at a time, so that each has a place and few are in memory."""

from __future__ import annotations

import json
import re
from collections import Counter

from fzn_solver.budget.checkpoints import checkpoint
from fzn_solver.budget.steps import announce, spend
from fzn_solver.flatzinc.faults import MAX_NESTING, Fault
from fzn_solver.model.source import characters
from fzn_solver.standard import Any, Iterator

TOO_DEEP = f"brackets are nested more than {MAX_NESTING} deep"

_STRING = r'"(?:[^"\\]++|\\.)*+"'
_BLANKS = re.compile(r"[ \t-\r]*+")
_SEPARATOR = re.compile(r"[ \t-\r]*+([,:]?)[ \t-\r]*+")
_TOKEN = re.compile(rf"(?P<key>{_STRING}\s*:)|{_STRING}|[\[{{]|[-+.\w]+", re.DOTALL)
_SCALARS = re.compile(r'(?:[ \t\r\n]*+(?:[-+.\w]++|"[^"\\]*+")[ \t\r\n]*+,){2,4096}+')
_WINDOW = 1 << 20  # the library cannot be stopped, so it is shown no more than this at once
_MARGIN = len("e+")  # what the library leaves of a number that is cut short
_LONG_INTEGER = re.compile(r"-?[0-9]{20,}")
_INFINITY = re.compile(rf"({_STRING})|\binfinity", re.DOTALL)


class Constant(float):
    """`Infinity` or `NaN` spelt out, as opposed to a number that overflowed."""


class _RepeatedKey(Exception):
    pass


def _object(members: list[tuple[str, Any]]) -> dict[str, Any]:
    """The library would silently keep the last of two members with one key."""
    found = dict(members)
    if len(found) < len(members):
        raise _RepeatedKey(Counter(key for key, _ in members).most_common(1)[0][0])
    return found


def _capitalised(match: re.Match[str]) -> str:
    spend(30)
    return match[1] or "Infinity"


class Document:
    """A cursor. The text is held as Latin-1, so that positions count bytes."""

    def __init__(self, data: bytes) -> None:
        announce(len(data))
        self.text = data.decode("latin-1")
        if b"infinity" in data:  # MiniZinc writes it so, and the library knows it capitalised
            self.text = _INFINITY.sub(_capitalised, self.text)
        self.is_ascii = data.isascii()
        # Not strict, since MiniZinc leaves most control characters in strings as they are.
        self.decoder = json.JSONDecoder(
            parse_constant=Constant, object_pairs_hook=_object, strict=False
        )
        self.window, self.window_start = self.text[:_WINDOW], 0
        self.at = 0
        self.seek(0)

    def seek(self, offset: int) -> None:
        blanks: Any = _BLANKS.match(self.text, offset)
        self.at = blanks.end()

    def value(self) -> Any:
        """Reads the value at the cursor."""
        checkpoint()
        start = self.at
        try:
            if not 0 <= start - self.window_start < _WINDOW // 2:
                self.window, self.window_start = self.text[start : start + _WINDOW], start
            try:
                value, end = self.decoder.raw_decode(self.window, start - self.window_start)
            except json.JSONDecodeError:
                end = _WINDOW
            self.at = self.window_start + end
            if end >= _WINDOW - _MARGIN:  # it is wrong, or may have been cut short
                if self.window_start + _WINDOW < len(self.text) and self.text[start] in "[{":
                    self.at = start
                    return self._long_list() if self.text[start] == "[" else self._long_object()
                value, self.at = self.decoder.raw_decode(self.text, start)
            if not (self.is_ascii or (part := self.text[start : self.at]).isascii()):
                value = self.decoder.decode(characters(part.encode("latin-1")))
        except json.JSONDecodeError as error:
            raise self.syntax_error(error.pos, error.msg) from None
        except _RepeatedKey as key:
            raise Fault(start, f'"{key}" is given twice in one object') from None
        except RecursionError:
            raise Fault(start, TOO_DEEP) from None
        except ValueError:  # `int` refuses thousands of digits
            tokens = _TOKEN.finditer(self.text, start)
            at = next((t.start() for t in tokens if _LONG_INTEGER.fullmatch(t[0])), start)
            raise Fault(at, "this integer does not fit in 64 bits") from None
        return value

    def _long_list(self) -> list[Any]:
        found: list[Any] = []
        for _ in self.elements("it"):
            while run := _SCALARS.match(self.text, self.at):
                checkpoint()
                part = f"[{run[0][:-1]}]"
                try:
                    found += self.decoder.decode(characters(part.encode("latin-1")))
                except ValueError:
                    break  # one of them is wrong, and `value` will say how
                self.seek(run.end())
            found.append(self.value())
        return found

    def _long_object(self) -> dict[str, Any]:
        return _object([(key, self.value()) for _, key in self.members("it")])

    def elements(self, what: str) -> Iterator[int]:
        """Stops at each element of a list, which the caller must read."""
        return self.entries("[", "]", f"{what} must be a list")

    def members(self, what: str) -> Iterator[tuple[int, str]]:
        """Gives the place and the key of each member, whose value the caller must read."""
        for start in self.entries("{", "}", f"{what} must be an object"):
            if not self.text.startswith('"', start):
                raise self.syntax_error(start, "expected a name in double quotes")
            key = self.value()
            self.separator(":", "expected `:`")
            yield start, key

    def entries(self, opening: str, closing: str, complaint: str) -> Iterator[int]:
        if not self.text.startswith(opening, self.at):
            start = self.at
            self.value()
            raise Fault(start, complaint)
        self.seek(self.at + 1)
        more = not self.text.startswith(closing, self.at)
        while more:
            yield self.at
            match: Any = _SEPARATOR.match(self.text, self.at)
            more = match[1] == ","
            self.at = match.end() if more else match.start(1)
        if not self.text.startswith(closing, self.at):
            raise self.syntax_error(self.at, f"expected `,` or `{closing}`")
        self.at += 1

    def separator(self, wanted: str, complaint: str) -> None:
        match: Any = _SEPARATOR.match(self.text, self.at)
        if match[1] != wanted:
            raise self.syntax_error(match.start(1), complaint)
        self.at = match.end()

    def finish(self) -> None:
        self.seek(self.at)
        if self.at < len(self.text):
            raise self.syntax_error(self.at, "there is more text after the model")

    def syntax_error(self, at: int, complaint: str) -> Fault:
        complaint = complaint.replace("Expecting", "expected").removesuffix(" starting at")
        if at >= len(self.text):
            at, complaint = len(self.text.rstrip()), f"{complaint}, found the end of the input"
        return Fault(at, f"JSON syntax error: {complaint[0].lower()}{complaint[1:]}")

    def values_in(self, start: int) -> Iterator[tuple[int, Any]]:
        """Every value, at any depth, of the well-formed entry at `start`, with its place."""
        self.at = start
        self.value()
        match: Any = _SEPARATOR.match(self.text, self.at)
        if match[1] == ":":
            self.at = match.end()
            self.value()
        for token in _TOKEN.finditer(self.text, start, self.at):
            if not token["key"]:
                self.at = token.start()
                yield token.start(), self.value()

    def find(self, start: int, wanted: object, key: str | None = None) -> int:
        """Where `wanted`, or its member `key`, first stands in the entry at `start`."""
        spelling = repr(wanted)  # unlike `==`, it tells 1 from true and finds NaN
        for at, value in self.values_in(start):
            if type(value) is type(wanted) and repr(value) == spelling:
                return at if key is None else self.member_at(at, key)
        return start

    def member_at(self, start: int, wanted: str) -> int:
        self.at = found = start
        for _, key in self.members("it"):
            if key == wanted:
                found = self.at
            self.value()
        return found
