"""Some row has no false symbol: domain consistency by Compact-Table (Demeulenaere et al.,
"Compact-Table: Efficiently Filtering Table Constraints with Reversible Sparse Bit-Sets").

The live rows are a trailed bit set. Each symbol keeps only the words in which it has rows, so
memory follows the cells however many values there are, and remembers the word where it last
found a live one. A reason covers the rows in question by symbols, those that went first.
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.budget.steps import spend
from cython.cimports.fzn_solver.constraints.extensional.symbol_filter import SymbolFilter
from cython.cimports.fzn_solver.engine.domains import Domains
from cython.cimports.fzn_solver.engine.records import COSTLY, NONE, NOW, Lit, Priority, Reason, Var
from cython.cimports.fzn_solver.native import Bits, Index, Value, lowest_bit, vector


@cython.final
@cython.cclass
class RowFilter(SymbolFilter):
    """A symbol's mask is a run of pieces: a word's place, and the symbol's rows in that word."""

    height: Index
    cells: vector[Index]  # symbols, column by column
    first_pieces: vector[Index]  # by symbol, and one beyond
    places: vector[Index]
    masks: vector[Value]
    residues: vector[Index]  # by symbol: a piece
    live: vector[Value]
    live_words: Value
    uncovered: vector[Value]  # scratch for `explain`

    def __init__(self, symbols: list[list[Lit]], columns: list[list[Index]]) -> None:
        super().__init__(symbols)
        self.height = len(columns[0])
        for at in range(self.depth):
            for symbol in columns[at]:
                spend(2)
                self.cells.push_back(self.first_symbols[at] + cython.cast(Index, symbol))
        self.live_words = (self.height + 63) >> 6
        self.live.resize(self.live_words)
        self.uncovered.resize(self.live_words)
        self._count_pieces()
        self._fill_pieces()

    @cython.cfunc
    def _count_pieces(self) -> cython.void:
        last_places: vector[Index] = vector[Index]()
        last_places.resize(self.lits.size(), NONE)
        self.first_pieces.resize(self.lits.size() + 1)
        for at in range(self.depth):
            for row in range(self.height):
                symbol = self.cells[at * self.height + row]
                if last_places[symbol] != row >> 6:
                    last_places[symbol] = row >> 6
                    self.first_pieces[symbol + 1] += 1
        for symbol in range(self.lits.size()):
            self.residues.push_back(self.first_pieces[symbol])
            self.first_pieces[symbol + 1] += self.first_pieces[symbol]

    @cython.cfunc
    def _fill_pieces(self) -> cython.void:
        self.places.resize(self.first_pieces.back())
        self.masks.resize(self.first_pieces.back())
        for row in range(self.height):
            bit: Value = cython.cast(Bits, 1) << (row & 63)
            self.live[row >> 6] |= bit
            for at in range(self.depth):
                symbol = self.cells[at * self.height + row]
                piece = self.residues[symbol]
                if self.masks[piece] and self.places[piece] != row >> 6:
                    piece += 1
                self.residues[symbol] = piece
                self.places[piece] = row >> 6
                self.masks[piece] |= bit

    @cython.cfunc
    def attach(self, d: Domains) -> Priority:
        self.watch_symbols(d)
        return COSTLY

    @cython.cfunc
    def propagate(self, d: Domains) -> cython.bint:
        if not self._drop_rows(d) and not self.fresh:
            return True
        if not self.live_words:
            return d.fail(d.lazy(d.note(NONE)))
        for symbol in range(self.lits.size()):
            lit = self.lits[symbol]
            if not d.is_false(lit) and not self._is_supported(symbol):
                if not d.set_lit(lit ^ 1, d.lazy(d.note(symbol))):
                    return False
        return True

    @cython.cfunc
    def refute(self, d: Domains) -> Reason:
        self._drop_rows(d)
        return NONE if self.live_words else d.lazy(d.note(NONE))

    @cython.cfunc
    def _drop_rows(self, d: Domains) -> cython.bint:
        """Tell whether any row went."""
        if self.fresh:
            self.suspect_all()
        dropped: cython.bint = False
        left = self.live_words
        for symbol in self.changed:
            if d.is_false(self.lits[symbol]):
                for piece in range(self.first_pieces[symbol], self.first_pieces[symbol + 1]):
                    word = cython.address(self.live[self.places[piece]])
                    if word[0] & self.masks[piece]:
                        d.store(word, word[0] & ~self.masks[piece])
                        dropped = True
                        if not word[0]:
                            left -= 1
        if left != self.live_words:
            d.store(cython.address(self.live_words), left)
        return dropped

    @cython.cfunc
    def _is_supported(self, symbol: Index) -> cython.bint:
        start = self.first_pieces[symbol]
        end = self.first_pieces[symbol + 1]
        piece = self.residues[symbol]
        for _ in range(start, end):
            if self.live[self.places[piece]] & self.masks[piece]:
                self.residues[symbol] = piece
                return True
            piece = piece + 1 if piece + 1 < end else start
        return False

    @cython.cfunc
    def explain(self, d: Domains, payload: Index, x: Var, bound: Value) -> cython.void:
        symbol: Index = d.noted(payload)
        # The rows of the first column's symbols are all the rows.
        start = self.first_pieces[0 if symbol == NONE else symbol]
        end = self.first_pieces[self.first_symbols[1] if symbol == NONE else symbol + 1]
        for piece in range(start, end):
            self.uncovered[self.places[piece]] |= self.masks[piece]
        for piece in range(start, end):
            place = self.places[piece]
            while self.uncovered[place]:
                self._blame(self._first_lost(d, 64 * place + lowest_bit(self.uncovered[place])))
        for at in range(self.depth):
            self.because_blamed(d, at)

    @cython.cfunc
    def _first_lost(self, d: Domains, row: Index) -> Index:
        """The symbol that killed a dead row."""
        culprit: Index = NONE
        earliest: Index = NOW
        for at in range(self.depth):
            symbol = self.cells[at * self.height + row]
            if d.is_false(self.lits[symbol]):
                absence = d.atoms[self.lits[symbol] ^ 1]
                event = d.event_of(absence.var, absence.value)
                if event < earliest:
                    culprit = symbol
                    earliest = event
        return culprit

    @cython.cfunc
    def _blame(self, symbol: Index) -> cython.void:
        self.blamed[symbol] = True
        for piece in range(self.first_pieces[symbol], self.first_pieces[symbol + 1]):
            self.uncovered[self.places[piece]] &= ~self.masks[piece]
