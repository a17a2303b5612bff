"""Turns the items that MiniZinc writes into syntax trees, without a Python object.

It accepts a subset of `grammar.py` and gives the same trees. It words no errors: a rule that
returns false hands the whole item to the grammar. Each rule leaves `at` on the next token.
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.budget import steps
from cython.cimports.fzn_solver.flatzinc.syntax import (
    ACCESS,
    ANN_TYPE,
    BOOL_TYPE,
    BRACES,
    CALL,
    CONSTRAINT,
    DECLARATION,
    FLOAT_TYPE,
    INT_TYPE,
    INTEGER,
    LIST,
    NAME,
    NOTHING,
    PREDICATE,
    RANGE,
    REAL,
    SET_TYPE,
    SOLVE,
    STRING,
    STRING_TYPE,
    TRUTH,
    UNION,
    VAR_TYPE,
    Node,
    Tag,
    Text,
    Word,
    leading_float,
    spells,
    text_of,
    word_length,
)
from cython.cimports.fzn_solver.model.terms import bits_of
from cython.cimports.fzn_solver.native import Bits, Index, Value, vector

from fzn_solver.flatzinc.faults import MAX_NESTING
from fzn_solver.standard import TYPE_CHECKING

_MAX_NESTING = cython.declare(Index, MAX_NESTING)
_STRIDE = cython.declare(Value, 256)
_INFINITY = cython.declare(cython.double, float("inf"))


@cython.cclass
class Scanner:
    if TYPE_CHECKING:
        data: bytes
        text: Text
        length: Value
        at: Value
        depth_left: Index
        nodes: vector[Node]

    def __init__(self, data: bytes) -> None:
        self.data = data
        self.text = text_of(data)
        self.length = len(data)

    @cython.cfunc
    def seek(self, offset: Value) -> cython.void:
        """Moves to the first token from `offset` on. An unclosed comment counts as a token."""
        text = self.text
        while True:
            byte = text[offset]
            if byte == ord(" ") or ord("\t") <= byte <= ord("\r"):
                offset += 1
            elif byte == ord("%"):
                while offset < self.length and not _is_line_end(text[offset]):
                    offset += 1
            elif byte == ord("/") and text[offset + 1] == ord("*"):
                end = offset + 2
                while end < self.length and not (
                    text[end] == ord("*") and text[end + 1] == ord("/")
                ):
                    end += 1
                if end == self.length:
                    break
                offset = end + 2
            else:
                break
        self.at = offset

    @cython.cfunc
    def item(self) -> cython.bint:
        self.nodes.clear()
        self.depth_left = _MAX_NESTING
        root = self.open(DECLARATION)
        if self.keyword(b"constraint"):
            self.nodes[root].tag = CONSTRAINT
            call = self.open(CALL)
            if not (self.name() and self.symbol(ord("(")) and self.sequence(call, ord(")"))):
                return False
            found: cython.bint = self.annotations() and self.close(root, 2)
        elif self.keyword(b"solve"):
            self.nodes[root].tag = SOLVE
            found = self.solve() and self.close(root, 3)
        elif self.keyword(b"predicate"):
            self.nodes[root].tag = PREDICATE
            found = self.predicate()
            self.nodes.resize(1)
        else:
            found = self.declaration() and self.close(root, 5)
        return found and self.symbol(ord(";"))

    @cython.cfunc
    def predicate(self) -> cython.bint:
        if not (self.name() and self.symbol(ord("("))):
            return False
        self.depth_left -= 1
        more: cython.bint = self.text[self.at] != ord(")")
        while more:
            self.nodes.resize(1)  # nobody reads a parameter
            if not self.parameter() or steps.is_stopped(10):
                return False
            more = self.symbol(ord(","))
        return self.symbol(ord(")")) and self.annotations()

    @cython.cfunc
    def parameter(self) -> cython.bint:
        if self.keyword(b"array"):
            if not self.symbol(ord("[")):
                return False
            more: cython.bint = True
            while more:
                if not (self.keyword(b"int") or self.range()):
                    return False
                more = self.symbol(ord(","))
            if not (self.symbol(ord("]")) and self.keyword(b"of")):
                return False
        return self.typed_name()

    @cython.cfunc
    def declaration(self) -> cython.bint:
        if not self.keyword(b"array"):
            self.leaf(NOTHING, 0, 0)
        elif not (
            self.symbol(ord("[")) and self.range() and self.symbol(ord("]")) and self.keyword(b"of")
        ):
            return False
        if not self.typed_name():
            return False
        return self.expression() if self.symbol(ord("=")) else self.leaf(NOTHING, 0, 0)

    @cython.cfunc
    def solve(self) -> cython.bint:
        if not self.annotations():
            return False
        start = self.at
        if self.keyword(b"satisfy"):
            return self.leaf(NAME, start, word_length(b"satisfy")) and self.leaf(NOTHING, 0, 0)
        if self.keyword(b"minimize") or self.keyword(b"maximize"):
            return self.leaf(NAME, start, word_length(b"minimize")) and self.expression()
        return False

    @cython.cfunc
    def typed_name(self) -> cython.bint:
        """`var set of 1..3: name :: annotation`, and its shorter forms."""
        start = self.at
        first = self.nodes.size()
        is_variable: cython.bint = self.keyword(b"var")
        if is_variable:
            self.leaf(VAR_TYPE, start, 0)
        start = self.at
        inner = self.nodes.size()
        if self.keyword(b"set"):
            self.leaf(SET_TYPE, start, 0)
            if not (self.keyword(b"of") and self.plain_type() and self.close(inner, 1)):
                return False
        elif not self.plain_type():
            return False
        if is_variable:
            self.close(first, 1)
        return self.symbol(ord(":")) and self.name() and self.annotations()

    @cython.cfunc
    def plain_type(self) -> cython.bint:
        start = self.at
        if self.keyword(b"bool"):
            return self.leaf(BOOL_TYPE, start, 0)
        if self.keyword(b"int"):
            return self.leaf(INT_TYPE, start, 0)
        if self.keyword(b"float"):
            return self.leaf(FLOAT_TYPE, start, 0)
        if self.keyword(b"string"):
            return self.leaf(STRING_TYPE, start, 0)
        if self.keyword(b"ann"):
            return self.leaf(ANN_TYPE, start, 0)
        first = self.nodes.size()
        return self.number_or_set() and not _is_number(self.nodes[first].tag)

    @cython.cfunc
    def annotations(self) -> cython.bint:
        parent = self.open(LIST)
        self.nodes[parent].offset = 0
        count: Value = 0
        while self.doubled(ord(":")):
            if not self.expression() or _must_stop(self, count):
                return False
            count += 1
        return self.close(parent, count)

    @cython.cfunc
    def expression(self) -> cython.bint:
        start = self.at
        byte = self.text[start]
        if _starts_name(byte):
            if self.keyword(b"true") or self.keyword(b"false"):
                return self.leaf(TRUTH, start, byte == ord("t"))
            return self.named() if self.name() else self.at == start and self.number_or_set()
        if byte == ord("["):
            parent = self.open(LIST)
            return self.symbol(ord("[")) and self.sequence(parent, ord("]"))
        if byte == ord('"'):
            return self.string()
        if byte == ord("<") and self.text[start + 1] == ord(">"):
            self.advance(start + 2)
            return self.leaf(NOTHING, start, 0)
        return self.number_or_set()

    @cython.cfunc
    def sequence(self, parent: Index, closing: cython.uchar) -> cython.bint:
        """The rest of a call, a list or a set in braces, after the opening bracket."""
        if self.depth_left <= 1:  # keeps one level for the brackets of `x[3]`
            return False
        self.depth_left -= 1
        count: Value = self.nodes.size() - parent - 1
        more: cython.bint = self.text[self.at] != closing
        while more:
            if not (self.number() if closing == ord("}") else self.expression()):
                return False
            if _must_stop(self, count):
                return False
            count += 1
            more = self.symbol(ord(","))
        self.depth_left += 1
        return self.symbol(closing) and self.close(parent, count)

    @cython.cfunc
    def named(self) -> cython.bint:
        """What may follow the name just read: arguments or an index."""
        if self.symbol(ord("(")):
            return self.sequence(self.wrap(self.nodes.size() - 1, CALL), ord(")"))
        if self.symbol(ord("[")):
            parent = self.wrap(self.nodes.size() - 1, ACCESS)
            if not (self.number() and self.nodes.back().tag == INTEGER):
                return False
            return self.symbol(ord("]")) and self.close(parent, 2)
        return True

    @cython.cfunc
    def number_or_set(self) -> cython.bint:
        first = self.nodes.size()
        if self.text[self.at] == ord("{"):
            found: cython.bint = self.set_part()
        elif not self.number():
            return False
        elif not self.doubled(ord(".")):
            return True
        else:
            self.wrap(first, RANGE)
            found = self.number() and self.close(first, 2)
        parts: Value = 1
        while found and self.keyword(b"union"):
            found = self.set_part() and not _must_stop(self, parts)
            parts += 1
        return found and (parts == 1 or self.close(self.wrap(first, UNION), parts))

    @cython.cfunc
    def set_part(self) -> cython.bint:
        if self.text[self.at] != ord("{"):
            return self.range()
        parent = self.open(BRACES)
        return self.symbol(ord("{")) and self.sequence(parent, ord("}"))

    @cython.cfunc
    def range(self) -> cython.bint:
        parent = self.open(RANGE)
        return self.number() and self.doubled(ord(".")) and self.number() and self.close(parent, 2)

    @cython.cfunc
    def number(self) -> cython.bint:
        text = self.text
        start = self.at
        negative: cython.bint = text[start] == ord("-")
        digits = end = start + negative
        magnitude: Bits = 0
        while _is_digit(text[end]):
            magnitude = magnitude * 10 + text[end] - ord("0")
            end += 1
        if end == digits:
            self.at = digits
            infinity = -_INFINITY if negative else _INFINITY
            return self.keyword(b"infinity") and self.leaf(REAL, start, bits_of(infinity))
        if _starts_name(text[end]) or (text[end] == ord(".") and _is_digit(text[end + 1])):
            return self.real(start, end)
        if end - digits > 19 or magnitude >> 63:
            return False
        self.advance(end)
        value = cython.cast(Value, magnitude)
        return self.leaf(INTEGER, start, -value if negative else value)

    @cython.cfunc
    def real(self, start: Value, end: Value) -> cython.bint:
        """`end` is just past the digits before the point or the exponent."""
        text = self.text
        if text[end] == ord("."):
            end = _skip_digits(text, end + 1)
        if text[end] == ord("e") or text[end] == ord("E"):
            end += 2 if text[end + 1] == ord("+") or text[end + 1] == ord("-") else 1
            if not _is_digit(text[end]):
                return False
            end = _skip_digits(text, end)
        number = leading_float(text + start)
        if _starts_name(text[end]) or abs(number) == _INFINITY:
            return False
        self.advance(end)
        return self.leaf(REAL, start, bits_of(number))

    @cython.cfunc
    def string(self) -> cython.bint:
        text = self.text
        start = self.at
        end: Value = start + 1
        while text[end] != ord('"'):
            end += text[end] == ord("\\")
            if text[end] == 0 or _is_line_end(text[end]):
                return False
            end += 1
        self.advance(end + 1)
        return self.leaf(STRING, start, end + 1 - start)

    @cython.cfunc
    def name(self) -> cython.bint:
        text = self.text + self.at
        if not _starts_name(text[0]):
            return False
        length: Value = 1
        while _continues_name(text[length]):
            length += 1
        if spells(text, length, b"true") or spells(text, length, b"false"):
            return False
        if spells(text, length, b"infinity"):
            return False
        self.leaf(NAME, self.at, length)
        self.advance(self.at + length)
        return True

    @cython.cfunc
    @cython.inline
    def keyword(self, word: Word) -> cython.bint:
        text = self.text + self.at
        length = word_length(word)
        if self.length - self.at < length or not spells(text, length, word):
            return False
        if _continues_name(text[length]):
            return False
        self.advance(self.at + length)
        return True

    @cython.cfunc
    @cython.inline
    def symbol(self, byte: cython.uchar) -> cython.bint:
        if self.text[self.at] != byte:
            return False
        self.advance(self.at + 1)
        return True

    @cython.cfunc
    @cython.inline
    def doubled(self, byte: cython.uchar) -> cython.bint:
        if self.text[self.at] != byte or self.text[self.at + 1] != byte:
            return False
        self.advance(self.at + 2)
        return True

    @cython.cfunc
    @cython.inline
    def advance(self, offset: Value) -> cython.void:
        """`seek`, with a short cut for the usual case that a token follows at once."""
        if self.text[offset] > ord("%") and self.text[offset] != ord("/"):
            self.at = offset
        else:
            self.seek(offset)

    @cython.cfunc
    @cython.inline
    def leaf(self, tag: Tag, offset: Value, value: Value) -> cython.bint:
        self.nodes.push_back(Node(tag, 1, offset, value))
        return True

    @cython.cfunc
    @cython.inline
    def open(self, tag: Tag) -> Index:
        self.leaf(tag, self.at, 0)
        return self.nodes.size() - 1

    @cython.cfunc
    def wrap(self, first: Index, tag: Tag) -> Index:
        """Opens a parent for the nodes from `first` on."""
        self.nodes.insert(self.nodes.begin() + first, Node(tag, 1, self.nodes[first].offset, 0))
        return first

    @cython.cfunc
    @cython.inline
    def close(self, parent: Index, children: Value) -> cython.bint:
        self.nodes[parent].span = self.nodes.size() - parent
        self.nodes[parent].value = children
        return True


@cython.cfunc
@cython.inline
def _must_stop(scanner: Scanner, count: Value) -> cython.bint:
    """Amid a long list. The reader passes a checkpoint before it turns to the grammar."""
    if ~count & (_STRIDE - 1):
        return False
    size: Value = scanner.nodes.size()
    if scanner.nodes.capacity() < size + 8 * _STRIDE:  # they are about to be copied
        return steps.is_refused(size * cython.sizeof(Node))
    return steps.is_stopped(8 * _STRIDE)


@cython.cfunc
@cython.inline
def _is_number(tag: Tag) -> cython.bint:
    return tag in (INTEGER, REAL)


@cython.cfunc
@cython.inline
def _is_line_end(byte: cython.uchar) -> cython.bint:
    return byte == ord("\n") or byte == ord("\r")


@cython.cfunc
@cython.inline
def _is_digit(byte: cython.uchar) -> cython.bint:
    return ord("0") <= byte <= ord("9")


@cython.cfunc
@cython.inline
def _starts_name(byte: cython.uchar) -> cython.bint:
    return ord("a") <= (byte | 0x20) <= ord("z") or byte == ord("_")


@cython.cfunc
@cython.inline
def _continues_name(byte: cython.uchar) -> cython.bint:
    return _NAME_BYTES[byte] != 0


@cython.cfunc
def _skip_digits(text: Text, offset: Value) -> Value:
    while _is_digit(text[offset]):
        offset += 1
    return offset


_NAME_TABLE = bytes([_starts_name(byte) or _is_digit(byte) for byte in range(256)])
_NAME_BYTES = cython.declare(Text, text_of(_NAME_TABLE))
