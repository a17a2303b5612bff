"""Keeps the books of one solve, over all its engines and stages."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from contextlib import suppress
from io import FileIO
from mmap import PAGESIZE

from fzn_solver.budget.gauge import resident_memory
from fzn_solver.engine.ledger import Account, Ledger
from fzn_solver.profiling import metering
from fzn_solver.profiling.current import current_profiler
from fzn_solver.profiling.items import Items
from fzn_solver.profiling.profile import Cost, Gains, Profile
from fzn_solver.standard import TYPE_CHECKING
from fzn_solver.system import host

if TYPE_CHECKING:
    from fzn_solver.engine.engine import Engine
    from fzn_solver.engine.meter import Meter
    from fzn_solver.loading.variables import Variables
    from fzn_solver.model.model import Model
    from fzn_solver.model.normal import NormalModel

_UNATTRIBUTED = {
    Account.nogoods: "nogoods: learning and propagating them",
    Account.variables: "declared variables",
    Account.relaxation: "linear relaxation",
    Account.search: "search: branching, checking and printing",
    Account.heuristics: "heuristics outside the engine",
    Account.reading: "reading",
    Account.presolve: "presolve",
    Account.loading: "loading",
    Account.profiling: "profiling",
}
_MOST_ITEMS = 100  # each label takes reading the source
_SHORT_SECONDS = 0.2  # with fewer samples, a share may be off by more than 7 points


class Profiler:
    """Its clock runs only while it is entered. Of several `workers`, it sees the first."""

    def __init__(self, workers: int) -> None:
        self.ledger = Ledger()
        self._workers = workers
        self._is_sampled = self.ledger.is_sampled
        self._items: Items | None = None
        self._variable_count = 0
        self._lasting: Engine | None = None  # which outlives the solve
        self._statm: FileIO | None = None
        if sys.platform == "linux":
            with suppress(OSError):
                self._statm = FileIO("/proc/self/statm")
        self._gains: dict[str, Gains] = {}
        self._tactic = ""  # whose turn it is, if anyone's
        self._activity = Account.search  # of that turn, outside the engine
        self._turn_began = 0.0

    def __enter__(self) -> None:
        self._token = current_profiler.set(self)
        self.ledger.resume()

    def __exit__(self, *_: object) -> None:
        self.ledger.pause()
        current_profiler.reset(self._token)

    def close(self) -> Profile:
        self.ledger.close()
        self._give_back()
        if self._statm is not None:
            self._statm.close()
        return self.profile(_MOST_ITEMS)

    # Loading

    def open_accounts(self, model: Model) -> None:
        """Before any engine is made."""
        if self._items is not None:
            return
        self.ledger.turn_to(Account.profiling)
        items = Items(model)
        self.ledger.extend(Account.count + len(items.kinds))
        self._items, self._variable_count = items, model.variable_count
        self.ledger.turn_to(Account.search)

    def begin_presolve(self) -> None:
        self.begin_turn("")
        self.ledger.turn_to(Account.presolve)

    def begin_loading(
        self, engine: Engine, model: NormalModel, grown: Model | None = None
    ) -> Meter | None:
        """`grown` has the calls that may be posted later. An excerpt of the model has variables of
        its own, and is left to the search's account."""
        items, meter = self._items, None
        self.ledger.turn_to(Account.profiling)
        is_excerpt = grown is None and model.read.variable_count < self._variable_count
        if items is not None and not is_excerpt:
            later = [] if grown is None else items.accounts_of(grown)
            calls = items.accounts_of(model.read)
            meter = metering.attach(self.ledger, engine, model, calls, later, self._resident)
        self.ledger.turn_to(Account.loading)
        return meter

    def end_loading(self, meter: Meter | None, variables: Variables) -> None:
        metering.stop_posting(variables)
        if meter is not None and self._items is not None:
            self.ledger.turn_to(Account.profiling)
            metering.take_stock(meter, variables, self._items.homes())
        self.ledger.turn_to(self._activity)

    def borrow(self, engine: Engine, model: NormalModel, grown: Model) -> Meter | None:
        """Begins loading into an engine that must be left without its meter."""
        if engine is self._lasting:
            return None
        self._give_back()
        self._lasting = engine
        metering.detach(engine)
        return self.begin_loading(engine, model, grown)

    def _give_back(self) -> None:
        if self._lasting is not None:
            metering.detach(self._lasting)
        self._lasting = None

    def _resident(self) -> int:
        """In bytes. Linux's own file is ten times as fast as the gauge."""
        if self._statm is None:
            return resident_memory()
        self._statm.seek(0)
        return int(self._statm.read(64).split()[1]) * PAGESIZE

    # Tactics

    def begin_turn(self, tactic: str, activity: int = Account.search) -> None:
        self.ledger.turn_to(activity)
        self._note_time()
        self._tactic, self._activity = tactic, activity

    def credit(self, solutions: int = 0, objective: float = 0, bound: float = 0) -> None:
        """To the tactic whose turn it is."""
        self._add(0.0, solutions, objective, bound)

    def _note_time(self) -> None:
        began, self._turn_began = self._turn_began, self.ledger.elapsed
        self._add(self._turn_began - began, 0, 0, 0)

    def _add(self, seconds: float, solutions: int, objective: float, bound: float) -> None:
        if name := self._tactic:
            had = self._gains.get(name) or Gains(name, 0.0, 0, 0, 0)
            self._gains[name] = Gains(
                name,
                had.seconds + seconds,
                had.solutions + solutions,
                had.objective + objective,
                had.bound + bound,
            )

    # Reports

    def profile(self, most_items: int) -> Profile:
        """So far. The items beyond so many are summed."""
        activity = self.ledger.activity
        self.ledger.turn_to(Account.profiling)
        self._note_time()
        profile = self._drawn_up(most_items)
        self.ledger.turn_to(activity)
        return profile

    def _drawn_up(self, most_items: int) -> Profile:
        figures = self.ledger.totals([[account] for account in _UNATTRIBUTED])
        rest = [Cost(x, *each) for x, each in zip(_UNATTRIBUTED.values(), figures, strict=True)]
        return Profile(
            self.ledger.elapsed,
            [] if self._items is None else self._costs(self._items, most_items),
            sorted([cost for cost in rest if any(cost[1:])], key=lambda cost: -cost.seconds),
            sorted(self._gains.values(), key=lambda gains: -gains.seconds),
            [*self._notes()],
        )

    def _costs(self, items: Items, most: int) -> list[Cost]:
        figures = self.ledger.totals(items.members)
        ranked = [item for item, each in enumerate(figures) if any(each)]
        ranked.sort(key=figures.__getitem__, reverse=True)
        costs = []
        for item in ranked[:most]:
            dearest = max(items.members[item], key=lambda each: self.ledger.totals([[each]]))
            costs.append(Cost(items.label(item, dearest), *figures[item]))
        if others := [account for item in ranked[most:] for account in items.members[item]]:
            costs.append(Cost("all other items", *self.ledger.totals([others])[0]))
        return costs

    def _notes(self) -> Iterator[str]:
        if not self._is_sampled:
            yield "No thread could be started to sample the time."
        elif self.ledger.elapsed < _SHORT_SECONDS:
            yield "The run was too short for its times to be reliable."
        if self._workers > 1:
            yield f"This covers the first of {self._workers} workers."
        if self._items is not None and self._items.lacks_places:
            yield "For places in the model, give MiniZinc --keep-paths."


# A forked worker is not profiled.
host.after_fork(lambda: current_profiler.set(None))
