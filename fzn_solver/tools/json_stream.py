"""An explanation as the messages of MiniZinc's `--json-stream`, which its IDE reads.

The IDE shows the place of a traced expression as a link, and its message as plain text.
"""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator

from fzn_solver.model.culprits import Culprit
from fzn_solver.model.printing import printable


def messages(lines: Iterable[str], culprits: Iterable[Culprit]) -> Iterator[dict[str, object]]:
    """A line that starts with the place of a culprit gets a link instead. The indented lines
    after it have the same one, which the IDE does not repeat."""
    places = {f"{printable(culprit.place)}: ": culprit.place for culprit in culprits}
    place = None
    for line in lines:
        start = next(filter(line.startswith, places), "")
        place = places.get(start, place if line.startswith(" ") else None)
        if place:
            traced = {"message": line.removeprefix(start), "location": _location(place)}
            yield {"type": "trace", "section": "trace_exp", "message": traced}
        else:
            yield {"type": "trace", "section": "default", "message": f"{line}\n"}


def _location(place: str) -> dict[str, object]:
    file, line, column = place.rsplit(":", 2)
    return {
        "filename": os.path.abspath(file),
        "firstLine": int(line),
        "firstColumn": int(column),
        "lastLine": int(line),
        "lastColumn": int(column),
    }
