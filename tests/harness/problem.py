"""A small model that can write itself as FlatZinc, and solve itself from the meanings alone."""

from math import prod

from fzn_solver.constraints.registry import IMPLIED, POSTED, forms_named
from fzn_solver.model.intset import IntSet


class Variable:
    """`index` is its place in the model and in a row of values; `values` ascend."""

    def __init__(self, index, values, is_bool, is_visible):
        self.index = index
        self.values = values
        self.is_bool = is_bool
        self.is_visible = is_visible
        self.is_output = is_visible

    def __repr__(self):
        return f"{'b' if self.is_bool else 'x'}{self.index}"

    def declaration(self):
        kind = "bool" if self.is_bool else written(IntSet.of(self.values))
        return f"var {kind}: {self}{' :: output_var' * self.is_output};"


class SetVariable:
    """In a row a set is a Boolean for each element, which the FlatZinc ties to it."""

    def __init__(self, index, members):
        self.index = index
        self.members = members

    def __repr__(self):
        return f"s{self.index}"

    def declaration(self):
        return f"var set of {written(IntSet.of(self.members))}: {self} :: output_var;"

    def ties(self):
        return [f"constraint set_in_reif({v}, {self}, {b});" for v, b in self.members.items()]

    def value(self, row):
        return IntSet.of(value for value, b in self.members.items() if row[b.index])


def values_of(x):
    """The domain of a variable, or of a constant in its place."""
    return x.values if isinstance(x, Variable) else [int(x)]


def variables_in(arguments):
    """With repeats."""
    members = [x for part in arguments for x in (part if isinstance(part, list) else [part])]
    parts = [x.members.values() if isinstance(x, SetVariable) else [x] for x in members]
    return [x for part in parts for x in part if isinstance(x, Variable)]


def written(term):
    if isinstance(term, list):
        return f"[{', '.join(map(written, term))}]"
    if isinstance(term, IntSet):
        if len(term.ranges) == 1:
            return "{}..{}".format(*term.ranges[0])
        return f"{{{', '.join(map(str, term))}}}"
    return str(term).lower()


class Call:
    def __init__(self, name, arguments, annotation=""):
        forms = forms_named(name)
        assert len(arguments) in forms, f"there is no `{name}` with {len(arguments)} arguments"
        self.name = name
        self.arguments = arguments
        self.annotation = annotation
        self.form = forms[len(arguments)]
        self.scope = sorted({x.index for x in variables_in(arguments)})
        self._readers = [_reader(argument) for argument in arguments]

    def holds(self, row):
        values = [read(row) for read in self._readers]
        if self.form.context == POSTED:
            return bool(self.form.constraint.meaning(*values))
        guard = values.pop()
        if self.form.context == IMPLIED and not guard:
            return True
        return bool(self.form.constraint.meaning(*values)) == guard

    def __str__(self):
        annotation = f" :: {self.annotation}" if self.annotation else ""
        return f"constraint {self.name}({', '.join(map(written, self.arguments))}){annotation};"


def _reader(argument):
    if isinstance(argument, Variable):
        return lambda row: row[argument.index]
    if isinstance(argument, SetVariable):
        return argument.value
    if isinstance(argument, list) and any(isinstance(x, SetVariable) for x in argument):
        readers = [_reader(x) for x in argument]
        return lambda row: [read(row) for read in readers]
    if isinstance(argument, list) and variables_in([argument]):
        return lambda row: [row[x.index] if type(x) is Variable else int(x) for x in argument]
    return lambda row: argument


class Problem:
    def __init__(self):
        self.variables = []
        self.sets = []
        self.calls = []

    def int_var(self, values, visible=True):
        self.variables.append(Variable(len(self.variables), sorted(set(values)), False, visible))
        return self.variables[-1]

    def bool_var(self, visible=True):
        self.variables.append(Variable(len(self.variables), [0, 1], True, visible))
        return self.variables[-1]

    def set_var(self, universe):
        members = {value: self.bool_var() for value in sorted(set(universe))}
        for member in members.values():
            member.is_output = False  # the set itself must tell the solutions apart
        self.sets.append(SetVariable(len(self.sets), members))
        return self.sets[-1]

    def post(self, name, *arguments, annotation=""):
        self.calls.append(Call(name, arguments, annotation))

    def size(self):
        return prod(len(x.values) for x in self.variables)

    def text(self, search="", goal="satisfy"):
        lines = [x.declaration() for x in self.variables + self.sets]
        lines += [tie for s in self.sets for tie in s.ties()] + [str(call) for call in self.calls]
        return "\n".join([*lines, f"solve {search} {goal};", ""])

    def solutions(self):
        """Rows of values for all the variables, in lexicographic order."""
        rows = [()] if all(call.holds(()) for call in self.calls if not call.scope) else []
        for x in self.variables:
            rows = [(*row, value) for row in rows for value in x.values]
            for call in self.calls:
                if call.scope and call.scope[-1] == x.index:
                    rows = list(filter(call.holds, rows))
        return rows

    def shown(self, rows):
        """The visible part of each row."""
        places = [x.index for x in self.variables if x.is_visible]
        return [tuple([row[at] for at in places]) for row in rows]
