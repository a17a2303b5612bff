"""The whole FlatZinc grammar, one item at a time. It words every syntax error.

The trees are those of `syntax.pxd`. Text is read as Latin-1, so that positions count bytes.
"""

from __future__ import annotations

import math
import re
import sys
import threading
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import pyparsing as pp

from fzn_solver.budget.steps import announce, spend
from fzn_solver.flatzinc.faults import MAX_NESTING, Fault
from fzn_solver.model.source import characters


@dataclass(slots=True)
class Tree:
    tag: str
    offset: int | None  # from the start of the item; None for what has no text of its own
    value: int | float = 0
    children: Sequence[Tree] = ()


_BLANKS = r"(?:[ \t-\r]+|%[^\r\n]*|/\*[\s\S]*?\*/)*+"
_WORD_END = r"(?![A-Za-z0-9_])"
_PLAIN_NAME = rf"(?!(?:true|false|infinity){_WORD_END})[A-Za-z_][A-Za-z0-9_]*+"
_QUOTED_NAME = r"'[^'\r\n]+'"
_STRING = r'"(?:[^"\\\r\n]++|\\[^\r\n])*+"'
_INTEGER = r"-?(?:0[xX][0-9A-Fa-f]++|0o[0-7]++|[0-9]++)(?![A-Za-z0-9_]|\.[0-9])"
_REAL = rf"-?(?:[0-9]++(?:\.[0-9]++(?:[eE][-+]?[0-9]++)?|[eE][-+]?[0-9]++)|infinity){_WORD_END}"
_HEX_REAL = (
    r"-?0[xX](?:[0-9A-Fa-f]++(?:\.[0-9A-Fa-f]*+)?|\.[0-9A-Fa-f]++)[pP][-+]?[0-9]++" + _WORD_END
)

_BRACKETS_AND_END = re.compile(
    rf"%[^\r\n]*|/\*[\s\S]*?(?:\*/|\Z)|{_STRING}|{_QUOTED_NAME}|\"[^\r\n]*|[][(){{}};]".encode()
)
_TOKEN = re.compile(r"[A-Za-z0-9_]{1,40}|[\x80-\xff]{1,4}|::|\.\.|[\s\S]")
_FRAMES_PER_LEVEL = 30
# Threads share the recursion limit, and the state that pyparsing keeps in a grammar.
_parsing = threading.RLock()


def parse_item(data: bytes, start: int) -> tuple[Tree, int]:
    """The item at `start`, and the offset behind it."""
    end = _item_end(data, start)
    announce(2 * (end - start))
    text = data[start:end].decode("latin-1")
    with _parsing:
        limit = sys.getrecursionlimit()
        try:
            sys.setrecursionlimit(limit + MAX_NESTING * _FRAMES_PER_LEVEL)
            return _ITEM.parse_string(text)[0], end
        except Fault as fault:
            raise Fault(start + fault.offset, fault.message) from None
        finally:
            sys.setrecursionlimit(limit)


def _item_end(data: bytes, start: int) -> int:
    depth = 0
    for match in _BRACKETS_AND_END.finditer(data, start):
        spend(20)
        if match[0] == b";":
            return match.end()
        if match[0] in b"([{":
            depth += 1
        elif match[0] in b")]}":
            depth = max(depth - 1, 0)
        if depth > MAX_NESTING:
            raise Fault(match.start(), f"brackets are nested more than {MAX_NESTING} deep")
    return len(data)


class _Token(pp.Token):
    """A regular expression, with the blanks and comments that follow it."""

    def __init__(self, pattern: str, make: Callable[[str, int], object] | None = None) -> None:
        super().__init__()
        self._match = re.compile(f"({pattern}){_BLANKS}").match
        self._make = make
        self.leave_whitespace()

    def parseImpl(self, instring: str, loc: int, do_actions: bool = True) -> tuple[int, object]:
        spend(200)
        match = self._match(instring, loc)
        if not match:
            raise pp.ParseException(instring, loc)
        return match.end(), self._make(match[1], loc) if self._make else []


