"""From a seed to a case."""

from differential import unbinding
from differential.cases import Case, Search, Trial
from differential.drawing import Draw
from differential.expressions import Array, Call, function
from differential.reals import draw_reals
from differential.unbounded import draw_unbounded
from differential.written import Writer

LARGE_EVERY = 30
LINEAR_EVERY = 90  # these large ones are only sums, which suits the tactics that read rows
TOUR_EVERY = 60  # and the rest of these are tours, under constraints of any kind
_WRITTEN = {1: draw_unbounded, 5: draw_reals}  # by the seed modulo 8
_CRITERIA = """input_order first_fail anti_first_fail smallest largest occurrence most_constrained
    max_regret dom_w_deg impact""".split()
_CHOICES = """indomain indomain_min indomain_max indomain_middle indomain_median indomain_random
    indomain_split indomain_reverse_split indomain_split_random indomain_interval outdomain_min
    outdomain_max outdomain_median outdomain_random""".split()
_RESTARTS = (
    "restart_none",
    "restart_constant(1)",
    "restart_constant(3)",
    "restart_linear(1)",
    "restart_luby(1)",
    "restart_geometric(1.5, 2)",
)


def draw_written(seed):
    """None if the seed is one of a MiniZinc model."""
    if draw := _WRITTEN.get(seed % 8):
        d = Writer(f"trials {seed}")
        trials = [_trial(d, is_large=False)._replace(check_reasons=False) for _ in range(2)]
        return draw(seed)._replace(trials=tuple(trials))
    return None


def draw_case(seed, is_recent):
    """The case and, unless it is large, its solutions. `is_recent` admits what 2.6.4 lacks."""
    if seed % LARGE_EVERY == 0:
        d = Draw(seed, "large", is_recent)
        case, solutions = _large(d, seed), None
    else:
        d = Draw(seed, "huge" if seed % 7 == 0 else "small", is_recent)
        case, solutions = _small(d, seed)
    is_suited = seed % LINEAR_EVERY == 0 or seed % TOUR_EVERY == 0
    if case.goal == "satisfy" and (d.is_large or d.chance(0.4)):
        case = case._replace(goal=d.choice(("minimize", "maximize")), objective=_objective(d))
    trials = [_trial(d, d.is_large) for _ in range(3 if d.is_large else 2)]
    if is_suited:
        trials = [each._replace(free_search=True, learning=True, is_eager=True) for each in trials]
    elif not d.is_large and d.chance(0.3):
        way = d.choice(unbinding.PLAIN + unbinding.HIDDEN)
        trials.append(_trial(d, is_large=False)._replace(unbinding=way, check_reasons=False))
    return case._replace(searches=tuple(_searches(d, case)), trials=tuple(trials)), solutions


def _case(d, seed, constraints):
    d.room = 0
    return Case(seed, dict(sorted(d.domains.items())), d.planted, tuple(constraints))


def _small(d, seed):
    constraints = [d.constraint()]
    while len(d.domains) < 2 or (d.room >= 4 and len(constraints) < 4):
        constraints.append(d.constraint())
    case = _case(d, seed, constraints)
    solutions = case.solutions()
    wanted = d.choice((0, 2, 8, 20, 20, 40, 40, 80))
    for _ in range(5):
        if len(solutions) <= wanted:
            break
        # Only a constraint that the planted solution breaks can remove the last one.
        constraint = d.constraint(wanted > 0 or len(solutions) > 6)
        test = function(case.domains, constraint)
        if len(kept := [row for row in solutions if test(*row)]) < len(solutions):
            constraints.append(constraint)
            solutions = kept
    return case._replace(constraints=tuple(constraints)), solutions


def _tour(d, seed):
    nodes = range(1, d.randint(6, 9))
    ring = d.sample(nodes, len(nodes))
    names = tuple([f"x{node - 1}" for node in nodes])
    for node, successor in zip(ring, ring[1:] + ring[:1], strict=True):
        d.domains[names[node - 1]], d.planted[names[node - 1]] = tuple(nodes), successor
    constraints = [Call("circuit", (Array(names, is_keyed=True),))]
    constraints += [d.constraint() for _ in range(d.randint(0, 2))]
    rows = [Array(tuple(d.numbers(len(nodes), 1, 50)), is_keyed=True) for _ in nodes]
    legs = [Call("element_par_int", leg) for leg in zip(rows, names, strict=True)]
    length = Call("sum", (Array(tuple(legs)),))
    return _case(d, seed, constraints)._replace(is_large=True, goal="minimize", objective=length)


