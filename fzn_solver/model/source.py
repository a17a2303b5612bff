"""The text that a model came from, for messages that name a place in it."""

from __future__ import annotations

from collections.abc import Callable

from fzn_solver.budget.steps import spend
from fzn_solver.model.items import InputError


class Source:
    """Offsets count the bytes that `load` returns; it returns None if the text is gone.

    The text is loaded only when a message needs it, so a large file costs no memory.
    """

    def __init__(self, name: str, load: Callable[[], bytes | None] = lambda: None) -> None:
        self.name = name
        self._load = load
        self._text: bytes | None = None

    def text(self) -> bytes | None:
        if self._text is None:
            self._text = self._load()
        return self._text

    def place(self, offset: int) -> str:
        """`FILE:LINE:COLUMN`, or only `FILE` if the text is gone."""
        text = self.text()
        if text is None:
            return self.name
        breaks = text.count(b"\n", 0, offset) + text.count(b"\r", 0, offset)
        line = 1 + breaks - text.count(b"\r\n", 0, offset)
        start = 1 + max(text.rfind(b"\n", 0, offset), text.rfind(b"\r", 0, offset))
        return f"{self.name}:{line}:{1 + len(characters(text[start:offset]))}"

    def error(self, offset: int, message: str) -> InputError:
        return InputError(f"{self.place(offset)}: {message}")

    def name_at(self, offset: int) -> str | None:
        text = self.text()
        if text is None:
            return None
        if text.startswith(b"'", offset):
            return characters(text[offset : text.find(b"'", offset + 1) + 1])
        end = offset
        while end < len(text) and (text[end] > 127 or text[end] in _NAME_BYTES):
            spend(10)
            end += 1
        return characters(text[offset:end])


_NAME_BYTES = b"0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ_abcdefghijklmnopqrstuvwxyz"


def characters(text: bytes) -> str:
    """Reads UTF-8, or else Latin-1."""
    try:
        return text.decode()
    except UnicodeDecodeError:
        return text.decode("latin-1")
