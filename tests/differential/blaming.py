"""The one excuse for a fault: MiniZinc commits it on the same assignment, without pysolver.

The model is flattened on the standard library alone. With its variables fixed, that FlatZinc is
then evaluated by the tests or, if they cannot, by Gecode.
"""

from functools import cache

from differential import exact, solving
from differential.expressions import OPERATORS, Call, kind_of, parts, value_of, walk, with_parts
from differential.flattening import Refusal, pinned
from differential.includes import needs_our_library
from differential.vocabulary.users import PORTABLE


def _needs_mznlib(node):
    return isinstance(node, Call) and needs_our_library(OPERATORS[node.name].template)


class Blame:
    """For the faults of one case."""

    def __init__(self, compiler, case, route):
        self._compiler, self._case = compiler, case._replace(searches=())
        self._routes = ("together", "alone") if route == "together" else ("alone",)
        self._flatten = cache(self._flattened)

    def is_the_compilers(self, fault):
        if fault.kind == "no FlatZinc":
            return self._is_refused_alike(fault.detail)
        if fault.kind == "false solution":
            return self._admits_the_false(fault.row)
        if fault.kind in ("lost solution", "false objective"):
            return self._refutes_the_true(fault.row)
        return False

    def _is_refused_alike(self, message):
        everything = tuple(range(len(self._case.constraints)))
        pieces = [(everything, True), *[((at,), False) for at in everything]]
        if any(self._flatten(*piece, "alone") == Refusal(message) for piece in pieces):
            return True
        if any(self._is_refused(case, message) for case in self._without_globals()):
            return True
        # The standard library has no `_imp` comparisons, so their operands are tried in another.
        compared = [
            self._case._replace(
                constraints=(Call("le", call.args[:2]),), goal="satisfy", objective=None
            )
            for call in self._case.constraints
            if isinstance(call, Call)
            and call.name.startswith("int_")
            and call.name.endswith("_imp")
        ]
        blames = [Blame(self._compiler, case, "alone") for case in compared]
        return any(blame._is_refused_alike(message) for blame in blames)

    def _is_refused(self, case, message):
        return self._compiler.flatten([case], "alone", for_peer=True)[0] == Refusal(message)

    def _without_globals(self):
        """The standard library may refuse a global first, or lack it. So these are the model with
        a Boolean for each global, and then each operand that went with one."""
        everything = tuple(range(len(self._case.constraints)))
        case, stand_ins = self._standard(everything, False, self._is_global)
        yield case
        for call in stand_ins:
            for node in walk(call):
                if isinstance(node, Call) and not any(map(self._is_global, walk(node))):
                    if kind_of(node) in ("int", "bool"):
                        test = Call("le", (node, 0)) if kind_of(node) == "int" else node
                        yield case._replace(constraints=(Call("or", (stand_ins[call], test)),))

    def _is_global(self, node):
        if not isinstance(node, Call) or kind_of(node) != "bool":
            return False
        template = OPERATORS[node.name].template
        return needs_our_library(template) or self._compiler.standard.has_global_in(template)

    def _admits_the_false(self, row):
        """The whole model does, or else each constraint that the row breaks."""
        case = self._case
        values = dict(zip(case.domains, row, strict=True))
        if any(values[name] not in case.values_of(name) for name in values):
            return False
        everything = tuple(range(len(case.constraints)))
        broken = [at for at in everything if not value_of(case.constraints[at], values)]
        return True in self._verdicts(everything, False, values) or all(
            True in self._verdicts((at,), False, values) for at in broken
        )

    def _refutes_the_true(self, row):
        """The row with its true objective, in the whole model or in one constraint."""
        values = dict(zip(self._case.domains, row, strict=True))
        everything = tuple(range(len(self._case.constraints)))
        return False in self._verdicts(everything, True, values) or any(
            False in self._verdicts((at,), False, values) for at in everything
        )

    def _verdicts(self, kept, has_objective, values):
        case, stand_ins = self._standard(kept, has_objective)
        values = values | {name: value_of(call, values) for call, name in stand_ins.items()}
        row = [values[name] for name in case.domains]
        for route in self._routes:
            if not isinstance(flatzinc := self._flatten(kept, has_objective, route), Refusal):
                yield _is_satisfiable(pinned(flatzinc, case, row))

    def _flattened(self, kept, has_objective, route):
        case, _ = self._standard(kept, has_objective)
        return self._compiler.flatten([case], route, for_peer=True)[0]

    def _standard(self, kept, has_objective, is_replaced=_needs_mznlib):
        """With only the constraints kept, and a new Boolean for each call that is replaced."""
        case, stand_ins = self._case, {}

        def replaced(node):
            if isinstance(node, Call) and node.name in PORTABLE:
                node = node._replace(name=PORTABLE[node.name])
            if is_replaced(node):
                return stand_ins.setdefault(node, f"b_{len(stand_ins)}")
            return with_parts(node, map(replaced, parts(node))) if parts(node) else node

        constraints = tuple([replaced(case.constraints[at]) for at in kept])
        objective = replaced(case.objective) if has_objective else 0
        planted = {name: value_of(call, case.witness) for call, name in stand_ins.items()}
        return case._replace(
            domains=dict(sorted((case.domains | dict.fromkeys(planted, (False, True))).items())),
            witness=case.witness | planted,
            constraints=constraints,
            goal=case.goal if has_objective else "satisfy",
            objective=objective,
            files=tuple([file for file in case.files if file != "pysolver.mzn"]),
        ), stand_ins


def _is_satisfiable(flatzinc):
    """None if neither can say."""
    try:
        return exact.is_satisfiable(exact.read(flatzinc))
    except exact.Unknown:
        answer = solving.by_gecode(flatzinc) if solving.GECODE else solving.Answer()
        return bool(answer.rows) if answer.is_complete else None
