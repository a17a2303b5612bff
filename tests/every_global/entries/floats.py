"""Piecewise linear functions and neural nets. The sample points are exact in doubles."""

from itertools import pairwise
from math import exp, isclose, log1p

from every_global.cases import Text, real
from every_global.entries.family import Family

CASES = Family()
add = CASES.add


def is_on_a_segment(x, y, lefts, rights, starts, ends):
    return any(
        left <= x <= right and (y - start) * (right - left) == (x - left) * (end - start)
        for left, right, start, end in zip(lefts, rights, starts, ends, strict=True)
    )


def is_on_the_line(x, y, xs, ys):
    return is_on_a_segment(x, y, *zip(*pairwise(xs), strict=True), *zip(*pairwise(ys), strict=True))


X, Y = real(-2, -1, 0, 0.5, 1, 2, 3, 4), real(-1, 0, 0.5, 1, 2, 3)
add("piecewise_linear", is_on_the_line, X, Y, [-1.0, 1.0, 3.0], [2.0, 0.0, 1.0])
add(
    "piecewise_linear",
    is_on_a_segment,
    X,
    Y,
    [-1.0, 0.0, 2.0],
    [0.0, 1.0, 3.0],
    [2.0, 0.0, 3.0],
    [1.0, 1.0, -1.0],
)

ACTIVATIONS = {
    "NT_RELU": lambda x: max(x, 0),
    "NT_STEP": lambda x: float(x >= 0),
    "NT_LINEAR": lambda x: x,
    "NT_SOFTPLUS": lambda x: log1p(exp(x)) if x < 40 else x,
}


def computes(inputs, sources, outputs, sinks, biases, weights, parents, firsts, kind=None):
    activation = ACTIVATIONS[kind.text if kind else "NT_RELU"]
    given = dict(zip(sources, inputs, strict=True))

    def value(node):
        if node in given:
            return given[node]
        edges = range(firsts[node - 1] - 1, [*firsts, len(weights) + 1][node] - 1)
        return activation(biases[node - 1] + sum(weights[e] * value(parents[e]) for e in edges))

    return all(isclose(value(node), y) for node, y in zip(sinks, outputs, strict=True))


# Two inputs, two hidden neurons and an output; the second net numbers its output first.
NETS = [
    (
        (1, 2),
        (5,),
        (0.0, 0.0, 0.5, -1.0, -0.5),
        (1.0, -1.0, 0.5, 2.0, 1.0, -0.5),
        (1, 2, 1, 2, 3, 4),
        (1, 1, 1, 3, 5),
    ),
    (
        (2, 3),
        (1,),
        (-0.5, 0.0, 0.0, 0.5, -1.0),
        (1.0, -0.5, 1.0, -1.0, 0.5, 2.0),
        (4, 5, 2, 3, 2, 3),
        (1, 3, 3, 3, 5),
    ),
]
INPUTS = real(-1, 0, 1), real(-0.5, 0, 1)
for sources, sinks, *net in NETS:
    output = real(-0.5, 0, 0.5, 1, 1.25)
    add("neural_net", computes, INPUTS, sources, (output,), sinks, *net)
    for name in ("NT_RELU", "NT_STEP", "NT_LINEAR"):
        kind = Text("NEURON_TYPE", name)
        add("neural_net", computes, INPUTS, sources, (output,), sinks, *net, kind)
add(
    "neural_net",
    computes,
    *(INPUTS, (1, 2), (real(0, log1p(1), 1, log1p(exp(2))),), (3,)),
    *((0.0, 0.0, 1.0), (1.0, -2.0), (1, 2), (1, 1, 1), Text("NEURON_TYPE", "NT_SOFTPLUS")),
    is_rounded=True,
)
# exp(1000) is no double.
add(
    "neural_net",
    computes,
    *((real(-1, 1000), real(0, 1)), (1, 2), (real(1, log1p(1), 999, 1001),), (3,)),
    *((0.0, 0.0, 1.0), (1.0, -2.0), (1, 2), (1, 1, 1), Text("NEURON_TYPE", "NT_SOFTPLUS")),
    is_rounded=True,
)
