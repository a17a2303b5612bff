"""A link over two pipes that never block."""

from __future__ import annotations

import marshal  # both ends are the same Python, and pickle would add 5 ms to the start
import os
import sys
from collections.abc import Callable

from fzn_solver.parallel.messages import Message

_HEADER = 8  # bytes that give a message's length
_CHUNK = 1 << 16
_CAPACITY = 1 << 20  # of a pipe where it can be set, of one `receive`, and of an easy backlog


class PipeLink:
    """It owns the two descriptors."""

    def __init__(
        self, reading: int, writing: int, on_close: Callable[[], None] = lambda: None
    ) -> None:
        self._reading = reading
        self._writing = writing
        self._on_close = on_close
        self._arrived = bytearray()
        self._unsent = bytearray()
        self.is_closed = False
        os.set_blocking(reading, False)
        os.set_blocking(writing, False)
        widen(writing)

    @property
    def is_congested(self) -> bool:
        return len(self._unsent) > _CAPACITY

    def send(self, message: Message) -> None:
        if not self.is_closed:
            body = marshal.dumps(message)
            self._unsent += len(body).to_bytes(_HEADER)
            self._unsent += body
            self._flush()

    def receive(self) -> list[Message]:
        if self.is_closed:
            return []
        self._flush()
        self._read()
        arrived, messages = self._arrived, []
        while len(arrived) >= (end := _HEADER + int.from_bytes(arrived[:_HEADER])):
            messages.append(marshal.loads(arrived[_HEADER:end]))
            del arrived[:end]
        return messages

    def close(self) -> None:
        if not self.is_closed:
            self.is_closed = True
            self._on_close()
            os.close(self._reading)
            os.close(self._writing)

    def _flush(self) -> None:
        try:
            while self._unsent:
                del self._unsent[: os.write(self._writing, self._unsent)]
        except BlockingIOError:
            pass
        except OSError:  # the reader is gone, but its last messages may still be waiting
            self._unsent.clear()

    def _read(self) -> None:
        for _ in range(_CAPACITY // _CHUNK):
            try:
                chunk = os.read(self._reading, _CHUNK)
            except BlockingIOError:
                return
            if not chunk:
                self.close()
                return
            self._arrived += chunk


def widen(pipe: int) -> None:
    """Each side looks only between slices of search, so the pipe's size limits the rate."""
    if sys.platform == "linux":
        import fcntl

        try:
            fcntl.fcntl(pipe, fcntl.F_SETPIPE_SZ, _CAPACITY)
        except OSError:
            pass
