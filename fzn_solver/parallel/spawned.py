"""The main module of a spawned follower. Standard input is its lifeline."""

from __future__ import annotations

import os
import sys

from fzn_solver.budget.failures import is_lack_of_memory


def main() -> None:
    try:
        serve()
    except Exception as error:
        if not is_lack_of_memory(error):
            raise
    os._exit(1)


def serve() -> None:
    from fzn_solver.parallel import lifeline

    lifeline.hold(0)
    # Imported only now, so that the lifeline covers the import.
    from fzn_solver.parallel.follower import load_and_serve
    from fzn_solver.parallel.pipes import PipeLink
    from fzn_solver.system import host

    host.prepare_streams()
    load_and_serve(PipeLink(host.inherited(sys.argv[1]), host.inherited(sys.argv[2])))


if __name__ == "__main__":
    main()
