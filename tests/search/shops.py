"""Scheduling problems in MiniZinc, each in the several ways in which modellers would write it.

A model is a family's data, one of its spellings and one of its goals. All spellings of a family
have the same schedules. `n` and `m` set the size.
"""

COMMON = """
include "globals.mzn";
int: n; int: m;
set of int: J = 1..n; set of int: M = 1..m;
function int: draw(int: a, int: b, int: lo, int: hi) =
  let { int: x = (a * 7919 + b * 10007 + a * b * 31 + 12345) mod 65521 } in
  lo + ((x * x mod 65521) * (x + 77) mod 65519) mod (hi - lo + 1);
array[J] of int: weight = [draw(j, 901, 1, 4) | j in J];
"""

# Each family defines the horizon `h`, the completions `finish`, and the due dates `due`.
GOALS = {
    "makespan": "solve minimize max(finish);",
    "bounded makespan": """var 0..h: span; constraint forall(j in J)(finish[j] <= span);
        solve minimize span;""",
    "tardiness": "solve minimize sum(j in J)(weight[j] * max(0, finish[j] - due[j]));",
    "bounded tardiness": """array[J] of var 0..h: late;
        constraint forall(j in J)(late[j] >= finish[j] - due[j]);
        solve minimize sum(j in J)(weight[j] * late[j]);""",
    "conditional tardiness": """solve minimize sum(j in J)(
        if finish[j] > due[j] then weight[j] * (finish[j] - due[j]) else 0 endif);""",
    "late jobs": "solve minimize sum(j in J)(weight[j] * (finish[j] > due[j]));",
    "completion": "solve minimize sum(j in J)(weight[j] * finish[j]);",
    "mixture": "solve minimize 5 * max(finish) + sum(j in J)(max(0, finish[j] - due[j]));",
    "just in time": "solve minimize sum(j in J)(weight[j] * abs(finish[j] - 2 * due[j]));",
    "spans": """array[J] of var 0..h: begin; array[J] of var 0..h: extent;
        constraint forall(j in J)(span(begin[j], extent[j], s[j, ..], d[j, ..]));
        solve minimize max(j in J)(begin[j] + extent[j]);""",
    "deviations": """array[J] of var 0..h: early; array[J] of var 0..h: late;
        constraint forall(j in J)(finish[j] + early[j] - late[j] = 2 * due[j]);
        solve minimize sum(early) + 3 * sum(late);""",
    "fines": """array[J] of var bool: fined;
      constraint forall(j in J)(fined[j] \\/ finish[j] <= due[j]);
        solve minimize sum(j in J)(weight[j] * fined[j]);""",
    "unbounded": "var int: span; constraint forall(x in finish)(x <= span); solve minimize span;",
    "any": "solve satisfy;",
}

_SHOP = """
array[J, M] of int: d = array2d(J, M, [draw(j, k, 1, 99) | j in J, k in M]);
int: h = sum(d);
array[J, M] of var 0..h: s;
array[J] of int: due = [13 * sum(d[j, ..]) div 10 + draw(j, 902, 0, 30 * n) | j in J];
"""
_MACHINES = "constraint forall(k in M)(disjunctive(s[.., k], d[.., k]));"
_ROUTES = """
array[J, M] of M: route =
  array2d(J, M, [k | j in J, k in arg_sort([draw(j, 500 + k, 0, 999) | k in M])]);
array[J] of var int: finish = [s[j, route[j, m]] + d[j, route[j, m]] | j in J];
constraint forall(j in J, k in 1..m - 1)(
  s[j, route[j, k]] + d[j, route[j, k]] <= s[j, route[j, k + 1]]);
"""
_FLOW = """
array[J] of var int: finish = [s[j, m] + d[j, m] | j in J];
constraint forall(j in J, k in 1..m - 1)(s[j, k] + d[j, k] <= s[j, k + 1]);
"""
_SHOP_SPELLINGS = {
    "disjunctive": _MACHINES,
    "cumulative": "constraint forall(k in M)(cumulative(s[.., k], d[.., k], [2 | j in J], 3));",
    "pairs": """constraint forall(k in M, i, j in J where i < j)(
        s[i, k] + d[i, k] <= s[j, k] \\/ s[j, k] + d[j, k] <= s[i, k]);""",
    "order literals": """constraint forall(k in M, i, j in J where i < j)(let { var bool: b } in
        (b -> s[i, k] + d[i, k] <= s[j, k]) /\\ (not b -> s[j, k] + d[j, k] <= s[i, k]));""",
    "big M": """constraint forall(k in M, i, j in J where i < j)(let { var 0..1: y } in
        s[i, k] + d[i, k] <= s[j, k] + 2 * h * (1 - y) /\\
          s[j, k] + d[j, k] <= s[i, k] + 2 * h * y);""",
    "ends": """array[J, M] of var 0..2 * h: e;
        constraint forall(j in J, k in M)(e[j, k] = s[j, k] + d[j, k]);
        constraint forall(k in M, i, j in J where i != j)(
          e[i, k] > s[j, k] -> e[j, k] <= s[i, k]);""",
}

