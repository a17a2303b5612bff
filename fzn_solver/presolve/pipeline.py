"""From the model as read to the one that is posted: the rules, and their order."""

from __future__ import annotations

from fzn_solver.budget.checkpoints import checkpoint
from fzn_solver.constraints.arguments import Signature
from fzn_solver.constraints.definition import Span
from fzn_solver.model.items import Ref
from fzn_solver.model.model import Model
from fzn_solver.model.normal import NormalModel
from fzn_solver.presolve import (
    cliques,
    congruences,
    differences,
    duplicates,
    equivalences,
    sums,
    views,
)
from fzn_solver.presolve.draft import Draft
from fzn_solver.presolve.normaliser import normalise
from fzn_solver.presolve.ranges import NARROW, assume_ranges, forget_far_bounds, infer_spans
from fzn_solver.standard import Callable, Collection, Iterator, NamedTuple

_MOST_ROUNDS = 4
_WORTH_A_ROUND = 50  # another follows if this one had news for so many constraints


class Rule(NamedTuple):
    name: str
    apply: Callable[[Draft], None]
    is_optional: bool = True
    keeps_all_solutions: bool = True  # or else only an optimal one
    eliminates: bool = False  # variables, on which no constraint can then be added


_REFRESH = Rule("simplified", Draft.refresh, is_optional=False)
# These run in rounds, each on items that are up to date.
_EARLY = (
    Rule("aliases", views.merge_aliases, is_optional=False),
    Rule("views", views.make_affine_views, eliminates=True),
    Rule("equivalences", equivalences.merge_equivalent_literals),
    Rule("dominated", duplicates.merge_parallel_rows),
    Rule("duplicates", duplicates.share_bodies),
    Rule("globals", views.simplify_globals),
    Rule("unused", sums.drop_unused, eliminates=True),
    Rule("sums", sums.substitute_sums, eliminates=True),
)
# These run once, and what they find is followed up by more rounds.
_ALGEBRA = (
    Rule("cycles", differences.close_cycles),
    Rule("chains", differences.spread_bounds),
    Rule("congruences", congruences.solve_equations, eliminates=True),
)
# These run once. From here on no variable departs, so any 0..1 variable can give a literal.
_LATE = (
    Rule("restored", views.restore_views, is_optional=False),
    Rule("tightened", sums.tighten_weights),
    Rule("clauses", sums.make_clauses),
    Rule("cliques", cliques.cover_binary_clauses),
    Rule("atMostOne", sums.make_at_most_ones),
    Rule("allDifferent", cliques.cover_disequations),
    Rule("tests", views.make_tests, is_optional=False),
    Rule("related", duplicates.relate_guards),
)
RULES = (_REFRESH, *_EARLY, *_ALGEBRA, *_LATE)
OPTIONAL_RULES = frozenset(rule.name for rule in RULES if rule.is_optional)
EXACT_RULES = OPTIONAL_RULES & {rule.name for rule in RULES if rule.keeps_all_solutions}
# No constraint that comes later can undo what these have done.
LASTING_RULES = EXACT_RULES - {rule.name for rule in RULES if rule.eliminates}


def prepare(
    read: Model,
    signatures: list[Signature],
    rules: Collection[str] = (),
    keeps_outputs: bool = True,
    reach: int = NARROW,
    kept: Collection[int] = (),
) -> NormalModel:
    """`rules` names the optional ones that are to run. The variables of the solve item stay in the
    engine, with those `kept` and, if asked, the outputs. A missing bound is taken to be `reach`."""
    model = normalise(read, signatures)
    spans = forget_far_bounds(read, infer_spans(read, signatures), reach)
    assume_ranges(model, spans, reach, is_clamped=False)
    return _rewritten(read, model, rules, keeps_outputs, kept)


def prepare_clamped(
    read: Model, signatures: list[Signature], places: list[int], spans: dict[int, Span], reach: int
) -> NormalModel:
    """Only the calls at those places, over domains whose edges stand for all beyond them."""
    model = normalise(read.keeping(places), [signatures[at] for at in places])
    assume_ranges(model, spans, reach, is_clamped=True)
    return _rewritten(read, model, (), keeps_outputs=True)


def _rewritten(
    read: Model,
    model: NormalModel,
    rules: Collection[str],
    keeps_outputs: bool,
    kept: Collection[int] = (),
) -> NormalModel:
    if model.set_variables():
        from fzn_solver.constraints.universes import infer_universes

        model.universes = infer_universes(read)
    draft = Draft(model, [*_named(model.goal), *kept, *(model.shown() if keeps_outputs else ())])
    early, algebra, late = (
        [r for r in part if r.name in rules or not r.is_optional]
        for part in (_EARLY, _ALGEBRA, _LATE)
    )
    _apply_in_rounds(draft, early)
    for rule in algebra:
        before = draft.news
        _apply(draft, rule)
        if draft.news != before:
            _apply_in_rounds(draft, early)
    for rule in late:
        _apply(draft, rule)
    return model


def _apply_in_rounds(draft: Draft, rules: list[Rule]) -> None:
    """Each finds the items up to date, and so does whatever follows."""
    refreshed = -1
    for _ in range(_MOST_ROUNDS):
        before = draft.news
        for rule in rules:
            if refreshed != draft.news:
                refreshed = draft.news
                _apply(draft, _REFRESH)
            _apply(draft, rule)
        if (draft.news - before) * _WORTH_A_ROUND <= draft.model.item_count:
            break
    if refreshed != draft.news:
        _apply(draft, _REFRESH)


def _apply(draft: Draft, rule: Rule) -> None:
    checkpoint()
    draft.rule, before = RULES.index(rule), len(draft)
    rule.apply(draft)
    if changes := len(draft) - before:
        draft.model.counts[rule.name] = draft.model.counts.get(rule.name, 0) + changes


def _named(item: object) -> Iterator[int]:
    """The variables of the solve item."""
    if isinstance(item, Ref):
        yield item.variable
    elif isinstance(item, list | tuple):
        for member in item:
            yield from _named(member)
