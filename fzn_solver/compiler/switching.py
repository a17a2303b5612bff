"""Rewrites MiniZinc so that each iteration of each constraint item holds only under a switch.

`forall (d in DAY) (c)` becomes `forall (d in DAY) (switch -> (c))`, so the compiler can neither
fold a constraint into a domain nor refute the model. The rewriting goes through `forall`, `/\\`,
branches of `if`, `let` without variables, `assert`, and marks such as `redundant_constraint`. It
adds no line, so messages keep their places.
"""

from __future__ import annotations

import re
from collections.abc import Container, Iterator
from itertools import pairwise
from typing import NamedTuple

from fzn_solver.compiler.syntax import File, Tokens, split

MARKER = "mzn_switch_of"  # of a site, the values of its generators and its label, and the switch
NAMER = "mzn_name_of"  # of an item, and what its name comes to if that interpolates
PRELUDE = f"""predicate {NAMER}(int: item, string: name);
predicate {MARKER}(int: site, array [int] of string: values, var bool: switch);
function var bool: mzn_switch(int: site, array [int] of string: values) :: promise_total =
  let {{ var bool: switch; constraint {MARKER}(site, values, switch); }} in switch;
"""
_LOOSER = {"->", "<-", "<->", "\\/", "xor", "let"}  # than a conjunction
_WRAPPERS = {"redundant_constraint", "implied_constraint", "symmetry_breaking_constraint"}
_ESCAPES = {"n": "\n", "t": "\t"}


class Item(NamedTuple):
    name: str | None
    place: str
    text: str
    file: File
    lines: range


class Site(NamedTuple):
    """Where a switch is put. After the values of its `generators` may come a label."""

    item: int
    generators: tuple[str, ...]
    part: str  # its text, unless it is the item's only site


class _Leaf(NamedTuple):
    tokens: Tokens
    generators: tuple[str, ...]
    label: str | None  # a string, as it is spelt


class Switching:
    """The items at the `spared` places are left as they are."""

    def __init__(self, spared: Container[str] = ()) -> None:
        self.items: list[Item] = []
        self.sites: list[Site] = []
        self._spared = spared

    def insertions(self, file: File, tokens: Tokens) -> Iterator[tuple[int, str]]:
        """For one item of the file: texts, and where they go."""
        if tokens[0].text != "constraint":
            return
        is_named = [token.text[0] for token in tokens[1:3]] == [":", '"']
        body = tokens[3:] if is_named else tokens[1:]
        label = tokens[2].text if is_named else _without_annotations(body)[1]
        line = 1 + file.text.count("\n", 0, tokens[0].start)
        place = (
            f"{file.path}:{line}:{tokens[0].start - file.text.rfind(chr(10), 0, tokens[0].start)}"
        )
        if place in self._spared:
            return
        lines = range(line, line + 1 + file.spelling(tokens).count("\n"))
        self.items.append(Item(label and _decoded(label), place, _text(body), file, lines))
        if label and "\\(" in label:
            yield tokens[0].start, f"constraint {NAMER}({len(self.items) - 1}, {label}); "
        leaves = [*_leaves(body, (), None)]
        for leaf in leaves:
            shown = [f"show({name})" for name in leaf.generators]
            shown += [leaf.label] if leaf.label and leaf.label != label else []
            switch = f"mzn_switch({len(self.sites)}, [{', '.join(shown)}])"
            part = _text(leaf.tokens) if len(leaves) > 1 else ""
            self.sites.append(Site(len(self.items) - 1, leaf.generators, part))
            yield leaf.tokens[0].start, f" ({switch} -> ("
            yield leaf.tokens[-1].end, ")) "


def _leaves(tokens: Tokens, generators: tuple[str, ...], label: str | None) -> Iterator[_Leaf]:
    bare, own = _without_annotations(tokens)
    label = own or label
    if (inner := _parts(bare, generators)) is None:
        yield _Leaf(tokens, generators, label)
    for part, names in inner or ():
        yield from _leaves(part, names, label)


