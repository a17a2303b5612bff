"""A hash table that numbers names without copying them out of the text."""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.flatzinc.syntax import Node, Text, eight_bytes, same_text, text_of
from cython.cimports.fzn_solver.native import Bits, Index, Value, vector

from fzn_solver.standard import TYPE_CHECKING

_LOW_HALF = cython.declare(Bits, 0xFFFFFFFF)
_ODD_MULTIPLIER = cython.declare(Bits, 0x9E3779B97F4A7C15)


@cython.cclass
class Symbols:
    """Open addressing. A slot is zero, or a 32-bit hash code above the name's number plus one."""

    if TYPE_CHECKING:
        text: Text
        slots: vector[Bits]
        offsets: vector[Value]
        lengths: vector[Index]

    def __init__(self, data: bytes) -> None:
        """The caller keeps `data` alive."""
        self.text = text_of(data)
        self.slots.assign(64, 0)

    @cython.cfunc
    def find(self, name: cython.pointer[Node]) -> Index:
        """The name's number, or -1."""
        slot = self.probe(name, _hash_code(self.text + name.offset, name.value))
        return cython.cast(Index, self.slots[slot] & _LOW_HALF) - 1

    @cython.cfunc
    def number(self, name: cython.pointer[Node]) -> Index:
        """The name's number; a new name gets the next one."""
        code = _hash_code(self.text + name.offset, name.value)
        slot = self.probe(name, code)
        if self.slots[slot]:
            return cython.cast(Index, self.slots[slot] & _LOW_HALF) - 1
        self.offsets.push_back(name.offset)
        self.lengths.push_back(name.value)
        count = self.offsets.size()
        self.slots[slot] = code << 32 | count
        if count > self.slots.size() // 2:
            self.grow()
        return count - 1

    @cython.cfunc
    @cython.inline
    def probe(self, name: cython.pointer[Node], code: Bits) -> Bits:
        """The slot that holds the name, or the free one where it belongs."""
        mask: Bits = self.slots.size() - 1
        slot = code & mask
        while self.slots[slot]:
            if self.slots[slot] >> 32 == code:
                other = (self.slots[slot] & _LOW_HALF) - 1
                if self.lengths[other] == name.value and same_text(
                    self.text + self.offsets[other], self.text + name.offset, name.value
                ):
                    break
            slot = (slot + 1) & mask
        return slot

    @cython.cfunc
    def grow(self) -> cython.void:
        larger = cython.declare(vector[Bits])
        larger.assign(2 * self.slots.size(), 0)
        mask: Bits = larger.size() - 1
        for entry in self.slots:
            if entry:
                slot = (entry >> 32) & mask
                while larger[slot]:
                    slot = (slot + 1) & mask
                larger[slot] = entry
        self.slots.swap(larger)


@cython.cfunc
@cython.inline
def _hash_code(text: Text, length: Value) -> Bits:
    code: Bits = length
    if length < 8:
        for i in range(length):
            code = code << 8 | text[i]
    else:
        for i in range(0, length - 8, 8):
            code = _mix(code ^ eight_bytes(text + i))
        code ^= eight_bytes(text + (length - 8))
    return _mix(_mix(code)) & _LOW_HALF


@cython.cfunc
@cython.inline
def _mix(code: Bits) -> Bits:
    code *= _ODD_MULTIPLIER
    return code ^ code >> 32
