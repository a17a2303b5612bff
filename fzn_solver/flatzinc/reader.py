"""Reads FlatZinc, text or JSON, into a model. Anything wrong with it raises `InputError`."""

from __future__ import annotations

import os
import stat
import sys

import cython
from cython.cimports.fzn_solver.budget.steps import announce, spend
from cython.cimports.fzn_solver.flatzinc import syntax
from cython.cimports.fzn_solver.flatzinc.builder import Builder
from cython.cimports.fzn_solver.flatzinc.scanner import Scanner
from cython.cimports.fzn_solver.flatzinc.syntax import Node, run_signal_handlers
from cython.cimports.fzn_solver.model.model import Model
from cython.cimports.fzn_solver.model.terms import Call, Term, Variable, bits_of
from cython.cimports.fzn_solver.native import Index, Value

from fzn_solver.budget.checkpoints import checkpoint
from fzn_solver.flatzinc.encoding import binary_fault, is_json, normalise
from fzn_solver.flatzinc.faults import Fault, UnknownName
from fzn_solver.flatzinc.limits import check_annotations, check_size, read_all
from fzn_solver.model.items import InputError
from fzn_solver.model.source import Source
from fzn_solver.standard import TYPE_CHECKING, partial
from fzn_solver.system import host

if TYPE_CHECKING:
    from fzn_solver.flatzinc.grammar import Tree

STDIN_NAME = "<stdin>"
# Records are indexed by 32-bit integers; this leaves room for the item that passes the limit.
_MAX_RECORDS = cython.declare(Index, 2**30)
_CHECKPOINT_BYTES = cython.declare(Value, 1 << 16)


def read_file(path: str) -> Model:
    """`-` is standard input."""
    name = STDIN_NAME if path == "-" else path
    try:
        if path == "-":
            if sys.stdin is None:
                raise InputError(f"{name}: cannot read it: standard input is closed")
            return read_bytes(read_all(sys.stdin.buffer, name), name)
        if os.path.isdir(path):
            raise InputError(f"{name}: this is a directory, not a FlatZinc file")
        with open(path, "rb", opener=host.open_at_once) as file:
            status = os.fstat(file.fileno())
            data = normalise(read_all(file, name))
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(f"{name}: cannot read it: {reason}") from None
    model = read_bytes(data, name)
    if stat.S_ISREG(status.st_mode):
        model.source = type(model.source)(name, partial(_read_again, os.path.abspath(path), status))
    return model


def read_bytes(data: bytes, name: str, *, use_scanner: bool = True) -> Model:
    """Without the scanner every item goes through the grammar, to the same effect."""
    data = normalise(data)
    model = Model()
    model.source = Source(name, partial(bytes, data))
    if (binary := binary_fault(data)) is not None:
        raise model.error(binary.offset, binary.message)
    text = data
    if is_json(data):
        from fzn_solver.flatzinc.json_source import JsonSource

        model.source = JsonSource(name, partial(bytes, data))
        text = model.source.text() or b""
    check_size(len(text), name)
    try:
        _Reader(model, text, use_scanner).read()
        check_annotations(model.goal)
    except Fault as fault:
        from fzn_solver.flatzinc.mistakes import advice

        hint = advice(data, name, fault.offset) if text is data else ""
        raise model.error(fault.offset, fault.message + hint) from None
    return model


def _read_again(path: str, before: os.stat_result) -> bytes | None:
    """None if the file is gone or has changed, since offsets into it would mislead."""
    try:
        now = os.stat(path)
        if (now.st_size, now.st_mtime_ns) != (before.st_size, before.st_mtime_ns):
            return None
        with open(path, "rb") as file:
            return normalise(read_all(file, path))
    except OSError:
        return None