def _parts(
    tokens: Tokens, generators: tuple[str, ...]
) -> list[tuple[Tokens, tuple[str, ...]]] | None:
    """What all must hold for the expression to, and the generators around each."""
    depth = tokens[0].depth
    outer = [at for at, token in enumerate(tokens) if token.depth == depth]
    words = [tokens[at].text for at in outer]

    def inside(opener: int) -> Tokens:
        return tokens[outer[opener] + 1 : outer[opener + 1]]

    if words == ["(", ")"] and len(split(inside(0), ",", depth + 1)) == 1:
        return [(inside(0), generators)]
    if words[0] in _WRAPPERS and words[1:] == ["(", ")"]:
        return [(split(inside(1), ",", depth + 1)[0], generators)]
    if words == ["assert", "(", ")"]:
        return [(body, generators) for body in split(inside(1), ",", depth + 1)[2:3] if body]
    if words == ["forall", "(", ")", "(", ")"]:
        return [(inside(3), generators + _names(inside(1)))]
    if words == ["forall", "(", ")"] and (pieces := _comprehension(inside(1))):
        return [(pieces[0], generators + _names(pieces[1]))]
    if words[:4] == ["let", "{", "}", "in"]:
        is_plain = not {"var", "any", "constraint"} & {token.text for token in inside(1)}
        return [(tokens[outer[3] + 1 :], generators)] if is_plain else None
    if words == ["if", "endif"]:
        return [(branch, generators) for branch in _branches(tokens)]
    if "/\\" in words and not _LOOSER & {*words}:
        return [(part, generators) for part in split(tokens, "/\\", depth)]
    return None


def _comprehension(tokens: Tokens) -> list[Tokens] | None:
    """The body and the generators of `[body | generators]` or `[index: body | generators]`."""
    depth = tokens[0].depth if tokens else 0
    if [token.text for token in tokens if token.depth == depth] != ["[", "]"]:
        return None
    pieces = split(tokens[1:-1], "|", depth + 1)
    if len(pieces) != 2 or not all(pieces):
        return None
    return [split(pieces[0], ":", depth + 1)[-1], pieces[1]]


def _branches(tokens: Tokens) -> Iterator[Tokens]:
    depth = tokens[0].depth + 1
    words = ("then", "elseif", "else")
    marks = [at for at, token in enumerate(tokens) if token.depth == depth and token.text in words]
    for start, end in pairwise([*marks, len(tokens) - 1]):
        if tokens[start].text != "elseif":
            yield tokens[start + 1 : end]


def _names(generators: Tokens) -> tuple[str, ...]:
    """Of `i, j in S where ..., k = ...`, those that range over something."""
    names = []
    for piece in split(generators, ",", generators[0].depth):
        if piece and (len(piece) == 1 or piece[1].text == "in") and piece[0].text not in "_(":
            names.append(piece[0].text)
    return tuple(names)


def _without_annotations(tokens: Tokens) -> tuple[Tokens, str | None]:
    """And the string among them, if they apply to the whole expression."""
    head, *annotations = split(tokens, "::", tokens[0].depth)
    if not annotations or not all(map(_is_atom, [head, *annotations])):
        return tokens, None
    return head, next((each[0].text for each in annotations if each[0].text[0] == '"'), None)


def _is_atom(tokens: Tokens) -> bool:
    outer = [token.text for token in tokens if token.depth == tokens[0].depth]
    return bool(outer) and {*outer[1:]} <= {"(", ")"} and outer[0] not in ("not", "-")


def _text(tokens: Tokens) -> str:
    """On one line, and without comments."""
    gaps = [" " * (before.end < after.start) for before, after in pairwise(tokens)]
    return "".join(token.spelling + gap for token, gap in zip(tokens, [*gaps, ""], strict=True))


def _decoded(string: str) -> str:
    return re.sub(r"""\\([nt"'\\])""", lambda match: _ESCAPES.get(match[1], match[1]), string[1:-1])