def _large(d, seed):
    if seed % TOUR_EVERY == 0 and seed % LINEAR_EVERY:
        return _tour(d, seed)
    constraints = []
    if seed % LINEAR_EVERY == 0:
        for value in d.choices(d.pool, k=12):
            d.new_integer(value)
    else:
        while len(d.domains) < 10 and len(constraints) < 30:
            constraints.append(d.constraint())
        constraints += [d.constraint() for _ in range(d.randint(1, 4))]
    # Dense sums are what makes an optimum take conflicts to prove.
    names = [name for name in d.domains if name[0] == "x"]
    for _ in range(d.randint(2, 4) if names else 0):
        terms = [Call("times", (d.randint(-9, 9), name)) for name in names if d.chance(0.7)]
        total = Call("sum", (Array((0, *terms)),))
        constraints.append(Call(d.choice(("le", "ge", "eq")), (total, d.value_of(total))))
    return _case(d, seed, constraints)._replace(is_large=True)


def _objective(d):
    d.depth, d.fuel = 1, 4
    names = [name for name in d.domains if name[0] == "x"]
    terms = [Call("times", (d.coefficient(), name)) for name in names if d.chance(0.85)]
    terms += [Call("bool2int", (d.formula(),)) for _ in range(d.choice((0, 0, 1, 3)))]
    terms += [Call("card", (name,)) for name in d.domains if name[0] == "s"]
    options = [Call("sum", (Array((0, *terms)),))]
    if not d.is_large:
        options += [options[0], d.total(), d.leaf()]
    options = [each for each in options if d.can_flatten(each)]
    return d.choice(options) if options else d.leaf()


def _searches(d, case):
    def some(letter):
        names = [name for name in case.domains if name[0] == letter]
        return tuple(d.sample(names, d.randint(1, len(names)))) if names else ()

    phases = {}
    for letter in d.choices("xxxbs", k=d.choice((0, 1, 2, 3))):
        kind = {"x": "int", "b": "bool", "s": "set"}[letter]
        if names := some(letter):
            phases[f"{kind}_search({{}}, {d.choice(_CRITERIA)}, {d.choice(_CHOICES)})"] = names
    if len(phases) > 1 and d.chance(0.3) and (names := some("x")):
        selectors = tuple(d.choices(names, k=len(phases)))
        template = f"priority_search({{}}, [{', '.join(phases)}], {d.choice(_CRITERIA)}, complete)"
        yield Search(template, (selectors, *phases.values()))
    elif phases:
        template = f"seq_search([{', '.join(phases)}])" if len(phases) > 1 else next(iter(phases))
        yield Search(template, tuple(phases.values()))
    if d.chance(0.25):
        yield Search(d.choice(_RESTARTS))
    if d.chance(0.2) and (names := some(d.choice("xxbs"))):
        values = tuple([d.choice(case.values_of(name)) for name in names])
        yield Search("warm_start({}, {})", (names, values))
    if d.chance(0.15) and (names := some("x")):
        yield Search(f"relax_and_reconstruct({{}}, {d.choice((0, 30, 70, 100))})", (names,))


def _trial(d, is_large):
    is_free = d.chance(0.45)
    return Trial(
        presolve=d.chance(0.55),
        free_search=is_free,
        workers=2 if d.chance(0.15 if is_large else 0.03) else 1,
        learning=d.chance(0.85),
        check_reasons=d.chance(0.03 if is_large else 0.05),
        seed=d.randrange(1000),
        first_only=d.chance(0.15),
        restarts=d.choice((0, 0, 0, 0, 1, 2, 10)),
        capacity=d.choice((0, 0, 0, 1, 4)),
        is_eager=is_free and d.chance(0.6),
    )