def _symbol(text: str) -> pp.ParserElement:
    return _Token(re.escape(text))


def _keyword(word: str) -> pp.ParserElement:
    return _Token(word + _WORD_END)


def _node(tag: str, parts: pp.ParserElement) -> pp.ParserElement:
    return pp.And([parts]).set_parse_action(lambda _, at, found: Tree(tag, at, 0, list(found)))


def _need(element: pp.ParserElement, what: str) -> pp.ParserElement:
    """Where nothing else may follow, so that failing is the error to report."""

    def complain(text: str, at: int, _: pp.ParseResults) -> None:
        raise _syntax_error(text, at, what)

    return element | pp.Empty().set_parse_action(complain)


def _syntax_error(text: str, at: int, expected: str) -> Fault:
    match = _TOKEN.match(text, at)
    if not match:
        at, found = len(text.rstrip(" \t\r\n")), "the end of the input"
    elif text.startswith("/*", at):
        return Fault(at, "syntax error: this comment is never closed")
    elif match[0] == '"':
        if not re.compile(_STRING).match(text, at):
            return Fault(at, "syntax error: this string is not closed on its line")
        found = "a string"
    else:
        token = match[0]
        if not token.isascii():
            token = characters(_first_character(token.encode("latin-1")))
        found = f"`{token}`" if token.isprintable() else f"the character U+{ord(token[0]):04X}"
    return Fault(at, f"syntax error: expected {expected}, found {found}")


def _first_character(text: bytes) -> bytes:
    first = text.decode(errors="surrogateescape")[0]
    return first.encode(errors="surrogateescape")


def _integer(text: str, at: int) -> Tree:
    base = {"0x": 16, "0o": 8}.get(text.lstrip("-")[:2].lower(), 10)
    digits = text.lstrip("-")[0 if base == 10 else 2 :].lstrip("0")
    # Cut short because `int` refuses thousands of digits; 30 are too many in any base.
    value = int(digits[:30] or "0", base) * (-1 if text.startswith("-") else 1)
    if not -(2**63) <= value < 2**63:
        raise Fault(at, f"the integer {_shortened(text)} does not fit in 64 bits")
    return Tree("integer", at, value)


def _real(text: str, at: int) -> Tree:
    if math.isinf(float(text)) and not text.endswith("infinity"):
        raise Fault(at, f"the float {_shortened(text)} does not fit in 64 bits")
    return Tree("real", at, float(text))


def _hex_real(text: str, at: int) -> Tree:
    try:
        return Tree("real", at, float.fromhex(text))
    except OverflowError:
        raise Fault(at, f"the float {_shortened(text)} does not fit in 64 bits") from None


def _shortened(text: str) -> str:
    return text if len(text) <= 40 else text[:40] + "..."


def _name(text: str, at: int) -> Tree:
    return Tree("name", at, len(text))


def _plain_elements(text: str, at: int) -> list[Tree]:
    spend(20 * len(text))
    return [
        (_name if match["name"] else _integer)(match[0], at + match.start())
        for match in re.finditer(r"-?[0-9]+|(?P<name>\w+)", text)
    ]


def _listed(element: pp.ParserElement, what: str, closing: str) -> pp.ParserElement:
    """Elements with commas between them and perhaps after them, then the closing bracket."""
    close = _symbol(closing)
    separator = _need(_symbol(",") | pp.FollowedBy(close), f"`,` or `{closing}`")
    return pp.ZeroOrMore(element + separator) + _need(close, f"{what} or `{closing}`")


