"""Writes graph problems of 30 to 300 nodes into a folder, for `pysolver bench`.

python benchmarks/graphs.py FOLDER [SEED]
"""

import math
import random
import sys
from pathlib import Path

SIZES = (30, 100, 300)
_DECLARATIONS = """include "globals.mzn";
int: N; int: E;
array [1..E] of 1..N: from; array [1..E] of 1..N: to;
array [1..E] of int: length_of; array [1..E] of int: toll;
array [1..N] of int: prize;
set of 1..N: terminals;
array [1..N] of var bool: ns; array [1..E] of var bool: es;
var 0..sum(length_of): cost;
"""
_TERMINALS = "constraint forall (n in terminals) (ns[n]);\n"
_COST = "constraint cost = sum (e in 1..E) (length_of[e] * es[e]);\n"
_CHEAPEST = "solve minimize cost;\n"
_RICHEST = "solve maximize sum (n in 1..N) (prize[n] * ns[n]);\n"

UNDIRECTED = {
    "steiner": f"constraint steiner(N, E, from, to, length_of, ns, es, cost);\n{_TERMINALS}"
    + _CHEAPEST,
    "narrow-spanning-tree": """
constraint weighted_spanning_tree(N, E, from, to, length_of, es, cost);
constraint forall (n in 1..N) (ns[n]);
constraint forall (n in 1..N) (
  sum (e in 1..E where n in {from[e], to[e]}) (es[e]) <= 2 + (n in terminals));
"""
    + _CHEAPEST,
    "prize-tree": f"constraint tree(N, E, from, to, 1, ns, es);\n{_COST}"
    "solve maximize sum (n in 1..N) (prize[n] * ns[n]) - cost;\n",
    "heavy-region": """constraint connected(from, to, ns, es);
constraint cost = 0 /\\ sum(ns) <= N div 4;
solve maximize sum (n in 1..N) ((prize[n] - 70) * ns[n]);
""",
    "backbone": """constraint connected(from, to, ns, es) /\\ cost = sum(ns);
constraint forall (n in 1..N) (
  exists (e in 1..E where n in {from[e], to[e]}) (ns[from[e]] \\/ ns[to[e]]));
"""
    + _CHEAPEST,
    "path-with-stops": "constraint bounded_path(N, E, from, to, length_of, 1, N, ns, es, cost);\n"
    + _TERMINALS
    + _CHEAPEST,
    "orienteering": f"constraint path(N, E, from, to, 1, N, ns, es) /\\ cost <= 2500;\n{_COST}"
    + _RICHEST,
}
DIRECTED = {
    "directed-steiner": "constraint dsteiner(N, E, from, to, length_of, 1, ns, es, cost);\n"
    + _TERMINALS
    + _CHEAPEST,
    "path-on-a-budget": """constraint bounded_dpath(N, E, from, to, length_of, 1, N, ns, es, cost);
constraint sum (e in 1..E) (toll[e] * es[e]) <= 35 * ceil(sqrt(N));
"""
    + _CHEAPEST,
    "feedback-arcs": """constraint dag(from, to, ns, es) /\\ forall (n in 1..N) (ns[n]);
constraint cost = sum (e in 1..E) ((1 + length_of[e] div 20) * (1 - es[e]));
"""
    + _CHEAPEST,
    "broadcast": f"constraint dreachable(N, E, from, to, 1, ns, es);\n{_TERMINALS}{_COST}"
    + _CHEAPEST,
    "fixed-charge-flow": """array [1..E] of var 0..2 * card(terminals): flow;
constraint network_flow(
  array2d(1..E, 1..2, [if side = 1 then from[e] else to[e] endif | e in 1..E, side in 1..2]),
  [3 * ((n = 1) * card(terminals) - (n in terminals)) | n in 1..N], flow);
constraint forall (e in 1..E) (flow[e] > 0 -> es[e]) /\\ forall (n in 1..N) (ns[n]);
"""
    + _COST
    + _CHEAPEST,
}


def data(draw, count, is_directed):
    """Points in a square, each joined to its nearest few. The first and the last are far apart."""
    points = sorted([(draw.uniform(0, 1000), draw.uniform(0, 1000)) for _ in range(count)], key=sum)
    edges = set()
    for one, here in enumerate(points):
        nearest = sorted(range(count), key=lambda other: math.dist(here, points[other]))[1:]
        earlier = [other for other in nearest if other < one]
        edges |= {(min(one, other), max(one, other)) for other in nearest[:4] + earlier[:2]}
    arcs = sorted(edges) + [edge[::-1] for edge in sorted(edges)] * is_directed
    lengths = [
        math.dist(points[tail], points[head]) * draw.uniform(0.7, 1.3) for tail, head in arcs
    ]
    values = {
        "N": count,
        "E": len(arcs),
        "from": [tail + 1 for tail, _ in arcs],
        "to": [head + 1 for _, head in arcs],
        "length_of": [math.ceil(length) for length in lengths],
        "toll": [draw.randint(1, 60) for _ in arcs],
        "prize": [draw.randint(0, 100) for _ in points],
        "terminals": set(draw.sample(range(2, count), math.isqrt(count))),
    }
    return "".join(f"{name} = {value};\n" for name, value in values.items())


def main(folder, seed="0"):
    for name, text in (UNDIRECTED | DIRECTED).items():
        home = Path(folder, name)
        home.mkdir(parents=True, exist_ok=True)
        (home / "model.mzn").write_text(_DECLARATIONS + text)
        for count in SIZES:
            draw = random.Random(f"{seed}/{name}/{count}")
            (home / f"{count}.dzn").write_text(data(draw, count, name in DIRECTED))


if __name__ == "__main__":
    main(*sys.argv[1:])
