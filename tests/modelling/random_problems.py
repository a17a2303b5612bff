"""Random expressions, each made twice: for a `Problem`, and as a function of plain values."""

import operator
from itertools import product
from random import Random
from typing import NamedTuple

from fzn_solver import Problem

COMPARISONS = (operator.le, operator.lt, operator.ge, operator.gt, operator.eq, operator.ne)


class Twin(NamedTuple):
    expression: object
    value: object  # takes the values of the variables; an undefined number raises


def defined(holds):
    def value(row):
        try:
            return holds(row)
        except (ZeroDivisionError, KeyError):
            return False

    return value


def applied(build, compute, *parts):
    expression = build(*[part.expression for part in parts])
    return Twin(expression, lambda row: compute(*[part.value(row) for part in parts]))


def condition(build, compute, *parts):
    twin = applied(build, compute, *parts)
    return twin._replace(value=defined(twin.value))


def constant(value):
    return Twin(value, lambda _: value)


class Draw(Random):
    def __init__(self, seed):
        super().__init__(seed)
        self.problem = Problem()
        self.variables, self.domains = [], []
        self.numbers, self.conditions = [], []  # so that expressions recur
        self.new_variable(False)
        self.new_variable(True)

    def new_variable(self, is_bool):
        lo, at = self.randint(-3, 2), len(self.variables)
        domain = (False, True) if is_bool else range(lo, lo + self.randint(2, 5))
        name = f"v{at}"
        x = self.problem.bool_var(name) if is_bool else self.problem.int_var(lo, domain[-1], name)
        self.variables.append(Twin(x, operator.itemgetter(at)))
        self.domains.append(domain)

    def rows(self, conditions):
        return [row for row in product(*self.domains) if all(c.value(row) for c in conditions)]

    def row_of(self, solution):
        return tuple(solution[x.expression] for x in self.variables)

    def operand(self, depth):
        return constant(self.randint(-3, 4)) if self.random() < 0.3 else self.number(depth)

    def number(self, depth=2):
        if self.numbers and self.random() < 0.1:
            return self.choice(self.numbers)
        if not depth or self.random() < 0.3:
            return self.choice(self.variables)
        self.numbers.append(self._compound(depth - 1))
        return self.numbers[-1]

    def _compound(self, depth):
        x, y, p = self.number(depth), self.operand(depth), self.problem
        match self.randrange(9):
            case 0:
                return applied(abs, abs, x)
            case 1:
                exponent = self.randint(0, 3)
                return applied(lambda a: a**exponent, lambda a: a**exponent, x)
            case 2:
                build, pick = self.choice(((p.min, min), (p.max, max)))
                return applied(lambda *xs: build(xs), pick, x, y)
            case 3:
                array = [self.operand(0) for _ in range(3)]
                return applied(
                    lambda i, *xs: p.element(xs, i),
                    lambda i, *xs: dict(enumerate(xs))[i],
                    x,
                    *array,
                )
            case 4:
                rows = [[self.randint(-2, 5) for _ in range(3)] for _ in range(2)]
                cells = {(i, j): rows[i][j] for i in range(2) for j in range(3)}
                return applied(lambda *at: p.element(rows, *at), lambda *at: cells[at], x, y)
            case 5:
                return self.condition(depth)
        names = ("add", "add", "sub", "sub", "mul", "mul", "floordiv", "mod")
        function = getattr(operator, self.choice(names))
        return applied(function, function, *self.sample((x, y), 2))

    def condition(self, depth=2):
        if self.conditions and self.random() < 0.1:
            return self.choice(self.conditions)
        self.conditions.append(self._condition(depth))
        return self.conditions[-1]

    def _condition(self, depth):
        kind, p = self.randrange(12 if depth else 6), self.problem
        if kind == 0:
            flags = zip(self.variables, self.domains, strict=True)
            return self.choice([x for x, domain in flags if domain == (False, True)])
        if kind == 1:
            values = self.sample(range(-3, 6), 5)
            return condition(lambda x: x.is_in(values), values.__contains__, self.number(depth))
        if kind == 2:
            xs = [self.number(min(depth, 1)) for _ in range(self.randint(2, 3))]
            return condition(
                lambda *xs: p.holds("all_different", xs), lambda *xs: len({*xs}) == len(xs), *xs
            )
        if kind < 8:
            relation = self.choice(COMPARISONS)
            sides = self.sample((self.number(depth), self.operand(depth)), 2)
            return condition(relation, relation, *sides)
        one, other = self.condition(depth - 1), self.condition(depth - 1)
        if kind == 8:
            return applied(operator.invert, operator.not_, one)
        if kind == 9:
            return applied(lambda a, b: a.implies(b), operator.le, one, other)
        function = self.choice(
            (operator.and_, operator.or_, operator.or_, operator.xor, operator.eq)
        )
        return applied(function, function, one, other)