# Jobs of `steps` tasks. A task takes time `p` on a machine, or cannot use it if that is 0.
_FLEXIBLE = """
set of int: T = 1..n * steps;
int: h = sum(t in T)(max(p[t, ..]) + 20) div 2 + 200;
array[T] of var 0..h: s; array[T] of var 1..40: d;
array[J] of var int: finish = [s[j * steps] + d[j * steps] | j in J];
array[J] of int: due = [20 * steps + draw(j, 902, 0, 12 * n * steps div m) | j in J];
constraint forall(t in T where t mod steps != 0)(s[t] + d[t] <= s[t + 1]);
array[T] of set of M: able = [{k | k in M where p[t, k] > 0} | t in T];
"""
_MACHINE_VARIABLE = """array[T] of var M: on;
constraint forall(t in T)(on[t] in able[t] /\\ d[t] = p[t, on[t]]);"""
_ASSIGNMENT = """array[T, M] of var 0..1: x;
constraint forall(t in T)(sum(x[t, ..]) = 1 /\\ d[t] = sum(k in M)(p[t, k] * x[t, k]));
constraint forall(t in T, k in M diff able[t])(x[t, k] = 0);"""
_COPIES = """array[T, M] of var opt 0..h: o;
constraint forall(t in T, k in M diff able[t])(absent(o[t, k]));
constraint forall(k in M)(disjunctive(o[.., k], p[.., k]));"""
_ALTERNATIVE = _COPIES + "constraint forall(t in T)(alternative(s[t], d[t], o[t, ..], p[t, ..]));"
_FLEXIBLE_SPELLINGS = {
    "alternative": _ALTERNATIVE,
    "optional": _COPIES
    + """constraint forall(t in T)(sum(k in M)(occurs(o[t, k])) = 1 /\\
        forall(k in able[t])(occurs(o[t, k]) -> o[t, k] = s[t] /\\ d[t] = p[t, k]));""",
    "demands": _MACHINE_VARIABLE
    + "constraint forall(k in M)(cumulative(s, d, [bool2int(on[t] = k) | t in T], 1));",
    "durations": _MACHINE_VARIABLE
    + "constraint forall(k in M)(disjunctive(s, [p[t, k] * (on[t] = k) | t in T]));",
    "where": _MACHINE_VARIABLE
    + "constraint forall(k in M)(disjunctive([s[t] | t in T where on[t] = k], p[.., k]));",
    "options": """array[T] of var M: on; array[T] of var M: option;
        constraint forall(t in T, ks in [able[t]])(option[t] <= card(ks) /\\
          on[t] = [k | k in ks][option[t]] /\\ d[t] = [p[t, k] | k in ks][option[t]]);
        constraint forall(k in M)(cumulative(s, d, [on[t] = k | t in T], 1));""",
    "extrema": _COPIES
    + """constraint forall(t in T)(sum(k in M)(occurs(o[t, k])) = 1 /\\ s[t] = min(o[t, ..]) /\\
        d[t] = sum(k in M)(p[t, k] * occurs(o[t, k])));""",
    "orders": _MACHINE_VARIABLE
    + """constraint forall(a, b in T where a < b)(let { var 0..1: ab; var 0..1: ba } in
        ab + ba = (on[a] = on[b]) /\\
        (ab = 1 -> s[a] + d[a] <= s[b]) /\\ (ba = 1 -> s[b] + d[b] <= s[a]));""",
    "diffn": _MACHINE_VARIABLE + "constraint diffn(s, on, d, [1 | t in T]);",
    "pairs": _MACHINE_VARIABLE
    + """constraint forall(a, b in T where a < b)(
        on[a] = on[b] -> s[a] + d[a] <= s[b] \\/ s[b] + d[b] <= s[a]);""",
    "assignment": _ASSIGNMENT + "constraint forall(k in M)(cumulative(s, p[.., k], x[.., k], 1));",
    "ends": """array[T, M] of var bool: x; array[T] of var 0..h: e;
        constraint forall(t in T)(sum(x[t, ..]) = 1 /\\ d[t] = e[t] - s[t] /\\
          forall(k in M)(x[t, k] -> k in able[t] /\\ e[t] = s[t] + p[t, k]));
        constraint forall(k in M)(cumulative(s, d, x[.., k], 1));""",
    "big M": _ASSIGNMENT
    + """constraint forall(a, b in T where a < b)(let { var 0..1: y } in
        forall(k in able[a] intersect able[b])(
          s[a] + p[a, k] <= s[b] + 2 * h * (3 - y - x[a, k] - x[b, k]) /\\
          s[b] + p[b, k] <= s[a] + 2 * h * (2 + y - x[a, k] - x[b, k])));""",
}
_SETUP_SPELLINGS = {
    "pairs": _MACHINE_VARIABLE
    + """constraint forall(a, b in T where a < b)(on[a] != on[b] \\/
        s[a] + d[a] + setup[a, b] <= s[b] \\/ s[b] + d[b] + setup[b, a] <= s[a]);""",
    "lookup": _MACHINE_VARIABLE
    + """array[M, T, T] of int: on_each = array3d(M, T, T, [x | k in M, x in setup]);
        constraint forall(a, b in T where a != b)(
        on[a] = on[b] /\\ s[a] <= s[b] -> s[a] + d[a] + on_each[on[a], a, b] <= s[b]);""",
    "by machine": _MACHINE_VARIABLE
    + """constraint forall(a, b in T, k in able[a] intersect able[b] where a < b)(
        on[a] = k /\\ on[b] = k ->
        s[a] + p[a, k] + setup[a, b] <= s[b] \\/ s[b] + p[b, k] + setup[b, a] <= s[a]);""",
    "alternative": _ALTERNATIVE
    + """constraint forall(a, b in T, k in able[a] intersect able[b] where a < b)(
        absent(o[a, k]) \\/ absent(o[b, k]) \\/
        deopt(o[a, k]) + p[a, k] + setup[a, b] <= deopt(o[b, k]) \\/
        deopt(o[b, k]) + p[b, k] + setup[b, a] <= deopt(o[a, k]));""",
}

