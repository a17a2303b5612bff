"""What expressions mean, given the names declared so far."""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.budget.steps import announce, spend
from cython.cimports.fzn_solver.flatzinc.domains import Domain
from cython.cimports.fzn_solver.flatzinc.symbols import Symbols
from cython.cimports.fzn_solver.flatzinc.syntax import (
    ACCESS,
    BRACES,
    CALL,
    INTEGER,
    LIST,
    NAME,
    NOTHING,
    RANGE,
    REAL,
    STRING,
    TRUTH,
    UNION,
    Node,
    Text,
    after,
    copy_text,
    text_of,
)
from cython.cimports.fzn_solver.model.model import Model
from cython.cimports.fzn_solver.model.terms import ARRAY, BOOL, FLOAT, INT, OTHER, Range, Term
from cython.cimports.fzn_solver.native import vector

from fzn_solver.flatzinc.encoding import unescape
from fzn_solver.flatzinc.faults import Fault, UnknownName
from fzn_solver.model.items import Annotation
from fzn_solver.model.source import characters
from fzn_solver.standard import TYPE_CHECKING


@cython.cclass
class Scope:
    if TYPE_CHECKING:
        model: Model
        text: Text
        names: Symbols
        values: vector[Term]
        literal: Domain

    def __init__(self, model: Model, data: bytes) -> None:
        self.model = model
        self.text = text_of(data)
        self.names = Symbols(data)
        self.literal = Domain(model)

    @cython.cfunc
    @cython.exceptval(check=True)
    def define(self, name: cython.pointer[Node], value: Term) -> cython.void:
        if self.names.number(name) < self.values.size():
            raise Fault(name.offset, f"`{self.spelling(name)}` is declared twice")
        self.values.push_back(value)

    @cython.cfunc
    @cython.exceptval(check=True)
    def term(self, node: cython.pointer[Node]) -> Term:
        if node.tag == NAME:
            number = self.names.find(node)
            if number < 0:
                raise UnknownName(node.offset, f"unknown name `{self.spelling(node)}`")
            return self.values[number]
        if node.tag == INTEGER:
            return Term(INT, 0, node.value)
        if node.tag == TRUTH:
            return Term(BOOL, 0, node.value)
        if node.tag == REAL:
            return Term(FLOAT, 0, node.value)
        if node.tag == LIST:
            return self.array(node)
        if node.tag == ACCESS:
            return self.element(node)
        if node.tag in (RANGE, BRACES, UNION):
            announce(node.span * 3 * cython.sizeof(Range))
            self.literal.read(node)
            return self.literal.as_term()
        if node.tag == STRING:
            return self.other(unescape(copy_text(self.text + (node.offset + 1), node.value - 2)))
        what = f"a call such as `{self.spelling(node + 1)}(...)`" if node.tag == CALL else "`<>`"
        raise Fault(node.offset, f"{what} is allowed only in an annotation")

    @cython.cfunc
    @cython.exceptval(check=True)
    def array(self, node: cython.pointer[Node]) -> Term:
        first = self.model.terms.size()
        child = node + 1
        for _ in range(node.value):
            spend(2)
            element = self.term(child)
            if element.kind == ARRAY:
                raise Fault(child.offset, "an array cannot hold another array")
            self.model.terms.push_back(element)
            child = after(child)
        return Term(ARRAY, node.value, first)

    @cython.cfunc
    @cython.exceptval(check=True)
    def element(self, access: cython.pointer[Node]) -> Term:
        array = self.term(access + 1)
        index = access[2].value
        if array.kind != ARRAY:
            raise Fault(access.offset, f"`{self.spelling(access + 1)}` is not an array")
        if not 1 <= index <= array.size:
            raise Fault(
                access[2].offset,
                f"index {index} is outside 1..{array.size}, "
                f"the index set of `{self.spelling(access + 1)}`",
            )
        return self.model.terms[array.value + index - 1]

    @cython.cfunc
    @cython.exceptval(check=True)
    def other(self, value: object) -> Term:
        self.model.objects.append(value)
        return Term(OTHER, 0, len(self.model.objects) - 1)

    @cython.cfunc
    def annotation(self, node: cython.pointer[Node]) -> object:
        """An annotation, or one of its arguments, as Python objects."""
        spend(10)
        if node.tag == NOTHING:
            return None
        if node.tag == NAME and self.names.find(node) < 0:
            return Annotation(self.spelling(node))
        if node.tag not in (LIST, CALL):
            return self.model.decode(self.term(node))
        parts = []
        child = node + (2 if node.tag == CALL else 1)
        while child != after(node):
            parts.append(self.annotation(child))
            child = after(child)
        return Annotation(self.spelling(node + 1), tuple(parts)) if node.tag == CALL else parts

    @cython.cfunc
    def spelling(self, node: cython.pointer[Node]) -> str:
        return characters(copy_text(self.text + node.offset, node.value))
