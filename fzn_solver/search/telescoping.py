"""Lookups by the members of a permutation add up to the array that they look into.

If `time[i] + travel[i] <= time[next[i]]` for each i, the times cancel in the sum of those rows,
which leaves the total travel within the times at the ends. No single row shows that.
"""

from __future__ import annotations

from fzn_solver.budget.steps import spend
from fzn_solver.constraints.builtins.linear import LINEAR_EQ, LINEAR_LE
from fzn_solver.engine.log import Justification, justified
from fzn_solver.model.incidence import Incidence
from fzn_solver.model.items import Affine, Row
from fzn_solver.model.structure import Distinct, Element, Inverse, Operand, Tour
from fzn_solver.search.structures import structures_of
from fzn_solver.standard import TYPE_CHECKING, cached_property, defaultdict

if TYPE_CHECKING:
    from collections.abc import Iterator

    from fzn_solver.model.normal import NormalModel
    from fzn_solver.search.workspace import Workspace

_FEWEST = 4  # members of a permutation
_MOST_ITEMS = 200_000  # of all the lookups that are read
_MOST_USES = 4  # of a lookup's result, for which a row is sought
_LARGEST = 2**40  # weight or limit
_WORK_PER_ITEM = 40
_ALWAYS = Affine(0, 0, 1)

_Items = dict[int, Operand]  # by the value of a member


def post_telescoped(space: Workspace) -> None:
    """At the root. The rows are also kept for the relaxations."""
    model = space.model
    permutations = [each.successors for each in structures_of(model, Tour)]
    permutations += [each.items for each in structures_of(model, Distinct)]
    permutations += [xs for each in structures_of(model, Inverse) for xs in (each.xs, each.ys)]
    reader = _Reader(model)
    for members in permutations:
        for results, items in reader.arrays(members):
            if (row := reader.add_up(results, items)) is not None:
                space.lemmas.append(row)
                relation = LINEAR_EQ if row.relation == "=" else LINEAR_LE
                xs = [space.variables.var(index) for index in row.terms]
                with justified(space.engine.d, Justification.lemma):
                    space.poster.post(relation, [*row.terms.values()], xs, row.limit)
    space.search.charge(_WORK_PER_ITEM * reader.handled)


class _Reader:
    def __init__(self, model: NormalModel) -> None:
        self._model = model
        self._seen: set[frozenset[int]] = set()
        self.handled = 0

    @cached_property
    def _incidence(self) -> Incidence:
        return Incidence(self._model)

    def arrays(self, members: list[Operand]) -> Iterator[tuple[list[Operand], list[Operand]]]:
        """The results and the items of each array that all the open members look into."""
        if self.handled + len(members) ** 2 > _MOST_ITEMS:
            return
        self.handled += len(members)
        ranges = [*map(self._range, members)]
        moving = [member for member, own in zip(members, ranges, strict=True) if len(own[:2]) > 1]
        indices = frozenset(index for scale, index, _ in moving if scale == 1)
        if not _FEWEST <= len(indices) == len(moving) or indices in self._seen:
            return
        first, end = min(own.start for own in ranges), max(own.stop for own in ranges)
        if end - first != len(members):
            return
        self._seen.add(indices)
        values = set(range(first, end)) - {own.start for own in ranges if len(own) == 1}
        arrays = [([result], items) for result, items in self._lookups(moving[0], values)]
        for member in moving[1:]:
            lookups = [*self._lookups(member, values)] if arrays else []
            arrays = [array for array in arrays if _join(*array, lookups)]
        for results, items in arrays:
            if len(items) == len(values) == len(moving):
                yield results, [*items.values()]

    def _range(self, x: Operand) -> range:
        scale, index, offset = x
        ends = [scale * end + offset for end in (self._model.bounds(index) if scale else (0, 0))]
        return range(min(ends), max(ends) + 1)

    def _lookups(self, member: Operand, values: set[int]) -> Iterator[tuple[Operand, _Items]]:
        _, index, shift = member
        places = self._items_on(index) if self.handled <= _MOST_ITEMS else []
        self.handled += len(places) // 4
        for result, (scale, selector, offset), first, items in structures_of(
            self._model, Element, [at for at in places if self._model.constraint_at(at)]
        ):
            self.handled += len(items)
            if (scale, selector) == (1, index):
                own, start = self._range(member), first - offset + shift
                numbered = enumerate(items, start)
                yield result, {at: item for at, item in numbered if at in own and at in values}

    def _items_on(self, index: int) -> list[int]:
        return [at for at in self._incidence.constraints_on(index) if at < self._model.item_count]

    def add_up(self, results: list[Operand], items: list[Operand]) -> Row | None:
        """None unless rows take the place of most of the results."""
        terms: defaultdict[int, int] = defaultdict(int)
        limit = sense = 0  # sense * sum <= sense * limit; while the sense is 0, sum = limit
        for sign, operands in (1, results), (-1, items):
            for scale, index, offset in operands:
                terms[index] += sign * scale
                limit -= sign * offset
        indices = [index for scale, index, _ in results if scale]
        for index in indices:
            for row in self._rows_on(index) if terms[index] else ():
                factor = -terms[index] * row.terms[index]
                if row.relation == "=" or factor * sense >= 0:
                    sense = sense if row.relation == "=" else 1 if factor > 0 else -1
                    limit += factor * row.limit
                    for other, a in row.terms.items():
                        terms[other] += factor * a
                    break
        kept = {index: (sense or 1) * a for index, a in terms.items() if a}
        if not kept or 2 * sum(index not in kept for index in indices) <= len(results):
            return None
        if max(abs(limit), *map(abs, kept.values())) > _LARGEST:
            return None
        return Row(kept, "<=" if sense else "=", (sense or 1) * limit, _ALWAYS, False)

    def _rows_on(self, index: int) -> Iterator[Row]:
        """Those that could take its place."""
        places = self._items_on(index)
        for row in map(self._model.row, places if len(places) <= _MOST_USES else ()):
            if row is not None and row.guard == _ALWAYS and row.relation != "!=":
                spend(20 * len(row.terms))
                self.handled += len(row.terms)
                if abs(row.terms.get(index, 0)) == 1:
                    yield row


def _join(results: list[Operand], items: _Items, lookups: list[tuple[Operand, _Items]]) -> bool:
    """Adds the lookup that agrees with the array, if there is one."""
    for result, own in lookups:
        if all(items.get(value, item) == item for value, item in own.items()):
            results.append(result)
            items.update(own)
            return True
    return False
