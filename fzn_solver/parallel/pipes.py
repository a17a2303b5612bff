"""A link over two pipes that never block."""

from __future__ import annotations

import marshal  # both ends are the same Python, and pickle would add 5 ms to the start
import os
from collections.abc import Callable

from fzn_solver.parallel.messages import Message
from fzn_solver.system import host

_HEADER = 8  # bytes that give a message's length
_CHUNK = 1 << 16
# Of a pipe where it can be set, of one `receive`, and of an easy backlog. Each side looks only
# between slices of search, so this limits the rate.
CAPACITY = 1 << 20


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
        host.unblock(reading, writing)
        host.widen(writing, CAPACITY)

    @property
    def is_congested(self) -> bool:
        return len(self._unsent) > CAPACITY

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
                del self._unsent[: host.write_now(self._writing, self._unsent)]
        except BlockingIOError:
            pass
        except OSError:  # the reader is gone, but its last messages may still be waiting
            self._unsent.clear()

    def _read(self) -> None:
        for _ in range(CAPACITY // _CHUNK):
            try:
                chunk = host.read_now(self._reading, _CHUNK)
            except BlockingIOError:
                return
            if not chunk:
                self.close()
                return
            self._arrived += chunk
