"""What can be wrong with a text, before the reader has turned its offset into a line."""

from __future__ import annotations

# Brackets of any kind within one item.
MAX_NESTING = 200


class Fault(Exception):
    def __init__(self, offset: int, message: str) -> None:
        super().__init__(message)
        self.offset = offset
        self.message = message


class UnknownName(Fault):
    """Not yet an error: a later item may declare the name."""