@cython.final
@cython.cclass
class _Reader:
    """Items may come in any order: one that needs a later declaration is read again at the end."""

    model: Model
    scanner: Scanner
    builder: Builder
    use_scanner: cython.bint
    last_checkpoint: Value  # an offset

    def __init__(self, model: Model, data: bytes, use_scanner: bool) -> None:
        self.model = model
        self.scanner = Scanner(data)
        self.builder = Builder(model, data)
        self.use_scanner = use_scanner
        self.last_checkpoint = 0

    def read(self) -> None:
        scanner = self.scanner
        declarations: list[int] = []
        constraints: list[int] = []
        solve: Value = -1
        scanner.seek(0)
        if scanner.at == scanner.length:
            raise Fault(0, "the input is empty; a FlatZinc model needs at least a solve item")
        while scanner.at < scanner.length:
            start = scanner.at
            item = self.parse()
            if item.tag == syntax.SOLVE:
                if solve >= 0:
                    raise Fault(start, "a second solve item; a model has exactly one")
                solve = start
                continue
            try:
                self.builder.add(item)
            except UnknownName:
                (constraints if item.tag == syntax.CONSTRAINT else declarations).append(start)
        self.add_declarations(declarations)
        for offset in constraints:
            self.add_at(offset)
        if solve < 0:
            end = len(scanner.data.rstrip())
            raise Fault(end, "the model has no solve item, such as `solve satisfy;`")
        self.add_at(solve)

    def add_declarations(self, offsets: list[int]) -> None:
        while offsets:
            faults = {}
            for offset in offsets:
                try:
                    self.add_at(offset)
                except UnknownName as fault:
                    faults[offset] = fault
            if len(faults) == len(offsets):
                raise faults[min(faults)]
            # Turning round resolves a chain in one more pass, whichever way it runs.
            offsets = list(faults)[::-1]

    def add_at(self, offset: Value) -> None:
        self.scanner.seek(offset)
        self.builder.add(self.parse())

    @cython.cfunc
    @cython.exceptval(check=True)
    def parse(self) -> cython.pointer[Node]:
        """The tree of the next item; it lasts until the next call."""
        run_signal_handlers()
        scanner = self.scanner
        start = scanner.at
        if abs(start - self.last_checkpoint) > _CHECKPOINT_BYTES:
            self.last_checkpoint = start
            checkpoint()
        if max(self.model.terms.size(), self.model.ranges.size()) > _MAX_RECORDS:
            raise Fault(start, f"the model is too large: it has over {_MAX_RECORDS} terms")
        if not (self.use_scanner and scanner.item()):
            from fzn_solver.flatzinc.grammar import parse_item

            checkpoint()
            tree, end = parse_item(scanner.data, start)
            scanner.nodes.clear()
            self.flatten(tree, start)
            scanner.seek(end)
        _announce_growth(self.model, scanner.nodes.size())
        return scanner.nodes.data()

    def flatten(self, tree: Tree, start: Value) -> None:
        spend(10)
        nodes = cython.address(self.scanner.nodes)
        position = nodes.size()
        tag: syntax.Tag = _TAGS[tree.tag]
        offset: Value = 0 if tree.offset is None else start + tree.offset
        number = len(tree.children) or tree.value
        value: Value = bits_of(number) if isinstance(number, float) else number
        nodes.push_back(Node(tag, 1, offset, value))
        for child in tree.children:
            self.flatten(child, start)
        nodes[0][position].span = nodes.size() - position


@cython.cfunc
@cython.inline
@cython.exceptval(-1)
def _announce_growth(model: Model, nodes: Value) -> cython.int:
    """A table that is full is copied. An item adds about one term for each node."""
    size: Value = 0
    if model.terms.size() + nodes > model.terms.capacity():
        size += (model.terms.size() + nodes) * cython.sizeof(Term)
    if model.variables.size() == model.variables.capacity():
        size += model.variables.size() * cython.sizeof(Variable)
    if model.calls.size() == model.calls.capacity():
        size += model.calls.size() * cython.sizeof(Call)
    return announce(size) if size else 0


_TAGS = {
    "nothing": syntax.NOTHING,
    "truth": syntax.TRUTH,
    "integer": syntax.INTEGER,
    "real": syntax.REAL,
    "string": syntax.STRING,
    "name": syntax.NAME,
    "access": syntax.ACCESS,
    "range": syntax.RANGE,
    "braces": syntax.BRACES,
    "union": syntax.UNION,
    "list": syntax.LIST,
    "call": syntax.CALL,
    "bool_type": syntax.BOOL_TYPE,
    "int_type": syntax.INT_TYPE,
    "float_type": syntax.FLOAT_TYPE,
    "string_type": syntax.STRING_TYPE,
    "ann_type": syntax.ANN_TYPE,
    "set_type": syntax.SET_TYPE,
    "var_type": syntax.VAR_TYPE,
    "predicate": syntax.PREDICATE,
    "declaration": syntax.DECLARATION,
    "constraint": syntax.CONSTRAINT,
    "solve": syntax.SOLVE,
}
