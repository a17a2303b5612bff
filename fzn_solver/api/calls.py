"""`solve` and `stream`: the solver for Python callers, in their own process."""

from __future__ import annotations

import os
import weakref
from typing import TYPE_CHECKING, Generic, Self, Unpack

from fzn_solver.api.keywords import FilePath, Keywords, options_of
from fzn_solver.api.results import Result, S, attach
from fzn_solver.api.session import FileSession, Session
from fzn_solver.solver.status import Status

if TYPE_CHECKING:
    from fzn_solver.api.awaiting import Awaiting


def solve(path: FilePath, **keywords: Unpack[Keywords]) -> Result:
    """Solves a FlatZinc file, text or JSON, and returns the solutions that `fzn-pysolver` prints.

    The keywords are that command's long flags with underscores, such as `all_solutions=True`,
    `free_search=True`, `parallel=4` or `time_limit=5000` (milliseconds); `Keywords` lists them.

    Raises `InputError`, `PluginError` or `SolverError`, and `KeyboardInterrupt` on Ctrl-C.
    `Result.of(exception)` then has what was found before.
    """
    session = FileSession(os.fsdecode(path), options_of(keywords), is_streamed=False)
    session.advance()
    return session.result()


def stream(path: FilePath, **keywords: Unpack[Keywords]) -> Stream:
    """As `solve`, but gives each solution as it is found; `intermediate` is on by default.

    The file is read when the first solution is asked for.
    """
    options = options_of({"intermediate": True, **keywords})
    return Stream(FileSession(os.fsdecode(path), options, is_streamed=True))


class Stream(Generic[S]):
    """An iterator over solutions, which `stream` makes. Leaving its `with` block closes it.

    Under `async for` and `async with` it searches in a thread of its own.
    """

    def __init__(self, session: Session[S]) -> None:
        self._session = session
        self._awaiting: Awaiting[S] | None = None
        # Unlike `__del__`, at exit this runs while the interpreter is still whole.
        weakref.finalize(self, session.close, waits=False)

    def __iter__(self) -> Self:
        return self

    def __next__(self) -> S:
        solution = self._session.advance()
        if solution is None:
            raise StopIteration
        return solution

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        self.close()
        # Ctrl-C may land in the loop's body, where no solve has given it a result.
        if isinstance(error, KeyboardInterrupt) and Result.of(error) == Result():
            attach(self.result, error)

    def __aiter__(self) -> Self:
        return self

    async def __anext__(self) -> S:
        solution = await self._awaited().advance()
        if solution is None:
            raise StopAsyncIteration
        return solution

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, *_: object) -> None:
        await self.aclose()

    async def aclose(self) -> None:
        """As `close`, without blocking the event loop."""
        await self._awaited().close()

    def _awaited(self) -> Awaiting[S]:
        from fzn_solver.api.awaiting import Awaiting  # asyncio is slow to import

        if self._awaiting is None:
            self._awaiting = Awaiting(self._session)
        return self._awaiting

    def cancel(self) -> None:
        """Makes the iteration end soon, as a time limit does. Any thread may call it."""
        self._session.budget.is_cancelled = True

    def close(self) -> None:
        """Ends the search and its workers, and frees the model. The result stays."""
        self._session.close()

    @property
    def status(self) -> Status:
        return self._session.progress()[0]

    @property
    def objective(self) -> float | None:
        """Of the best solution so far."""
        return self._session.progress()[1]

    @property
    def statistics(self) -> dict[str, int | float]:
        """Any thread may ask. During the search they are up to a tenth of a second old."""
        return self.result.statistics

    @property
    def result(self) -> Result[S]:
        """The state so far. Of the solutions it has only the latest."""
        return self._session.result()