# `m` modes, three renewable resources, and a budget that rules out the quickest modes.
_PROJECT = """
set of int: R = 1..3;
array[J, M] of int: p =
  array2d(J, M, [draw(j, 1, 1, 8) + (k - 1) * draw(j, 2, 1, 3) | j in J, k in M]);
array[J, M, R] of int: need =
  array3d(J, M, R, [draw(j, 10 * k + r, 0, 9) | j in J, k in M, r in R]);
array[J, M] of int: price = array2d(J, M, [(m - k) * draw(j, 3, 1, 5) | j in J, k in M]);
int: h = sum(p[.., m]); int: room = 24; int: money = 2 * sum(price[.., 1]) div 5;
array[J] of var 0..h: s; array[J] of var 1..20: d; array[J, R] of var 0..9: use;
array[J] of var int: finish = [s[j] + d[j] | j in J];
array[J] of int: due = [10 + j div 2 + draw(j, 902, 0, n div 4) | j in J];
constraint forall(j in J, k in 1..2, i in [j - draw(j, 20 + k, 1, 40)] where i > 0)(
  s[i] + d[i] <= s[j]);
"""
_RENEWABLE = "constraint forall(r in R)(cumulative(s, d, use[.., r], room));"
_PROJECT_SPELLINGS = {
    "element": _RENEWABLE
    + """array[J] of var M: mode;
        constraint forall(j in J)(d[j] = p[j, mode[j]] /\\
          forall(r in R)(use[j, r] = need[j, mode[j], r]));
        constraint sum(j in J)(price[j, mode[j]]) <= money;""",
    "table": _RENEWABLE
    + """array[J] of var 0..20: paid; constraint sum(paid) <= money;
        constraint forall(j in J)(table([d[j], paid[j]] ++ use[j, ..],
          array2d(M, 1..5, [v | k in M, v in [p[j, k], price[j, k]] ++ need[j, k, ..]])));""",
    "assignment": _RENEWABLE
    + """array[J, M] of var bool: x;
        constraint forall(j in J)(sum(x[j, ..]) = 1 /\\ d[j] = sum(k in M)(p[j, k] * x[j, k]) /\\
          forall(r in R)(use[j, r] = sum(k in M)(need[j, k, r] * x[j, k])));
        constraint sum(j in J, k in M)(price[j, k] * x[j, k]) <= money;""",
    "alternative": """array[J, M] of var opt 0..h: o;
        constraint forall(j in J)(alternative(s[j], d[j], o[j, ..], p[j, ..]));
        constraint forall(r in R)(
          cumulative(array1d(o), array1d(p), array1d(need[.., .., r]), room));
        constraint forall(x in use)(x = 0) /\\
          sum(j in J, k in M)(price[j, k] * occurs(o[j, k])) <= money;""",
}