def _grammar() -> pp.ParserElement:
    nothing = pp.Empty().set_parse_action(lambda: Tree("nothing", None))
    name = _Token(f"{_PLAIN_NAME}|{_QUOTED_NAME}", _name)
    integer = _Token(_INTEGER, _integer)
    number = _Token(_REAL, _real) | _Token(_HEX_REAL, _hex_real) | integer

    range_ = _node("range", number + _symbol("..") + _need(number, "a number"))
    set_part = range_ | _node("braces", _symbol("{") + _listed(number, "a number", "}"))
    set_ = (
        set_part + pp.ZeroOrMore(_keyword("union") + _need(set_part, "a set"))
    ).set_parse_action(
        lambda _, at, parts: parts[0] if len(parts) == 1 else Tree("union", at, 0, list(parts))
    )

    expression = pp.Forward()
    # Long runs of names and integers go by in one step, so an error in a huge array is found soon.
    run = _Token(rf"(?:(?:-?[0-9]+|{_PLAIN_NAME})[ \r\n]*,[ \r\n]*){{1,1000}}", _plain_elements)
    arguments = _listed(expression, "an expression", ")")
    elements = pp.ZeroOrMore(run) + _listed(pp.ZeroOrMore(run) + expression, "an expression", "]")
    index = _need(integer, "an integer index") + _need(_symbol("]"), "`]`")
    expression <<= (
        _node("call", name + _symbol("(") + arguments)
        | _node("access", name + _symbol("[") + index)
        | name
        | set_
        | number
        | _node("list", _symbol("[") + elements)
        | _Token(f"(?:true|false){_WORD_END}", lambda text, at: Tree("truth", at, text == "true"))
        | _Token(_STRING, lambda text, at: Tree("string", at, len(text)))
        | _node("nothing", _symbol("<>"))
    )
    annotations = pp.ZeroOrMore(_symbol("::") + _need(expression, "an annotation"))
    annotations.set_parse_action(lambda found: Tree("list", None, 0, list(found)))

    words = ("bool", "int", "float", "string", "ann")
    plain_type = pp.MatchFirst([_node(f"{word}_type", _keyword(word)) for word in words]) | set_
    of = _need(_keyword("of"), "`of`")
    par_type = _node("set_type", _keyword("set") + of + _need(plain_type, "a type")) | plain_type
    type_ = _node("var_type", _keyword("var") + _need(par_type, "a type or a domain")) | par_type
    colon = _need(_Token(":(?!:)"), "`:`")
    typed_name = type_ + colon + _need(name, "a name") + annotations

    def array_of(index_sets: pp.ParserElement) -> pp.ParserElement:
        brackets = _need(_symbol("["), "`[`") + index_sets + _need(_symbol("]"), "`]`")
        return _keyword("array") + brackets + of + _need(typed_name, "a type")

    any_index_set = _need(_keyword("int") | range_, "`int` or a range")
    parameter = array_of(any_index_set + pp.ZeroOrMore(_symbol(",") + any_index_set)) | typed_name
    callee = _need(name, "the name of a predicate") + _need(_symbol("("), "`(`")
    end = _need(_symbol(";"), "`;`")

    predicate = _keyword("predicate") + callee + _listed(parameter, "a type", ")") + annotations
    constraint = _keyword("constraint") + _node("call", callee + arguments) + annotations
    method = _Token("satisfy" + _WORD_END, _name) + nothing | _Token(
        "(?:minimize|maximize)" + _WORD_END, _name
    ) + _need(expression, "an objective")
    solve = _keyword("solve") + annotations + _need(method, "`satisfy`, `minimize` or `maximize`")
    declared = array_of(_need(range_, "an index set such as 1..3")) | nothing + typed_name
    declaration = declared + (_symbol("=") + _need(expression, "a value") | nothing)
    item = (
        _node("constraint", constraint)
        | _node("solve", solve)
        | _node("predicate", pp.Suppress(predicate))
        | _node("declaration", declaration)
    )
    return (_need(item, "a declaration, a constraint or a solve item") + end).parse_with_tabs()


_ITEM = _grammar()
