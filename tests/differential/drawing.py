"""Random expressions, steered by a planted solution. Variables are made as they are needed."""

import random

from differential.avoided import NARROW, is_avoided
from differential.expressions import OPERATORS, Array, Call, is_partial, kind_of, reach, value_of
from differential.vocabulary.builtins import COMPARISONS
from differential.vocabulary.entries import GLOBALS, Natural, Open, OpenBool, OpenSet, Optional
from differential.vocabulary.users import HALVED, HALVES

LIMIT = 2**63 - 2
_HUGE = (2**31, 2**32, 3_037_000_499, 2**53, 10**18, 2**60 - 9, 2**61, 2**62, LIMIT - 4)
_STRENGTHS = ("", "", "", "value_propagation", "bounds", "domain")
_COMMON = {"plus", "minus", "sum", "times", "not", "or", "implies", "iff", "and"}


class Draw(random.Random):
    """`room` is how many times more assignments the variables may yet have."""

    def __init__(self, seed, size, is_recent):
        super().__init__(seed)
        self.is_large, self.is_huge = size == "large", size == "huge"
        self.is_recent = is_recent
        self.domains, self.planted = {}, {}  # the domain of a set is its universe
        self.room = 10.0 ** self.randint(8, 17) if self.is_large else self.choice((200, 400, 1200))
        low = self.choice((1, 1, 1, 0, 0, -1, -2))
        self.small = self.pool = [*range(low, low + self.randint(3, 4) + 3 * self.is_large)]
        if self.is_huge:
            self.pool = self._huge_values()
        self.limit = 2**30 if self.is_large else LIMIT
        self.depth = self.fuel = 0  # the levels and the calls that an expression may yet have
        self._used = set()  # by the global at hand
        self._doubt = 0  # the chance that one of its values may be undefined
        banned = {"ours", "open"} if self.is_large else set()
        banned |= set() if is_recent else {"recent"}
        allowed = [each for each in OPERATORS.values() if each.draw and not each.traits & banned]
        if self.chance(0.6):
            allowed = [each for each in allowed if not _needs_sets(each)]
        self._globals = [each for each in allowed if each.name in _GLOBALS]
        self._halves = [each for each in allowed if each.name in HALVES]
        self._halved = [each for each in allowed if each.name in HALVED]
        self._operators = {"int": [], "bool": [], "set": []}
        for each in allowed:
            if each.name not in _GLOBALS and each.name not in HALVES:
                self._operators[each.kind] += [each] * (3 if each.name in _COMMON else 1)

    def _huge_values(self):
        base = self.choice(_HUGE) * self.choice((1, -1))
        if self.chance(0.5):
            return [*range(base - 2, base + 2)]
        far = -base if abs(base) < 2**62 else 2  # MiniZinc overflows on a difference of 2^63
        return sorted({base, *self.sample((base - 1, base + 1, far, base // 2, 0, 1, -1), 3)})

    def chance(self, probability):
        return self.random() < probability

    def value_of(self, expression):
        return value_of(expression, self.planted)

    # Plain values, for the arguments of globals

    def length(self):
        return self.randint(4, 8) if self.is_large else self.choice((1, 2, 3, 3, 3, 4, 4, 4, 5, 5))

    def first(self):
        return self.choice((1, self.small[0], self.small[0], self.randint(-3, 3)))

    def numbers(self, count, low, high):
        return self.choices(range(low, high + 1), k=count)

    def values(self, count=None):
        return [Open(value) for value in self.choices(self.pool, k=count or self.length())]

    def different(self):
        count = min(self.length(), len(self.pool))
        return [Open(value) for value in self.sample(self.pool, count)]

    def flags(self, count=None):
        return [OpenBool(bit) for bit in self.numbers(count or self.length(), 0, 1)]

    def sizes(self, count):
        kind = self.choice((int, int, Natural))
        return [kind(size) for size in self.choices((0, 1, 1, 1, 2, 2, 2, 3), k=count)]

    def optional(self, values):
        return [None if self.chance(0.25) else Optional(value) for value in values]

    def keyed(self, values):
        return dict(enumerate(values, self.first()))

    def cover(self, xs):
        chosen = set(self.sample(self.pool, self.randint(1, len(self.pool))))
        if self.chance(0.5):
            chosen.update(int(x) for x in xs if x is not None)
        return self.sample(sorted(chosen), len(chosen))

    def constant(self):
        return self.choice(self.pool if self.chance(0.6) else range(-3, 6))

    def coefficient(self):
        if self.is_huge and self.chance(0.1):
            return self.choice(_HUGE) // self.choice((8, -8))
        return self.choice((1, 1, -1, -1, 2, -2, 3, -3, 5, 7))

    def constant_set(self):
        return frozenset([value for value in self.pool if self.chance(0.5)])

    def open_set(self, members):
        return OpenSet(members)

    # Variables

    def _new(self, letter, value, domain):
        """None if there is no room for it."""
        size = 2 ** len(domain) if letter == "s" else len(domain)
        if size > self.room or len(self.domains) >= (30 if self.is_large else 12):
            return None
        if max(map(abs, domain)) > self.limit:
            return None
        self.room /= size
        name = f"{letter}{len(self.domains)}"
        self.domains[name], self.planted[name] = tuple(sorted(domain)), value
        return name

    def new_integer(self, value, is_natural=False):
        near = range(max(value - 3, -LIMIT), min(value + 3, LIMIT) + 1)
        others = self.pool if value in self.pool and self.chance(0.8) else near
        others = [other for other in others if other >= 0 or not is_natural]
        count = self.randint(4, 7) if self.is_large else self.randint(2, 4)
        return self._new("x", value, {value, *self.sample(others, min(count, len(others)))})

    def _named(self, letter):
        return [name for name in self.domains if name[0] == letter]

    def _variable(self, letter, make):
        names = self._named(letter)
        if names and not self.chance(1.5 / (1 + len(names))):
            return self.choice(names)
        return make() or (self.choice(names) if names else None)

    def leaf(self):
        name = self._variable("x", lambda: self.new_integer(self.choice(self.pool)))
        return name if name and self.chance(0.9) else self.constant()

    def flag(self):
        return self._variable("b", lambda: self._new("b", self.chance(0.5), (False, True)))

    def _new_set(self, members):
        return self._new("s", members, {*members, *self.sample(self.pool, 2)})

    def set_leaf(self):
        name = self._variable("s", lambda: self._new_set(self.constant_set()))
        return name if name and self.chance(0.8) else self.constant_set()

    # Expressions with a given value

    def term(self, value, is_natural=False):
        names = self._named("x")
        if self.is_huge:
            names = [name for name in names if reach(name, self.domains) <= self.limit]
        if is_natural:
            names = [name for name in names if self.domains[name][0] >= 0]
        equal = [name for name in names if self.planted[name] == value]
        unused = [name for name in equal if name not in self._used]
        if self.chance(0.07):
            return value
        if equal and self.chance(0.08):
            return self.choice(equal)
        name = None if unused and self.chance(0.7) else self.new_integer(value, is_natural)
        if name := name or (unused and self.choice(unused)):
            self._used.add(name)
            return name
        term = self._shifted(value)
        return Call("max", (term, 0)) if is_natural else term

    def _shifted(self, value):
        names = [name for name in self._named("x") if name not in self._used]
        if self.chance(0.15):
            base = self.integer()
        else:
            base = self.choice(names) if names else self.leaf()
            self._used.add(base)
        if (known := self.value_of(base)) is None:
            return value
        if self.chance(0.75):
            term = Call("plus", (base, value - known)) if value != known else base
        else:
            term = Call("minus", (value + known, base))
        return term if reach(term, self.domains) <= self.limit else value

    def truth(self, value):
        name = self._new("b", value, (False, True)) if self.chance(0.6) else None
        return name or self._steered(self.formula(), value)

    def _steered(self, formula, value):
        return formula if self.value_of(formula) == value else Call("not", (formula,))

    def _lift(self, value, first):
        if isinstance(value, list | tuple | dict):
            is_keyed = isinstance(value, dict)
            start = min(value) if is_keyed else first if isinstance(value, list) else 1
            items = value.values() if is_keyed else value
            return Array(tuple([self._lift(item, first) for item in items]), start, is_keyed)
        if value is None or isinstance(value, Optional):
            number = self.choice(self.pool) if value is None else int(value)
            shown = number if is_partial(shown := self.term(number)) else shown
            return Call("optional", (self.truth(value is not None), shown))
        if isinstance(value, Open):
            return self._doubted(self.term(int(value), isinstance(value, Natural)))
        if isinstance(value, OpenBool):
            return self.truth(bool(value))
        if isinstance(value, OpenSet):
            members = frozenset(value)
            equal = [name for name in self._named("s") if self.planted[name] == members]
            return self._doubted(self._new_set(members) or self.choice([*equal, members]))
        return value

    def _doubted(self, term):
        """Perhaps as an array's entry, with an index that can miss the array."""
        if not self.chance(self._doubt):
            return term
        index = self.index()
        if (at := self.value_of(index)) is None:
            return term
        return Call(f"element_var_{kind_of(term)}", (Array((term, term), at, True), index))

    def global_constraint(self, is_posted=False):
        operator = self.choice(self._globals)
        while self.is_large and not is_posted and "root" in operator.traits:
            operator = self.choice(self._globals)
        return self.call_of(operator, 0.4 if self.chance(0.1) else 0)

    def call_of(self, operator, doubt):
        """Of a global, and nearly always true in the planted solution."""
        self.fuel -= 2
        outer = self.pool, self.limit, self._used, self.depth, self._doubt
        self._doubt = doubt
        if "wide" not in operator.traits:
            self.pool, self.limit = self.small, NARROW
        self._used, self.depth = set(), min(self.depth, self.chance(0.3))
        for _ in range(12):
            values = operator.draw(self)
            if operator.meaning(*map(_as_lists, values)):
                break
        first = self.first()
        args = tuple([self._lift(value, first) for value in values])
        self.pool, self.limit, self._used, self.depth, self._doubt = outer
        return Call(operator.name, args, self.choice(_STRENGTHS))

    # Expressions of any value

    @property
    def _may_nest(self):
        return self.depth > 0 and self.fuel > 0

    def _apply(self, kind):
        operator = self.choice(self._operators[kind])
        self.depth -= 1
        self.fuel -= 1
        args = tuple(operator.draw(self))
        self.depth += 1
        return Call(operator.name, args)

    def integer(self):
        return self._apply("int") if self._may_nest and self.chance(0.55) else self.leaf()

    def total(self):
        expression = self.integer()
        return self.leaf() if is_partial(expression) else expression

    def index(self):
        expression = self.integer()
        return expression if reach(expression, self.domains) < 100 else self.choice(self.small)

    def indices_for(self, index):
        """A first index and a size, such that the planted one is nearly always within them."""
        size = self.randint(2, 4)
        return (self.value_of(index) or 0) - self.randint(-self.chance(0.1), size - 1), size

    def values_around(self, expression):
        value = self.value_of(expression)
        near = [value + step for step in (-2, -1, 1, 2, 3) if self.chance(0.5)]
        return frozenset([value, *near]) | self.constant_set()

    def set(self):
        is_nested = self._may_nest and self._operators["set"] and self.chance(0.5)
        return self._apply("set") if is_nested else self.set_leaf()

    def comparison(self):
        left = self._apply("int") if self._may_nest else self.leaf()
        value = self.value_of(left)
        if value is None or abs(value) >= self.limit or self.chance(0.25):
            right = self.integer()
        else:
            right = value + self.choice((0, 0, 0, 1, -1))
            right = self.term(right) if self.chance(0.6) else right
        strength = self.choice(_STRENGTHS) if self.chance(0.2) else ""
        return Call(self.choice(("eq", *COMPARISONS)), (left, right), strength)

    def formula(self):
        if self.chance(0.02):  # the compiler takes short cuts around a constant
            return self.chance(0.5)
        roll = self.random()
        if not self._may_nest:
            return (roll < 0.3 and self.flag()) or self.comparison()
        if roll < 0.3:
            return self._apply("bool")
        return self.global_constraint() if roll < 0.7 else self.comparison()

    def constraint(self, value=True):
        """With that value in the planted solution."""
        while True:
            self.depth, self.fuel, self._used = self.choice((1, 2, 3, 4)), 6, set()
            roll = self.random()
            if value and self.chance(0.04):
                half = self.choice(self._halves)
                formula = Call(half.name, tuple(half.draw(self)))
                if not self.value_of(formula):
                    continue
            elif self.chance(0.03):  # where the compiler half-reifies
                own = self.choice(self._halved)
                formula = Call("or", (self.formula(), Call(own.name, tuple(own.draw(self)))))
            elif roll < (0.55 if self.is_large else 0.3):
                formula = self.global_constraint(is_posted=True)
            elif roll < 0.7:
                formula = self.comparison()
            else:
                self.depth = max(self.depth, 2)
                formula = self._apply("bool")
            is_reified = self.value_of(formula) != value
            if self.is_large and is_reified and "root" in OPERATORS[formula.name].traits:
                continue
            if self.can_flatten(formula := self._steered(formula, value)):
                return formula

    def can_flatten(self, expression):
        is_within = reach(expression, self.domains) <= self.limit
        return is_within and not is_avoided(expression, self.domains, self.is_recent)


_GLOBALS = frozenset(GLOBALS)


def _needs_sets(operator):
    words = set(operator.name.split("_"))
    return operator.kind == "set" or not words.isdisjoint(("set", "subset", "superset", "card"))


def _as_lists(value):
    return [*map(_as_lists, value)] if isinstance(value, list | tuple) else value