FAMILIES = {
    "job shop": (_SHOP + _ROUTES, _SHOP_SPELLINGS),
    "flow shop": (_SHOP + _FLOW, _SHOP_SPELLINGS),
    "open shop": (
        _SHOP
        + """array[J] of var int: finish = [max(k in M)(s[j, k] + d[j, k]) | j in J];
        constraint forall(j in J)(disjunctive(s[j, ..], d[j, ..]));""",
        _SHOP_SPELLINGS,
    ),
    "flexible shop": (
        """int: steps = m; array[T, M] of int: p = array2d(T, M, [
        if k = draw(t, 0, 1, m) \\/ draw(t, 100 + k, 1, m) <= 2 then draw(t, k, 5, 40) else 0 endif
        | t in T, k in M]);"""
        + _FLEXIBLE,
        _FLEXIBLE_SPELLINGS,
    ),
    "parallel machines": (
        """int: steps = 1;
          array[T, M] of int: p = array2d(T, M, [draw(t, k, 5, 40) | t in T, k in M]);
        array[T, T] of int: setup = array2d(T, T, [draw(a, 1000 + b, 1, 15) | a, b in T]);"""
        + _FLEXIBLE,
        _SETUP_SPELLINGS,
    ),
    "project": (_PROJECT, _PROJECT_SPELLINGS),
}

# By name, the family to which each applies, and the constraint.
SIDES = {
    "releases": ("job shop", "constraint forall(j in J)(s[j, route[j, 1]] >= 20 * j);"),
    "deadlines": (
        "job shop",
        "constraint forall(j in J where j mod 3 = 0)(finish[j] <= due[j] + 15 * n);",
    ),
    "no wait": (
        "flow shop",
        "constraint forall(j in J, k in 1..m - 1)(s[j, k + 1] = s[j, k] + d[j, k]);",
    ),
    "short waits": (
        "job shop",
        """constraint forall(j in J, k in 1..m - 1)(
        s[j, route[j, k + 1]] <= s[j, route[j, k]] + d[j, route[j, k]] + 60);""",
    ),
    "breaks": (
        "job shop",
        """constraint forall(j in J, k in M, b in 1..n div 2)(
        s[j, k] + d[j, k] <= 300 * b \\/ s[j, k] >= 300 * b + 30);""",
    ),
    "shifts": ("job shop", "constraint forall(j in J, k in M)(s[j, k] mod 400 + d[j, k] <= 360);"),
    "grid": ("job shop", "constraint forall(x in s)(x mod 5 = 0);"),
    "same order": (
        "flow shop",
        """constraint forall(i, j in J, k in 2..m where i < j)(
          s[i, 1] < s[j, 1] <-> s[i, k] < s[j, k]);""",
    ),
    "distinct starts": ("project", "constraint all_different([s[j] | j in J where j mod 2 = 0]);"),
    "transport": (
        "flexible shop",
        """array[M, M] of int: way = array2d(M, M, [2 * abs(a - b) | a, b in M]);
        constraint forall(t in T where t mod steps != 0)(
          s[t] + d[t] + way[on[t], on[t + 1]] <= s[t + 1]);""",
    ),
    "pauses by machine": (
        "flexible shop",
        """array[M] of int: stop = [20 * k | k in M];
        constraint forall(t in T)(s[t] + d[t] <= stop[on[t]] \\/ s[t] >= stop[on[t]] + 15);""",
    ),
    "maintenance": (
        "flexible shop",
        """array[M] of var 30..90: stop;
        constraint forall(t in T, k in able[t])(
          on[t] = k -> s[t] + d[t] <= stop[k] \\/ stop[k] + 15 <= s[t]);""",
    ),
    "one line": (
        "flexible shop",
        "constraint forall(t in T where t mod steps = 1)(on[t] != on[t + 1]);",
    ),
    "tariff": (
        "job shop",
        """array[0..h] of 0..1: is_open = array1d(0..h, [t mod 170 < 120 | t in 0..h]);
        constraint forall(j in J)(is_open[s[j, 1]] = 1);""",
    ),
    "days": (
        "job shop",
        "constraint forall(j in J, k in M)(s[j, k] div 200 = (s[j, k] + d[j, k] - 1) div 200);",
    ),
    "quota": ("flexible shop", "constraint forall(k in M)(count(on, k) <= n + 1);"),
    "crew": ("flexible shop", "constraint cumulative(s, d, [1 + t mod 3 | t in T], 3 * m div 2);"),
    "sum of starts": (
        "job shop",
        "constraint forall(j in 2..n)((s[j, 1] + s[j - 1, 2]) mod 3 != 0);",
    ),
}


def model(family, spelling, goal, n, m, side=None):
    data, spellings = FAMILIES[family]
    parts = [COMMON, f"n = {n}; m = {m};", data, spellings[spelling], GOALS[goal]]
    return "\n".join(parts + ([SIDES[side][1]] if side else []))
